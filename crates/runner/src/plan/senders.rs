//! The contention graph of a network of stations. Its vertices are the senders: the contenders
//! that have data to send.

use std::collections::HashMap;

use dcf_graph::{Graph, GraphError, MAX_EDGES};
use dcf_mac::RateControl;
use dcf_phy::{AccessCategory, Width};
use dcf_radio::Arrival;

use super::air::Air;
use super::link::Link;
use super::roster::Roster;
use super::sinr::Heard;
use crate::error::{At, Result};

#[derive(Debug, Clone)]
pub struct Sender {
    pub station: usize,
    /// The links whose data it sends, its own or relayed.
    pub links: Vec<usize>,
}

/// Each link has a sender of its own.
pub fn of_owning_links(roster: &Roster) -> Vec<Sender> {
    let sender = |link| Sender {
        station: roster.source(link),
        links: vec![link],
    };
    (0..roster.routes.len()).map(sender).collect()
}

/// The senders with their names, in the order of their first links.
pub fn of_links(roster: &Roster, links: &[Link]) -> (Vec<Sender>, Vec<String>) {
    if !roster.has_named_stations {
        return (of_owning_links(roster), roster.link_names.clone());
    }
    let mut places: HashMap<(usize, AccessCategory), usize> = HashMap::new();
    let mut senders: Vec<Sender> = Vec::new();
    let mut contenders = vec![0; roster.stations.len()];
    for (link, settings) in links.iter().enumerate() {
        for (station, _) in roster.hops(link) {
            let at = *places
                .entry((station, settings.mac.category))
                .or_insert(senders.len());
            if at == senders.len() {
                let links = Vec::new();
                senders.push(Sender { station, links });
                contenders[station] += 1;
            }
            senders[at].links.push(link);
        }
    }
    let name = |sender: &Sender| {
        let name = &roster.stations[sender.station].name;
        match contenders[sender.station] {
            1 => name.clone(),
            _ => format!("{name} ({})", links[sender.links[0]].mac.category),
        }
    };
    let names = senders.iter().map(name).collect();
    (senders, names)
}

/// What the graph is made from. Without `links`, the radio is not the one in dBm.
pub struct Neighbourhoods<'a> {
    roster: &'a Roster,
    air: &'a Air,
    senders: &'a [Sender],
    links: &'a [Link],
    /// For each station, its senders.
    at_station: Vec<Vec<usize>>,
    /// For each station, those that it hears, where the air lists pairs.
    neighbours: Vec<Vec<usize>>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(roster: &'a Roster, air: &'a Air, senders: &'a [Sender], links: &'a [Link]) -> Self {
        let mut at_station = vec![Vec::new(); roster.stations.len()];
        for (at, sender) in senders.iter().enumerate() {
            at_station[sender.station].push(at);
        }
        let mut neighbours = vec![Vec::new(); roster.stations.len()];
        for (a, b) in air.listed() {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        Self {
            roster,
            air,
            senders,
            links,
            at_station,
            neighbours,
        }
    }

    /// The senders of these stations.
    fn senders_of(&self, stations: impl Iterator<Item = usize>) -> Vec<usize> {
        stations
            .flat_map(|station| &self.at_station[station])
            .copied()
            .collect()
    }

    /// The senders that hold `sender` back while they send.
    fn deferred_to(&self, sender: &Sender) -> Vec<usize> {
        let own = sender.station;
        let with_own =
            |others: &mut dyn Iterator<Item = usize>| self.senders_of(others.chain([own]));
        match self.air {
            Air::Everyone(channels) => {
                let shares_channel =
                    |&at: &usize| channels[self.senders[at].station] == channels[own];
                (0..self.senders.len()).filter(shares_channel).collect()
            }
            Air::Sinr(sinr) => {
                let widths = sender.links.iter().map(|&link| self.links[link].width());
                let widest = widths.max().unwrap_or(Width::Mhz20);
                let blocks = |signal: &&Heard| sinr.defers(own, signal.transmitter, widest);
                let loud = sinr
                    .heard_by(own)
                    .iter()
                    .filter(|signal| self.sends(signal))
                    .filter(blocks);
                with_own(&mut loud.map(|signal| signal.transmitter))
            }
            _ => with_own(&mut self.neighbours[own].iter().copied()),
        }
    }

    fn sends(&self, signal: &Heard) -> bool {
        !self.at_station[signal.transmitter].is_empty()
    }

    /// The senders that spoil a hop of `link` if they overlap it. In dBm, those are the ones that
    /// its receiver locks onto, and those that leave too little SINR for any rate that it may use.
    fn harmful_to(&self, link: usize, hop: (usize, usize)) -> Vec<usize> {
        let (_, to) = hop;
        let Air::Sinr(sinr) = self.air else {
            return self.senders_of(self.neighbours[to].iter().copied());
        };
        let link = &self.links[link];
        let slowest = match link.mac.rate_control {
            RateControl::Minstrel => link.mac.phy.ladder()[0],
            _ => link.steady_phy.data_mode(),
        };
        let needed = sinr.decoder.threshold(slowest);
        let wanted = sinr.wanted(self.roster, hop, link.width());
        let Some(wanted) = wanted.filter(|wanted| wanted.can_lock()) else {
            return Vec::new();
        };
        let spoils = |other: Arrival| {
            let takes_lock = other.can_lock() && !other.is_ignored();
            takes_lock || (wanted.snr() >= needed && wanted.sinr_beside(other) < needed)
        };
        let signals = sinr.heard_by(to).iter().filter(|signal| self.sends(signal));
        let harmful = signals.filter(|&&signal| sinr.arrivals(to, signal).any(spoils));
        self.senders_of(harmful.map(|signal| signal.transmitter))
    }

    /// Two senders are joined if either defers to the other.
    pub fn graph(&self, names: Vec<String>) -> Result<Graph> {
        let is_symmetric = self.air.sinr().is_none();
        let most = if is_symmetric {
            MAX_EDGES
        } else {
            2 * MAX_EDGES
        };
        let mut edges = Vec::new();
        for (at, sender) in self.senders.iter().enumerate() {
            let is_new = |&other: &usize| other > at || (other < at && !is_symmetric);
            edges.extend(
                self.deferred_to(sender)
                    .into_iter()
                    .filter(is_new)
                    .map(|other| (at, other)),
            );
            if edges.len() > most {
                return Err(GraphError::TooManyEdges).at("topology");
            }
        }
        Graph::new(names, edges).at("topology")
    }

    /// The pairs of senders of which one spoils the other's frames, although neither defers.
    pub fn hidden(&self, graph: &Graph) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for (at, sender) in self.senders.iter().enumerate() {
            for &link in &sender.links {
                for hop in self
                    .roster
                    .hops(link)
                    .filter(|&(from, _)| from == sender.station)
                {
                    let harmful = self.harmful_to(link, hop).into_iter();
                    let hidden = harmful.filter(|&other| other != at && !graph.has_edge(at, other));
                    pairs.extend(hidden.map(|other| (at, other)));
                }
            }
        }
        pairs
    }
}
