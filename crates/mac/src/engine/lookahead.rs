//! In a large network, fetches what the coming events will touch. It changes nothing.

use super::Engine;
use crate::medium::Medium;
use crate::prefetch::{Pass, fetch};
use crate::scope::{Needs, Scope};
use crate::timers::Phase;

impl<M: Medium> Engine<M> {
    /// Fetches for all the timers of the bucket that has come up.
    #[inline(never)]
    pub(super) fn prefetch<S: Scope>(&self) {
        self.prefetch_pass::<S>(Pass::Station);
        self.prefetch_pass::<S>(Pass::Lists);
        self.prefetch_pass::<S>(Pass::Hearers);
    }

    fn prefetch_pass<S: Scope>(&self, pass: Pass) {
        for (station, phase) in self.context.timers.coming() {
            if station >= self.initiators.len() {
                continue;
            }
            let hop = self.hop_of::<S>(station);
            let flow = &self.flows[hop];
            let only_sends = S::NEEDS == Needs::Plain && phase == Phase::Start;
            match pass {
                Pass::Station if only_sends => flow.prefetch_for_sending(),
                Pass::Station => fetch(Some(flow)),
                Pass::Lists if !only_sends => {
                    fetch(flow.counters.delays.shortest_buckets());
                    fetch(Some(&self.contender::<S>(hop).random));
                }
                Pass::Lists | Pass::Hearers => {}
            }
            self.medium
                .prefetch(pass, station, &flow.path, &self.context);
        }
    }
}
