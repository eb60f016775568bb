//! Whether a tuning met its goal.

use serde::Serialize;

use super::goal::Goal;
use crate::analysis::comparison::Snapshot;
use crate::analysis::need;
use crate::plan::Point;

/// Ratios count as met while no link is further from its own than this factor allows.
const RATIO_SLACK: f64 = 1.1;
/// A score may fall by this much through noise alone.
const NOISE: f64 = 0.02;

/// Why a goal was not met.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shortfall {
    /// The worst link is out of range, which no window mends.
    #[non_exhaustive]
    OutOfRange {
        /// That link.
        link: String,
    },
    /// The ratios are missed.
    #[non_exhaustive]
    Ratios {
        /// The link that gets most for its ratio.
        highest: String,
        /// The one that gets least.
        lowest: String,
        /// How many times more.
        factor: f64,
        /// Whether the two have one sender, and so one window.
        share_a_sender: bool,
    },
    /// The present windows do better than any that were found.
    NoGain,
    /// Links still starve.
    #[non_exhaustive]
    Starved {
        /// Those links.
        links: Vec<String>,
    },
}

impl Shortfall {
    pub(super) fn find(
        goal: &Goal,
        point: &Point,
        before: &Snapshot,
        after: &Snapshot,
    ) -> Option<Self> {
        let [old, new] = [before, after]
            .map(|snapshot| goal.levels(&need::satisfaction(point, &snapshot.rows())));
        let by_level = |a: &usize, b: &usize| new[*a].total_cmp(&new[*b]);
        let name = |link| point.name(link).to_owned();
        let lowest = (0..new.len()).min_by(by_level)?;
        if point.is_out_of_range(lowest) {
            return Some(Self::OutOfRange { link: name(lowest) });
        }
        if goal.ratios().is_some() {
            let highest = (0..new.len()).max_by(by_level)?;
            let factor = new[highest] / new[lowest];
            return (factor > RATIO_SLACK).then(|| Self::Ratios {
                highest: name(highest),
                lowest: name(lowest),
                factor,
                share_a_sender: point.layout.sender_of(highest) == point.layout.sender_of(lowest),
            });
        }
        if goal.score(new.into_iter()) < goal.score(old.into_iter()) - NOISE {
            return Some(Self::NoGain);
        }
        let links = after.starved.clone();
        (*goal == Goal::MaxMin && !links.is_empty()).then_some(Self::Starved { links })
    }
}
