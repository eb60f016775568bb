//! Stations that hear the same talkers alike share one view of the medium and one count of idle
//! slots, so that a signal in a clique costs the same however large the clique is.
//!
//! A member forks off, with a copy of the view, when it has a part of its own to play: it is due
//! to send, a frame arrives for it to send, or its partner sends. It rejoins at the first signal
//! that leaves its view the same as the cohort's.

use dcf_phy::Instant;

use super::{Simulation, State};
use crate::LONG_AGO;
use crate::backoff::{Countdown, whole_slots};
use crate::listener::{Listener, Signal};
use crate::profile::Rules;
use crate::timers::Phase;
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
}

impl Simulation<'_> {
    /// Gives `station` a view of its own, if it has been sharing one.
    #[inline(always)]
    pub(super) fn fork(&mut self, station: usize) {
        if let Some(&Seat {
            cohort,
            shares: true,
            ticket,
        }) = self.seats.get(station)
        {
            let index = cohort as usize;
            if self.radios[station].state == State::Contending {
                let cohort = &mut self.cohorts[index];
                cohort.line.remove(cohort.place_of(ticket));
            }
            self.leave(index, station);
            self.set_cohort_timer(index);
        }
    }

    #[inline]
    fn leave(&mut self, index: usize, station: usize) {
        let (cohort, radio) = (&mut self.cohorts[index], &mut self.radios[station]);
        let seat = &mut self.seats[station];
        seat.shares = false;
        cohort.forked.push(station as u32);
        radio.listener = cohort.listener;
        if radio.state == State::Contending {
            radio.countdown = cohort.countdown(seat.ticket);
            (self.timers).set(station, radio.countdown.due(self.rules.slot), Phase::Start);
        }
    }

    #[inline]
    fn first_due(&self, index: usize) -> Option<Instant> {
        let cohort = &self.cohorts[index];
        let first = cohort.line.last()?;
        Some(cohort.countdown(*first).due(self.rules.slot))
    }

    #[inline]
    fn set_cohort_timer(&mut self, index: usize) {
        let timer = self.flows.len() + index;
        match self.first_due(index) {
            Some(due) => self.timers.set(timer, due, Phase::Start),
            None => self.timers.cancel(timer),
        }
    }

    /// Forks off the members whose backoff ends by `instant`.
    #[inline]
    fn fork_due(&mut self, index: usize, instant: Instant) {
        while self.first_due(index).is_some_and(|due| due <= instant) {
            if let Some(ticket) = self.cohorts[index].line.pop() {
                self.leave(index, (ticket % (1 << STATION_BITS)) as usize);
            }
        }
    }

    /// The cohort's timer has expired. Those who are due go on with timers of their own.
    pub(super) fn release_due(&mut self, index: usize, now: Instant) {
        self.fork_due(index, now);
        self.set_cohort_timer(index);
    }

    /// A signal reaches a cohort. The two stations of its `link` have been dealt with.
    pub(super) fn hear_as_cohort(&mut self, hearer: &Hearer, signal: &Signal, link: [usize; 2]) {
        let (index, now) = (hearer.index as usize, signal.start);
        let sensed = now + self.rules.sensing_delay;
        self.fork_due(index, sensed);

        let (cohort, rules) = (&mut self.cohorts[index], &self.rules);
        if sensed > cohort.start {
            cohort.counted += whole_slots(sensed - cohort.start, rules.slot);
        }
        (cohort.listener).hear(signal, hearer.hearing, false, rules, LONG_AGO);
        cohort.start = cohort.listener.counts_from(rules);

        for at in (0..cohort.forked.len()).rev() {
            let station = self.cohorts[index].forked[at] as usize;
            if !link.contains(&station) {
                self.hear(station, signal, hearer.hearing, false);
                self.react(station, now);
                self.rejoin_if_alike(index, at, now);
            }
        }
        self.set_cohort_timer(index);
    }

    #[inline]
    fn rejoin_if_alike(&mut self, index: usize, at: usize, now: Instant) {
        let cohort = &mut self.cohorts[index];
        let station = cohort.forked[at] as usize;
        let (radio, seat) = (&self.radios[station], &mut self.seats[station]);
        let in_step = radio.state == State::Contending && radio.countdown.start == cohort.start;
        if !(in_step || radio.state == State::Idle)
            || !(radio.listener).agrees_with(&cohort.listener, now, &self.rules)
        {
            return;
        }
        cohort.forked.swap_remove(at);
        seat.shares = true;
        if in_step {
            let last_slot = cohort.counted + u64::from(radio.countdown.slots);
            seat.ticket = last_slot << STATION_BITS | station as u64;
            cohort
                .line
                .insert(cohort.place_of(seat.ticket), seat.ticket);
            self.timers.cancel(station);
        }
    }
}
