//! Throughput over time in the first replication, which shows what averages hide.

use dcf_models::diagnosis::jain_index;
use dcf_phy::Duration;

use crate::error::Result;
use crate::models::{Alone, dcf};
use crate::plan::{Point, Sender};
use crate::progress::Progress;

/// A window is about this many exchanges: long enough for a fair network to look fair.
const EXCHANGES_PER_WINDOW: f64 = 50.0;
const MOST_WINDOWS: f64 = 300.0;

pub struct Spells {
    pub window: Duration,
    /// Each link's normalized throughput in each window.
    pub shares: Vec<Vec<f32>>,
}

/// The least of 1, 2, 5, 10, 20, … that is not under `value`.
fn round_up(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|&nice| nice >= value)
        .unwrap_or(10.0 * decade)
}

impl Spells {
    pub fn measure(point: &Point, alone: &Alone, progress: Progress) -> Result<Self> {
        // A sender takes a round of all its links before it comes back to one.
        let round = |sender: &Sender| -> f64 {
            let exchange = |&link: &usize| point.links[link].nominal().transmission_time.seconds();
            sender.links.iter().map(exchange).sum()
        };
        let exchanges = point.layout.senders.iter().map(round);
        let seconds = round_up(EXCHANGES_PER_WINDOW * exchanges.fold(0.0, f64::max));
        let windows = (point.run.length.seconds() / seconds)
            .ceil()
            .min(MOST_WINDOWS);
        let window = Duration::from_seconds(seconds);
        let normalized = |(link, frames): (usize, Vec<u32>)| {
            let frame_mbps = f64::from(8 * point.links[link].mac.msdu_bytes) / window.micros();
            let unit = if alone.in_dcf(link) > 0.0 {
                frame_mbps / alone.in_dcf(link)
            } else {
                0.0
            };
            frames
                .into_iter()
                .map(|count| (f64::from(count) * unit) as f32)
                .collect()
        };
        let frames = dcf::over_time(point, window, windows as u32, progress)?;
        Ok(Self {
            window,
            shares: frames.into_iter().enumerate().map(normalized).collect(),
        })
    }

    /// The mean over the windows of Jain's index among `links`.
    pub fn fairness(&self, links: &[usize]) -> Option<f64> {
        let in_window = |at: usize| {
            jain_index(
                &links
                    .iter()
                    .map(|&link| f64::from(self.shares[link][at]))
                    .collect::<Vec<_>>(),
            )
        };
        let indices: Vec<f64> = (0..self.shares.first()?.len())
            .filter_map(in_window)
            .collect();
        (!indices.is_empty()).then(|| indices.iter().sum::<f64>() / indices.len() as f64)
    }

    /// The share of the windows in which `link` delivers nothing.
    pub fn silence(&self, link: usize) -> f64 {
        let shares = &self.shares[link];
        shares.iter().filter(|&&share| share == 0.0).count() as f64 / shares.len() as f64
    }
}
