//! A test bench: a network written as a matrix, with scripted draws and arrivals.

use dcf_phy::{Duration, Instant};
use dcf_radio::{Dbm, Decoder, Fading};

use crate::random::{Identity, Purpose};
use crate::simulation::on_engine;
use crate::traffic::Source;
use crate::{
    Counters, Event, LinkSettings, Network, NetworkBuilder, Profile, Reception, Simulation,
    StationId, StationSettings, Traffic,
};

pub fn at(micros: i64) -> Instant {
    Instant::ZERO + Duration::from_micros(micros)
}

#[derive(Debug, Clone)]
pub struct Link {
    pub name: String,
    pub settings: LinkSettings,
    pub route: Vec<usize>,
    /// The first draws of the contender at its source.
    pub backoffs: Vec<u64>,
    /// For each frame or subframe of its first hop in turn, whether noise spoils it.
    pub losses: Vec<bool>,
    /// In microseconds, for Poisson traffic.
    pub arrivals: Vec<i64>,
}

#[derive(Debug, Clone)]
pub struct Bench {
    pub profile: Profile,
    pub stations: Vec<StationSettings>,
    pub links: Vec<Link>,
    /// Whether each link has two stations of its own. Those are indexed senders first.
    pub links_own_stations: bool,
    /// By listener, then transmitter.
    pub hears: Vec<Vec<Option<Reception>>>,
    /// Likewise, in place of `hears` if the stations have radios.
    pub powers: Vec<Vec<Option<Dbm>>>,
    pub fading: Fading,
    pub decoder: Decoder,
    pub seed: u64,
}

impl Bench {
    /// Stations that all decode each other, without links yet.
    pub fn of_stations(count: usize) -> Self {
        let row = |a| (0..count).map(move |b| (a != b).then_some(Reception::DECODED));
        Self {
            profile: Profile::Standard,
            stations: vec![StationSettings::default(); count],
            links: Vec::new(),
            links_own_stations: false,
            hears: (0..count).map(|a| row(a).collect()).collect(),
            powers: vec![vec![None; count]; count],
            fading: Fading::None,
            decoder: Decoder::default(),
            seed: 1,
        }
    }

    pub fn route(&mut self, route: &[usize], settings: LinkSettings) {
        self.links.push(Link {
            name: self.links.len().to_string(),
            settings,
            route: route.to_vec(),
            backoffs: Vec::new(),
            losses: Vec::new(),
            arrivals: Vec::new(),
        });
    }

    /// Links whose own two stations decode each other, and no more.
    pub fn new(settings: &[LinkSettings]) -> Self {
        let n = settings.len();
        let mut bench = Self {
            links_own_stations: true,
            hears: vec![vec![None; 2 * n]; 2 * n],
            ..Self::of_stations(2 * n)
        };
        for (link, &settings) in settings.iter().enumerate() {
            bench.route(&[link, link + n], settings);
            bench.join(link, link + n, Some(Reception::DECODED));
        }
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

    pub fn has_radios(&self) -> bool {
        self.stations[0].radio.is_some()
    }

    /// The network's name for the station with this index.
    pub fn id(&self, station: usize) -> StationId {
        let n = self.links.len();
        let owned = 2 * (station % n) + station / n;
        StationId(if self.links_own_stations {
            owned
        } else {
            station
        } as u32)
    }

    pub fn network(&self) -> Network {
        let mut builder = NetworkBuilder::new(self.profile);
        builder.set_fading(self.fading);
        builder.set_decoder(self.decoder);
        let ids: Vec<_> = (0..self.stations.len()).map(|s| self.id(s)).collect();
        if !self.links_own_stations {
            for station in 0..ids.len() {
                builder.add_station(&station.to_string(), StationSettings::default());
            }
        }
        for link in &self.links {
            let route: Vec<_> = link.route.iter().map(|&station| ids[station]).collect();
            if self.links_own_stations {
                builder.add_link(&link.name, link.settings);
            } else {
                builder.add_route(&link.name, link.settings, &route);
            }
        }
        let is_one_group = !self.has_radios() && self.hears == Self::of_stations(ids.len()).hears;
        if is_one_group {
            builder.join_all(&ids, Reception::DECODED);
        }
        for (a, &listener) in ids.iter().enumerate() {
            builder.set_station(listener, self.stations[a]);
            for (b, &transmitter) in ids.iter().enumerate() {
                if let Some(power) = self.powers[a][b] {
                    builder.add_signal(listener, transmitter, power);
                }
                if let Some(how) = self.hears[a][b].filter(|_| !is_one_group && !self.has_radios())
                {
                    builder.hear_station(listener, transmitter, how);
                }
            }
        }
        builder.build().unwrap()
    }

    /// The source of a link, with its arrivals scripted.
    fn source(&self, link: &Link) -> Source {
        let mut gaps = Identity::new(self.seed, 0, &link.name, false).stream(Purpose::Arrivals);
        let previous = [0].iter().chain(&link.arrivals);
        for (now, before) in link.arrivals.iter().zip(previous) {
            gaps.script.push_back(1000 * (now - before) as u64);
        }
        Source::new(&link.settings, false, gaps)
    }

    pub fn simulation<'a>(&self, network: &'a Network) -> Simulation<'a> {
        let mut simulation = Simulation::new(network, self.seed, 0);
        let hops = network.hops().iter().enumerate();
        for (index, hop) in hops.filter(|(_, hop)| hop.step == 0 && !hop.is_reverse) {
            let link = &self.links[hop.link];
            let contender = network.layout.plans[index].contender;
            on_engine!(&mut simulation.engine, engine => {
                engine.contenders[contender].random.script.extend(&link.backoffs);
                let losses = link.losses.iter().map(|&lost| u64::from(lost));
                engine.flows[index].upper.noise.script.extend(losses);
                for end in engine.endpoints.iter_mut().filter(|end| end.hop.index() == index) {
                    end.source = self.source(link);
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
