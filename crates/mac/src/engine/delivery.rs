//! What the addressee does with the MPDUs that arrive: it drops duplicates (10.3.2.14), restores
//! their order (10.25.6.6) and passes them on.

use dcf_phy::Instant;

use super::Engine;
use super::contention::Finding;
use super::flow::Onward;
use crate::edca::queue::{Batch, Msdu};
use crate::ids::HopId;
use crate::medium::{Medium, Verdict};
use crate::scope::Scope;
use crate::subframes::Subframes;
use crate::timers::Phase;
use crate::{EventKind, FrameKind};

/// The state of all reorder buffers.
#[derive(Debug, Clone)]
pub(super) struct Reordering {
    /// Set for the instant of a drop, so that what it frees comes as an arrival does.
    pub timer: usize,
    /// The hops that have dropped MPDUs at this instant.
    dropped_on: Vec<HopId>,
    /// How many batches are held back.
    held: usize,
}

impl Reordering {
    pub fn new(timer: usize) -> Self {
        Self {
            timer,
            dropped_on: Vec::new(),
            held: 0,
        }
    }

    pub fn holds_any<S: Scope>(&self) -> bool {
        S::BLOCK_ACK && self.held > 0
    }
}

impl<M: Medium> Engine<M> {
    /// The addressee has got some of the hop's data frame, and has started its `response`.
    #[inline(always)]
    pub(super) fn receive<S: Scope>(
        &mut self,
        hop: HopId,
        response: FrameKind,
        verdict: Verdict,
        now: Instant,
    ) {
        let was_idle = self.context.rules.passes_up_before_ack && verdict == Verdict::Received;
        let finding = if was_idle {
            Finding::Idle
        } else {
            Finding::AsItIs
        };
        let flow = &mut self.flows[hop];
        if flow.has_block_ack::<S>() {
            return self.receive_in_window::<S>(hop, response, finding, now);
        }
        let is_duplicate = std::mem::replace(&mut flow.queue.head.is_received, true);
        let batch = flow.queue.head;
        self.note_frame::<S>(hop, response, now);
        if is_duplicate {
            self.note_each(now, hop, &batch, EventKind::Duplicate);
        } else {
            self.pass_up::<S>(hop, &Batch { count: 1, ..batch }, finding, now);
        }
    }

    #[inline(always)]
    fn receive_in_window<S: Scope>(
        &mut self,
        hop: HopId,
        response: FrameKind,
        finding: Finding,
        now: Instant,
    ) {
        let flow = &mut self.flows[hop];
        let mut lost = Subframes::NONE;
        if flow.attempt.selection.mpdus > 1 {
            lost = self.context.aggregates[flow.parties.initiator as usize].lost;
        }
        if !lost.is_empty() {
            flow.queue.part_by(&mut flow.attempt.selection, &lost);
        }
        if self.trace.is_some() {
            self.trace_acknowledgement::<S>(hop, response, &lost, now);
        }
        let mut subframe = 0;
        for index in 0..self.flows[hop].attempt.selection.batches as usize {
            let flow = &mut self.flows[hop];
            let Some(entry) = flow.queue.get_mut(index) else {
                break;
            };
            let batch = *entry;
            let arrives = !lost.contains(subframe);
            subframe += batch.count;
            entry.is_received |= arrives;
            if !arrives {
                continue;
            }
            if batch.is_received {
                self.note_each(now, hop, &batch, EventKind::Duplicate);
            } else if flow.onward == Onward::Sink {
                // Nothing above a sink minds the order.
                self.pass_up::<S>(hop, &batch, finding, now);
            } else {
                let held = &mut flow.upper.held;
                let later = held
                    .iter()
                    .rev()
                    .take_while(|other| other.sequence > batch.sequence)
                    .count();
                held.insert(held.len() - later, batch);
                self.reordering.held += 1;
            }
        }
        if !self.flows[hop].upper.held.is_empty() {
            self.release_in_order::<S>(hop, finding, now);
        }
    }

    /// The hop's sender has dropped MPDUs. Its addressee is taken to know at once.
    pub(super) fn note_drop(&mut self, hop: HopId, now: Instant) {
        if !self.flows[hop].upper.held.is_empty() {
            self.reordering.dropped_on.push(hop);
            let timer = self.reordering.timer;
            self.context.timers.set(timer, now, Phase::Arrival);
        }
    }

    #[cold]
    pub(super) fn release_after_drops<S: Scope>(&mut self, now: Instant) {
        let mut hops = std::mem::take(&mut self.reordering.dropped_on);
        hops.sort_unstable();
        for hop in hops {
            self.release_in_order::<S>(hop, Finding::AsItIs, now);
        }
    }

    /// Passes up what no missing MPDU holds back. One that the sender has dropped is not waited for.
    fn release_in_order<S: Scope>(&mut self, hop: HopId, finding: Finding, now: Instant) {
        let missing = self.flows[hop].queue.first_missing();
        while let Some(batch) = self.flows[hop]
            .upper
            .held
            .pop_front_if(|batch| batch.sequence < missing)
        {
            self.reordering.held -= 1;
            for sequence in batch.sequences() {
                let mpdu = Batch {
                    sequence,
                    count: 1,
                    ..batch
                };
                self.pass_up::<S>(hop, &mpdu, finding, now);
            }
        }
    }

    /// Only a sink is given more than one MPDU at a time.
    #[inline(always)]
    fn pass_up<S: Scope>(&mut self, hop: HopId, batch: &Batch, finding: Finding, now: Instant) {
        self.note_each(now, hop, batch, EventKind::Deliver);
        let flow = &mut self.flows[hop];
        flow.counters.delivered += u64::from(if S::BLOCK_ACK { batch.frames() } else { 1 });
        flow.end_gap(now);
        if !S::ARRIVALS || flow.onward == Onward::Sink {
            return;
        }
        self.pass_on::<S>(hop, batch.msdu, finding, now);
        if S::BLOCK_ACK && batch.msdus > 1 {
            self.pass_on_rest::<S>(hop, batch, finding, now);
        }
    }

    /// The MSDUs of an A-MSDU after its first.
    #[inline(never)]
    fn pass_on_rest<S: Scope>(&mut self, hop: HopId, mpdu: &Batch, finding: Finding, now: Instant) {
        for index in 1..mpdu.msdus.into() {
            let msdu = self.flows[hop].upper.amsdus.msdu(mpdu, index);
            self.pass_on::<S>(hop, msdu, finding, now);
        }
    }

    #[inline(always)]
    fn pass_on<S: Scope>(&mut self, hop: HopId, msdu: Msdu, finding: Finding, now: Instant) {
        match self.flows[hop].onward {
            Onward::Sink => {}
            Onward::Relay => self.enqueue::<S>(HopId::new(hop.index() + 1), msdu, finding, now),
            Onward::Endpoint(endpoint) => {
                let in_order = self.hand_up::<S>(endpoint as usize, msdu, finding, now);
                self.flows[hop].counters.delivered_in_order += in_order;
            }
        }
    }
}
