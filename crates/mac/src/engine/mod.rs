//! The event loop, and the MAC above the medium.
//!
//! Each station that sends has one timer, whose meaning is its [`State`], and a [`Contender`] for
//! each access category. A contender serves hops, whose queues and counters are a [`Flow`].

mod attempt;
mod contention;
mod delivery;
mod flow;
mod outcome;
mod sources;
mod trace;
mod txop;
mod undisturbed;

use std::ops::Range;
use std::sync::Arc;

use dcf_phy::Instant;

use self::contention::Contender;
use self::flow::Flow;
use self::sources::Endpoint;
use crate::medium::{Aggregate, Context, Medium, State, Verdict};
use crate::network::Layout;
use crate::prefetch::{HOPS_IN_CACHE, Pass, fetch};
use crate::scope::{Needs, Scope};
use crate::timers::{Phase, REACH, Timers};
use crate::{Body, Counters, Event, FrameKind, NEVER};

/// The MAC of a station that sends.
#[derive(Debug, Clone)]
struct Sender {
    /// Its contenders, highest category first.
    contenders: Range<u32>,
    /// The ends of links whose timers can bring it frames.
    endpoints: Range<u32>,
    /// No source gives it a frame before this.
    next_arrival: Instant,
    /// The hop of its present or last attempt.
    hop: u32,
}

#[derive(Debug, Clone)]
pub(crate) struct Engine<M: Medium> {
    layout: Arc<Layout>,
    medium: M,
    context: Context,
    senders: Vec<Sender>,
    pub contenders: Vec<Contender>,
    /// By hop.
    pub flows: Vec<Flow<M::Path>>,
    /// Those with a timer first.
    pub endpoints: Vec<Endpoint>,
    /// The timers are the senders', then the medium's, then the endpoints'.
    first_endpoint_timer: usize,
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
    pub fn new(layout: &Arc<Layout>, medium: M, seed: u64, replication: u64) -> Self {
        let flow = |hop| Flow::new(layout, hop, medium.path(hop), seed, replication);
        let mut flows: Vec<_> = (0..layout.hops.len()).map(flow).collect();
        let endpoints = sources::connect(layout, &mut flows, seed, replication);
        let timed = &endpoints[..endpoints.partition_point(|endpoint| endpoint.has_timer)];
        let sender = |station: u32| {
            let contenders = span_of(&layout.contenders, station, |contender| contender.station);
            Sender {
                hop: layout.contenders[contenders.start as usize].first_hop,
                contenders,
                next_arrival: NEVER,
                endpoints: span_of(timed, station, |endpoint| endpoint.station),
            }
        };
        let senders: Vec<_> = (0..layout.senders() as u32).map(sender).collect();
        let first_endpoint_timer = senders.len() + medium.timers();
        let table = &layout.timetables[layout.plans[0].timetable as usize];
        let access_time =
            table.exchange_time(table.most_mpdus(), &layout.rules) + layout.rules.difs;
        let aggregating = if layout.needs == Needs::Full {
            senders.len()
        } else {
            0
        };
        Self {
            context: Context {
                rules: layout.effective_rules(),
                timers: Timers::new(
                    first_endpoint_timer + timed.len(),
                    medium.running_timers(senders.len()),
                    access_time,
                ),
                timetables: Arc::clone(&layout.timetables),
                verdicts: vec![Verdict::Lost; senders.len()],
                aggregates: vec![Aggregate::default(); aggregating],
            },
            medium,
            contenders: (0..layout.contenders.len())
                .map(|index| Contender::new(layout, index, seed, replication))
                .collect(),
            senders,
            flows,
            endpoints,
            first_endpoint_timer,
            outbox: Vec::new(),
            settled_from: if layout.sends_whole_exchanges() {
                Instant::ZERO
            } else {
                NEVER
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
            } else if S::GENERAL && phase == Phase::Arrival {
                self.wake::<S>(timer - self.first_endpoint_timer, now);
            } else {
                let station = match timer.checked_sub(self.senders.len()) {
                    None => Some(timer),
                    Some(own) => self.medium.expire::<S>(own, now, phase, &mut self.context),
                };
                if let Some(station) = station {
                    self.act::<S>(station, now);
                }
            }
        }
    }

    /// A station may start a frame.
    #[inline(always)]
    fn act<S: Scope>(&mut self, station: usize, now: Instant) {
        if !S::GENERAL {
            return self.open_exchange::<S>(station, now);
        }
        let state = self.medium.access(station).state;
        let hop = match state {
            State::ClearedToSend => Some(self.hop_of::<S>(station)),
            State::Holding | State::Recovering { .. } | State::Yielding if S::QOS => {
                self.continue_txop::<S>(station, now)
            }
            _ => self.end_backoff::<S>(station, now),
        };
        if let Some(hop) = hop {
            let kind = if let State::ClearedToSend = state {
                FrameKind::Data
            } else {
                self.opening(hop)
            };
            self.send::<S>(hop, kind, now);
        }
    }

    /// In a plain network, a station, its contender and its hop have the same number.
    #[inline(always)]
    fn hop_of<S: Scope>(&self, station: usize) -> usize {
        if S::GENERAL {
            self.senders[station].hop as usize
        } else {
            station
        }
    }

    #[inline(always)]
    fn station_of<S: Scope>(&self, hop: usize) -> usize {
        if S::GENERAL {
            self.flows[hop].parties.initiator as usize
        } else {
            hop
        }
    }

    #[inline(always)]
    fn contender_of<S: Scope>(&self, hop: usize) -> usize {
        if S::GENERAL {
            self.flows[hop].contender as usize
        } else {
            hop
        }
    }

    /// Fetches for all the timers of the bucket that has come up.
    #[inline(never)]
    fn prefetch<S: Scope>(&self) {
        self.prefetch_pass::<S>(Pass::Station);
        self.prefetch_pass::<S>(Pass::Lists);
        self.prefetch_pass::<S>(Pass::Hearers);
    }

    #[inline(always)]
    fn prefetch_pass<S: Scope>(&self, pass: Pass) {
        for (station, phase) in self.context.timers.coming() {
            if station >= self.senders.len() {
                continue;
            }
            let hop = self.hop_of::<S>(station);
            let flow = &self.flows[hop];
            let only_sends = !S::GENERAL && phase == Phase::Start;
            match pass {
                Pass::Station if only_sends => flow.prefetch_for_sending(),
                Pass::Station => fetch(Some(flow)),
                Pass::Lists if !only_sends => {
                    fetch(flow.counters.delays.shortest_buckets());
                    fetch(Some(&self.contenders[self.contender_of::<S>(hop)].dice));
                }
                Pass::Lists | Pass::Hearers => {}
            }
            self.medium
                .prefetch(pass, station, &flow.path, &self.context);
        }
    }

    pub fn delivered(&self, hop: usize) -> u64 {
        self.flows[hop].counters.delivered
    }

    pub fn set_windows(&mut self, contender: usize, cw_min: u32, cw_max: u32) {
        self.contenders[contender].window.rebound(cw_min, cw_max);
    }

    /// Each hop's counters up to the horizon, which may be in the middle of an attempt.
    pub fn take_counters(&mut self) -> Vec<Counters> {
        let now = self.horizon;
        for (station, sender) in self.senders.iter().enumerate() {
            let flow = &mut self.flows[sender.hop as usize];
            match self.medium.access(station).state {
                State::Sent | State::ClearedToSend => flow.count_airtime(now),
                State::Waiting { timeout } => {
                    flow.count_airtime(now.min(timeout.max(flow.attempt.response_end)))
                }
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
