//! A test bench: a network written as a matrix, with scripted draws and arrivals.

use dcf_phy::{Duration, Instant, Phy, Preamble, Standard};

use crate::dice::{Dice, Identity, Purpose};
use crate::simulation::on_engine;
use crate::traffic::Source;
use crate::{
    Counters, Decibels, Event, LinkSettings, Network, NetworkBuilder, Profile, Reception,
    Simulation, Station, Traffic,
};

pub fn at(micros: i64) -> Instant {
    Instant::ZERO + Duration::from_micros(micros)
}

#[derive(Debug, Clone)]
pub struct Link {
    pub name: String,
    pub settings: LinkSettings,
    pub backoffs: Vec<u64>,
    /// For each frame of the sender's exchanges in turn, whether noise spoils it.
    pub losses: Vec<bool>,
    /// In microseconds, for Poisson traffic.
    pub arrivals: Vec<i64>,
}

/// Stations are indexed senders first.
#[derive(Debug, Clone)]
pub struct Bench {
    pub profile: Profile,
    pub links: Vec<Link>,
    /// By listener, then talker.
    pub hears: Vec<Vec<Option<Reception>>>,
    pub seed: u64,
}

impl Bench {
    /// Links whose own two stations decode each other, and no more.
    pub fn new(settings: &[LinkSettings]) -> Self {
        let link = |(index, &settings): (usize, _)| Link {
            name: index.to_string(),
            settings,
            backoffs: Vec::new(),
            losses: Vec::new(),
            arrivals: Vec::new(),
        };
        let n = settings.len();
        let mut bench = Self {
            profile: Profile::Standard,
            links: settings.iter().enumerate().map(link).collect(),
            hears: vec![vec![None; 2 * n]; 2 * n],
            seed: 1,
        };
        (0..n).for_each(|link| bench.join(link, link + n, Some(Reception::DECODED)));
        bench
    }

    pub fn clique(settings: &[LinkSettings]) -> Self {
        let mut bench = Self::new(settings);
        for a in 0..settings.len() {
            (0..a).for_each(|b| bench.edge(a, b, Reception::DECODED));
        }
        bench
    }

    pub fn join(&mut self, a: usize, b: usize, reception: Option<Reception>) {
        self.hears[a][b] = reception;
        self.hears[b][a] = reception;
    }

    pub fn edge(&mut self, a: usize, b: usize, reception: Reception) {
        let n = self.links.len();
        for (a, b) in [(a, b), (a, b + n), (a + n, b), (a + n, b + n)] {
            self.join(a, b, Some(reception));
        }
    }

    /// Makes `link` send one frame at each of these instants, and no others.
    pub fn arrive(&mut self, link: usize, micros: &[i64]) {
        self.links[link].settings.traffic = Traffic::Poisson { rate_mbps: 1e-9 };
        self.links[link].arrivals = micros.to_vec();
    }

    /// Makes the receiver of `link` hear nothing of its sender.
    pub fn kill_receiver(&mut self, link: usize) {
        self.hears[link + self.links.len()][link] = None;
    }

    pub fn end(&self, index: usize) -> Station {
        match index.checked_sub(self.links.len()) {
            None => Station::sender(index),
            Some(link) => Station::receiver(link),
        }
    }

    pub fn network(&self) -> Network {
        let mut builder = NetworkBuilder::new(self.profile);
        for link in &self.links {
            builder.add_link(&link.name, link.settings);
        }
        let station = |index| self.end(index);
        for (listener, row) in self.hears.iter().enumerate() {
            for (talker, reception) in row.iter().enumerate() {
                if let Some(reception) = reception {
                    builder.hear(station(listener), station(talker), *reception);
                }
            }
        }
        builder.build().unwrap()
    }

    /// A station's backoff dice, noise dice and source.
    pub fn inputs(&self, index: usize) -> (Dice, Dice, Source) {
        let station = self.end(index);
        let link = &self.links[station.link()];
        let identity = Identity::new(self.seed, 0, &link.name, station.is_receiver());
        let [mut backoff, mut noise, mut gaps] =
            [Purpose::Backoff, Purpose::Noise, Purpose::Arrivals].map(|p| identity.dice(p));
        if !station.is_receiver() {
            backoff.script.extend(&link.backoffs);
            noise
                .script
                .extend(link.losses.iter().map(|&lost| u64::from(lost)));
            let previous = [0].iter().chain(&link.arrivals);
            let gap = |(now, before): (&i64, &i64)| 1000 * (now - before) as u64;
            gaps.script
                .extend(link.arrivals.iter().zip(previous).map(gap));
        }
        let source = Source::new(&link.settings, station.is_receiver(), gaps);
        (backoff, noise, source)
    }

    pub fn simulation<'a>(&self, network: &'a Network) -> Simulation<'a> {
        let mut simulation = Simulation::new(network, self.seed, 0);
        for (index, hop) in network.hops().iter().enumerate() {
            let station = hop.link + usize::from(hop.is_reverse) * self.links.len();
            let (backoff, noise, source) = self.inputs(station);
            let contender = network.layout.plans[index].contender as usize;
            on_engine!(&mut simulation.engine, engine => {
                engine.contenders[contender].dice = backoff;
                engine.flows[index].upper.noise = noise;
                if let Some(end) = engine.endpoints.iter_mut().find(|end| end.hop as usize == index) {
                    end.source = source;
                }
            });
        }
        simulation
    }

    pub fn trace(&self, micros: i64) -> Vec<Event> {
        self.simulation(&self.network()).trace_until(at(micros))
    }

    pub fn counters(&self, micros: i64) -> Vec<Counters> {
        let network = self.network();
        let mut simulation = self.simulation(&network);
        simulation.run_until(at(micros));
        simulation.take_counters()
    }
}

/// Picks the parts of a random bench.
struct Picker(Dice);

impl Picker {
    fn below(&mut self, choices: usize) -> usize {
        self.0.below(choices as u64) as usize
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn settings(&mut self, standard: Standard, busy: bool) -> LinkSettings {
        let rate = |this: &mut Self| this.one_of(standard.rates()).mbps();
        let phy = Phy::of(standard).with_data_rate(rate(self)).unwrap();
        let phy = phy.with_preamble(self.one_of(&[Preamble::Long, Preamble::Short]));
        // ns-2's unrounded airtimes must stay on the microsecond grid.
        let basic = if standard == Standard::B {
            self.one_of(&[1.0, 2.0])
        } else {
            rate(self)
        };
        let mut settings = LinkSettings::new(phy.with_basic_rates(&[basic]).unwrap());
        settings.msdu_bytes = 11 * (7 + self.below(40) as u32) - 28;
        settings.cw_min = self.one_of(&[0, 1, 3, 7, 15, 20, 31]);
        settings.cw_max = self.one_of(&[31, 63, 1023]);
        settings.short_retry_limit = self.one_of(&[1, 2, 7]);
        settings.long_retry_limit = self.one_of(&[1, 4]);
        settings.queue_frames = self.one_of(&[1, 3, 50]);
        settings.rts = self.below(4) == 0;
        settings.frame_error_rate = self.one_of(&[0.0, 0.0, 0.0, 0.2]);
        let tcp = Traffic::Tcp {
            window: self.one_of(&[1, 6, 20]),
            delayed_ack: self.below(2) == 0,
        };
        let poisson = Traffic::Poisson { rate_mbps: 1e-9 };
        if !busy {
            settings.traffic = self.one_of(&[Traffic::Saturated, poisson, tcp]);
        }
        settings
    }

    /// Edges and hidden pairs.
    fn graph(&mut self, bench: &mut Bench, in_ten: usize) {
        let n = bench.links.len();
        let reception = self.one_of(&[Reception::DECODED, Reception::SENSED]);
        let some_hidden = self.below(3) == 0;
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.below(10) < in_ten {
                bench.edge(a, b, reception);
                if some_hidden && self.below(2 * n) < 2 {
                    bench.join(a, b, None);
                }
            }
        }
        if self.below(2) == 0 {
            let strong = Reception::DECODED.with_power(Decibels::new(20.0));
            (0..n).for_each(|link| bench.join(link, link + n, Some(strong)));
        }
    }

    /// Any relation at all: one-way, at any power, partners included.
    fn relation(&mut self, bench: &mut Bench) {
        let stations = bench.hears.len();
        for (a, b) in (0..stations).flat_map(|a| (0..stations).map(move |b| (a, b))) {
            let power = Decibels::new(6.0 * self.below(5) as f64);
            let kind = self.one_of(&[Reception::DECODED, Reception::DECODED, Reception::SENSED]);
            let partners = a.abs_diff(b) == stations / 2;
            let heard = a != b && self.below(10) < if partners { 9 } else { 6 };
            let kind = if partners && self.below(8) > 0 {
                Reception::DECODED
            } else {
                kind
            };
            bench.hears[a][b] = heard.then_some(kind.with_power(power));
        }
    }
}

/// A random bench whose every instant, for `micros`, is a whole microsecond.
pub fn random(seed: u64, micros: i64) -> Bench {
    let mut pick = Picker(Identity::new(seed, 0, "bench", false).dice(Purpose::Arrivals));
    let standard = pick.one_of(Standard::LEGACY);
    let profile = pick.one_of(&[Profile::Standard, Profile::Ns2]);
    let (links, alike, busy) = (1 + pick.below(7), pick.below(2) == 0, pick.below(3) == 0);
    let capture = pick.one_of(&[None, Some(Decibels::new(10.0))]);
    let first = pick.settings(standard, busy);
    let mut link = |_| {
        let mut settings = if alike {
            first
        } else {
            pick.settings(standard, busy)
        };
        settings.capture = capture;
        if standard == Standard::B && matches!(settings.traffic, Traffic::Tcp { .. }) {
            settings.phy = settings.phy.with_data_rate(2.0).unwrap();
        }
        settings
    };
    let mut bench = Bench::new(&(0..links).map(&mut link).collect::<Vec<_>>());
    (bench.profile, bench.seed) = (profile, seed);
    match pick.one_of(&[0, 5, 9, 10]) {
        0 => pick.relation(&mut bench),
        in_ten => pick.graph(&mut bench, in_ten),
    }
    for link in &mut bench.links {
        let count = pick.one_of(&[3, 30, 100]);
        link.arrivals = (0..count)
            .map(|_| pick.below(micros as usize) as i64)
            .collect();
        link.arrivals.sort();
    }
    bench
}
