//! What an exchange carries: its rate, and the front of its hop's queue that fits (10.11, 10.12).

use dcf_phy::{Duration, Instant, Width};

use super::Engine;
use super::flow::Flow;
use crate::FrameKind;
use crate::edca::queue::Selection;
use crate::ids::{HopId, TimetableId};
use crate::medium::Medium;
use crate::scope::Scope;
use crate::timetable::Timetable;

impl<M: Medium> Engine<M> {
    /// Picks what the hop's next exchange sends. Returns whether that fits in what is left of the
    /// TXOP, if there is one. The first exchange of an access has an MPDU even if it does not.
    #[inline(always)]
    pub(super) fn select<S: Scope>(&mut self, hop: HopId, now: Instant) -> bool {
        let contender = self.contender::<S>(hop);
        let left = contender.txop_end::<S>().map(|end| end - now);
        let opens_access = contender.opens_access::<S>();
        let initiator = self.initiator::<S>(hop);
        let (width, is_limited) = (initiator.width, initiator.is_limited);
        let (flow, rules) = (&mut self.flows[hop], &self.context.rules);
        if flow.owes_request::<S>() {
            // Rate control learns nothing from a request, so it could never leave a rate that fails.
            if S::RATE_CONTROL && flow.attempt.is_request::<S>() {
                flow.fall_back();
            }
            flow.narrow::<S>(width);
            flow.attempt.selection = Selection::REQUEST;
            let table = &self.context.timetables[flow.parties.timetable];
            return left.is_none_or(|left| table.request_time(rules) <= left);
        }
        let is_probe = flow.choose_rate::<S>(now, is_limited, &self.context.timetables);
        flow.narrow::<S>(width);
        let table = &self.context.timetables[flow.parties.timetable];
        let most = if is_probe {
            1
        } else {
            flow.draw_most_mpdus::<S>(table)
        };
        self.fill::<S>(hop, left, most, opens_access)
    }

    /// The CTS is narrower than its RTS. The data keeps its MCS, and sheds the MPDUs that would now
    /// outlast what the RTS reserved.
    #[cold]
    pub(super) fn select_within_reservation<S: Scope>(&mut self, hop: HopId) {
        let attempt = &self.flows[hop].attempt;
        let reserved = self.timetable(hop).frame(FrameKind::Rts).airtime + attempt.reserved;
        self.fill::<S>(hop, Some(reserved), attempt.selection.mpdus, true);
    }

    /// Selects at `most` so many MPDUs, for an exchange that must end within what is `left`.
    #[inline(always)]
    fn fill<S: Scope>(
        &mut self,
        hop: HopId,
        left: Option<Duration>,
        most: u32,
        opens_access: bool,
    ) -> bool {
        let (flow, rules) = (&mut self.flows[hop], &self.context.rules);
        let table = &self.context.timetables[flow.parties.timetable];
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
    /// Takes the timetable of the vector that rate control chooses. Returns whether that is a probe.
    #[inline(always)]
    fn choose_rate<S: Scope>(
        &mut self,
        now: Instant,
        is_limited: bool,
        timetables: &[Timetable],
    ) -> bool {
        if !S::RATE_CONTROL {
            return false;
        }
        let choice = self.upper.rate_control.choose(now, is_limited);
        let has_vector = |&id: &TimetableId| timetables[id].vector() == choice.vector;
        if !has_vector(&self.parties.timetable) {
            let mut ladder = self.upper.ladder.clone().map(TimetableId::new);
            self.parties.timetable = ladder.find(has_vector).unwrap_or(self.parties.timetable);
        }
        choice.is_probe
    }

    /// Takes the timetable of the slowest vector that rate control has.
    fn fall_back(&mut self) {
        if self.upper.rate_control.adapts() {
            self.parties.timetable = TimetableId::new(self.upper.ladder.start);
        }
    }

    /// With dynamic bonding, takes the timetable of the same MCS that is at most `width` wide.
    pub(super) fn narrow<S: Scope>(&mut self, width: Width) {
        if S::BONDING && self.upper.narrows {
            let ladder = &self.upper.ladder;
            let step = (self.parties.timetable.index() - ladder.start) % ladder.len();
            let wider = self
                .upper
                .width
                .and_narrower()
                .take_while(|&own| own > width);
            self.parties.timetable =
                TimetableId::new(ladder.start + wider.count() * ladder.len() + step);
        }
    }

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
