//! An exchange that nothing can disturb takes one event, and its two frames are one stretch of busy medium.
//!
//! Where all who hear a station defer to its whole exchange, only a frame that starts together
//! with it can do harm, and the timers tell whether there is one.

use dcf_phy::Instant;

use super::Engine;
use crate::FrameKind;
use crate::medium::{Medium, Signal, Verdict};
use crate::scope::Scope;
use crate::timetable::Timetable;

impl<M: Medium> Engine<M> {
    /// The end of the exchange that `data` is about to open, if it is sure to be undisturbed.
    #[inline(always)]
    pub(super) fn undisturbed_end<S: Scope>(&self, data: &Signal) -> Option<Instant> {
        let now = data.start;
        if !M::SENDS_WHOLE_EXCHANGES || now < self.settled_from {
            return None;
        }
        let rules = &self.context.rules;
        let response = Timetable::response_to(FrameKind::Data, data.mpdus);
        let table = &self.context.timetables[data.timetable as usize];
        let end = data.end + rules.sifs + table.frame(response).airtime;
        let has_no_arrival = |station: u32| {
            let sender = self.senders.get(station as usize);
            !S::GENERAL || sender.is_none_or(|sender| end <= sender.next_arrival)
        };
        // A Duration field that was rounded up would bind the others for longer than the addressee.
        let is_undisturbed = data.nav.end() == end
            && end < self.horizon
            && has_no_arrival(data.talker)
            && has_no_arrival(data.peer)
            && self.medium.is_idle(data.talker as usize, now)
            && self
                .context
                .timers
                .are_after(self.first_endpoint_timer, now + rules.sensing_delay);
        is_undisturbed.then_some(end)
    }

    /// Sends `data`, and does all that follows up to the `end` of its response.
    #[inline(always)]
    pub(super) fn exchange<S: Scope>(&mut self, hop: usize, data: &Signal, end: Instant) {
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
