//! Exchanges whose end is known early take fewer events. No result depends on this.
//!
//! Where all who hear a station defer to its whole exchange, only a frame that starts together
//! with it can do harm, and the timers tell whether there is one. Its two frames are then one
//! stretch of busy medium.

use dcf_phy::Instant;

use super::{Engine, Initiator};
use crate::FrameKind;
use crate::ids::HopId;
use crate::medium::{Medium, Ppdu, Verdict};
use crate::scope::Scope;
use crate::timetable::Timetable;

impl<M: Medium> Engine<M> {
    /// Whether no frame can join a queue of `station` before `end`, but from the air.
    fn has_no_arrival<S: Scope>(&self, station: usize, end: Instant) -> bool {
        let initiator = self.initiators.get(station);
        let first = |own: &Initiator| own.next_arrival.min(own.next_beacon);
        !S::ARRIVALS
            || (initiator.is_none_or(|own| end <= first(own)) && !self.reordering.holds_any::<S>())
    }

    /// Whether an acknowledgement has just started that is sure to arrive, with nothing else
    /// happening to the station before its end. Such an exchange takes two events, not three.
    pub(super) fn cannot_fail<S: Scope>(&self, hop: HopId, station: usize) -> bool {
        let flow = &self.flows[hop];
        let end = flow.attempt.response_end;
        self.medium
            .is_sure_to_arrive(&flow.path, station, &self.context)
            && end < self.horizon
            && self.has_no_arrival::<S>(station, end)
    }

    /// The end of the exchange that `data` is about to open, if it is sure to be undisturbed.
    pub(super) fn undisturbed_end<S: Scope>(&self, hop: HopId, data: &Ppdu) -> Option<Instant> {
        let now = data.start;
        if !M::SENDS_WHOLE_EXCHANGES
            || now < self.settled_from
            || self.flows[hop].attempt.is_request::<S>()
        {
            return None;
        }
        let rules = &self.context.rules;
        let response = Timetable::response_to(FrameKind::Data, data.mpdus);
        let end = data.end + rules.sifs + self.timetable(hop).frame(response).airtime;
        // A Duration field that was rounded up would bind the others for longer than the addressee.
        let is_undisturbed = data.nav.end() == end
            && end < self.horizon
            && self.has_no_arrival::<S>(data.transmitter as usize, end)
            && self.has_no_arrival::<S>(data.addressee? as usize, end)
            && self.medium.is_idle(data.transmitter as usize, now)
            && self
                .context
                .timers
                .are_after(self.first_endpoint_timer, now + rules.sensing_delay);
        is_undisturbed.then_some(end)
    }

    /// Sends `data`, and does all that follows up to the `end` of its response, in one event.
    pub(super) fn exchange<S: Scope>(&mut self, hop: HopId, data: &Ppdu, end: Instant) {
        let path = &self.flows[hop].path;
        self.medium
            .exchange::<S>(path, data, end, &mut self.context);
        self.note_frame::<S>(hop, FrameKind::Data, data.start);
        let response = Timetable::response_to(FrameKind::Data, data.mpdus);
        let response_start = data.end + self.context.rules.sifs;
        self.receive::<S>(hop, response, Verdict::Received, response_start);
        self.succeed::<S>(hop, end);
    }
}
