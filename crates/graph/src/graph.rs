//! The contention graph: a vertex for each link, an edge where two senders sense each other.

use std::collections::HashSet;

/// The most links a graph may have.
pub const MAX_LINKS: usize = 100_000;
/// The most edges a graph may have.
pub const MAX_EDGES: usize = 5_000_000;

/// Why a graph cannot be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// The graph is empty.
    #[error("there are no links; give at least one")]
    NoLinks,
    /// More than [`MAX_LINKS`] links.
    #[error("more than the limit of 100,000 links; split the network")]
    TooManyLinks,
    /// More than [`MAX_EDGES`] edges.
    #[error("more than the limit of 5,000,000 edges; split the network")]
    TooManyEdges,
    /// Two links share a name.
    #[error("two links are named `{0}`; rename one")]
    RepeatedName(String),
    /// An edge joins a link to itself.
    #[error("an edge joins link `{0}` to itself; remove this self-loop")]
    SelfLoop(String),
    /// An edge uses an index past the last link.
    #[error("an edge uses link index {0}, which does not exist; add the link or remove the edge")]
    UnknownIndex(usize),
}

/// An undirected graph of named links, which are indexed from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    names: Vec<String>,
    /// Sorted and free of repeats.
    neighbours: Vec<Vec<u32>>,
}

impl Graph {
    /// Builds a graph. An edge given twice, or in both directions, is one edge.
    pub fn new(
        names: Vec<String>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, GraphError> {
        if names.is_empty() {
            return Err(GraphError::NoLinks);
        }
        if names.len() > MAX_LINKS {
            return Err(GraphError::TooManyLinks);
        }
        let mut seen = HashSet::with_capacity(names.len());
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(GraphError::RepeatedName(name.clone()));
        }
        let mut graph = Self {
            neighbours: vec![Vec::new(); names.len()],
            names,
        };
        for (count, (a, b)) in edges.into_iter().enumerate() {
            if a.max(b) >= graph.len() {
                return Err(GraphError::UnknownIndex(a.max(b)));
            }
            if a == b {
                return Err(GraphError::SelfLoop(graph.names[a].clone()));
            }
            graph.neighbours[a].push(b as u32);
            graph.neighbours[b].push(a as u32);
            // Repeats do not count against the limit, but must not pile up without bound.
            if count % MAX_EDGES == 0 && count > 0 {
                graph.drop_repeats()?;
            }
        }
        graph.drop_repeats()?;
        Ok(graph)
    }

    /// Builds a graph whose links are named 1, 2, …; the edges still use indices from 0.
    pub fn numbered(
        links: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, GraphError> {
        if links > MAX_LINKS {
            return Err(GraphError::TooManyLinks);
        }
        Self::new((1..=links).map(|n| n.to_string()).collect(), edges)
    }

    fn drop_repeats(&mut self) -> Result<(), GraphError> {
        for list in &mut self.neighbours {
            list.sort_unstable();
            list.dedup();
        }
        if self.edge_count() > MAX_EDGES {
            return Err(GraphError::TooManyEdges);
        }
        Ok(())
    }

    /// The number of links.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are no links, which only a [`subgraph`](Self::subgraph) can be.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.neighbours.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// The links' names, by index.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The neighbours of `link`, in ascending order; none if there is no such link.
    pub fn neighbours(&self, link: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.row(link).iter().map(|&other| other as usize)
    }

    /// The number of neighbours of `link`.
    pub fn degree(&self, link: usize) -> usize {
        self.row(link).len()
    }

    /// Whether an edge joins `a` and `b`.
    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        u32::try_from(b).is_ok_and(|b| self.row(a).binary_search(&b).is_ok())
    }

    fn row(&self, link: usize) -> &[u32] {
        self.neighbours.get(link).map_or(&[], Vec::as_slice)
    }

    /// Every edge once, as `(a, b)` with `a < b`, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.len()).flat_map(|a| {
            self.neighbours(a)
                .filter(move |&b| a < b)
                .map(move |b| (a, b))
        })
    }

    /// Whether every link senses every other.
    pub fn is_clique(&self) -> bool {
        self.neighbours
            .iter()
            .all(|list| list.len() + 1 == self.len())
    }

    /// The connected parts, each in ascending order, ordered by their first link.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut parts = self.breadth_first();
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts
    }

    /// The [components](Self::components), each in breadth-first order from its lowest link.
    pub fn breadth_first(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.len()];
        let mut parts = Vec::new();
        for first in 0..self.len() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let mut part = vec![first];
            let mut next = 0;
            while let Some(&link) = part.get(next) {
                next += 1;
                part.extend(
                    self.neighbours(link)
                        .filter(|&n| !std::mem::replace(&mut seen[n], true)),
                );
            }
            parts.push(part);
        }
        parts
    }

    /// The graph on `links` alone, reindexed in ascending order. Unknown indices are left out.
    pub fn subgraph(&self, links: &[usize]) -> Self {
        let mut kept: Vec<usize> = links.iter().copied().filter(|&l| l < self.len()).collect();
        kept.sort_unstable();
        kept.dedup();
        let reindexed = |link| {
            self.neighbours(link)
                .filter_map(|other| kept.binary_search(&other).ok().map(|at| at as u32))
                .collect()
        };
        Self {
            names: kept.iter().map(|&link| self.names[link].clone()).collect(),
            neighbours: kept.iter().map(|&link| reindexed(link)).collect(),
        }
    }
}
