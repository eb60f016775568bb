//! Which senders contend with which, and which are hidden from each other.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use dcf_graph::Graph;
use dcf_models::exact::{Boe, Budget, Solver, TooWide};

use super::air::Air;
use super::link::Link;
use super::roster::Roster;
use super::senders::{self, Neighbourhoods, Sender};
use crate::error::{At, Error, Result};
use crate::scenario::keys::Key;

/// Two senders.
pub type Pair = (usize, usize);

#[derive(Debug)]
pub struct Layout {
    pub roster: Arc<Roster>,
    pub air: Air,
    /// The vertices of the graph. A link that owns its stations has the sender of its own index.
    pub senders: Vec<Sender>,
    /// The senders that defer to each other.
    pub graph: Graph,
    /// The senders that interfere although neither defers to the other; sorted.
    pub hidden: Vec<Pair>,
    /// Where to draw each sender.
    pub coordinates: Option<Vec<(f64, f64)>>,
    /// For each station, whether it ever sends: a link passes it, or it has beacons.
    pub is_active: Vec<bool>,
    /// For each link, the sender at its source.
    sender_of: Vec<usize>,
    /// For each sender, those that it is hidden from. Empty if there are no hidden pairs.
    hidden_from: Vec<Vec<usize>>,
    budget: Budget,
    solver: OnceLock<Result<Solver, TooWide>>,
    boe: OnceLock<Boe>,
}

impl Layout {
    fn new(
        roster: Arc<Roster>,
        air: Air,
        senders: Vec<Sender>,
        graph: Graph,
        mut hidden: Vec<Pair>,
        budget: Budget,
    ) -> Self {
        for (a, b) in &mut hidden {
            (*a, *b) = (*a.min(b), *a.max(b));
        }
        hidden.sort_unstable();
        hidden.dedup();
        let mut hidden_from = vec![Vec::new(); if hidden.is_empty() { 0 } else { graph.len() }];
        for &(a, b) in &hidden {
            hidden_from[a].push(b);
            hidden_from[b].push(a);
        }
        let mut sender_of = vec![0; roster.routes.len()];
        for (at, sender) in senders.iter().enumerate() {
            let starting_here = sender
                .links
                .iter()
                .filter(|&&link| roster.source(link) == sender.station);
            starting_here.for_each(|&link| sender_of[link] = at);
        }
        let place = |sender: &Sender| {
            roster.stations[sender.station]
                .place
                .map(|place| (place.x, place.y))
        };
        Self {
            coordinates: senders.iter().map(place).collect(),
            is_active: roster.in_use(),
            roster,
            air,
            senders,
            graph,
            hidden,
            sender_of,
            hidden_from,
            budget,
            solver: OnceLock::new(),
            boe: OnceLock::new(),
        }
    }

    /// For links that own their stations and are the vertices of `graph`.
    pub(super) fn of_graph(
        roster: Arc<Roster>,
        graph: Graph,
        hidden: Vec<Pair>,
        budget: Budget,
    ) -> Self {
        let senders = senders::of_owning_links(&roster);
        Self::new(roster, Air::Graph, senders, graph, hidden, budget)
    }

    /// `links` may be empty if they own their stations and the radio is not the one in dBm.
    pub(super) fn of_air(
        roster: Arc<Roster>,
        air: Air,
        links: &[Link],
        budget: Budget,
    ) -> Result<Self> {
        let (senders, names) = senders::of_links(&roster, links);
        let neighbourhoods = Neighbourhoods::new(&roster, &air, &senders, links);
        let graph = neighbourhoods.graph(names)?;
        let hidden = neighbourhoods.hidden(&graph);
        Ok(Self::new(roster, air, senders, graph, hidden, budget))
    }

    /// The layout in which only stations on the same channel hear each other.
    pub fn on_channels(&self, channels: &[u32]) -> Result<Self> {
        let channel = |sender: usize| channels[self.senders[sender].station];
        let same = |&(a, b): &Pair| channel(a) == channel(b);
        let graph = Graph::new(self.graph.names().to_vec(), self.graph.edges().filter(same));
        let hidden = self.hidden.iter().copied().filter(same).collect();
        let air = self.air.on_channels(channels);
        let (roster, senders) = (self.roster.clone(), self.senders.clone());
        Ok(Self {
            coordinates: self.coordinates.clone(),
            is_active: self.is_active.clone(),
            ..Self::new(
                roster,
                air,
                senders,
                graph.map_err(Error::input)?,
                hidden,
                self.budget,
            )
        })
    }

    pub fn sender_name(&self, sender: usize) -> &str {
        &self.graph.names()[sender]
    }

    pub fn sender_of(&self, link: usize) -> usize {
        self.sender_of[link]
    }

    pub fn hidden_from(&self, sender: usize) -> &[usize] {
        self.hidden_from.get(sender).map_or(&[], Vec::as_slice)
    }

    /// Whether the senders of a `component` of the graph all sense each other.
    pub fn is_clique(&self, component: &[usize]) -> bool {
        let senses_all = |&sender: &usize| self.graph.degree(sender) + 1 == component.len();
        component.iter().all(senses_all)
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Pairs of stations of which one hears the other: enough of them to connect all that do.
    pub fn couplings(&self) -> Box<dyn Iterator<Item = (usize, usize)> + '_> {
        let station = |sender: usize| self.senders[sender].station;
        let is_active = &self.is_active;
        match &self.air {
            Air::Graph => {
                let pairs = self.graph.edges().chain(self.hidden.iter().copied());
                Box::new(pairs.map(move |(a, b)| (station(a), station(b))))
            }
            Air::Everyone(channels) => {
                let mut first_on = HashMap::new();
                let used = (0..channels.len()).filter(move |&station| is_active[station]);
                Box::new(used.map(move |station| {
                    (
                        *first_on.entry(channels[station]).or_insert(station),
                        station,
                    )
                }))
            }
            Air::Pairs(_) | Air::Ranges(..) => Box::new(
                self.air
                    .listed()
                    .filter(move |&(a, b)| is_active[a] && is_active[b]),
            ),
            Air::Sinr(sinr) => {
                let of = |listener| {
                    sinr.heard_by(listener)
                        .iter()
                        .map(move |signal| (signal.transmitter, listener))
                };
                Box::new((0..is_active.len()).flat_map(of))
            }
        }
    }

    /// The links, in groups that no link outside them hears.
    pub fn parts(&self) -> Vec<Vec<usize>> {
        let leaders = self.roster.groups(self.couplings());
        let mut places = HashMap::new();
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for link in 0..self.roster.routes.len() {
            let part = *places
                .entry(leaders[self.roster.source(link)])
                .or_insert(parts.len());
            parts.resize_with(parts.len().max(part + 1), Vec::new);
            parts[part].push(link);
        }
        parts
    }

    /// The graph with the hidden pairs as edges too.
    pub fn conflicts(&self) -> Result<Graph> {
        self.graph_with(&self.hidden)
    }

    pub fn graph_with(&self, more_edges: &[Pair]) -> Result<Graph> {
        let pairs = self.graph.edges().chain(more_edges.iter().copied());
        Graph::new(self.graph.names().to_vec(), pairs).at("topology")
    }

    /// Planned once, however many sweep points share this layout.
    pub fn solver(&self) -> Result<&Solver> {
        let solver = self
            .solver
            .get_or_init(|| Solver::new(&self.graph, self.budget));
        let advised = |error| {
            format!(
                "{error}, or with collisions by `fixed-point`. The budget is {}",
                Key::MemoryBudget
            )
        };
        solver
            .as_ref()
            .map_err(|error| Error::input(advised(error)))
    }

    pub fn boe(&self) -> Result<&Boe> {
        let solver = self.solver()?;
        Ok(self.boe.get_or_init(|| solver.boe()))
    }
}
