//! What a signal does to each station that hears it.

use std::ops::Range;

use dcf_phy::Instant;

use super::cohort::{self, Cohort, Seat};
use crate::backoff::Countdown;
use crate::listener::{Hearing, Listener, Signal};
use crate::profile::Rules;
use crate::timers::{Phase, Timers};
use crate::wiring::{Addressee, Hearer, Outlet};
use crate::{Event, EventKind, LONG_AGO, Network, Station};

/// Where a station is in the DCF, and so what its timer means.
#[derive(Debug, Clone, Copy)]
pub(super) enum State {
    /// No backoff is running and there is nothing to send.
    Idle,
    /// A backoff is running or frozen. The timer is its end.
    Contending(Countdown),
    /// An RTS or data frame is on the air or just over. The timer is SIFS after its end, when the
    /// partner may respond.
    Sent,
    /// The timer is the end of the frame being received, or else the timeout.
    Waiting { timeout: Instant },
    /// A CTS has come. The timer is SIFS after its end.
    ClearedToSend,
}

/// What every signal touches at a station that hears it.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Radio {
    pub listener: Listener,
    pub state: State,
}

const _: () = assert!(
    size_of::<Radio>() == 128,
    "a radio should fit two cache lines"
);

impl Radio {
    /// The view of the medium has changed at `now`, which moves the timer of `station`.
    #[inline(always)]
    pub fn react(&mut self, station: usize, now: Instant, rules: &Rules, timers: &mut Timers) {
        if let State::Contending(countdown) = &mut self.state {
            if countdown.freeze(now + rules.sensing_delay, rules.slot) {
                countdown.start = self.listener.counts_from(rules);
                timers.set(station, countdown.due(rules.slot), Phase::Start);
            }
        } else if let State::Waiting { timeout } = self.state {
            self.wait(station, timeout, now, timers);
        }
    }

    /// The wait for a response ends with the first good frame, or else at the timeout. A frame
    /// whose header has come by the timeout, and that is still good then, is waited for.
    fn wait(&self, station: usize, timeout: Instant, now: Instant, timers: &mut Timers) {
        if now < timeout {
            let frame_end = self.listener.good_frame_until(now, timeout);
            timers.set(station, frame_end.unwrap_or(timeout), Phase::End);
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Medium<'a> {
    pub rules: Rules,
    all_hearers: &'a [Hearer],
    links: usize,
    /// Everything before this instant has happened, or is happening in the present call.
    pub horizon: Instant,
    pub timers: Timers,
    pub first_cohort_timer: usize,
    pub first_source_timer: usize,
    pub radios: Vec<Radio>,
    pub cohorts: Vec<Cohort>,
    /// For each station, its place in a cohort. Empty if there are no cohorts.
    pub seats: Vec<Seat>,
    /// For each station that needs them, the end and power of each signal that it hears.
    on_air: Vec<Vec<(Instant, i16)>>,
    pub trace: Option<Vec<Event>>,
}

impl<'a> Medium<'a> {
    pub fn new(network: &'a Network, has_sources: bool) -> Self {
        let (wiring, flows) = (&network.wiring, network.role_of.len());
        let (cohorts, seats) = cohort::form(&wiring.cohorts, wiring.listeners, &network.rules);
        let first_source_timer = flows + cohorts.len();
        let sources = if has_sources { flows } else { 0 };
        let sharing: usize = wiring.cohorts.iter().map(|members| members.len() - 1).sum();
        let running = flows.saturating_sub(sharing);
        let idle = Radio {
            listener: Listener::IDLE,
            state: State::Idle,
        };
        Self {
            rules: network.rules,
            all_hearers: &wiring.hearers,
            links: network.links(),
            horizon: Instant::ZERO,
            timers: Timers::new(
                first_source_timer + sources,
                running,
                network.role(0).exchange.transmission_time,
            ),
            first_cohort_timer: flows,
            first_source_timer,
            radios: vec![idle; wiring.listeners],
            cohorts,
            seats,
            on_air: vec![
                Vec::new();
                if wiring.any_graded {
                    wiring.listeners
                } else {
                    0
                }
            ],
            trace: None,
        }
    }

    #[inline(always)]
    pub fn hearers(&self, range: &Range<u32>) -> &'a [Hearer] {
        &self.all_hearers[range.start as usize..range.end as usize]
    }

    /// `station` starts a backoff, which counts no sooner than DIFS from `now`.
    #[inline(always)]
    pub fn contend(&mut self, station: usize, now: Instant, slots: u32) {
        let (radio, rules) = (&mut self.radios[station], &self.rules);
        let start = radio.listener.counts_from(rules).max(now + rules.difs);
        let countdown = Countdown { start, slots };
        radio.state = State::Contending(countdown);
        self.timers
            .set(station, countdown.due(rules.slot), Phase::Start);
    }

    #[inline]
    pub fn await_response(&mut self, station: usize, timeout: Instant, now: Instant) {
        let radio = &mut self.radios[station];
        radio.state = State::Waiting { timeout };
        radio.wait(station, timeout, now, &mut self.timers);
    }

    /// `station` sends a response in the middle of whatever it was doing.
    #[inline]
    pub fn interrupt(&mut self, station: usize, signal: &Signal) {
        let radio = &mut self.radios[station];
        radio.listener.send(signal.start, signal.end, &self.rules);
        radio.react(station, signal.start, &self.rules, &mut self.timers);
    }

    /// Hands a signal to all who hear `talker`. If it is `spoilt`, its addressee cannot decode it.
    #[inline(always)]
    pub fn radiate<const PLAIN: bool>(
        &mut self,
        talker: usize,
        outlet: &Outlet,
        signal: &Signal,
        spoilt: bool,
    ) {
        let partner = outlet.partner as usize;
        if let Addressee::Listening(mut hearing) = outlet.addressee {
            hearing.spoilt = spoilt;
            self.hear::<PLAIN>(partner, signal, &hearing, true);
        }
        for hearer in self.hearers(&outlet.stations) {
            self.hear::<PLAIN>(hearer.index as usize, signal, &hearer.hearing, false);
        }
        if !outlet.cohorts.is_empty() {
            for hearer in self.hearers(&outlet.cohorts) {
                self.hear_as_cohort::<PLAIN>(hearer, signal, [talker, partner]);
            }
        }
    }

    #[inline(always)]
    fn hear<const PLAIN: bool>(
        &mut self,
        station: usize,
        signal: &Signal,
        hearing: &Hearing,
        addressed: bool,
    ) {
        let mut rivals_until = LONG_AGO;
        if !PLAIN && hearing.tracked {
            rivals_until = track(&mut self.on_air[station], signal.start, signal.end, hearing);
        }
        let radio = &mut self.radios[station];
        radio
            .listener
            .hear::<PLAIN>(signal, hearing, addressed, &self.rules, rivals_until);
        radio.react(station, signal.start, &self.rules, &mut self.timers);
    }

    /// The event is not even built unless the run is traced.
    #[inline(always)]
    pub fn note(&mut self, at: Instant, station: usize, kind: impl FnOnce() -> EventKind) {
        if self.trace.is_some() {
            self.record(at, station, kind());
        }
    }

    #[cold]
    fn record(&mut self, at: Instant, station: usize, kind: EventKind) {
        let station = Station::at(station, self.links);
        self.trace
            .get_or_insert_default()
            .push(Event { at, station, kind });
    }
}

/// Adds a signal to those on the air. Returns the last end of the others that would destroy it.
#[inline(never)]
fn track(
    on_air: &mut Vec<(Instant, i16)>,
    now: Instant,
    end: Instant,
    hearing: &Hearing,
) -> Instant {
    on_air.retain(|&(end, _)| end > now);
    let rivals = on_air
        .iter()
        .filter(|&&(_, power)| power > hearing.survives);
    let rivals_until = rivals.fold(LONG_AGO, |last, &(end, _)| last.max(end));
    on_air.push((end, hearing.power));
    rivals_until
}
