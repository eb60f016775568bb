//! From a point to the engine's networks: who hears whom, in parts that can run apart.

use std::collections::HashMap;

use dcf_mac::{Decibels, Network, NetworkBuilder, Reception, StationId, StationSettings};
use dcf_phy::{Band, Width};

use crate::error::{Error, Result};
use crate::plan::{Air, Point, Ranges, Sinr};
use crate::scenario::keyword::Neighbours;

/// Stations closer than this are taken to be this far apart, so that power stays finite.
const CLOSEST_M: f64 = 0.01;

/// Links that no other link hears.
#[derive(Clone)]
pub struct Part {
    /// The point's index of each of the network's links.
    pub links: Vec<usize>,
    /// The point's index of each of the network's stations.
    pub stations: Vec<usize>,
    ids: Vec<StationId>,
    pub network: Network,
}

impl Part {
    /// The network's name for one of the point's stations.
    pub fn id_of(&self, station: usize) -> Option<StationId> {
        let at = self.stations.iter().position(|&other| other == station)?;
        Some(self.ids[at])
    }

    /// The point's index of one of the network's stations.
    pub fn station(&self, id: StationId) -> usize {
        self.stations[id.index()]
    }
}

struct Draft {
    links: Vec<usize>,
    stations: Vec<usize>,
    ids: Vec<StationId>,
    builder: NetworkBuilder,
}

struct Drafts<'a> {
    point: &'a Point,
    /// For each station. Empty among the bare links of a graph.
    cells: Vec<usize>,
    drafts: Vec<Draft>,
    /// For each station that sends, its part and its name there.
    places: Vec<Option<(usize, StationId)>>,
}

impl Drafts<'_> {
    fn station_settings(&self, station: usize, band: Band) -> StationSettings {
        let (point, sinr) = (self.point, self.point.layout.air.sinr());
        let mut settings = point.stations[station].overheads.settings();
        settings.scheduler = point.stations[station].scheduler;
        settings.radio = sinr.map(|sinr| sinr.settings(station));
        settings.cell = self.cells.get(station).map(|&cell| cell as u32);
        settings.is_ap = point.roster().stations[station].is_ap();
        if let Some(beacons) = &mut settings.beacons {
            beacons.channel = point.channel_in(band, station);
        }
        settings
    }

    fn add_part(&mut self, links: Vec<usize>) {
        let (point, part) = (self.point, self.drafts.len());
        let mut builder = NetworkBuilder::new(point.links[links[0]].profile);
        if let Some(sinr) = point.layout.air.sinr() {
            builder.set_fading(sinr.fading);
            builder.set_decoder(sinr.decoder);
        }
        let mut stations = Vec::new();
        let mut ids = Vec::new();
        for &link in &links {
            let (name, mac, route) = (
                point.name(link),
                point.links[link].mac,
                &point.roster().routes[link],
            );
            let owned = (!point.roster().has_named_stations).then(|| builder.add_link(name, mac));
            let ends = owned.and_then(|link| builder.ends(link));
            let mut on_route = Vec::new();
            for (step, &station) in route.iter().enumerate() {
                let settings = self.station_settings(station, mac.phy.band());
                let (_, id) = *self.places[station].get_or_insert_with(|| {
                    let id = match ends {
                        Some(ends) => {
                            builder.set_station(ends[step], settings);
                            ends[step]
                        }
                        None => builder.add_station(point.station_name(station), settings),
                    };
                    stations.push(station);
                    ids.push(id);
                    (part, id)
                });
                on_route.push(id);
            }
            if owned.is_none() {
                builder.add_route(name, mac, &on_route);
            }
        }
        self.drafts.push(Draft {
            links,
            stations,
            ids,
            builder,
        });
    }

    /// Puts the access points that only send beacons with the links that hear them.
    fn add_idle_access_points(&mut self) {
        let point = self.point;
        let is_idle = |&at: &usize| point.layout.is_active[at] && self.places[at].is_none();
        let idle = Vec::from_iter((0..self.places.len()).filter(is_idle));
        if idle.is_empty() {
            return;
        }
        let groups = point.roster().groups(point.layout.couplings());
        let group_of = |(part, draft): (usize, &Draft)| (groups[draft.stations[0]], part);
        let parts: HashMap<_, _> = self.drafts.iter().enumerate().map(group_of).collect();
        for station in idle {
            let Some(&part) = parts.get(&groups[station]) else {
                continue;
            };
            let band = point.links[self.drafts[part].links[0]].mac.phy.band();
            let settings = self.station_settings(station, band);
            let draft = &mut self.drafts[part];
            let id = draft
                .builder
                .add_station(point.station_name(station), settings);
            draft.stations.push(station);
            draft.ids.push(id);
            self.places[station] = Some((part, id));
        }
    }

    /// The builder that has both stations, and their names in it.
    fn find(&mut self, a: usize, b: usize) -> Option<(&mut NetworkBuilder, StationId, StationId)> {
        let ((part, a), (_, b)) = (self.places[a]?, self.places[b]?);
        Some((&mut self.drafts[part].builder, a, b))
    }

    fn hear(&mut self, listener: usize, transmitter: usize, reception: Reception) {
        if let Some((builder, listener, transmitter)) = self.find(listener, transmitter) {
            builder.hear_station(listener, transmitter, reception);
        }
    }

    fn join(&mut self, a: usize, b: usize, reception: Reception) {
        self.hear(a, b, reception);
        self.hear(b, a, reception);
    }

    /// Link i owns stations 2i and 2i + 1.
    fn wire_graph(&mut self) {
        const ENDS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let point = self.point;
        let (graph, hidden) = (&point.layout.graph, &point.layout.hidden);
        let reception = |link: usize| match point.links[link].neighbours {
            Neighbours::Decode => Reception::DECODED,
            Neighbours::Sense => Reception::SENSED,
        };
        // A clique is joined in one call, which spares the engine a list of all its pairs.
        let mut is_joined = vec![false; point.links.len()];
        for Draft {
            links,
            ids,
            builder,
            ..
        } in &mut self.drafts
        {
            let is_like_all = |&link: &usize| {
                graph.degree(link) + 1 == links.len() && reception(link) == reception(links[0])
            };
            if links.len() > 1 && links.iter().all(is_like_all) {
                builder.join_all(ids, reception(links[0]));
                links.iter().for_each(|&link| is_joined[link] = true);
            }
        }
        for (link, settings) in point.links.iter().enumerate() {
            // With capture, the partner is exactly strong enough to survive any neighbour.
            let power = settings.mac.capture.unwrap_or(Decibels::ZERO);
            self.join(2 * link, 2 * link + 1, Reception::DECODED.with_power(power));
        }
        let edges = graph
            .edges()
            .filter(|&(a, _)| !is_joined[a])
            .map(|pair| (pair, &ENDS[..]));
        for ((a, b), ends) in edges.chain(hidden.iter().map(|&pair| (pair, &ENDS[1..]))) {
            for (listener, transmitter) in [(a, b), (b, a)] {
                for (own_end, other_end) in ends {
                    self.hear(
                        2 * listener + own_end,
                        2 * transmitter + other_end,
                        reception(listener),
                    );
                }
            }
        }
    }

    fn wire_ranges(&mut self, ranges: &Ranges) {
        let point = self.point;
        for (a, b) in point.layout.air.listed() {
            let distance = point.roster().distance(a, b);
            let closeness = ranges.sense_m / distance.max(CLOSEST_M);
            let power = Decibels::new(10.0 * ranges.path_loss_exponent * closeness.log10());
            let reception = match distance <= ranges.decode_m {
                true => Reception::DECODED,
                false => Reception::SENSED,
            };
            self.join(a, b, reception.with_power(power));
        }
    }

    fn wire_sinr(&mut self, sinr: &Sinr) {
        let point = self.point;
        for listener in 0..self.places.len() {
            for &signal in sinr.heard_by(listener) {
                let Some((builder, to, from)) = self.find(listener, signal.transmitter) else {
                    continue;
                };
                builder.add_signal(to, from, signal.power);
                let beacons = point.stations[signal.transmitter].overheads.beacons;
                let own = sinr.widths(signal.transmitter).iter().copied();
                for width in own.chain(beacons.map(|_| Width::Mhz20)) {
                    let power = sinr.power(listener, signal, width);
                    if power != signal.power {
                        builder.set_signal_at_width(to, from, width, power);
                    }
                }
            }
        }
    }

    fn wire(&mut self) {
        let air = &self.point.layout.air;
        match air {
            Air::Graph => self.wire_graph(),
            Air::Everyone(_) => {
                for draft in &mut self.drafts {
                    draft.builder.join_all(&draft.ids, Reception::DECODED);
                }
            }
            Air::Pairs(_) => air
                .listed()
                .for_each(|(a, b)| self.join(a, b, Reception::DECODED)),
            Air::Ranges(ranges, _) => self.wire_ranges(ranges),
            Air::Sinr(sinr) => self.wire_sinr(sinr),
        }
    }
}

pub fn split(point: &Point) -> Result<Vec<Part>> {
    split_with(point, |_| {})
}

/// `prepare` has the last word on each part's builder.
pub fn split_with(point: &Point, prepare: fn(&mut NetworkBuilder)) -> Result<Vec<Part>> {
    let mut all = Drafts {
        point,
        cells: match point.roster().has_named_stations || point.layout.air.sinr().is_some() {
            true => point.roster().service_sets(),
            false => Vec::new(),
        },
        drafts: Vec::new(),
        places: vec![None; point.stations.len()],
    };
    point
        .layout
        .parts()
        .into_iter()
        .for_each(|links| all.add_part(links));
    all.add_idle_access_points();
    all.wire();
    for (&(station, category), &contention) in &point.contenders {
        if let Some((part, id)) = all.places[station] {
            all.drafts[part]
                .builder
                .set_contention(id, category, contention);
        }
    }
    let build = |mut draft: Draft| {
        prepare(&mut draft.builder);
        Ok(Part {
            links: draft.links,
            stations: draft.stations,
            ids: draft.ids,
            network: draft.builder.build().map_err(Error::input)?,
        })
    };
    all.drafts.into_iter().map(build).collect()
}
