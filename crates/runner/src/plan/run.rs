//! How long and how often to simulate.

use dcf_phy::Duration;

use crate::scenario::keys::Lookup;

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
    pub fn new(settings: &impl Lookup) -> Self {
        Self {
            length: Duration::from_seconds(settings.seconds()),
            warmup: Duration::from_seconds(settings.warmup_seconds()),
            replications: settings.replications(),
            seed: settings.seed(),
            precision: settings.precision(),
            max_replications: settings.max_replications().max(settings.replications()),
        }
    }
}
