//! What an exchange carries: its rate, and the front of its hop's queue that fits (10.11, 10.12).

use dcf_phy::{Duration, Instant};

use super::Engine;
use super::flow::Flow;
use crate::edca::queue::Selection;
use crate::ids::HopId;
use crate::medium::Medium;
use crate::scope::Scope;
use crate::timetable::Timetable;

impl<M: Medium> Engine<M> {
    /// Picks what the hop's next exchange sends. Returns whether that fits in what is left of the
    /// TXOP, if there is one. The first exchange of an access has an MPDU even if it does not.
    #[inline(always)]
    pub(super) fn select<S: Scope>(&mut self, hop: HopId, now: Instant) -> bool {
        let contender = self.contender::<S>(hop);
        let left = contender.txop::<S>().map(|txop| txop.end - now);
        let opens_access = contender.opens_access::<S>();
        let (flow, rules) = (&mut self.flows[hop], &self.context.rules);
        if flow.owes_request::<S>() {
            // Rate control learns nothing from a request, so it could never leave a rate that fails.
            if S::RATE_CONTROL && flow.attempt.is_request::<S>() {
                flow.fall_back();
            }
            flow.attempt.selection = Selection::REQUEST;
            let table = &self.context.timetables[flow.parties.timetable];
            return left.is_none_or(|left| table.request_time(rules) <= left);
        }
        let is_probe = flow.choose_rate::<S>(now, &self.context.timetables);
        let table = &self.context.timetables[flow.parties.timetable];
        let most = if is_probe {
            1
        } else {
            flow.draw_most_mpdus::<S>(table)
        };
        if flow.has_amsdus::<S>() {
            return self.select_amsdus(hop, left, most, opens_access);
        }
        let fitting = table.mpdus_within(left, rules);
        if S::BLOCK_ACK && (fitting > 0 || opens_access) {
            // Without Block Ack, the head of the queue always goes alone.
            if flow.has_block_ack::<S>() {
                let (most, since) = (most.min(fitting.max(1)), flow.saturated_since());
                flow.attempt.selection = flow.queue.select(most, flow.window, since);
            }
            flow.upper.psdu = table.psdu(flow.attempt.selection.mpdus);
        }
        fitting > 0
    }

    #[inline(never)]
    fn select_amsdus(
        &mut self,
        hop: HopId,
        left: Option<Duration>,
        most_mpdus: u32,
        opens_access: bool,
    ) -> bool {
        let (flow, rules) = (&mut self.flows[hop], &self.context.rules);
        let table = &self.context.timetables[flow.parties.timetable];
        let mut packer = table.packer(left, rules).at_most(most_mpdus);
        let fits = packer.room() >= flow.queue.head.msdus.into();
        if fits || opens_access {
            let since = flow.saturated_since();
            let upper = &mut *flow.upper;
            flow.attempt.selection = upper.amsdus.select(&mut flow.queue, &mut packer, since);
            upper.psdu = table.packed(&packer, rules);
        }
        fits
    }
}

impl<P> Flow<P> {
    /// Where its next A-MPDU is cut short, if its A-MPDUs are.
    fn draw_most_mpdus<S: Scope>(&mut self, table: &Timetable) -> u32 {
        let (&least, &most) = (table.most_mpdus.start(), table.most_mpdus.end());
        match S::BLOCK_ACK && least < most {
            true => most - self.upper.cuts.below((most - least + 1).into()) as u32,
            false => u32::MAX,
        }
    }

    /// Lists when each subframe of its A-MPDU starts, unless they are all as the `table` has them.
    pub(super) fn place_subframes<S: Scope>(&self, table: &Timetable, starts: &mut Vec<Duration>) {
        starts.clear();
        if !self.has_amsdus::<S>() {
            return;
        }
        let (mode, mut packer) = (table.vector().mode(), table.packer);
        for mpdu in self
            .queue
            .iter()
            .take(self.attempt.selection.batches as usize)
        {
            starts.push(packer.time_to_next(mode));
            packer.add(mpdu.msdus.into());
        }
    }
}
