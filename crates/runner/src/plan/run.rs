//! How long and how often to simulate.

use dcf_phy::Duration;

use crate::scenario::keys::{Key, Lookup};
use crate::scenario::keyword::RadioModel;

/// A floor has many busy stations that all add to each other's interference, so a second of it costs
/// far more than one of a graph.
pub const SECONDS_WITH_SINR: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Run {
    pub length: Duration,
    pub warmup: Duration,
    pub replications: u64,
    pub seed: u64,
    pub precision: Option<f64>,
    pub max_replications: u64,
}

impl Run {
    pub fn new(settings: &impl Lookup, radio: Option<RadioModel>) -> Self {
        let seconds = match (settings.find(Key::Seconds), radio) {
            (None, Some(RadioModel::Sinr)) => SECONDS_WITH_SINR,
            _ => settings.seconds(),
        };
        Self {
            length: Duration::from_seconds(seconds),
            warmup: Duration::from_seconds(settings.warmup_seconds()),
            replications: settings.replications(),
            seed: settings.seed(),
            precision: settings.precision(),
            max_replications: settings.max_replications().max(settings.replications()),
        }
    }
}
