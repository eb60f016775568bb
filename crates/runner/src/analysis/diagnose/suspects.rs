//! Weighing the stations that hold a link back.

use std::collections::BTreeMap;

/// A cause is named if it takes at least this share of a link's throughput. Under that, a remedy
/// has too little to win back.
const NOTABLE: f64 = 0.15;
/// The stations that are named take at least this part of what all take. The rest would take more
/// once those are gone, so it must be small.
const NAMED_PART: f64 = 0.95;

/// A station that takes from a link.
#[derive(Debug, Clone, Copy)]
pub struct Suspect {
    pub station: usize,
    /// The sender and the receiver of the link's PPDUs that it harms most.
    pub harms: (usize, usize),
    /// Whether those are responses.
    pub harms_responses: bool,
    /// The share of the link's throughput that it takes.
    pub share: f64,
}

/// The stations behind one cause.
pub struct Blamed {
    /// The worst first. There is at least one.
    pub named: Vec<Suspect>,
    /// What all take, named or not.
    pub share: f64,
}

/// None if the suspects take too little. A station may be among them several times.
pub fn blame(suspects: &[Suspect]) -> Option<Blamed> {
    let share: f64 = suspects.iter().map(|suspect| suspect.share).sum();
    if share < NOTABLE {
        return None;
    }
    let mut worst_first = suspects.to_vec();
    worst_first.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut by_station: BTreeMap<usize, Suspect> = BTreeMap::new();
    for suspect in worst_first {
        let add = |sum: &mut Suspect| sum.share += suspect.share;
        by_station
            .entry(suspect.station)
            .and_modify(add)
            .or_insert(suspect);
    }
    let mut named: Vec<Suspect> = by_station.into_values().collect();
    named.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut so_far = 0.0;
    named.retain(|suspect| {
        let is_needed = so_far < NAMED_PART * share;
        so_far += suspect.share;
        is_needed
    });
    Some(Blamed {
        named,
        share: share.min(1.0),
    })
}
