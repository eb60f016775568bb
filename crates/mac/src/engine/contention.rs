//! Contenders: when they draw a backoff, and which of a station's wins (10.3.4, 10.23.2).

use dcf_phy::{Duration, Instant};

use super::Engine;
use super::retry::Failed;
use crate::EventKind;
use crate::edca::backoff::{ContentionWindow, Countdown, Counting};
use crate::edca::scheduler::Line;
use crate::ids::{ContenderId, HopId};
use crate::layout::Layout;
use crate::medium::{BEACON_RANK, Medium, State};
use crate::random::{Purpose, RandomStream};
use crate::scope::Scope;

/// The DCF, or the EDCA function of one access category.
#[derive(Debug, Clone)]
// In this order, all that a plain network touches is in the first cache line.
#[repr(C, align(64))]
pub(crate) struct Contender {
    pub random: RandomStream,
    pub(super) window: ContentionWindow,
    counting: Counting,
    /// Its place among its station's contenders.
    rank: u8,
    pub(super) line: Line,
    txop_limit: Duration,
    /// While its access may hold several exchanges, when that must end.
    txop_end: Option<Instant>,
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
            // Best effort's TID is 0, so it has the station's own stream, as the DCF does.
            random: layout
                .identity(id, seed, replication)
                .part(plan.category.tid().into())
                .stream(Purpose::Backoff),
            window: ContentionWindow::new(plan.contention.cw_min, plan.contention.cw_max),
            counting: plan.counting,
            rank: higher.count() as u8,
            line: Line::new(layout.description.station(id).scheduler),
            txop_limit: plan.contention.txop_limit,
            txop_end: None,
            is_first_exchange: true,
        }
    }

    pub(super) fn counting<S: Scope>(&self) -> Counting {
        if S::EDCA {
            self.counting
        } else {
            Counting::DCF
        }
    }

    pub(super) fn txop_end<S: Scope>(&self) -> Option<Instant> {
        self.txop_end.filter(|_| S::EDCA)
    }

    pub(super) fn txop_left<S: Scope>(&self, now: Instant) -> Duration {
        self.txop_end::<S>().map_or(Duration::ZERO, |end| end - now)
    }

    /// Whether the present exchange is the first of its access.
    pub(super) fn opens_access<S: Scope>(&self) -> bool {
        !S::EDCA || self.is_first_exchange
    }

    fn begin_access(&mut self, now: Instant) {
        self.is_first_exchange = true;
        let end = now + self.txop_limit;
        self.txop_end = (end > now).then_some(end);
    }
}

/// How a frame finds the medium.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    AsItIs,
    /// Idle, as it was before the ACK that the station has just begun.
    Idle,
}

impl<M: Medium> Engine<M> {
    /// The queue of `hop` has stopped being empty. Returns whether its contender had no frames.
    pub(super) fn join_line(&mut self, hop: HopId) -> bool {
        let flow = &mut self.flows[hop];
        let line = &mut self.contenders[flow.contender].line;
        let was_empty = line.first().is_none();
        flow.set_standing(line.caught_up(flow.standing()));
        line.join(hop, flow.standing());
        was_empty
    }

    /// A frame for `hop` has come to a contender that had none (10.3.4.2, 10.23.2.2).
    pub(super) fn seek_access<S: Scope>(&mut self, hop: HopId, finding: Finding, now: Instant) {
        let station = self.station_of::<S>(hop);
        let contender = self.contender::<S>(hop);
        let (access, rank) = (self.medium.access(station), contender.rank);
        let is_at_rest = match access.state {
            State::ContendingSeveral if S::EDCA => access.countdown::<S>(rank).is_none(),
            state => matches!(state, State::Idle),
        };
        if contender.txop_end::<S>().is_some() || !(is_at_rest || contender.counting.is_edca::<S>())
        {
            return;
        }
        self.medium.single_out::<S>(station, &mut self.context);
        let rules = &self.context.rules;
        let is_idle = finding == Finding::Idle || self.medium.is_idle(station, now);
        match self.medium.access(station).countdown::<S>(rank) {
            None if is_idle && rules.immediate_access => self.contend::<S>(hop, 0, now),
            None => self.draw_backoff::<S>(hop, now),
            // EDCA's counter stays at 0 for a slot before it sends, and a busy medium may find it so.
            Some(countdown) => {
                let is_at_zero =
                    countdown.slots == 0 || countdown.due(rules) <= now + rules.sensing_delay;
                if is_at_zero && !is_idle {
                    self.draw_backoff::<S>(hop, now);
                }
            }
        }
    }

    /// The contender of `hop` draws a backoff.
    #[inline(always)]
    pub(super) fn draw_backoff<S: Scope>(&mut self, hop: HopId, now: Instant) {
        let cw = self.contender::<S>(hop).window.cw;
        let choices = self.context.rules.backoff_choices(cw);
        let slots = self.contender_mut::<S>(hop).random.below(choices.into()) as u32;
        self.contend::<S>(hop, slots, now);
        self.note(now, hop, || EventKind::Backoff { slots, cw });
    }

    #[inline(always)]
    fn contend<S: Scope>(&mut self, hop: HopId, slots: u32, now: Instant) {
        let station = self.station_of::<S>(hop);
        let contender = self.contender::<S>(hop);
        let (counting, rank) = (contender.counting::<S>(), contender.rank);
        let start = counting.start::<S>(self.clear_from::<S>(station), now, &self.context.rules);
        let countdown = Countdown {
            start,
            slots,
            counting,
        };
        let access = self.medium.access_mut(station);
        access.contend::<S>(station, rank, countdown, &mut self.context);
    }

    /// When the station's AIFS starts, if no other signal does.
    pub(super) fn clear_from<S: Scope>(&self, station: usize) -> Instant {
        let clear_from = self.medium.clear_from(station);
        match S::EDCA {
            true => clear_from.max(self.medium.access(station).paused_until()),
            false => clear_from,
        }
    }

    /// A backoff has ended. Returns the hop that gets the medium, with its MPDUs selected, unless
    /// there is no frame to send, or no room for it.
    pub(super) fn end_backoff<S: Scope>(&mut self, station: usize, now: Instant) -> Option<HopId> {
        let hop = self.winning_hop::<S>(station, now)?;
        if S::EDCA {
            let Some(width) = self.width_won::<S>(hop, now) else {
                // As if the primary had been busy, and with the same window (10.23.2.5).
                self.medium.restart_aifs(station, now);
                self.end_access::<S>(hop, now);
                return None;
            };
            self.initiators[station].width = width;
            self.serve_power_limit::<S>(station, width, now);
            self.contender_mut::<S>(hop).begin_access(now);
        }
        self.select::<S>(hop, now);
        self.begin_attempt::<S>(hop, now);
        Some(hop)
    }

    /// The hop's next attempt is its station's present one, and its airtime counts `from` then.
    pub(super) fn begin_attempt<S: Scope>(&mut self, hop: HopId, from: Instant) {
        if S::SHARED_STATIONS {
            let station = self.station_of::<S>(hop);
            self.initiators[station].hop = hop;
        }
        self.flows[hop].attempt.uncounted_from = from;
    }

    /// The hop whose turn it is at the contender whose backoff has ended.
    fn winning_hop<S: Scope>(&mut self, station: usize, now: Instant) -> Option<HopId> {
        if !S::ARRIVALS {
            return Some(self.hop_of::<S>(station));
        }
        if S::EDCA && matches!(self.medium.access(station).state, State::ContendingSeveral) {
            return self.resolve_several::<S>(station, now);
        }
        let only = ContenderId::new(self.initiators[station].contenders.start as usize);
        let hop = self.contenders[only].line.first();
        if hop.is_none() {
            self.medium.access_mut(station).state = State::Idle;
        }
        hop
    }

    /// Of a station's contenders that are due with a frame, the highest wins, and a beacon is
    /// highest of all. The others fail as if they had collided (10.23.2.4).
    #[inline(never)]
    fn resolve_several<S: Scope>(&mut self, station: usize, now: Instant) -> Option<HopId> {
        let due = self.medium.access_mut(station).take_due(now, &self.context);
        let sends_beacon = due[usize::from(BEACON_RANK)];
        if sends_beacon {
            self.medium
                .access_mut(station)
                .engage::<S>(now, &self.context);
        }
        let mut winner = None;
        for (index, is_due) in self.initiators[station].contenders.clone().zip(due) {
            let first = self.contenders[index as usize].line.first();
            let Some(hop) = first.filter(|_| is_due) else {
                continue;
            };
            if winner.is_none() && !sends_beacon {
                winner = Some(hop);
                let access = self.medium.access_mut(station);
                access.engage::<S>(now, &self.context);
            } else {
                self.note(now, hop, || EventKind::InternalCollision);
                self.count_failure::<S>(hop, Failed::Internally, now);
                self.draw_backoff::<S>(hop, now);
            }
        }
        if sends_beacon {
            self.send_beacon::<S>(station, now);
        }
        self.medium
            .access(station)
            .set_timer_of_several(station, &mut self.context);
        winner
    }

    /// The contender that had the medium lets go of it.
    pub(super) fn release<S: Scope>(&mut self, station: usize) {
        let clear_from = self.medium.clear_from(station);
        let access = self.medium.access_mut(station);
        access.release::<S>(clear_from, &self.context);
    }

    /// A backoff follows every access, whether or not another frame waits.
    #[inline(always)]
    pub(super) fn end_access<S: Scope>(&mut self, hop: HopId, now: Instant) {
        if S::EDCA {
            self.release::<S>(self.station_of::<S>(hop));
            self.contender_mut::<S>(hop).txop_end = None;
        }
        self.draw_backoff::<S>(hop, now);
    }
}
