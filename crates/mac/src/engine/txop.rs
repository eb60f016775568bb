//! The exchanges after the first of a TXOP, and its end (10.23.2.8 to 10.23.2.10).

use dcf_phy::Instant;

use super::Engine;
use crate::medium::{Medium, Signal, State};
use crate::scope::Scope;
use crate::timers::Phase;
use crate::{FrameKind, LONG_AGO};

impl<M: Medium> Engine<M> {
    /// An exchange of `hop` has succeeded. Returns whether its station keeps the medium for SIFS,
    /// to see then what else fits.
    #[inline(always)]
    pub(super) fn holds_on(&mut self, hop: usize, now: Instant) -> bool {
        let flow = &self.flows[hop];
        let station = flow.parties.initiator as usize;
        let txop_end = self.contenders[flow.contender as usize].txop_end;
        if txop_end == LONG_AGO {
            return false;
        }
        let next = now + self.context.rules.sifs;
        if next < txop_end {
            self.medium.access_mut(station).state = State::Holding;
            self.context.timers.set(station, next, Phase::Start);
        } else if self.context.rules.holder_keeps_nav {
            self.wait_out(hop, now, txop_end);
        }
        next < txop_end
    }

    /// The holder's own reservation binds it as it binds the others, and counts as its airtime.
    fn wait_out(&mut self, hop: usize, response_end: Instant, txop_end: Instant) {
        let flow = &mut self.flows[hop];
        if txop_end > response_end {
            self.medium
                .reserve(flow.parties.initiator as usize, txop_end);
            flow.counters.airtime += txop_end - response_end;
        }
    }

    /// An exchange of `hop` has failed. Returns whether its station may go on after PIFS, which it
    /// may if the exchange was not the first and the medium stays idle.
    pub(super) fn recovers(&mut self, hop: usize, now: Instant) -> bool {
        let flow = &self.flows[hop];
        let station = flow.parties.initiator as usize;
        self.medium.end_wait(station, now);
        let contender = &self.contenders[flow.contender as usize];
        let due = now + self.context.rules.sifs + self.context.rules.slot;
        let may_go_on = !contender.is_first_exchange
            && due < contender.txop_end
            && self.medium.is_idle(station, now);
        if may_go_on {
            self.medium.access_mut(station).state = State::Recovering { due };
            self.context.timers.set(station, due, Phase::Start);
        }
        may_go_on
    }

    /// Returns the hop of the TXOP's next exchange, with its MPDUs selected, or ends the TXOP.
    #[inline(never)]
    pub(super) fn continue_txop<S: Scope>(
        &mut self,
        station: usize,
        now: Instant,
    ) -> Option<usize> {
        let last = self.hop_of::<S>(station);
        let state = self.medium.access(station).state;
        let rules = self.context.rules;
        let gap = match state {
            State::Holding => rules.sifs,
            State::Recovering { .. } => rules.sifs + rules.slot,
            _ => {
                self.end_access::<S>(last, now);
                return None;
            }
        };
        let index = self.contender_of::<S>(last);
        let contender = &mut self.contenders[index];
        contender.is_first_exchange = false;
        let txop_end = contender.txop_end;
        if let Some(hop) = contender.line.first()
            && self.select(hop, now) > 0
        {
            self.senders[station].hop = hop as u32;
            self.flows[hop].attempt.uncounted_from = now - gap;
            return Some(hop);
        }

        let flow = &mut self.flows[last];
        let table = &self.context.timetables[flow.parties.timetable as usize];
        if table.has_room_for_cf_end(txop_end - now) {
            let frame = *table.frame(FrameKind::CfEnd);
            flow.counters.airtime += gap + frame.airtime;
            let signal = Signal::new(&frame, flow.parties, false, now);
            self.medium
                .send::<S>(&flow.path, &signal, &mut self.context);
            self.note_frame::<S>(last, FrameKind::CfEnd, now);
        } else if rules.holder_keeps_nav {
            self.wait_out(last, now - gap, txop_end);
        }
        self.end_access::<S>(last, now);
        None
    }
}
