//! Stations that hear the same transmitters alike share one view of the medium and one count of idle
//! slots, so that a signal in a clique costs the same however large the clique is.
//!
//! A member forks off, with a copy of the view, when it has a part of its own to play: it is due
//! to send, a frame arrives for it to send, or it is sent one. It rejoins at the first signal that
//! leaves its view the same as the cohort's.

use dcf_phy::Instant;

use super::due_order::DueOrder;
use super::listener::Listener;
use super::path::Hearer;
use super::{Transceiver, Undisturbed};
use crate::LONG_AGO;
use crate::edca::backoff::{Countdown, Counting};
use crate::layout::Role;
use crate::medium::{Context, Ppdu, State};
use crate::profile::Rules;
use crate::scope::{Full, Scope};
use crate::timers::Phase;

const STATION_BITS: u32 = 20;

#[derive(Debug, Clone)]
struct Cohort {
    listener: Listener,
    counting: Counting,
    timer: usize,
    /// When idle slots begin or began to count.
    start: Instant,
    /// All the idle slots counted before `start`.
    counted: u64,
    /// Those of the members that contend.
    contending: DueOrder,
    forked: Vec<u32>,
}

/// A station's place in its cohort.
#[derive(Debug, Clone, Copy, Default)]
struct Membership {
    cohort: u32,
    /// Whether the cohort's view stands for the station's own.
    shares: bool,
    is_member: bool,
    /// The count of idle slots at which its backoff ends, and below that the station.
    key: u64,
}

impl Cohort {
    fn countdown(&self, key: u64) -> Countdown {
        Countdown {
            start: self.start,
            slots: ((key >> STATION_BITS) - self.counted) as u32,
            counting: self.counting,
        }
    }

    fn first_due(&self, rules: &Rules) -> Option<Instant> {
        Some(self.countdown(self.contending.first()?).due(rules))
    }

    fn set_timer(&self, context: &mut Context) {
        match self.first_due(&context.rules) {
            Some(due) => context.timers.set(self.timer, due, Phase::Start),
            None => context.timers.cancel(self.timer),
        }
    }

    /// Counts the idle slots up to `sensed`. No member may be due by then.
    fn freeze<S: Scope>(&mut self, sensed: Instant, rules: &Rules) {
        if sensed >= self.start {
            self.counted += self.counting.slots_in::<S>(sensed - self.start, rules);
        }
    }

    fn resume<S: Scope>(&mut self, rules: &Rules) {
        self.start = self.listener.clear_from() + self.counting.aifs::<S>(rules);
    }

    /// Lets `station` go with a view of its own. Returns the end of its backoff, if it has one.
    fn let_go(
        &mut self,
        station: usize,
        radio: &mut Transceiver,
        member: &mut Membership,
        rules: &Rules,
    ) -> Option<Instant> {
        member.shares = false;
        self.forked.push(station as u32);
        radio.listener = self.listener;
        let State::Contending(countdown) = &mut radio.access.state else {
            return None;
        };
        *countdown = self.countdown(member.key);
        Some(countdown.due(rules))
    }

    /// Forks off the member whose backoff ends first, and leaves it without a timer.
    #[inline(always)]
    fn fork_first(
        &mut self,
        radios: &mut [Transceiver],
        by_station: &mut [Membership],
        rules: &Rules,
    ) -> Option<usize> {
        let station = (self.contending.pop()? % (1 << STATION_BITS)) as usize;
        self.let_go(
            station,
            &mut radios[station],
            &mut by_station[station],
            rules,
        );
        Some(station)
    }

    /// Takes `station` back, with the `slots` that are left of its backoff.
    #[inline(always)]
    fn take_back(
        &mut self,
        station: usize,
        slots: Option<u32>,
        member: &mut Membership,
        context: &mut Context,
    ) {
        member.shares = true;
        // A receiver that never contends has no timer.
        if let Some(slots) = slots {
            member.key = (self.counted + u64::from(slots)) << STATION_BITS | station as u64;
            self.contending.insert(member.key);
            context.timers.cancel(station);
        }
    }
}

/// What decides whether a member can go back into its cohort.
impl Transceiver {
    /// Freezes its backoff at `sensed`. Returns whether it then has nothing to do but wait.
    fn freezes<S: Scope>(&mut self, sensed: Instant, rules: &Rules) -> bool {
        match &mut self.access.state {
            State::Contending(countdown) => countdown.freeze::<S>(sensed, rules),
            state => matches!(state, State::Idle),
        }
    }

    /// Whether it only waits, with any backoff counting from `start`.
    fn counts_from(&self, start: Instant) -> bool {
        match self.access.state {
            State::Contending(countdown) => countdown.start == start,
            state => matches!(state, State::Idle),
        }
    }

    fn slots(&self) -> Option<u32> {
        match self.access.state {
            State::Contending(countdown) => Some(countdown.slots),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Cohorts {
    all: Vec<Cohort>,
    /// By station. Empty if there are no cohorts.
    by_station: Vec<Membership>,
}

impl Cohorts {
    /// Every member starts out forked.
    pub fn new(groups: &[Vec<u32>], roles: &[Role], first_timer: usize, rules: &Rules) -> Self {
        let mut by_station =
            vec![Membership::default(); if groups.is_empty() { 0 } else { roles.len() }];
        let mut all = Vec::new();
        for (cohort, members) in (0..).zip(groups) {
            for &member in members {
                by_station[member as usize].cohort = cohort;
                by_station[member as usize].is_member = true;
            }
            let role = &roles[members[0] as usize];
            all.push(Cohort {
                listener: Listener::new(role),
                counting: role.counting,
                timer: first_timer + all.len(),
                start: Instant::ZERO + role.counting.aifs::<Full>(rules),
                counted: 0,
                contending: DueOrder::default(),
                forked: members.clone(),
            });
        }
        Self { all, by_station }
    }

    /// Whether `station` belongs to a cohort, even if it has forked off.
    pub fn has(&self, station: usize) -> bool {
        self.by_station
            .get(station)
            .is_some_and(|member| member.is_member)
    }

    /// Gives `station` a view of its own, if it has been sharing one.
    #[inline(always)]
    pub fn fork(&mut self, station: usize, radios: &mut [Transceiver], context: &mut Context) {
        if self
            .by_station
            .get(station)
            .is_some_and(|member| member.shares)
        {
            self.fork_member(station, &mut radios[station], context);
        }
    }

    fn fork_member(&mut self, station: usize, radio: &mut Transceiver, context: &mut Context) {
        let member = &mut self.by_station[station];
        let cohort = &mut self.all[member.cohort as usize];
        if let Some(due) = cohort.let_go(station, radio, member, &context.rules) {
            context.timers.set(station, due, Phase::Start);
            cohort.contending.remove(member.key);
            cohort.set_timer(context);
        }
    }

    /// A cohort's timer has expired. Returns a member that is due, and has been forked off.
    #[inline(always)]
    pub fn release_first(
        &mut self,
        index: usize,
        radios: &mut [Transceiver],
        context: &mut Context,
    ) -> Option<usize> {
        let cohort = &mut self.all[index];
        let first = cohort.fork_first(radios, &mut self.by_station, &context.rules);
        cohort.set_timer(context);
        first
    }

    /// An undisturbed exchange reaches a cohort.
    #[inline(never)]
    pub fn witness<S: Scope>(
        &mut self,
        index: usize,
        exchange: Undisturbed,
        radios: &mut [Transceiver],
        context: &mut Context,
    ) {
        let cohort = &mut self.all[index];
        cohort.freeze::<S>(exchange.sensed, &context.rules);
        cohort
            .listener
            .witness(exchange.end, exchange.is_decoded, &context.rules);
        cohort.resume::<S>(&context.rules);

        // Unless another signal outlasts it, the exchange leaves all views alike but for EIFS.
        let is_last_signal = |view: &Listener| view.idle_from() == exchange.end;
        let clear_from = cohort.listener.clear_from();
        for at in (0..cohort.forked.len()).rev() {
            let station = cohort.forked[at];
            if station == exchange.apart[0] || station == exchange.apart[1] {
                continue;
            }
            let station = station as usize;
            let radio = &mut radios[station];
            radio
                .listener
                .witness(exchange.end, exchange.is_decoded, &context.rules);
            let agrees = is_last_signal(&cohort.listener)
                && is_last_signal(&radio.listener)
                && radio.listener.clear_from() == clear_from;
            if agrees && radio.freezes::<S>(exchange.sensed, &context.rules) {
                cohort.take_back(
                    station,
                    radio.slots(),
                    &mut self.by_station[station],
                    context,
                );
                cohort.forked.swap_remove(at);
            } else {
                radio.witness::<S>(station, &exchange, context);
            }
        }
        cohort.set_timer(context);
    }

    /// A signal reaches a cohort. Its transmitter and the `peer` of that have been dealt with.
    #[inline(never)]
    pub fn hear<S: Scope>(
        &mut self,
        hearer: &Hearer,
        ppdu: &Ppdu,
        peer: u32,
        radios: &mut [Transceiver],
        context: &mut Context,
    ) {
        let cohort = &mut self.all[hearer.index as usize];
        let now = ppdu.start;
        let sensed = now + context.rules.sensing_delay;
        let was_at_rest = cohort.listener.is_at_rest(now);
        if sensed >= cohort.start {
            while let Some(due) = cohort
                .first_due(&context.rules)
                .filter(|&due| due <= sensed)
                && let Some(station) =
                    cohort.fork_first(radios, &mut self.by_station, &context.rules)
            {
                context.timers.set(station, due, Phase::Start);
            }
        }
        cohort.freeze::<S>(sensed, &context.rules);
        cohort
            .listener
            .hear::<S>(ppdu, &hearer.hearing, false, LONG_AGO, context);
        cohort.resume::<S>(&context.rules);

        for at in (0..cohort.forked.len()).rev() {
            let station = cohort.forked[at];
            if station == ppdu.transmitter || station == peer {
                continue;
            }
            let station = station as usize;
            let radio = &mut radios[station];
            // Two views that are both at rest will make the same of the signal.
            let mut agrees = was_at_rest
                && radio.listener.is_at_rest(now)
                && radio.freezes::<S>(sensed, &context.rules);
            if !agrees {
                radio
                    .listener
                    .hear::<S>(ppdu, &hearer.hearing, false, LONG_AGO, context);
                radio.react::<S>(station, now, context);
                agrees = radio.counts_from(cohort.start)
                    && radio.listener.agrees_with(&cohort.listener, now);
            }
            if agrees {
                cohort.take_back(
                    station,
                    radio.slots(),
                    &mut self.by_station[station],
                    context,
                );
                cohort.forked.swap_remove(at);
            }
        }
        cohort.set_timer(context);
    }
}
