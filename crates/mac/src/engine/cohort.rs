//! Stations that hear the same talkers alike share one view of the medium and one count of idle
//! slots, so that a signal in a clique costs the same however large the clique is.
//!
//! A member forks off, with a copy of the view, when it has a part of its own to play: it is due
//! to send, a frame arrives for it to send, or its partner sends. It rejoins at the first signal
//! that leaves its view the same as the cohort's.

use dcf_phy::Instant;

use super::medium::{Medium, Radio, State};
use crate::LONG_AGO;
use crate::backoff::{Countdown, whole_slots};
use crate::listener::{Listener, Signal};
use crate::profile::Rules;
use crate::timers::{Phase, Timers};
use crate::wiring::Hearer;

const STATION_BITS: u32 = 20;

#[derive(Debug, Clone)]
pub(super) struct Cohort {
    listener: Listener,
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
pub(super) struct Seat {
    cohort: u32,
    /// Whether the cohort's view stands for the station's own.
    shares: bool,
    /// The count of idle slots at which its backoff ends, and below that the station.
    ticket: u64,
}

/// Every member starts out forked.
pub(super) fn form(
    groups: &[Vec<u32>],
    stations: usize,
    rules: &Rules,
) -> (Vec<Cohort>, Vec<Seat>) {
    let mut seats = vec![Seat::default(); if groups.is_empty() { 0 } else { stations }];
    for (cohort, members) in (0..).zip(groups) {
        (members.iter()).for_each(|&member| seats[member as usize].cohort = cohort);
    }
    let cohort = |members: &Vec<u32>| Cohort {
        listener: Listener::IDLE,
        start: Listener::IDLE.counts_from(rules),
        counted: 0,
        line: Vec::with_capacity(members.len()),
        forked: members.clone(),
    };
    (groups.iter().map(cohort).collect(), seats)
}

impl Cohort {
    #[inline]
    fn countdown(&self, ticket: u64) -> Countdown {
        Countdown {
            start: self.start,
            slots: ((ticket >> STATION_BITS) - self.counted) as u32,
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
    fn set_timer(&self, timer: usize, rules: &Rules, timers: &mut Timers) {
        match self.first_due(rules) {
            Some(due) => timers.set(timer, due, Phase::Start),
            None => timers.cancel(timer),
        }
    }

    /// Lets `station` go, with a view and a timer of its own.
    #[inline(always)]
    fn let_go(
        &mut self,
        station: usize,
        radio: &mut Radio,
        seat: &mut Seat,
        rules: &Rules,
        timers: &mut Timers,
    ) {
        seat.shares = false;
        self.forked.push(station as u32);
        radio.listener = self.listener;
        if let State::Contending(countdown) = &mut radio.state {
            *countdown = self.countdown(seat.ticket);
            timers.set(station, countdown.due(rules.slot), Phase::Start);
        }
    }

    /// Takes `station` back if it now sees what the cohort sees, and says whether it did.
    #[inline(always)]
    fn take_back(
        &mut self,
        station: usize,
        radio: &Radio,
        seat: &mut Seat,
        now: Instant,
        rules: &Rules,
    ) -> bool {
        let slots = match radio.state {
            State::Contending(countdown) if countdown.start == self.start => Some(countdown.slots),
            State::Idle => None,
            _ => return false,
        };
        seat.shares = radio.listener.agrees_with(&self.listener, now, rules);
        if let Some(slots) = slots.filter(|_| seat.shares) {
            seat.ticket = (self.counted + u64::from(slots)) << STATION_BITS | station as u64;
            self.line.insert(self.place_of(seat.ticket), seat.ticket);
        }
        seat.shares
    }
}

impl Medium<'_> {
    /// Gives `station` a view of its own, if it has been sharing one.
    #[inline]
    pub(super) fn fork(&mut self, station: usize) {
        let Some(seat) = self.seats.get_mut(station).filter(|seat| seat.shares) else {
            return;
        };
        let (index, radio) = (seat.cohort as usize, &mut self.radios[station]);
        let cohort = &mut self.cohorts[index];
        if let State::Contending(_) = radio.state {
            cohort.line.remove(cohort.place_of(seat.ticket));
        }
        cohort.let_go(station, radio, seat, &self.rules, &mut self.timers);
        cohort.set_timer(
            self.first_cohort_timer + index,
            &self.rules,
            &mut self.timers,
        );
    }

    /// Forks off the members whose backoff ends by `instant`.
    #[inline(always)]
    fn fork_due(&mut self, index: usize, instant: Instant) {
        let (cohort, rules) = (&mut self.cohorts[index], &self.rules);
        while cohort.first_due(rules).is_some_and(|due| due <= instant) {
            let station = (cohort.line.pop().unwrap_or_default() % (1 << STATION_BITS)) as usize;
            let (radio, seat) = (&mut self.radios[station], &mut self.seats[station]);
            cohort.let_go(station, radio, seat, rules, &mut self.timers);
        }
    }

    /// The cohort's timer has expired. Those who are due go on with timers of their own.
    pub(super) fn release_due(&mut self, index: usize, now: Instant) {
        self.fork_due(index, now);
        self.cohorts[index].set_timer(
            self.first_cohort_timer + index,
            &self.rules,
            &mut self.timers,
        );
    }

    /// A signal reaches a cohort. The two stations of its `link` have been dealt with.
    #[inline(never)]
    pub(super) fn hear_as_cohort<const PLAIN: bool>(
        &mut self,
        hearer: &Hearer,
        signal: &Signal,
        link: [usize; 2],
    ) {
        let (index, now) = (hearer.index as usize, signal.start);
        let sensed = now + self.rules.sensing_delay;
        if sensed >= self.cohorts[index].start {
            self.fork_due(index, sensed);
            let cohort = &mut self.cohorts[index];
            cohort.counted += whole_slots(sensed - cohort.start, self.rules.slot);
        }
        let (cohort, rules, timers) = (&mut self.cohorts[index], &self.rules, &mut self.timers);
        cohort
            .listener
            .hear::<PLAIN>(signal, &hearer.hearing, false, rules, LONG_AGO);
        cohort.start = cohort.listener.counts_from(rules);

        for at in (0..cohort.forked.len()).rev() {
            let station = cohort.forked[at] as usize;
            if station == link[0] || station == link[1] {
                continue;
            }
            let radio = &mut self.radios[station];
            radio
                .listener
                .hear::<PLAIN>(signal, &hearer.hearing, false, rules, LONG_AGO);
            radio.react(station, now, rules, timers);
            if cohort.take_back(station, radio, &mut self.seats[station], now, rules) {
                cohort.forked.swap_remove(at);
                // A receiver that never contends has no timer.
                if let State::Contending(_) = radio.state {
                    timers.cancel(station);
                }
            }
        }
        cohort.set_timer(self.first_cohort_timer + index, rules, timers);
    }
}
