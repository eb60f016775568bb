//! Stations that hear the same talkers alike share one view of the medium and one count of idle
//! slots, so that a signal in a clique costs the same however large the clique is.
//!
//! A member forks off, with a copy of the view, when it has a part of its own to play: it is due
//! to send, a frame arrives for it to send, or it is sent one. It rejoins at the first signal that
//! leaves its view the same as the cohort's.

use dcf_phy::Instant;

use super::Radio;
use super::listener::Listener;
use super::wiring::Hearer;
use crate::LONG_AGO;
use crate::backoff::{Countdown, Counting};
use crate::medium::{Context, Signal, State};
use crate::network::Role;
use crate::profile::Rules;
use crate::scope::Scope;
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
    /// The contending members' tickets, in descending order.
    line: Vec<u64>,
    forked: Vec<u32>,
}

/// A station's place in its cohort.
#[derive(Debug, Clone, Copy, Default)]
struct Seat {
    cohort: u32,
    /// Whether the cohort's view stands for the station's own.
    shares: bool,
    /// The count of idle slots at which its backoff ends, and below that the station.
    ticket: u64,
}

impl Cohort {
    #[inline(always)]
    fn countdown(&self, ticket: u64) -> Countdown {
        Countdown {
            start: self.start,
            slots: ((ticket >> STATION_BITS) - self.counted) as u32,
            counting: self.counting,
        }
    }

    #[inline]
    fn place_of(&self, ticket: u64) -> usize {
        self.line.partition_point(|&other| other > ticket)
    }

    #[inline(always)]
    fn first_due(&self, rules: &Rules) -> Option<Instant> {
        Some(self.countdown(*self.line.last()?).due(rules.slot))
    }

    #[inline(always)]
    fn set_timer(&self, context: &mut Context) {
        match self.first_due(&context.rules) {
            Some(due) => context.timers.set(self.timer, due, Phase::Start),
            None => context.timers.cancel(self.timer),
        }
    }

    /// Lets `station` go, with a view and a timer of its own.
    #[inline(always)]
    fn let_go(
        &mut self,
        station: usize,
        radio: &mut Radio,
        seat: &mut Seat,
        context: &mut Context,
    ) {
        seat.shares = false;
        self.forked.push(station as u32);
        radio.listener = self.listener;
        if let State::Contending(countdown) = &mut radio.access.state {
            *countdown = self.countdown(seat.ticket);
            context
                .timers
                .set(station, countdown.due(context.rules.slot), Phase::Start);
        }
    }

    /// Forks off the members whose backoff ends by `instant`.
    #[inline(always)]
    fn fork_due(
        &mut self,
        instant: Instant,
        radios: &mut [Radio],
        seats: &mut [Seat],
        context: &mut Context,
    ) {
        while self
            .first_due(&context.rules)
            .is_some_and(|due| due <= instant)
        {
            let station = (self.line.pop().unwrap_or_default() % (1 << STATION_BITS)) as usize;
            self.let_go(station, &mut radios[station], &mut seats[station], context);
        }
    }

    /// Takes `station` back if it now sees what the cohort sees, and says whether it did.
    #[inline(always)]
    fn take_back(&mut self, station: usize, radio: &Radio, seat: &mut Seat, now: Instant) -> bool {
        let slots = match radio.access.state {
            State::Contending(countdown) if countdown.start == self.start => Some(countdown.slots),
            State::Idle => None,
            _ => return false,
        };
        seat.shares = radio.listener.agrees_with(&self.listener, now);
        if let Some(slots) = slots.filter(|_| seat.shares) {
            seat.ticket = (self.counted + u64::from(slots)) << STATION_BITS | station as u64;
            self.line.insert(self.place_of(seat.ticket), seat.ticket);
        }
        seat.shares
    }
}

#[derive(Debug, Clone)]
pub(super) struct Cohorts {
    all: Vec<Cohort>,
    /// By station. Empty if there are no cohorts.
    seats: Vec<Seat>,
}

impl Cohorts {
    /// Every member starts out forked.
    pub fn new(groups: &[Vec<u32>], roles: &[Role], first_timer: usize, rules: &Rules) -> Self {
        let mut seats = vec![Seat::default(); if groups.is_empty() { 0 } else { roles.len() }];
        let mut all = Vec::new();
        for (cohort, members) in (0..).zip(groups) {
            for &member in members {
                seats[member as usize].cohort = cohort;
            }
            let role = &roles[members[0] as usize];
            all.push(Cohort {
                listener: Listener::new(role),
                counting: role.counting,
                timer: first_timer + all.len(),
                start: Instant::ZERO + rules.aifs(role.counting.aifsn),
                counted: 0,
                line: Vec::with_capacity(members.len()),
                forked: members.clone(),
            });
        }
        Self { all, seats }
    }

    /// Gives `station` a view of its own, if it has been sharing one.
    #[inline(always)]
    pub fn fork(&mut self, station: usize, radios: &mut [Radio], context: &mut Context) {
        if self.seats.get(station).is_some_and(|seat| seat.shares) {
            self.fork_member(station, &mut radios[station], context);
        }
    }

    fn fork_member(&mut self, station: usize, radio: &mut Radio, context: &mut Context) {
        let seat = &mut self.seats[station];
        let cohort = &mut self.all[seat.cohort as usize];
        cohort.let_go(station, radio, seat, context);
        if let State::Contending(_) = radio.access.state {
            cohort.line.remove(cohort.place_of(seat.ticket));
            cohort.set_timer(context);
        }
    }

    /// A cohort's timer has expired. Those who are due go on with timers of their own.
    pub fn release_due(
        &mut self,
        index: usize,
        now: Instant,
        radios: &mut [Radio],
        context: &mut Context,
    ) {
        let cohort = &mut self.all[index];
        cohort.fork_due(now, radios, &mut self.seats, context);
        cohort.set_timer(context);
    }

    /// A signal reaches a cohort. The two stations of its exchange have been dealt with.
    #[inline(never)]
    pub fn hear<S: Scope>(
        &mut self,
        hearer: &Hearer,
        signal: &Signal,
        radios: &mut [Radio],
        context: &mut Context,
    ) {
        let cohort = &mut self.all[hearer.index as usize];
        let now = signal.start;
        let sensed = now + context.rules.sensing_delay;
        if sensed >= cohort.start {
            cohort.fork_due(sensed, radios, &mut self.seats, context);
            cohort.counted += cohort
                .counting
                .slots_in::<S>(sensed - cohort.start, context.rules.slot);
        }
        cohort
            .listener
            .hear::<S>(signal, &hearer.hearing, false, LONG_AGO, context);
        cohort.start = cohort.listener.clear_from() + cohort.counting.aifs::<S>(&context.rules);

        for at in (0..cohort.forked.len()).rev() {
            let station = cohort.forked[at];
            if station == signal.talker || station == signal.peer {
                continue;
            }
            let station = station as usize;
            let radio = &mut radios[station];
            radio
                .listener
                .hear::<S>(signal, &hearer.hearing, false, LONG_AGO, context);
            radio.react::<S>(station, now, context);
            if cohort.take_back(station, radio, &mut self.seats[station], now) {
                cohort.forked.swap_remove(at);
                // A receiver that never contends has no timer.
                if let State::Contending(_) = radio.access.state {
                    context.timers.cancel(station);
                }
            }
        }
        cohort.set_timer(context);
    }
}
