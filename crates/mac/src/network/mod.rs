//! A network is built, checked, and made ready for the engine.

mod builder;
mod checks;
mod medium_plan;
mod short_frames;
mod shortcuts;

use std::sync::Arc;

pub use builder::NetworkBuilder;
pub(crate) use medium_plan::MediumPlan;

use crate::engine::Shortcuts;
use crate::layout::Layout;
use crate::{Counters, Hop, StationId};

/// Stations, links and who hears whom, ready to be simulated any number of times. A clone shares
/// all of its memory.
#[derive(Debug, Clone)]
pub struct Network {
    pub(crate) layout: Arc<Layout>,
    pub(crate) medium: MediumPlan,
    pub(crate) shortcuts: Shortcuts,
}

impl Network {
    /// The number of links.
    pub fn links(&self) -> usize {
        self.layout.description.links.len()
    }

    /// The number of stations.
    pub fn stations(&self) -> usize {
        self.layout.description.stations.len()
    }

    /// The name of a station. One that a link owns is named after that.
    pub fn station_name(&self, station: StationId) -> Option<String> {
        self.layout.description.name(station)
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
