//! Which links contend with which, once ranges and channels are applied to a topology.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dcf_graph::{Graph, GraphError, MAX_EDGES, Positions, pairs_within};
use dcf_models::exact::{Boe, Budget, Solver, TooWide};

use crate::Error;
use crate::error::{At, Result, refuse};
use crate::scenario::topology::{LinkIndex, Source, Topology};

pub type Pair = (usize, usize);

/// Where the stations are, and which of them hear each other.
#[derive(Debug, Clone)]
pub struct Site {
    /// Station 2i is the sender of link i, and 2i + 1 its receiver.
    pub stations: Vec<(f64, f64)>,
    pub in_range: Vec<(u32, u32)>,
}

impl Site {
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (self.stations[a], self.stations[b]);
        (a.0 - b.0).hypot(a.1 - b.1)
    }
}

#[derive(Debug)]
pub struct Layout {
    /// The senders that sense each other.
    pub graph: Graph,
    /// Pairs of links that interfere although their senders do not sense each other; sorted.
    pub hidden: Vec<Pair>,
    /// For drawing.
    pub coordinates: Option<Vec<(f64, f64)>>,
    pub site: Option<Site>,
    /// For each link, those that it is hidden from. Empty if there are no hidden pairs.
    hidden_from: Vec<Vec<usize>>,
    budget: Budget,
    solver: OnceLock<Result<Solver, TooWide>>,
    boe: OnceLock<Boe>,
}

impl Layout {
    fn of(graph: Graph, mut hidden: Vec<Pair>, budget: Budget) -> Self {
        hidden
            .iter_mut()
            .for_each(|(a, b)| (*a, *b) = (*a.min(b), *a.max(b)));
        hidden.sort_unstable();
        hidden.dedup();
        let mut hidden_from = vec![Vec::new(); if hidden.is_empty() { 0 } else { graph.len() }];
        for &(a, b) in &hidden {
            hidden_from[a].push(b);
            hidden_from[b].push(a);
        }
        Self {
            hidden_from,
            graph,
            hidden,
            coordinates: None,
            site: None,
            budget,
            solver: OnceLock::new(),
            boe: OnceLock::new(),
        }
    }

    fn new(topology: &Topology, sense_range: f64, budget: Budget) -> Result<Self> {
        let (graph, coordinates) = match &topology.source {
            Source::Positions(positions) => {
                return Self::from_positions(positions, sense_range, budget);
            }
            Source::Graph(graph) => (graph.clone(), None),
            Source::Builtin(name) => match dcf_graph::builtin(name).at("topology")? {
                Some(builtin) => (builtin.graph, builtin.coordinates),
                None => refuse!("topology: `{name}` is not a built-in name"),
            },
        };
        let hidden = LinkIndex::new(graph.names())
            .pairs(&topology.hidden)
            .at("topology.hidden")?;
        if let Some(at) = hidden.iter().position(|&(a, b)| graph.has_edge(a, b)) {
            let (a, b) = &topology.hidden[at];
            refuse!(
                "topology.hidden: [{a}, {b}] is also an edge, so its senders do hear each other; keep one of the two"
            );
        }
        Ok(Self {
            coordinates,
            ..Self::of(graph, hidden, budget)
        })
    }

    fn from_positions(positions: &Positions, sense_range: f64, budget: Budget) -> Result<Self> {
        let stations = positions.ends().as_flattened().to_vec();
        let senders: Vec<_> = stations.iter().copied().step_by(2).collect();
        let within = |points: &[(f64, f64)], limit| {
            let pairs = pairs_within(points, sense_range, limit);
            pairs
                .ok_or(GraphError::TooManyEdges)
                .at("topology.positions")
        };
        let edges = within(&senders, MAX_EDGES)?
            .into_iter()
            .map(|(a, b)| (a as usize, b as usize));
        let graph = Graph::new(positions.names().to_vec(), edges).map_err(Error::input)?;
        let in_range = within(&stations, 4 * MAX_EDGES + graph.len())?;
        let sender_and_receiver = in_range.iter().filter(|(a, b)| a % 2 != b % 2);
        let links = sender_and_receiver.map(|&(a, b)| (a as usize / 2, b as usize / 2));
        let hidden = links
            .filter(|&(a, b)| a != b && !graph.has_edge(a, b))
            .collect();
        Ok(Self {
            coordinates: Some(senders),
            site: Some(Site { stations, in_range }),
            ..Self::of(graph, hidden, budget)
        })
    }

    /// The layout in which only links on the same channel hear each other.
    pub fn on_channels(&self, channel: impl Fn(usize) -> u32) -> Result<Self> {
        let same = |&(a, b): &Pair| channel(a) == channel(b);
        let graph = Graph::new(self.names().to_vec(), self.graph.edges().filter(same));
        let hidden = self.hidden.iter().copied().filter(same).collect();
        let mut site = self.site.clone();
        if let Some(site) = &mut site {
            site.in_range
                .retain(|&(a, b)| same(&(a as usize / 2, b as usize / 2)));
        }
        Ok(Self {
            coordinates: self.coordinates.clone(),
            site,
            ..Self::of(graph.map_err(Error::input)?, hidden, self.budget)
        })
    }

    pub fn names(&self) -> &[String] {
        self.graph.names()
    }

    pub fn hidden_from(&self, link: usize) -> &[usize] {
        self.hidden_from.get(link).map_or(&[], Vec::as_slice)
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Every pair of links of which any two stations hear each other, perhaps more than once.
    pub fn interfering(&self) -> Box<dyn Iterator<Item = Pair> + '_> {
        match &self.site {
            None => Box::new(self.graph.edges().chain(self.hidden.iter().copied())),
            Some(site) => {
                let links = site
                    .in_range
                    .iter()
                    .map(|&(a, b)| (a as usize / 2, b as usize / 2));
                Box::new(links.filter(|(a, b)| a != b))
            }
        }
    }

    /// The graph with the hidden pairs as edges too.
    pub fn conflicts(&self) -> Result<Graph> {
        let pairs = self.graph.edges().chain(self.hidden.iter().copied());
        Graph::new(self.names().to_vec(), pairs).at("topology")
    }

    /// Planned once, however many sweep points share this layout.
    pub fn solver(&self) -> Result<&Solver> {
        let solver = self
            .solver
            .get_or_init(|| Solver::new(&self.graph, self.budget));
        solver.as_ref().map_err(|error| {
            Error::input(format!(
                "{error} (`--set run.memory_budget_mib=N`, `run --models ideal`)"
            ))
        })
    }

    pub fn boe(&self) -> Result<&Boe> {
        let solver = self.solver()?;
        Ok(self.boe.get_or_init(|| solver.boe()))
    }
}

type Recipe = (Arc<Topology>, f64, Budget);

/// The layouts used last, so that sweep points share a graph and its solver.
#[derive(Debug, Default)]
pub struct Layouts(Mutex<Vec<(Recipe, Arc<Layout>)>>);

impl Layouts {
    const KEPT: usize = 16;
    /// A solver for more links may be large, so only the newest such layout is kept.
    const SMALL: usize = 100;

    pub fn get(
        &self,
        topology: &Arc<Topology>,
        sense_range: f64,
        budget: Budget,
    ) -> Result<Arc<Layout>> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let same = |(other, range, bytes): &Recipe| {
            Arc::ptr_eq(other, topology) && *range == sense_range && bytes.bytes() == budget.bytes()
        };
        if let Some((_, layout)) = kept().iter().find(|(recipe, _)| same(recipe)) {
            return Ok(layout.clone());
        }
        let layout = Arc::new(Layout::new(topology, sense_range, budget)?);
        let mut kept = kept();
        kept.retain(|(_, layout)| layout.graph.len() <= Self::SMALL);
        kept.insert(0, ((topology.clone(), sense_range, budget), layout.clone()));
        kept.truncate(Self::KEPT);
        Ok(layout)
    }
}
