//! Contenders: when they draw a backoff, and which of a station's wins (10.3.4, 10.23.2).

use dcf_phy::{AccessCategory, Duration, Instant};

use super::Engine;
use crate::backoff::{ContentionWindow, Countdown, Counting};
use crate::dice::{Dice, Purpose};
use crate::medium::{Medium, State};
use crate::network::Layout;
use crate::queue::Selection;
use crate::scheduler::Line;
use crate::scope::Scope;
use crate::{EventKind, LONG_AGO};

#[derive(Debug, Clone)]
// In this order, all that a plain network touches is in the first cache line.
#[repr(C, align(64))]
pub(crate) struct Contender {
    pub dice: Dice,
    pub(super) window: ContentionWindow,
    pub(super) counting: Counting,
    /// Its place among its station's contenders.
    rank: u8,
    pub(super) line: Line,
    pub(super) txop_limit: Duration,
    /// The limit of its present TXOP. Long past if it has none.
    pub(super) txop_end: Instant,
    /// Whether the present exchange is the first of its access.
    pub(super) is_first_exchange: bool,
}

impl Contender {
    pub(super) fn new(layout: &Layout, index: usize, seed: u64, replication: u64) -> Self {
        let plan = &layout.contenders[index];
        let id = layout.ids[plan.station as usize];
        let higher = layout.contenders[..index]
            .iter()
            .rev()
            .take_while(|other| other.station == plan.station);
        Self {
            dice: layout
                .identity(id, seed, replication)
                .part(stream_of(plan.category))
                .dice(Purpose::Backoff),
            window: ContentionWindow::new(plan.contention.cw_min, plan.contention.cw_max),
            counting: plan.counting,
            rank: higher.count() as u8,
            line: Line::new(layout.roster.stations[id.index()].settings.scheduler),
            txop_limit: plan.contention.txop_limit,
            txop_end: LONG_AGO,
            is_first_exchange: true,
        }
    }
}

/// Best effort has the station's own stream, as the DCF does.
pub(crate) fn stream_of(category: AccessCategory) -> u64 {
    category.tid().into()
}

/// How a frame finds the medium.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    AsItIs,
    /// Idle, as it was before the ACK that the station has just begun.
    Idle,
}

impl<M: Medium> Engine<M> {
    /// The contender of `hop` draws a backoff.
    #[inline(always)]
    pub(super) fn draw_backoff<S: Scope>(&mut self, hop: usize, now: Instant) {
        let contender = self.contender_of::<S>(hop);
        let contender = &mut self.contenders[contender];
        let cw = contender.window.cw;
        let slots = contender
            .dice
            .below(self.context.rules.backoff_choices(cw).into()) as u32;
        self.contend::<S>(hop, slots, now);
        self.note(now, hop, || EventKind::Backoff { slots, cw });
    }

    #[inline(always)]
    fn contend<S: Scope>(&mut self, hop: usize, slots: u32, now: Instant) {
        let station = self.station_of::<S>(hop);
        let contender = &self.contenders[self.contender_of::<S>(hop)];
        let counting = if S::QOS {
            contender.counting
        } else {
            Counting::DCF
        };
        let start = counting.start::<S>(self.medium.clear_from(station), now, &self.context.rules);
        let countdown = Countdown {
            start,
            slots,
            counting,
        };
        self.medium.access_mut(station).contend::<S>(
            station,
            contender.rank,
            countdown,
            &mut self.context,
        );
    }

    /// A backoff follows every access, whether or not another frame waits.
    #[inline(always)]
    pub(super) fn end_access<S: Scope>(&mut self, hop: usize, now: Instant) {
        if S::QOS {
            let station = self.station_of::<S>(hop);
            let clear_from = self.medium.clear_from(station);
            self.medium
                .access_mut(station)
                .release::<S>(clear_from, &self.context);
            let contender = self.contender_of::<S>(hop);
            self.contenders[contender].txop_end = LONG_AGO;
        }
        self.draw_backoff::<S>(hop, now);
    }

    /// The queue of `hop` has stopped being empty. Returns whether its contender had no frames.
    #[inline(always)]
    pub(super) fn join_line(&mut self, hop: usize) -> bool {
        let flow = &mut self.flows[hop];
        let line = &mut self.contenders[flow.contender as usize].line;
        let was_empty = line.first().is_none();
        let behind = line.airtime_floor() - flow.standing().airtime;
        flow.upper.earlier_airtime += behind.max(Duration::ZERO);
        line.join(hop, flow.standing());
        was_empty
    }

    /// A frame for `hop` has come to a contender that had none (10.3.4.2, 10.23.2.2).
    pub(super) fn seek_access<S: Scope>(&mut self, hop: usize, finding: Finding, now: Instant) {
        let station = self.station_of::<S>(hop);
        let contender = &self.contenders[self.contender_of::<S>(hop)];
        let is_edca = contender.counting.is_edca::<S>();
        let holds_txop = S::QOS && contender.txop_end != LONG_AGO;
        if holds_txop || (!is_edca && !matches!(self.medium.access(station).state, State::Idle)) {
            return;
        }
        let rank = contender.rank;
        self.medium.single_out::<S>(station, &mut self.context);
        let rules = &self.context.rules;
        let is_idle = finding == Finding::Idle || self.medium.is_idle(station, now);
        match self.medium.access(station).countdown::<S>(rank) {
            None if is_idle && rules.immediate_access => self.contend::<S>(hop, 0, now),
            None => self.draw_backoff::<S>(hop, now),
            // EDCA's counter stays at 0 for a slot before it sends, and a busy medium may find it so.
            Some(countdown) => {
                let is_at_zero =
                    countdown.slots == 0 || countdown.due(rules.slot) <= now + rules.sensing_delay;
                if is_at_zero && !is_idle {
                    self.draw_backoff::<S>(hop, now);
                }
            }
        }
    }

    /// A backoff has ended. Returns the hop that gets the medium, with its MPDUs selected, unless
    /// there is no frame to send.
    #[inline(always)]
    pub(super) fn end_backoff<S: Scope>(&mut self, station: usize, now: Instant) -> Option<usize> {
        let index = if !S::QOS {
            station
        } else if let State::ContendingSeveral = self.medium.access(station).state {
            self.resolve_several::<S>(station, now)?
        } else {
            self.senders[station].contenders.start as usize
        };
        let contender = &mut self.contenders[index];
        let Some(hop) = contender.line.first() else {
            self.medium.access_mut(station).state = State::Idle;
            return None;
        };
        if S::QOS {
            contender.is_first_exchange = true;
            if contender.txop_limit > Duration::ZERO {
                contender.txop_end = now + contender.txop_limit;
            }
            self.select(hop, now);
        }
        self.senders[station].hop = hop as u32;
        self.flows[hop].attempt.uncounted_from = now;
        Some(hop)
    }

    /// Of a station's contenders that are due with a frame, the highest wins. The others fail as if
    /// they had collided (10.23.2.4).
    #[inline(never)]
    fn resolve_several<S: Scope>(&mut self, station: usize, now: Instant) -> Option<usize> {
        let due = self.medium.access_mut(station).take_due(now, &self.context);
        let mut winner = None;
        for (index, is_due) in self.senders[station].contenders.clone().zip(due) {
            let Some(hop) = self.contenders[index as usize]
                .line
                .first()
                .filter(|_| is_due)
            else {
                continue;
            };
            if winner.is_none() {
                winner = Some(index as usize);
                self.medium
                    .access_mut(station)
                    .engage::<S>(now, &self.context);
                continue;
            }
            self.note(now, hop, || EventKind::InternalCollision);
            let flow = &mut self.flows[hop];
            flow.attempt.selection = if flow.window > 1 {
                flow.queue.select(1, flow.window, None)
            } else {
                Selection::ONE
            };
            flow.attempt.sent = crate::FrameKind::Rts;
            self.count_retry::<S>(hop, now);
            self.draw_backoff::<S>(hop, now);
        }
        self.medium
            .access(station)
            .set_timer_of_several(station, &mut self.context);
        winner
    }
}
