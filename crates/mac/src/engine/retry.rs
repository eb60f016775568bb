//! What a failure does to the window and to the MPDUs (10.3.3, 10.23.2.2, 10.23.2.12).
//!
//! Without Block Ack, the one MPDU counts its failures, and is dropped at the limit. Under Block
//! Ack the contender counts them. At the limit it resets its window and serves its next queue, and
//! only MPDUs that have outlived their lifetime are dropped. A link may ask for a missing Block Ack
//! with BlockAckReqs, which fail and succeed as its data does, before it sends any data again.

use dcf_phy::Instant;

use super::Engine;
use crate::ids::HopId;
use crate::medium::Medium;
use crate::scope::Scope;
use crate::{EventKind, FrameKind};

/// How far an attempt got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Failed {
    /// A higher category of its own station won.
    Internally,
    /// At an RTS or a BlockAckReq.
    Control,
    Data,
}

impl<M: Medium> Engine<M> {
    pub(super) fn count_failure<S: Scope>(&mut self, hop: HopId, failed: Failed, now: Instant) {
        if failed == Failed::Data {
            self.flows[hop].note_no_answer::<S>();
        } else if S::ARRIVALS && failed == Failed::Control {
            // Such a frame is so short that a dead client would get most turns by its airtime alone.
            let contender = self.contender::<S>(hop);
            let slot = contender.counting::<S>().slot(&self.context.rules);
            let mean_backoff = slot * (contender.window.cw / 2);
            self.flows[hop].charge(mean_backoff);
        }
        self.contender_mut::<S>(hop).window.double();
        if self.flows[hop].has_block_ack::<S>() {
            self.retry_under_block_ack::<S>(hop, failed, now);
        } else if !self.keeps_for_retry::<S>(hop, 0, failed, now) {
            self.give_up::<S>(hop, now);
        }
    }

    fn retry_under_block_ack<S: Scope>(&mut self, hop: HopId, failed: Failed, now: Instant) {
        if failed == Failed::Data {
            let mut kept = 0;
            for _ in 0..self.flows[hop].attempt.selection.batches {
                kept += usize::from(self.keeps_for_retry::<S>(hop, kept, failed, now));
            }
        }
        let flow = &self.flows[hop];
        let is_at_limit = self.contender::<S>(hop).window.failures >= flow.limits.short;
        if is_at_limit && failed != Failed::Internally {
            self.drop_expired(hop, now);
        }
        if is_at_limit || self.flows[hop].queue.is_empty() {
            self.give_up::<S>(hop, now);
        }
    }

    fn give_up<S: Scope>(&mut self, hop: HopId, now: Instant) {
        self.flows[hop].note_give_up();
        self.end_turn::<S>(hop, 0, now);
    }

    /// The batch at this `place` in the queue has not been acknowledged. Returns whether it stays.
    pub(super) fn keeps_for_retry<S: Scope>(
        &mut self,
        hop: HopId,
        place: usize,
        failed: Failed,
        now: Instant,
    ) -> bool {
        let after_cts =
            failed == Failed::Data && S::RTS && self.timetable(hop).opening == FrameKind::Rts;
        let flow = &mut self.flows[hop];
        let counts_retries = !flow.has_block_ack::<S>() || flow.upper.drops_under_block_ack;
        let Some(batch) = flow.queue.get_mut(place) else {
            return false;
        };
        if failed == Failed::Data {
            batch.first_sent = batch.first_sent.min(flow.attempt.sent_at);
        }
        let is_dropped = counts_retries && batch.retries.fail(after_cts, flow.limits);
        if is_dropped {
            self.drop_batch(hop, place, now);
        }
        !is_dropped
    }

    /// The MPDUs that were sent first are at the front.
    pub(super) fn drop_expired(&mut self, hop: HopId, now: Instant) {
        let expiry = now - self.flows[hop].upper.lifetime;
        while !self.flows[hop].queue.is_empty() && self.flows[hop].queue.head.first_sent < expiry {
            self.drop_batch(hop, 0, now);
        }
    }

    #[cold]
    fn drop_batch(&mut self, hop: HopId, place: usize, now: Instant) {
        let flow = &mut self.flows[hop];
        let Some(&mut batch) = flow.queue.get_mut(place) else {
            return;
        };
        flow.counters.retry_drops += u64::from(batch.frames());
        flow.queue.remove(place);
        self.note_each(now, hop, &batch, EventKind::RetryDrop);
        self.note_drop(hop, now);
    }
}
