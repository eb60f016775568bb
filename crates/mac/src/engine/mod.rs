//! The event loop and the state that it runs on.
//!
//! A station has one timer, and its [`State`] says what the timer means. Stations are indexed
//! senders first, then receivers.

mod attempt;
mod cohort;
mod medium;
mod queue;

use std::collections::VecDeque;

use dcf_phy::Instant;

use crate::backoff::{Countdown, Retries};
use crate::dice::{Dice, Identity, Purpose};
use crate::listener::Listener;
use crate::network::Role;
use crate::profile::Rules;
use crate::timers::{REACH, Timers};
use crate::traffic::Source;
use crate::{Body, Counters, Event, EventKind, LONG_AGO, NEVER, Network, Station, Traffic};
use cohort::Cohort;

/// Where a station is in the DCF.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// No backoff is running and there is nothing to send.
    Idle,
    /// A backoff is running or frozen. The timer is its end.
    Contending,
    /// An RTS or data frame is on the air or just over. The timer is SIFS after its end, when the
    /// partner may respond.
    Sent,
    /// The timer is the end of the frame being received, or else the timeout.
    Waiting,
    /// A CTS has come. The timer is SIFS after its end.
    ClearedToSend,
}

/// What every signal touches at a station that hears it: two cache lines.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Radio {
    listener: Listener,
    countdown: Countdown,
    state: State,
}

/// What a station touches only for its own frames.
#[derive(Debug, Clone)]
struct Flow<'a> {
    role: &'a Role,
    dice: Dice,
    retries: Retries,
    saturated: bool,
    /// The frame being sent: when it arrived and what it carries.
    head: Option<(Instant, Body)>,
    sequence: u16,
    /// Whether the head's data frame has been on the air.
    data_was_sent: bool,
    /// The partner's duplicate cache, kept here because a passive partner has no state.
    last_received: Option<u16>,
    attempt_start: Instant,
    /// Whether the last frame was an RTS rather than data.
    sent_rts: bool,
    /// Whether noise spoilt it.
    spoilt: bool,
    timeout: Instant,
    /// The end of the partner's response, if it sends one.
    response_end: Instant,
    last_delivery: Instant,
    counters: Counters,
}

/// What saturated links free of noise never touch.
#[derive(Debug, Clone)]
struct Upper {
    source: Source,
    /// The frames behind the head.
    queue: VecDeque<(Instant, Body)>,
    noise: Dice,
}

/// One replication of a [`Network`], which can be advanced in any steps with the same result.
#[derive(Debug, Clone)]
pub struct Simulation<'a> {
    network: &'a Network,
    rules: Rules,
    links: usize,
    /// Everything before this instant has happened, or is happening in the present call.
    horizon: Instant,
    counting_since: Instant,
    /// One for each flow, then for each cohort, then for each flow's source.
    timers: Timers,
    radios: Vec<Radio>,
    flows: Vec<Flow<'a>>,
    uppers: Vec<Upper>,
    cohorts: Vec<Cohort>,
    /// For each station, its place in a cohort. Empty if there are no cohorts.
    seats: Vec<cohort::Seat>,
    /// For each station that needs them, the end and power of each signal that it hears.
    on_air: Vec<Vec<(Instant, i16)>>,
    outbox: Vec<Body>,
    trace: Option<Vec<Event>>,
    started: bool,
}

impl<'a> Simulation<'a> {
    /// Sets up replication number `replication` of `seed`.
    pub fn new(network: &'a Network, seed: u64, replication: u64) -> Self {
        let links = network.links();
        let build = |index| {
            let station = Station::at(index, links);
            let name = &network.names[station.link()];
            let identity = Identity::new(seed, replication, name, station.is_receiver());
            let role = network.role(index);
            let arrivals = identity.dice(Purpose::Arrivals);
            let upper = Upper {
                source: Source::new(&role.settings, station.is_receiver(), arrivals),
                queue: VecDeque::new(),
                noise: identity.dice(Purpose::Noise),
            };
            (Flow::new(role, station, identity), upper)
        };
        let (flows, uppers): (Vec<_>, Vec<_>) = (0..network.role_of.len()).map(build).unzip();

        let wiring = &network.wiring;
        let radio = Radio {
            listener: Listener::IDLE,
            countdown: Countdown {
                start: Listener::IDLE.counts_from(&network.rules),
                slots: 0,
            },
            state: State::Idle,
        };
        let stations = wiring.listeners;
        let all_saturated = flows.iter().all(|flow| flow.saturated);
        let sources = if all_saturated { 0 } else { flows.len() };
        let (cohorts, seats) = cohort::form(&wiring.cohorts, stations, &network.rules);
        Self {
            network,
            rules: network.rules,
            links,
            horizon: Instant::ZERO,
            counting_since: Instant::ZERO,
            timers: Timers::new(flows.len() + cohorts.len() + sources),
            radios: vec![radio; stations],
            flows,
            uppers,
            cohorts,
            seats,
            on_air: vec![Vec::new(); if wiring.any_graded { stations } else { 0 }],
            outbox: Vec::new(),
            trace: None,
            started: false,
        }
    }

    /// Simulates everything before `end`. The clock stops after 146 years.
    pub fn run_until(&mut self, end: Instant) {
        let end = end.min(NEVER);
        while self.horizon < end {
            self.timers.rebase(self.horizon);
            self.horizon = end.min(self.horizon + REACH);
            if !std::mem::replace(&mut self.started, true) {
                (0..self.flows.len()).for_each(|station| self.start_source(station));
            }
            while let Some((timer, now)) = self.timers.pop(self.horizon) {
                self.expire(timer, now);
            }
        }
    }

    /// As [`run_until`](Self::run_until), and returns what happened, in order of time.
    pub fn trace_until(&mut self, end: Instant) -> Vec<Event> {
        self.trace = Some(Vec::new());
        self.run_until(end);
        let mut events = self.trace.take().unwrap_or_default();
        events.sort_by_key(|event| event.at);
        events
    }

    /// Returns each link's counters since the last call, or the start, and counts afresh.
    pub fn take_counters(&mut self) -> Vec<Counters> {
        let now = self.horizon;
        (0..self.flows.len()).for_each(|station| self.count_unfinished_attempt(station, now));
        self.counting_since = now;
        let mut all = Vec::<Counters>::with_capacity(self.links);
        for (station, (flow, upper)) in self.flows.iter_mut().zip(&self.uppers).enumerate() {
            flow.end_gap(now);
            let mut counters = std::mem::take(&mut flow.counters);
            counters.queued = upper.queue.len() as u64 + u64::from(flow.head.is_some());
            match station.checked_sub(self.links) {
                None => all.push(counters),
                Some(link) => all[link].add_reverse(&counters),
            }
        }
        all
    }

    #[inline(always)]
    fn expire(&mut self, timer: usize, now: Instant) {
        let Some(other) = timer.checked_sub(self.flows.len()) else {
            return match self.radios[timer].state {
                State::Contending | State::ClearedToSend => self.send(timer, now),
                State::Sent => self.respond(timer, now),
                State::Waiting => self.conclude(timer, now),
                State::Idle => {}
            };
        };
        match other.checked_sub(self.cohorts.len()) {
            None => self.release_due(other, now),
            Some(station) => self.wake_source(station, now),
        }
    }

    #[inline(always)]
    fn partner(&self, station: usize) -> usize {
        if station < self.links {
            station + self.links
        } else {
            station - self.links
        }
    }

    /// The event is not even built unless the run is traced.
    #[inline(always)]
    fn note(&mut self, at: Instant, station: usize, kind: impl FnOnce(&Self) -> EventKind) {
        if self.trace.is_some() {
            self.record(at, station, kind(self));
        }
    }

    #[cold]
    fn record(&mut self, at: Instant, station: usize, kind: EventKind) {
        let station = Station::at(station, self.links);
        if let Some(trace) = &mut self.trace {
            trace.push(Event { at, station, kind });
        }
    }

    /// A station's backoff dice, noise dice and source, for a test to script.
    #[cfg(test)]
    pub(crate) fn inputs(&mut self, index: usize) -> (&mut Dice, &mut Dice, &mut Source) {
        let upper = &mut self.uppers[index];
        (
            &mut self.flows[index].dice,
            &mut upper.noise,
            &mut upper.source,
        )
    }
}

impl<'a> Flow<'a> {
    fn new(role: &'a Role, station: Station, identity: Identity) -> Self {
        Self {
            role,
            dice: identity.dice(Purpose::Backoff),
            retries: Retries::new(&role.settings),
            saturated: role.settings.traffic == Traffic::Saturated && !station.is_receiver(),
            head: None,
            sequence: 0,
            data_was_sent: false,
            last_received: None,
            attempt_start: LONG_AGO,
            sent_rts: false,
            spoilt: false,
            timeout: LONG_AGO,
            response_end: LONG_AGO,
            last_delivery: Instant::ZERO,
            counters: Counters::default(),
        }
    }

    #[inline(always)]
    fn end_gap(&mut self, now: Instant) {
        let gap = now - std::mem::replace(&mut self.last_delivery, now);
        self.counters.longest_gap = self.counters.longest_gap.max(gap);
    }
}
