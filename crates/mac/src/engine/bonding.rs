//! How wide an access is (10.23.2.5), and how a CTS narrows it (10.3.2.9).
//!
//! The backoff heeds the primary 20 MHz alone. The secondary channels are looked at when it ends.

use dcf_phy::{Instant, Width};

use super::Engine;
use crate::FrameKind;
use crate::ids::HopId;
use crate::medium::Medium;
use crate::scope::Scope;

impl<M: Medium> Engine<M> {
    /// The width of the access that `hop` has just won. With static bonding it is all or nothing.
    pub(super) fn width_won<S: Scope>(&self, hop: HopId, now: Instant) -> Option<Width> {
        let upper = &self.flows[hop].upper;
        let idle = self
            .medium
            .idle_width(self.station_of::<S>(hop), upper.width, now);
        (idle == upper.width || upper.narrows).then_some(idle)
    }

    /// A TXOP holds only the channels that it was won on.
    pub(super) fn fits_txop_width<S: Scope>(&self, hop: HopId) -> bool {
        let upper = &self.flows[hop].upper;
        !M::HAS_CHANNELS || upper.narrows || upper.width <= self.initiator::<S>(hop).width
    }

    /// An RTS of `hop` starts. If that opens the access, its addressee will answer only on the
    /// channels that it has found idle by now.
    pub(super) fn offer_width<S: Scope>(&mut self, hop: HopId, now: Instant) {
        if !(S::BONDING && self.flows[hop].upper.negotiates_width) {
            return;
        }
        let offered = self.timetable(hop).frame(FrameKind::Rts).vector.width();
        let responder = self.flows[hop].parties.responder as usize;
        let idle = self.medium.idle_width(responder, offered, now);
        let is_narrower = idle < offered && self.contender::<S>(hop).opens_access::<S>();
        self.flows[hop].upper.narrower_cts = is_narrower.then_some(idle);
    }

    /// The CTS starts. The rest of the access is no wider than it.
    pub(super) fn answer_width<S: Scope>(&mut self, hop: HopId) {
        if let Some(width) = self.flows[hop].narrower_cts::<S>() {
            let station = self.station_of::<S>(hop);
            self.initiators[station].width = width;
            self.flows[hop].narrow::<S>(width);
        }
    }
}
