//! The engine numbers stations in an order of its own: those that contend, then those that only
//! answer. Stations without a link or beacons never send, and are left out.

use crate::description::{Description, Group, Heard};
use crate::{Hop, StationId};

pub(crate) struct Numbering {
    /// Which station each of the engine's is.
    pub ids: Vec<StationId>,
    numbers: Vec<Option<u32>>,
}

impl Numbering {
    pub fn new(description: &Description, hops: &[Hop]) -> Self {
        let mut ids = Vec::new();
        let mut numbers = vec![None; description.stations.len()];
        let initiators = hops
            .iter()
            .map(|hop| hop.from)
            .chain(description.beaconing());
        for id in initiators.chain(hops.iter().map(|hop| hop.to)) {
            numbers[id.index()].get_or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            });
        }
        Self { ids, numbers }
    }

    /// The engine's number for the station that was added at this place.
    pub fn number(&self, place: u32) -> Option<u32> {
        self.numbers[place as usize]
    }

    /// Each station's transmitters, sorted. Of two entries for one, the later is kept.
    pub fn lists<T>(&self, mut by_id: Vec<Vec<Heard<T>>>) -> Vec<Vec<Heard<T>>> {
        let renumbered = |id: &StationId| {
            let mut list = std::mem::take(&mut by_id[id.index()]);
            list.retain_mut(|heard| {
                let number = self.number(heard.transmitter);
                heard.transmitter = number.unwrap_or_default();
                number.is_some()
            });
            list.reverse();
            list.sort_by_key(|heard| heard.transmitter);
            list.dedup_by_key(|heard| heard.transmitter);
            list
        };
        self.ids.iter().map(renumbered).collect()
    }

    pub fn group(&self, group: &Group) -> Group {
        let numbers = group.members.iter().filter_map(|&id| self.number(id));
        let mut members: Vec<u32> = numbers.collect();
        members.sort_unstable();
        members.dedup();
        Group {
            members,
            reception: group.reception,
        }
    }
}
