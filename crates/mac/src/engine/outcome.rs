//! The end of an attempt, and what its ACK or Block Ack does (10.3.2.11, 10.25.6.8).

use dcf_phy::Instant;

use super::Engine;
use super::flow::Acknowledged;
use super::retry::Failed;
use crate::ids::HopId;
use crate::medium::Medium;
use crate::scope::Scope;
use crate::{EventKind, FrameKind, LONG_AGO};

impl<M: Medium> Engine<M> {
    #[inline(always)]
    pub(super) fn succeed<S: Scope>(&mut self, hop: HopId, now: Instant) {
        self.note(now, hop, || EventKind::Success);
        self.count_attempt::<S>(hop, now);
        self.pause::<S>(hop, now);
        let acknowledged = match self.flows[hop].attempt.response::<S>() {
            FrameKind::BlockAck if S::BLOCK_ACK => self.take_block_ack::<S>(hop, now),
            _ => self.flows[hop].take_acknowledged::<S>(0, now),
        };
        self.flows[hop].note_answer::<S>(acknowledged);
        if self.flows[hop].attempt.is_request::<S>() {
            // An answer resets the count of failures, so the retry limit may never come to do this.
            self.drop_expired(hop, now);
        }
        self.end_turn::<S>(hop, acknowledged.msdus, now);
        if !self.holds_on::<S>(hop, now) {
            self.end_access::<S>(hop, now);
        }
    }

    /// A Block Ack reports all that has ever arrived. The others of the A-MPDU will go again.
    #[inline(always)]
    fn take_block_ack<S: Scope>(&mut self, hop: HopId, now: Instant) -> Acknowledged {
        let carried = self.flows[hop].attempt.selection.batches;
        let mut acknowledged = Acknowledged::default();
        let mut kept = 0;
        for index in 0.. {
            let flow = &mut self.flows[hop];
            let was_carried = index < carried;
            let Some(batch) = flow.queue.get_mut(kept) else {
                break;
            };
            if !was_carried && !batch.was_sent() {
                break;
            }
            if batch.is_received {
                let more = flow.take_acknowledged::<S>(kept, now);
                acknowledged.mpdus += more.mpdus;
                acknowledged.msdus += more.msdus;
            } else if !was_carried || self.keeps_for_retry::<S>(hop, kept, Failed::Data, now) {
                kept += 1;
            }
        }
        acknowledged
    }

    #[inline(never)]
    pub(super) fn fail<S: Scope>(&mut self, hop: HopId, now: Instant) {
        self.note(now, hop, || EventKind::Failure);
        // A frame waited for past the timeout was not this link's.
        self.count_attempt::<S>(hop, now.min(self.flows[hop].attempt.timeout));
        self.pause::<S>(hop, now);
        let flow = &mut self.flows[hop];
        flow.counters.failures += u64::from(!flow.attempt.is_request::<S>());
        let failed = match flow.attempt.last_sent::<S>() {
            FrameKind::Data => Failed::Data,
            _ => Failed::Control,
        };
        self.count_failure::<S>(hop, failed, now);
        if !self.recovers::<S>(hop, now) {
            self.end_access::<S>(hop, now);
        }
    }

    /// An attempt's airtime ends at `until`. The first of an access also takes AIFS.
    fn count_attempt<S: Scope>(&mut self, hop: HopId, until: Instant) {
        let contender = self.contender::<S>(hop);
        let aifs = contender.counting::<S>().aifs::<S>(&self.context.rules);
        let opens_access = contender.opens_access::<S>();
        let flow = &mut self.flows[hop];
        flow.count_airtime(until);
        if opens_access {
            flow.counters.airtime += aifs;
        }
    }

    /// An attempt has ended `now`. If it got as far as its data, its station may have to pause.
    fn pause<S: Scope>(&mut self, hop: HopId, now: Instant) {
        let attempt = &self.flows[hop].attempt;
        if S::EDCA && attempt.last_sent::<S>() == FrameKind::Data {
            self.medium
                .access_mut(self.station_of::<S>(hop))
                .pause(attempt.mpdus::<S>(), now);
        }
    }

    /// A success or the retry limit resets the window, and sends the queue back into the line. This
    /// many MSDUs were `acknowledged` in its turn.
    #[inline(always)]
    pub(super) fn end_turn<S: Scope>(&mut self, hop: HopId, acknowledged: u32, now: Instant) {
        let id = self.contender_id::<S>(hop);
        let (contender, flow) = (&mut self.contenders[id], &mut self.flows[hop]);
        contender.window.reset();
        flow.refill::<S>(now);
        if S::ARRIVALS {
            contender.line.end_turn();
            flow.count_served(acknowledged);
            // The frames of a fruitless turn stay the oldest, and would put it first in line again.
            let keeps_frames = acknowledged == 0 && flow.has_block_ack::<S>();
            let since = if keeps_frames { now } else { LONG_AGO };
            if !flow.queue.is_empty() {
                contender
                    .line
                    .join(hop, flow.standing().waiting_since(since));
            }
        }
    }
}
