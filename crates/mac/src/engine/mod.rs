//! The event loop, and the MAC above the medium.
//!
//! An exchange passes through these files in turn:
//!
//! 1. [`sources`]: a frame joins the queue of its hop, which is part of a [`Flow`].
//! 2. [`contention`]: the hop's [`Contender`] counts down, and wins the medium. [`bonding`] says how
//!    wide that access is, and [`reuse`] at what power.
//! 3. [`selection`] picks a rate and MPDUs, and [`attempt`] sends them. The addressee responds.
//! 4. [`delivery`]: the addressee passes on what has arrived.
//! 5. [`outcome`] takes the response, or [`retry`] its absence.
//! 6. [`txop`]: the station goes on, or draws its next backoff.
//!
//! [`beacons`] take only the second step, as a contender of their own.
//!
//! Each station that contends has one timer, whose meaning is its [`State`].

mod attempt;
mod beacons;
mod bonding;
mod contention;
mod delivery;
mod flow;
mod lookahead;
mod outcome;
mod retry;
mod reuse;
mod selection;
mod sources;
mod trace;
mod txop;
mod undisturbed;

use std::ops::Range;
use std::sync::Arc;

use dcf_phy::{Duration, Instant, Width};

use self::beacons::Beaconer;
use self::contention::Contender;
use self::delivery::Reordering;
use self::flow::Flow;
#[cfg(test)]
pub(crate) use self::flow::Upper;
use self::sources::Endpoint;
use crate::ids::{ContenderId, HopId};
use crate::layout::Layout;
use crate::medium::{Aggregate, Context, Medium, State, Verdict};
use crate::prefetch::HOPS_IN_CACHE;
use crate::profile::Rules;
use crate::scope::{Needs, Scope};
use crate::timers::{Phase, REACH, Timers};
use crate::timetable::Timetable;
use crate::{Body, Counters, Event, FrameKind, NEVER};

/// Work that a network lets the engine leave out.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shortcuts {
    pub needs: Needs,
    /// Whether an undisturbed data frame and its response are as good as one PPDU to all others.
    pub sends_whole_exchanges: bool,
    /// Without that, locking onto energy does no more than missing it.
    pub overhears_rts: bool,
}

/// The MAC of a station that contends, and so begins exchanges.
#[derive(Debug, Clone)]
struct Initiator {
    /// Its contenders, highest category first.
    contenders: Range<u32>,
    /// The ends of links whose timers can bring it frames.
    endpoints: Range<u32>,
    /// No source gives it a frame before this.
    next_arrival: Instant,
    next_beacon: Instant,
    /// The hop of its present or last attempt.
    hop: HopId,
    /// That of its present or last access, and whether that is under spatial reuse's power limit.
    width: Width,
    is_limited: bool,
    has_color: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Engine<M: Medium> {
    layout: Arc<Layout>,
    pub medium: M,
    context: Context,
    /// By station.
    initiators: Vec<Initiator>,
    pub contenders: Vec<Contender>,
    /// By hop.
    pub flows: Vec<Flow<M::Path>>,
    /// Those with a timer first.
    pub endpoints: Vec<Endpoint>,
    pub beaconers: Vec<Beaconer<M::Path>>,
    /// The timers are the initiators', the medium's, the endpoints', that of `reordering` if any hop
    /// needs it, and the beaconers'.
    first_endpoint_timer: usize,
    first_beacon_timer: usize,
    reordering: Reordering,
    /// What an endpoint has just put out.
    outbox: Vec<Body>,
    /// From then on no station waits for a response, or has a NAV that none has followed.
    /// [`NEVER`] in a network whose exchanges cannot be sent whole.
    settled_from: Instant,
    /// Everything before this instant has happened, or is happening in the present call.
    pub horizon: Instant,
    pub trace: Option<Vec<Event>>,
}

impl<M: Medium> Engine<M> {
    pub fn new(
        layout: &Arc<Layout>,
        shortcuts: Shortcuts,
        medium: M,
        seed: u64,
        replication: u64,
    ) -> Self {
        let flow = |hop| Flow::new(layout, hop, medium.path(hop), seed, replication);
        let mut flows: Vec<_> = layout.hop_ids().map(flow).collect();
        let endpoints = sources::connect(layout, &mut flows, seed, replication);
        let timed = &endpoints[..endpoints.partition_point(|endpoint| endpoint.has_timer)];
        let initiator = |station: u32| {
            let contenders = span_of(&layout.contenders, station, |contender| contender.station);
            let first = contenders.clone().next();
            Initiator {
                hop: first.map_or(HopId::default(), |at| {
                    layout.contenders[at as usize].first_hop
                }),
                contenders,
                next_arrival: NEVER,
                next_beacon: NEVER,
                width: Width::Mhz20,
                is_limited: false,
                has_color: layout.roles[station as usize].bss_color != 0,
                endpoints: span_of(timed, station, |endpoint| endpoint.station),
            }
        };
        let stations = layout.contending_stations();
        let first_endpoint_timer = stations + medium.timers();
        let reordering = Reordering::new(first_endpoint_timer + timed.len());
        let first_beacon_timer = reordering.timer + usize::from(flows.iter().any(Flow::reorders));
        let timers = first_beacon_timer + layout.beacons.len();
        let beaconer = |index| {
            let path = medium.path(layout.beacon_hop(index));
            Beaconer::new(layout, index, path, seed, replication)
        };
        let table = &layout.timetables[layout.plans[0].timetable];
        let access_time = table.exchange_time(
            table.first_psdu(Duration::ZERO, &layout.rules),
            &layout.rules,
        ) + layout.rules.difs;
        let aggregating = if shortcuts.needs == Needs::Full {
            stations
        } else {
            0
        };
        Self {
            context: Context {
                rules: Rules {
                    locks_onto_energy: layout.rules.locks_onto_energy && shortcuts.overhears_rts,
                    ..layout.rules
                },
                timers: Timers::new(timers, medium.running_timers(stations), access_time),
                timetables: Arc::clone(&layout.timetables),
                verdicts: vec![Verdict::Lost; stations],
                aggregates: vec![Aggregate::default(); aggregating],
            },
            beaconers: (0..layout.beacons.len()).map(beaconer).collect(),
            medium,
            initiators: (0..stations as u32).map(initiator).collect(),
            contenders: (0..layout.contenders.len())
                .map(|index| Contender::new(layout, index, seed, replication))
                .collect(),
            flows,
            endpoints,
            first_endpoint_timer,
            first_beacon_timer,
            reordering,
            outbox: Vec::new(),
            settled_from: match shortcuts.sends_whole_exchanges {
                true => Instant::ZERO,
                false => NEVER,
            },
            horizon: Instant::ZERO,
            trace: None,
            layout: Arc::clone(layout),
        }
    }

    pub fn run_until<S: Scope>(&mut self, end: Instant) {
        while self.horizon < end {
            let from = self.horizon;
            self.context.timers.rebase(from);
            self.horizon = end.min(from + REACH);
            if from == Instant::ZERO {
                self.start::<S>();
            }
            self.run::<S>();
        }
    }

    /// Handles every timer before the horizon.
    #[inline(never)]
    fn run<S: Scope>(&mut self) {
        let is_large = self.flows.len() >= HOPS_IN_CACHE;
        while let Some((timer, now, phase)) = self.context.timers.pop(self.horizon) {
            if is_large && self.context.timers.has_turned() {
                self.prefetch::<S>();
            }
            if phase == Phase::Response {
                self.respond::<S>(timer, now);
            } else if phase == Phase::End {
                self.conclude::<S>(timer, now);
            } else if S::ARRIVALS && phase == Phase::Arrival {
                self.arrive::<S>(timer, now);
            } else if let Some(station) = self.station_due::<S>(timer, now, phase) {
                self.act::<S>(station, now);
            }
        }
    }

    fn arrive<S: Scope>(&mut self, timer: usize, now: Instant) {
        if S::UNADDRESSED_FRAMES && timer >= self.first_beacon_timer {
            self.queue_beacons::<S>(timer - self.first_beacon_timer, now);
        } else if S::BLOCK_ACK && timer == self.reordering.timer {
            self.release_after_drops::<S>(now);
        } else {
            self.wake::<S>(timer - self.first_endpoint_timer, now);
        }
    }

    /// The station that a timer is of, or that one of the medium's stands for.
    fn station_due<S: Scope>(&mut self, timer: usize, now: Instant, phase: Phase) -> Option<usize> {
        match timer.checked_sub(self.initiators.len()) {
            None => Some(timer),
            Some(own) => self.medium.expire::<S>(own, now, phase, &mut self.context),
        }
    }

    /// A station may start a frame.
    fn act<S: Scope>(&mut self, station: usize, now: Instant) {
        let opening = |engine: &Self, hop| (hop, engine.opening::<S>(hop));
        let next = match self.medium.access(station).state {
            State::ClearedToSend if S::RTS => Some((self.hop_of::<S>(station), FrameKind::Data)),
            State::Holding | State::Recovering { .. } | State::Yielding if S::EDCA => self
                .continue_txop::<S>(station, now)
                .map(|hop| opening(self, hop)),
            _ => self
                .end_backoff::<S>(station, now)
                .map(|hop| opening(self, hop)),
        };
        if let Some((hop, kind)) = next {
            self.send::<S>(hop, kind, now);
        }
    }

    /// The hop of a station's present or last attempt.
    fn hop_of<S: Scope>(&self, station: usize) -> HopId {
        match S::SHARED_STATIONS {
            true => self.initiators[station].hop,
            false => HopId::new(station),
        }
    }

    fn station_of<S: Scope>(&self, hop: HopId) -> usize {
        match S::SHARED_STATIONS {
            true => self.flows[hop].parties.initiator as usize,
            false => hop.index(),
        }
    }

    fn initiator<S: Scope>(&self, hop: HopId) -> &Initiator {
        &self.initiators[self.station_of::<S>(hop)]
    }

    fn contender_id<S: Scope>(&self, hop: HopId) -> ContenderId {
        match S::SHARED_STATIONS {
            true => self.flows[hop].contender,
            false => ContenderId::new(hop.index()),
        }
    }

    fn contender<S: Scope>(&self, hop: HopId) -> &Contender {
        &self.contenders[self.contender_id::<S>(hop)]
    }

    fn contender_mut<S: Scope>(&mut self, hop: HopId) -> &mut Contender {
        let id = self.contender_id::<S>(hop);
        &mut self.contenders[id]
    }

    /// That of the rate and width which the hop last chose.
    fn timetable(&self, hop: HopId) -> &Timetable {
        &self.context.timetables[self.flows[hop].parties.timetable]
    }

    /// Puts a station into `state` until its timer expires `at` that instant.
    fn enter(&mut self, station: usize, state: State, at: Instant, phase: Phase) {
        self.medium.access_mut(station).state = state;
        self.context.timers.set(station, at, phase);
    }

    pub fn delivered(&self, hop: HopId) -> u64 {
        self.flows[hop].counters.delivered
    }

    pub fn set_windows(&mut self, contender: ContenderId, cw_min: u32, cw_max: u32) {
        self.contenders[contender].window.rebound(cw_min, cw_max);
    }

    /// From its next exchange on.
    pub fn set_vector(&mut self, hop: HopId, vector: dcf_phy::TxVector) {
        self.flows[hop].upper.rate_control = crate::rate::Controller::Constant(vector);
    }

    /// Each hop's counters up to the horizon, which may be in the middle of an attempt.
    pub fn take_counters(&mut self) -> Vec<Counters> {
        let now = self.horizon;
        for (station, initiator) in self.initiators.iter().enumerate() {
            let flow = &mut self.flows[initiator.hop];
            match self.medium.access(station).state {
                State::Sent | State::ClearedToSend => flow.count_airtime(now),
                // What lies beyond the timeout counts only if the response arrives.
                State::Waiting { timeout } => flow.count_airtime(now.min(timeout)),
                _ => {}
            }
        }
        let timetables = &self.context.timetables;
        self.flows
            .iter_mut()
            .map(|flow| flow.take_counters(now, timetables))
            .collect()
    }
}

/// Where the items of `station` are, among items in the order of their stations.
fn span_of<T>(items: &[T], station: u32, station_of: impl Fn(&T) -> u32) -> Range<u32> {
    let start = items.partition_point(|item| station_of(item) < station);
    let end = items.partition_point(|item| station_of(item) <= station);
    start as u32..end as u32
}
