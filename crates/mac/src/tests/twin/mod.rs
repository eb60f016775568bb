//! A deliberately simple MAC that looks at every station every microsecond, and at every MPDU
//! singly. It shares the engine's inputs (random streams, sources, rate control, airtimes and the
//! numbering of stations) and none of its shortcuts.

mod access;
mod air;
mod beacons;
mod checks;
mod exchange;
mod queues;
mod ranges;
mod reuse;
mod selection;
mod sinr;
mod spectrum;

use dcf_phy::{Duration, Timing, Width};

use self::access::Contender;
use self::air::{Air, Carrier};
use self::beacons::Beaconer;
use self::checks::{Deed, Record};
use self::exchange::Response;
use self::queues::Flow;
use super::bench::{Bench, at};
use crate::ids::HopId;
use crate::layout::Layout;
use crate::simulation::on_engine;
use crate::traffic::Source;
use crate::{EventKind, FrameKind, Network, Traffic};

fn micros(span: Duration) -> i64 {
    assert_eq!(span.nanos() % 1000, 0, "{span} is off the grid");
    span.nanos() / 1000
}

/// That of any link of station `s`, or else of the first.
fn timing_at(layout: &Layout, s: usize) -> Timing {
    let mut hops = layout.hops.iter();
    let own = hops.find(|hop| [hop.from, hop.to].contains(&layout.ids[s]));
    own.unwrap_or(&layout.hops[0]).phy.timing()
}

/// What a station does as the initiator of exchanges.
#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Contending,
    /// It waits `until` the timeout, or the end of a reception that had started by then.
    Waiting {
        sent: FrameKind,
        timeout: i64,
        until: i64,
    },
    /// Its data frame goes `at` this instant.
    Cleared {
        at: i64,
    },
    /// Its TXOP goes on `at` this instant, after an exchange that ended `since` then.
    Holding {
        since: i64,
        at: i64,
    },
    /// Likewise after a failure, unless the medium turns busy.
    Recovering {
        since: i64,
        at: i64,
    },
}

#[derive(Clone)]
struct StationState {
    activity: Activity,
    /// That of its present or last attempt.
    hop: usize,
    is_first_exchange: bool,
    txop_end: Option<i64>,
    /// That of the first data frame of its access.
    txop_width: Width,
    /// Whether its access is under the power limit of spatial reuse.
    is_limited: bool,
    /// AIFS runs from here.
    last_busy: i64,
    paused_until: i64,
    beaconer: Option<Beaconer>,
    response: Option<Response>,
    slot: i64,
}

struct Twin<'a> {
    layout: &'a Layout,
    now: i64,
    air: Box<dyn Air + 'a>,
    stations: Vec<StationState>,
    carriers: Vec<Carrier>,
    contenders: Vec<Contender>,
    flows: Vec<Flow>,
    /// Each with the hop that it feeds.
    sources: Vec<(usize, Source)>,
    trace: Vec<Record>,
    /// The rules that have come into play, of those that leave no event of their own.
    met: Vec<&'static str>,
}

fn air<'a>(bench: &Bench, layout: &'a Layout) -> Box<dyn Air + 'a> {
    let place = |&id| (0..).find(|&index| bench.id(index) == id).unwrap();
    let places: Vec<usize> = layout.ids.iter().map(place).collect();
    if bench.has_radios() {
        return Box::new(sinr::Sinr::new(layout, bench, &places));
    }
    let row = |&a: &usize| places.iter().map(|&b| bench.hears[a][b]).collect();
    Box::new(ranges::Ranges::new(
        layout,
        places.iter().map(row).collect(),
    ))
}

impl<'a> Twin<'a> {
    fn new(bench: &Bench, network: &'a Network) -> Self {
        let layout = &*network.layout;
        let station = |s| StationState {
            activity: Activity::Contending,
            hop: 0,
            is_first_exchange: true,
            txop_end: None,
            txop_width: Width::Mhz20,
            is_limited: false,
            last_busy: 0,
            paused_until: 0,
            beaconer: None,
            response: None,
            slot: micros(timing_at(layout, s).slot),
        };
        let mut twin = Self {
            layout,
            now: 0,
            air: air(bench, layout),
            stations: (0..layout.ids.len()).map(station).collect(),
            carriers: vec![Carrier::default(); layout.ids.len()],
            contenders: Vec::new(),
            flows: Vec::new(),
            sources: Vec::new(),
            trace: Vec::new(),
            met: Vec::new(),
        };
        on_engine!(bench.simulation(network).engine, engine => {
            for (&plan, contender) in layout.contenders.iter().zip(engine.contenders) {
                twin.contenders.push(Contender::new(plan, contender.random));
            }
            for (hop, flow) in engine.flows.into_iter().enumerate() {
                twin.flows.push(Flow::new(layout, HopId::new(hop), *flow.upper));
            }
            for (&plan, beaconer) in layout.beacons.iter().zip(engine.beaconers) {
                let due = beaconer.due.nanos() / 1000;
                twin.stations[plan.station as usize].beaconer = Some(Beaconer::new(plan, due));
            }
            for end in engine.endpoints {
                twin.sources.push((end.hop.index(), end.source));
            }
        });
        twin
    }

    fn run(mut self, until: i64) -> (Vec<Record>, Vec<&'static str>) {
        for (hop, place) in self.layout.hops.iter().enumerate() {
            if place.step == 0 && self.flows[hop].settings.traffic == Traffic::Saturated {
                self.flows[hop].saturate();
                if self.join_line(hop) {
                    self.draw(hop);
                }
            }
        }
        while self.now < until {
            self.step();
            self.now += 1;
        }
        self.met.extend(self.air.met());
        let has_two_slots = self
            .stations
            .iter()
            .any(|station| station.slot != self.slot(0));
        self.met.extend(has_two_slots.then_some("two slots"));
        (self.trace, self.met)
    }

    fn step(&mut self) {
        let now = self.now;
        let all = 0..self.stations.len();
        for carrier in &mut self.carriers {
            if carrier.nav_reset.take_if(|reset| *reset == now).is_some() {
                carrier.lapsed = Some((now, carrier.nav));
                carrier.nav = carrier.nav.min(now);
            }
        }
        for arrival in self.air.end(now, &mut self.carriers) {
            self.receive(arrival);
        }
        all.clone().for_each(|s| self.check_timeout(s));
        all.clone().for_each(|s| self.lapse_power_limit(s));
        for index in 0..self.sources.len() {
            while self.sources[index].1.timer() == at(now) {
                let mut bodies = Vec::new();
                let (hop, source) = &mut self.sources[index];
                source.wake(at(now), &mut bodies);
                let hop = *hop;
                bodies
                    .into_iter()
                    .for_each(|body| self.enqueue(hop, body, false));
            }
        }
        for hop in 0..self.flows.len() {
            if std::mem::take(&mut self.flows[hop].has_dropped) {
                let before = self.trace.len();
                self.release(hop, false);
                self.met
                    .extend((self.trace.len() > before).then_some("release at a drop"));
            }
        }
        all.clone().for_each(|s| self.queue_beacons(s));
        all.clone().for_each(|s| self.act(s));
        all.clone().for_each(|s| self.respond(s));
        for s in all {
            self.air.listen(s, now, &mut self.carriers[s]);
            if self.air.is_sensed(s, now + 1) || self.carriers[s].nav > now {
                self.stations[s].last_busy = now + 1;
            }
        }
    }

    fn slot(&self, s: usize) -> i64 {
        self.stations[s].slot
    }

    fn sender_of(&self, hop: usize) -> usize {
        self.layout.plans[hop].from as usize
    }

    fn contender_of(&mut self, hop: usize) -> &mut Contender {
        &mut self.contenders[self.layout.plans[hop].contender]
    }

    fn log(&mut self, station: usize, hop: usize, deed: Deed) {
        self.trace.push(Record {
            at: at(self.now),
            by: self.layout.ids[station],
            hop,
            deed,
        });
    }

    /// Logs what the sender of `hop` did.
    fn note(&mut self, hop: usize, kind: EventKind) {
        self.log(self.sender_of(hop), hop, Deed::Other(kind, None));
    }
}
