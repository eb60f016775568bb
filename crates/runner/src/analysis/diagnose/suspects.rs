//! Weighing the stations that may be holding a link back.

use std::collections::HashSet;

use dcf_radio::Dbm;

use crate::plan::{Arrival, Reception};

/// A station is named if it takes at least this share of a link's throughput.
pub const NOTABLE_LOSS: f64 = 0.08;
/// And if it takes at least this part of what the worst one takes.
const PART_OF_WORST: f64 = 0.25;
/// Of signals that do harm only together, so many are named.
const MOST_TOGETHER: usize = 4;

#[derive(Debug, Clone, Copy)]
pub struct Suspect {
    pub station: usize,
    pub arrival: Arrival,
    /// The share of the link's frames that it overlaps, or of the time that it holds the link back.
    pub exposure: f64,
    /// The share of the link's throughput that it takes.
    pub loss: f64,
}

impl Suspect {
    pub fn mean_milliwatts(&self) -> f64 {
        self.exposure * self.arrival.power.milliwatts()
    }
}

/// Each station once, the worst first.
pub fn ranked(mut suspects: Vec<Suspect>) -> Vec<Suspect> {
    suspects.sort_by(|a, b| b.loss.total_cmp(&a.loss));
    let mut seen = HashSet::new();
    suspects.retain(|suspect| seen.insert(suspect.station));
    suspects
}

/// The share that these take together, if each takes its own from what the others leave.
pub fn joint_loss(suspects: &[Suspect]) -> f64 {
    let left: f64 = suspects.iter().map(|suspect| 1.0 - suspect.loss).product();
    1.0 - left
}

/// The suspects that are worth naming at a receiver, and the interference that does the harm: that
/// of the worst, or the sum of all if none does enough alone.
pub fn culprits(reception: &Reception, suspects: Vec<Suspect>) -> (Vec<Suspect>, Option<Dbm>) {
    let mut suspects = ranked(suspects);
    let worst = suspects.first().map_or(0.0, |suspect| suspect.loss);
    if worst >= NOTABLE_LOSS {
        suspects.retain(|suspect| suspect.loss >= NOTABLE_LOSS.max(PART_OF_WORST * worst));
        return (suspects, None);
    }
    let sum = Arrival {
        power: Dbm::from_milliwatts(suspects.iter().map(Suspect::mean_milliwatts).sum()),
        can_lock: false,
    };
    let loss = reception.loss(sum).max(joint_loss(&suspects));
    suspects.sort_by(|a, b| b.mean_milliwatts().total_cmp(&a.mean_milliwatts()));
    suspects.truncate(if loss >= NOTABLE_LOSS {
        MOST_TOGETHER
    } else {
        0
    });
    let each = loss / suspects.len() as f64;
    suspects.iter_mut().for_each(|suspect| suspect.loss = each);
    (suspects, Some(sum.power))
}
