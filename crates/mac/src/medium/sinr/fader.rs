//! Fading. As a PPDU starts, its footprint is drawn afresh from the mean one.
//!
//! A gain follows from the names of its two stations and from the PPDU's start. So it depends
//! neither on the order of events, nor on what other stations there are.

use std::sync::Arc;

use super::Coupling;
use crate::layout::Layout;
use crate::medium::Ppdu;
use crate::random::{KeyedDraws, Purpose};

#[derive(Debug, Clone)]
pub(super) struct Fader {
    pub mean: Arc<Coupling>,
    /// By station.
    draws: Vec<KeyedDraws>,
}

impl Fader {
    /// `None` if nothing fades.
    pub fn new(layout: &Layout, mean: &Arc<Coupling>, seed: u64, replication: u64) -> Option<Self> {
        mean.gains.as_ref()?;
        let identity = |&id| layout.identity(id, seed, replication);
        let identities = layout.ids.iter().map(identity);
        Some(Self {
            mean: Arc::clone(mean),
            draws: identities
                .map(|one| one.keyed_draws(Purpose::Fading))
                .collect(),
        })
    }

    /// Rewrites the PPDU's footprint in `faded`, which is a copy of the mean coupling.
    pub fn fade(&self, ppdu: &Ppdu, faded: &mut Coupling) {
        let (mean, transmitter) = (&*self.mean, ppdu.transmitter as usize);
        let Some(gains) = &mean.gains else { return };
        let of_ppdu = self.draws[transmitter].of_frame(ppdu.start);
        let gain = |station: usize| gains.draw(of_ppdu.at(self.draws[station]));
        let footprint = mean.footprint_of(transmitter, ppdu.vector);
        faded.footprints[footprint].fade(&mean.footprints[footprint], &mean.payloads, gain);
    }
}
