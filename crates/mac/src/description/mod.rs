//! Stations, links and who hears whom, as they were given.

mod error;
mod hop;
mod reception;
mod station;

use std::collections::BTreeMap;

use dcf_phy::{AccessCategory, Width};
use dcf_radio::{Dbm, Decoder, Fading};

pub use error::NetworkError;
pub use hop::Hop;
pub use reception::{Decibels, Reception};
pub use station::{Station, StationId};

use crate::profile::Rules;
use crate::{Contention, LinkSettings, Profile, StationSettings};

/// With these, the timers can number all stations and sources.
pub(crate) const MAX_LINKS: usize = 200_000;
pub(crate) const MAX_NAMED_STATIONS: usize = 200_000;
pub(crate) const MAX_HOPS: usize = 64;

#[derive(Debug, Clone)]
pub(crate) enum Name {
    Own(String),
    /// The station belongs to one link.
    End(Station),
}

#[derive(Debug, Clone)]
pub(crate) struct StationEntry {
    pub name: Name,
    pub settings: StationSettings,
}

#[derive(Debug, Clone)]
pub(crate) struct LinkEntry {
    pub name: String,
    pub settings: LinkSettings,
    pub route: Vec<StationId>,
    /// Whether its stations must be able to decode each other.
    pub needs_hearing: bool,
}

/// All but who hears whom.
#[derive(Debug, Clone, Default)]
pub(crate) struct Description {
    pub profile: Profile,
    pub fading: Fading,
    /// Whether a link's rate may be changed while it runs.
    pub rates_may_change: bool,
    pub decoder: Decoder,
    pub stations: Vec<StationEntry>,
    pub links: Vec<LinkEntry>,
    /// The contenders that do not take their parameters from their links.
    pub contention: BTreeMap<(StationId, AccessCategory), Contention>,
}

impl Description {
    pub fn name(&self, station: StationId) -> Option<String> {
        Some(match &self.stations.get(station.index())?.name {
            Name::Own(name) => name.clone(),
            Name::End(end) => {
                let role = if end.is_receiver() {
                    "receiver"
                } else {
                    "sender"
                };
                format!("{} ({role})", self.links[end.link()].name)
            }
        })
    }

    /// The name of a station that is known to exist.
    pub fn called(&self, station: StationId) -> String {
        self.name(station).unwrap_or_default()
    }

    pub fn station(&self, station: StationId) -> &StationSettings {
        &self.stations[station.index()].settings
    }

    /// Those of one link alone.
    pub fn rules(&self, link: usize) -> Rules {
        Rules::new(self.links[link].settings.phy.timing(), self.profile)
    }

    /// Those of the network: of a link with the shortest slot, and with the longest slot beside.
    pub fn common_rules(&self) -> Rules {
        let all = (0..self.links.len()).map(|link| self.rules(link));
        let merged = all.reduce(|a, b| Rules {
            long_slot: a.long_slot.max(b.long_slot),
            ..if b.slot < a.slot { b } else { a }
        });
        merged.unwrap_or_else(|| self.rules(0))
    }

    /// The stations that send beacons.
    pub fn beaconing(&self) -> impl Iterator<Item = StationId> {
        let stations = (0..).map(StationId).zip(&self.stations);
        stations.filter_map(|(id, station)| station.settings.beacons.map(|_| id))
    }

    /// By cell. Of several in one, the last counts.
    pub fn access_points(&self) -> BTreeMap<u32, StationId> {
        let stations = (0..).map(StationId).zip(&self.stations);
        let aps = stations.filter(|(_, station)| station.settings.is_ap);
        aps.filter_map(|(id, station)| Some((station.settings.cell?, id)))
            .collect()
    }

    /// The settings of a hop's link, with the size of the hop's own MSDUs.
    pub fn settings(&self, hop: &Hop) -> LinkSettings {
        let settings = self.links[hop.link].settings;
        let reversed = settings.reversed().filter(|_| hop.is_reverse);
        reversed.unwrap_or(settings)
    }

    /// The hops of all links' data, link by link, and then those of TCP's ACKs.
    pub fn hops(&self) -> Vec<Hop> {
        let mut hops = Vec::new();
        for is_reverse in [false, true] {
            for (index, link) in self.links.iter().enumerate() {
                if is_reverse && link.settings.reversed().is_none() {
                    continue;
                }
                let last = link.route.len() - 1;
                let station = |step: usize| link.route[if is_reverse { last - step } else { step }];
                hops.extend((0..last).map(|step| Hop {
                    link: index,
                    from: station(step),
                    to: station(step + 1),
                    step,
                    is_last: step + 1 == last,
                    is_reverse,
                    phy: link.settings.phy,
                    snr: None,
                }));
            }
        }
        hops
    }
}

/// One entry in the list of what a station hears.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heard<T> {
    pub transmitter: u32,
    pub how: T,
}

/// Stations that all hear each other alike.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub members: Vec<u32>,
    pub reception: Reception,
}

/// A power that holds only for the PPDUs of one width, by listener, transmitter and that width.
pub(crate) type SignalsByWidth = BTreeMap<(u32, u32, Width), Dbm>;
