//! What spatial reuse does to a station's own PPDUs: its colour, and its power limit (26.10.2.4).
//!
//! Which PPDUs a station ignores is the medium's business.

use dcf_phy::{Instant, TxVector, Width};

use super::Engine;
use crate::Frame;
use crate::medium::Medium;
use crate::scope::Scope;

impl<M: Medium> Engine<M> {
    fn has_color<S: Scope>(&self, station: usize) -> bool {
        S::COLORS && M::HAS_CHANNELS && self.initiators[station].has_color
    }

    /// A station that has had nothing to send is free of its limit once what it ignored has ended.
    pub(super) fn lapse_power_limit<S: Scope>(&mut self, station: usize, now: Instant) {
        if !self.has_color::<S>(station) {
            return;
        }
        let mut contenders = self.initiators[station].contenders.clone();
        if contenders.all(|index| self.contenders[index as usize].line.first().is_none()) {
            self.medium.lapse_power_limit(station, now);
        }
    }

    /// The station begins an access of this `width`, which serves any limit that it has incurred.
    pub(super) fn serve_power_limit<S: Scope>(
        &mut self,
        station: usize,
        width: Width,
        now: Instant,
    ) {
        if self.has_color::<S>(station) {
            self.initiators[station].is_limited = self.medium.has_power_limit(station, width, now);
            self.medium.end_power_limit(station);
        }
    }

    /// How `station` sends a `frame` of its present access.
    #[inline(always)]
    pub(super) fn vector_in_access<S: Scope>(&self, station: usize, frame: &Frame) -> TxVector {
        match self.has_color::<S>(station) {
            true => self.layout.roles[station].vector(frame, self.initiators[station].is_limited),
            false => frame.vector,
        }
    }

    /// A beacon keeps to the limit too, but is not the access that serves it.
    pub(super) fn vector_of_beacon<S: Scope>(
        &mut self,
        station: usize,
        beacon: &Frame,
        now: Instant,
    ) -> TxVector {
        self.lapse_power_limit::<S>(station, now);
        let is_limited = self.medium.has_power_limit(station, Width::Mhz20, now);
        self.layout.roles[station].vector(beacon, is_limited)
    }
}
