//! The exchanges after the first of a TXOP, and its end (10.23.2.8 to 10.23.2.10).

use dcf_phy::{Duration, Instant};

use super::Engine;
use crate::FrameKind;
use crate::ids::HopId;
use crate::medium::{Medium, Ppdu, State};
use crate::scope::Scope;
use crate::timers::Phase;

impl<M: Medium> Engine<M> {
    /// An exchange of `hop` has succeeded. Returns whether its station keeps the medium for SIFS,
    /// to see then what else fits.
    #[inline(always)]
    pub(super) fn holds_on<S: Scope>(&mut self, hop: HopId, now: Instant) -> bool {
        let Some(txop_end) = self.contender::<S>(hop).txop_end::<S>() else {
            return false;
        };
        let next = now + self.context.rules.sifs;
        if next < txop_end {
            self.enter(
                self.station_of::<S>(hop),
                State::Holding,
                next,
                Phase::Start,
            );
        } else {
            self.wait_out::<S>(hop, now, txop_end);
        }
        next < txop_end
    }

    /// The holder's own reservation binds it as it binds the others, and counts as its airtime.
    fn wait_out<S: Scope>(&mut self, hop: HopId, response_end: Instant, txop_end: Instant) {
        if self.context.rules.holder_keeps_nav && txop_end > response_end {
            self.medium.reserve(self.station_of::<S>(hop), txop_end);
            self.flows[hop].counters.airtime += txop_end - response_end;
        }
    }

    /// An exchange of `hop` has failed. Returns whether its station may go on after PIFS, which it
    /// may if the exchange was not the first and the medium stays idle.
    pub(super) fn recovers<S: Scope>(&mut self, hop: HopId, now: Instant) -> bool {
        if !S::EDCA {
            return false;
        }
        let station = self.station_of::<S>(hop);
        self.medium.restart_aifs(station, now);
        let (contender, pifs) = (self.contender::<S>(hop), self.pifs::<S>(hop));
        let may_go_on = !contender.opens_access::<S>()
            && pifs < contender.txop_left::<S>(now)
            && self.medium.is_idle(station, now);
        if may_go_on {
            let due = now + pifs;
            self.enter(station, State::Recovering { due }, due, Phase::Start);
        }
        may_go_on
    }

    /// Returns the hop of the TXOP's next exchange, with its MPDUs selected, or ends the TXOP.
    #[inline(never)]
    pub(super) fn continue_txop<S: Scope>(
        &mut self,
        station: usize,
        now: Instant,
    ) -> Option<HopId> {
        let last = self.hop_of::<S>(station);
        let idle_since = match self.medium.access(station).state {
            State::Holding => Some(now - self.context.rules.sifs),
            State::Recovering { .. } => Some(now - self.pifs::<S>(last)),
            _ => None,
        };
        if let (Some(since), Some(txop_end)) =
            (idle_since, self.contender::<S>(last).txop_end::<S>())
        {
            let contender = self.contender_mut::<S>(last);
            contender.is_first_exchange = false;
            if let Some(hop) = contender.line.first()
                && self.fits_txop_width::<S>(hop)
                && self.select::<S>(hop, now)
            {
                self.begin_attempt::<S>(hop, since);
                return Some(hop);
            }
            self.truncate::<S>(last, txop_end, since, now);
        }
        self.end_access::<S>(last, now);
        None
    }

    fn pifs<S: Scope>(&self, hop: HopId) -> Duration {
        self.contender::<S>(hop)
            .counting::<S>()
            .pifs(&self.context.rules)
    }

    /// Gives back what is left of a TXOP that has been idle `since` then, if a CF-End fits.
    fn truncate<S: Scope>(&mut self, last: HopId, txop_end: Instant, since: Instant, now: Instant) {
        let table = self.timetable(last);
        if !table.has_room_for_cf_end(txop_end - now) {
            return self.wait_out::<S>(last, since, txop_end);
        }
        let cf_end = self.frame::<S>(last, FrameKind::CfEnd, now);
        let ppdu = Ppdu::new::<S>(&cf_end, self.flows[last].parties, now);
        let flow = &mut self.flows[last];
        flow.counters.airtime += ppdu.end - since;
        self.medium.send::<S>(&flow.path, &ppdu, &mut self.context);
        self.note_frame::<S>(last, FrameKind::CfEnd, now);
    }
}
