//! Throughput over time in the first replication, which shows what averages hide.

use dcf_models::diagnosis::jain_index;
use dcf_phy::Duration;
use dcf_plot::Strips;

use crate::error::Result;
use crate::models::{Alone, dcf};
use crate::plan::Point;

/// A window is about this many exchanges: long enough for a fair network to look fair.
const EXCHANGES_PER_WINDOW: f64 = 50.0;
const MOST_WINDOWS: f64 = 300.0;
const MOST_STRIPS: usize = 12;

pub struct Spells {
    pub window: Duration,
    /// Each link's normalized throughput in each window.
    shares: Vec<Vec<f32>>,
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
    pub fn measure(point: &Point) -> Result<Self> {
        let exchanges = point
            .links
            .iter()
            .map(|link| link.nominal().transmission_time.seconds());
        let seconds = round_up(EXCHANGES_PER_WINDOW * exchanges.fold(0.0, f64::max));
        let windows = (point.run.length.seconds() / seconds)
            .ceil()
            .min(MOST_WINDOWS);
        let (window, alone) = (Duration::from_seconds(seconds), Alone::new(point)?);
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
        let frames = dcf::over_time(point, window, windows as u32)?;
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

    /// Strips for the first few of `links`.
    pub fn plot(&self, title: &str, point: &Point, links: impl Iterator<Item = usize>) -> String {
        let mut shown = Vec::new();
        for link in links {
            if shown.len() < MOST_STRIPS && !shown.contains(&link) {
                shown.push(link);
            }
        }
        shown.sort_unstable();
        let which = match point.links.len() {
            all if all > shown.len() => format!(
                ", for {} of the {all} links: those that starve for spells or get least",
                shown.len()
            ),
            _ => String::new(),
        };
        let strips = Strips::new(
            format!("{title}: throughput over time"),
            std::time::Duration::from_nanos(self.window.nanos() as u64),
        )
        .note(format!(
            "The first replication in windows of {} ms{which}.",
            self.window.millis()
        ))
        .value_label("Normalized throughput");
        let add = |strips: Strips, &link: &usize| {
            strips.strip(
                point.name(link),
                self.shares[link].iter().map(|&s| f64::from(s)),
            )
        };
        shown.iter().fold(strips, add).to_svg()
    }
}
