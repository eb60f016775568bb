//! The tree decomposition that an elimination order implies.

use dcf_graph::Graph;
use fixedbitset::FixedBitSet;

/// Eliminates links on paper. Here a link is known by its position in the order.
pub(super) struct Separators {
    /// Each link's neighbours that are eliminated after it, ascending.
    later: Vec<Vec<u32>>,
    /// What each link's separator inherits from its children's.
    inherited: Vec<Vec<u32>>,
    /// Each link's place in the separator last passed to `conflicts`, if it is in it.
    place: Vec<u32>,
}

impl Separators {
    pub(super) fn new(graph: &Graph, order: &[usize]) -> Self {
        let mut position = vec![0; order.len()];
        for (at, &link) in order.iter().enumerate() {
            position[link] = at;
        }
        let mut later = vec![Vec::new(); order.len()];
        for (at, &link) in order.iter().enumerate() {
            for other in graph.neighbours(link).filter(|&o| position[o] < at) {
                later[position[other]].push(at as u32);
            }
        }
        Self {
            later,
            inherited: vec![Vec::new(); order.len()],
            place: vec![0; order.len()],
        }
    }

    /// Eliminates the next link, `at`, and returns the links on which its table depends,
    /// ascending. The first of them is its parent.
    pub(super) fn eliminate(&mut self, at: usize) -> Vec<u32> {
        let mut separator = std::mem::take(&mut self.inherited[at]);
        separator.extend(&self.later[at]);
        separator.sort();
        separator.dedup();
        if let Some((&parent, rest)) = separator.split_first() {
            self.inherited[parent as usize].extend(rest);
        }
        separator
    }

    /// For each member of `separator`, whether it is a neighbour of the link `at`.
    pub(super) fn silenced_by(&self, at: usize, separator: &[u32]) -> Vec<bool> {
        let is_neighbour = |link| self.later[at].binary_search(link).is_ok();
        separator.iter().map(is_neighbour).collect()
    }

    /// The adjacency matrix of `separator`, indexed by place in it.
    pub(super) fn conflicts(&mut self, separator: &[u32]) -> Vec<FixedBitSet> {
        for (place, &link) in separator.iter().enumerate() {
            self.place[link as usize] = place as u32;
        }
        let mut matrix = vec![FixedBitSet::with_capacity(separator.len()); separator.len()];
        for (a, &link) in separator.iter().enumerate() {
            for other in &self.later[link as usize] {
                let b = self.place[*other as usize] as usize;
                if separator.get(b) == Some(other) {
                    matrix[a].insert(b);
                    matrix[b].insert(a);
                }
            }
        }
        matrix
    }
}
