//! Stations, the links between them, and who hears whom.

mod builder;
mod checks;
mod contenders;
mod error;
mod layout;
mod reception;
mod roles;
mod station;

use std::sync::Arc;

use dcf_phy::Phy;
use dcf_radio::Db;

pub use builder::NetworkBuilder;
pub(crate) use builder::{Group, Heard};
pub(crate) use contenders::ContenderPlan;
pub use error::NetworkError;
pub(crate) use layout::{HopPlan, Layout, MediumPlan};
pub use reception::{Decibels, Reception};
pub(crate) use roles::Role;
pub use station::{Station, StationId};

use crate::Counters;

/// One step of a link's route, with a queue of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hop {
    /// The index of its link.
    pub link: usize,
    /// The station that holds its queue.
    pub from: StationId,
    /// The station that it sends to.
    pub to: StationId,
    /// How many hops its frames have made before.
    pub step: usize,
    /// Whether its frames end at `to`.
    pub is_last: bool,
    /// Whether it carries TCP's ACKs back along the route.
    pub is_reverse: bool,
    /// The PHY at the rate that it starts with.
    pub phy: Phy,
    /// The SNR of its frames, if signals are given in dBm and `to` has one from `from`.
    pub snr: Option<Db>,
}

/// Stations, links and who hears whom, ready to be simulated any number of times. A clone shares
/// all of its memory.
#[derive(Debug, Clone)]
pub struct Network {
    pub(crate) layout: Arc<Layout>,
}

impl Network {
    /// The number of links.
    pub fn links(&self) -> usize {
        self.layout.roster.links.len()
    }

    /// The number of stations.
    pub fn stations(&self) -> usize {
        self.layout.roster.stations.len()
    }

    /// The name of a station. One that a link owns is named after that.
    pub fn station_name(&self, station: StationId) -> Option<String> {
        self.layout.roster.name(station)
    }

    /// The hops of all links' data, link by link, and then those of TCP's ACKs.
    pub fn hops(&self) -> &[Hop] {
        &self.layout.hops
    }

    /// Each link's counters, from those of all the [hops](Self::hops).
    pub fn by_link(&self, by_hop: Vec<Counters>) -> Vec<Counters> {
        let mut links = vec![Counters::default(); self.links()];
        for (hop, counters) in self.hops().iter().zip(by_hop) {
            links[hop.link].add_hop(hop, counters);
        }
        links
    }
}
