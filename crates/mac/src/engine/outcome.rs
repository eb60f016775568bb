//! What the success or failure of an attempt does to its MPDUs, its queue and its contender
//! (10.3.3, 10.25.6.8).

use dcf_phy::Instant;

use super::Engine;
use crate::medium::Medium;
use crate::queue::Selection;
use crate::scope::Scope;
use crate::{EventKind, FrameKind};

impl<M: Medium> Engine<M> {
    #[inline(always)]
    pub(super) fn succeed<S: Scope>(&mut self, hop: usize, now: Instant) {
        self.note(now, hop, || EventKind::Success);
        self.count_attempt::<S>(hop, now);
        let flow = &mut self.flows[hop];
        flow.counters.successes += 1;
        let selection = if S::QOS {
            flow.attempt.selection
        } else {
            Selection::ONE
        };
        let acknowledged = if selection.mpdus > 1 {
            self.take_block_ack(hop, selection, now)
        } else {
            if !S::GENERAL || !flow.is_reverse {
                flow.counters
                    .delays
                    .record(now - flow.queue.head.msdu.created, 1);
            }
            flow.queue.remove(0);
            1
        };
        if S::QOS {
            self.flows[hop].counters.acknowledged += u64::from(acknowledged);
            self.report_to_rate_control(hop, acknowledged.min(selection.mpdus));
        }
        self.end_turn::<S>(hop, now);
        if !(S::QOS && self.holds_on(hop, now)) {
            self.end_access::<S>(hop, now);
        }
    }

    /// A Block Ack reports all that has ever arrived. The others of the A-MPDU count a retry.
    /// Returns how many MPDUs it acknowledged.
    #[inline(always)]
    fn take_block_ack(&mut self, hop: usize, selection: Selection, now: Instant) -> u32 {
        let after_cts = self.opening(hop) == FrameKind::Rts;
        let mut acknowledged = 0;
        let mut at = 0;
        for index in 0.. {
            let flow = &mut self.flows[hop];
            let was_carried = index < selection.batches;
            let Some(batch) = flow
                .queue
                .get_mut(at)
                .filter(|batch| was_carried || batch.was_sent)
            else {
                break;
            };
            if batch.is_received {
                if !flow.is_reverse {
                    flow.counters
                        .delays
                        .record(now - batch.msdu.created, batch.count);
                }
                acknowledged += batch.count;
                flow.queue.remove(at);
                continue;
            }
            batch.was_sent = true;
            if was_carried && batch.retries.fail(after_cts, flow.limits) {
                self.drop_batch(hop, at, now);
            } else {
                at += 1;
            }
        }
        acknowledged
    }

    #[inline(never)]
    pub(super) fn fail<S: Scope>(&mut self, hop: usize, now: Instant) {
        self.note(now, hop, || EventKind::Failure);
        // A frame waited for past the timeout was not this link's.
        self.count_attempt::<S>(hop, now.min(self.flows[hop].attempt.timeout));
        self.flows[hop].counters.failures += 1;
        if S::QOS && self.flows[hop].attempt.sent == FrameKind::Data {
            self.report_to_rate_control(hop, 0);
        }
        self.count_retry::<S>(hop, now);
        if !(S::QOS && self.recovers(hop, now)) {
            self.end_access::<S>(hop, now);
        }
    }

    /// Doubles the window, and counts a retry for each MPDU that the attempt was to carry.
    #[inline(always)]
    pub(super) fn count_retry<S: Scope>(&mut self, hop: usize, now: Instant) {
        let contender = self.contender_of::<S>(hop);
        self.contenders[contender].window.double();
        let attempt = self.flows[hop].attempt;
        let sent_data = attempt.sent == FrameKind::Data;
        let after_cts = S::GENERAL && sent_data && self.opening(hop) == FrameKind::Rts;
        let batches = if S::QOS {
            attempt.selection.batches as usize
        } else {
            1
        };
        let mut kept = 0;
        for _ in 0..batches {
            let flow = &mut self.flows[hop];
            let Some(batch) = flow.queue.get_mut(kept) else {
                break;
            };
            batch.was_sent |= sent_data;
            if batch.retries.fail(after_cts, flow.limits) {
                self.drop_batch(hop, kept, now);
            } else {
                kept += 1;
            }
        }
        if kept < batches {
            self.end_turn::<S>(hop, now);
        }
    }

    #[cold]
    fn drop_batch(&mut self, hop: usize, index: usize, now: Instant) {
        let flow = &mut self.flows[hop];
        let Some(&mut batch) = flow.queue.get_mut(index) else {
            return;
        };
        flow.counters.retry_drops += u64::from(batch.count);
        flow.queue.remove(index);
        self.note_each(now, hop, &batch, EventKind::RetryDrop);
    }

    /// An attempt's airtime ends at `until`. The first of an access also takes AIFS.
    #[inline(always)]
    fn count_attempt<S: Scope>(&mut self, hop: usize, until: Instant) {
        let contender = &self.contenders[self.contender_of::<S>(hop)];
        let flow = &mut self.flows[hop];
        flow.count_airtime(until);
        if !S::QOS || contender.is_first_exchange {
            flow.counters.airtime += contender.counting.aifs::<S>(&self.context.rules);
        }
    }

    #[inline(always)]
    fn report_to_rate_control(&mut self, hop: usize, acknowledged: u32) {
        let flow = &mut self.flows[hop];
        if let Some(control) = &mut flow.upper.rate_control {
            let step = flow.parties.timetable - control.ladder;
            control
                .minstrel
                .report(step, flow.attempt.selection.mpdus, acknowledged);
        }
    }

    /// Frames have left the queue, acknowledged or dropped. That resets the window, and sends the
    /// queue back into the line.
    #[inline(always)]
    fn end_turn<S: Scope>(&mut self, hop: usize, now: Instant) {
        let contender = self.contender_of::<S>(hop);
        let contender = &mut self.contenders[contender];
        contender.window.reset();
        let flow = &mut self.flows[hop];
        if !S::GENERAL || (flow.is_saturated && flow.queue.is_empty()) {
            flow.queue.replenish(1, now);
        }
        if S::QOS {
            flow.upper.last_departure = now;
        }
        if S::GENERAL {
            contender.line.end_turn();
            if !flow.queue.is_empty() {
                contender.line.join(hop, flow.standing());
            }
        }
    }
}
