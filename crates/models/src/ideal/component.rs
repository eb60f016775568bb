//! A connected part of a network, laid out for the engine.

use std::ops::Range;

use dcf_graph::Graph;

use super::engine::Means;

/// One link of a [`Component`].
#[derive(Debug, Clone)]
pub(super) struct Member {
    /// Its index in the whole network.
    pub(super) index: usize,
    pub(super) name: String,
    pub(super) means: Means,
    /// Its rows of [`Component::neighbours`].
    pub(super) neighbours: Range<u32>,
}

/// Links in breadth-first order, which puts neighbours close together in memory. On a large
/// network the engine's time goes mostly on cache misses.
#[derive(Debug, Clone, Default)]
pub(super) struct Component {
    pub(super) members: Vec<Member>,
    /// Every member's neighbours in turn, as positions in `members`.
    neighbours: Vec<u32>,
}

impl Component {
    pub(super) fn split(graph: &Graph, means: &[Means]) -> Vec<Self> {
        let mut positions: Vec<Option<u32>> = vec![None; graph.len()];
        let mut components = Vec::new();
        for first in 0..graph.len() {
            if positions[first].is_some() {
                continue;
            }
            positions[first] = Some(0);
            let mut order = vec![first];
            let mut part = Self::default();
            while let Some(&index) = order.get(part.members.len()) {
                let start = part.neighbours.len() as u32;
                part.neighbours
                    .extend(graph.neighbours(index).map(|neighbour| {
                        *positions[neighbour].get_or_insert_with(|| {
                            order.push(neighbour);
                            order.len() as u32 - 1
                        })
                    }));
                part.members.push(Member {
                    index,
                    name: graph.names()[index].clone(),
                    means: means[index],
                    neighbours: start..part.neighbours.len() as u32,
                });
            }
            components.push(part);
        }
        components
    }

    #[inline]
    pub(super) fn neighbours(&self, rows: &Range<u32>) -> impl Iterator<Item = usize> + use<'_> {
        let rows = &self.neighbours[rows.start as usize..rows.end as usize];
        rows.iter().map(|&position| position as usize)
    }
}
