//! Frames that are no longer than SIFS, as only the custom PHY's can be.
//!
//! Such a frame can reach a station between another frame and the response to it, and the station
//! would then owe two responses at once. It cannot if all who send to that station hear each other.

use std::collections::BTreeSet;

use crate::description::{Group, LinkEntry};
use crate::wire::RTS_BYTES;
use crate::{NetworkBuilder, NetworkError, StationId};

fn asks_within_sifs(link: &LinkEntry) -> bool {
    let (settings, phy) = (&link.settings, link.settings.phy);
    let rts = settings.rts.then(|| phy.rts_mode().airtime(RTS_BYTES));
    let data = phy.data_mode().airtime(settings.shortest_mpdu());
    rts.into_iter()
        .chain([data])
        .any(|airtime| airtime <= phy.timing().sifs)
}

impl NetworkBuilder {
    /// Two of the `stations`, of which the first does not hear the second.
    fn unheard_among(&self, stations: &BTreeSet<StationId>) -> Option<[StationId; 2]> {
        let is_joined = |group: &Group| {
            let members = BTreeSet::from_iter(group.members.iter().copied());
            stations.iter().all(|station| members.contains(&station.0))
        };
        if stations.len() < 2 || self.groups.iter().any(is_joined) {
            return None;
        }
        stations.iter().find_map(|&listener| {
            let heard = self.receptions[listener.index()].iter();
            let heard = BTreeSet::from_iter(heard.map(|heard| StationId(heard.transmitter)));
            let unheard = stations
                .difference(&heard)
                .find(|&&other| other != listener)?;
            Some([listener, *unheard])
        })
    }

    pub(super) fn check_short_frames(&self) -> Result<(), NetworkError> {
        let description = &self.description;
        if !description.links.iter().any(asks_within_sifs) {
            return Ok(());
        }
        let mut senders_to = vec![BTreeSet::new(); description.stations.len()];
        for hop in description.hops().iter() {
            senders_to[hop.to.index()].insert(hop.from);
        }
        match senders_to
            .iter()
            .find_map(|senders| self.unheard_among(senders))
        {
            Some(pair) => Err(NetworkError::ShortFrames(
                pair.map(|id| description.called(id)),
            )),
            None => Ok(()),
        }
    }
}
