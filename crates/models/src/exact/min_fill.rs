//! The min-fill order: next comes the link whose neighbours lack the fewest edges among them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dcf_graph::Graph;

use crate::cancel;

/// Edge look-ups after which the remaining links are taken as they stand. Only graphs that are
/// very dense, which a sweep serves as well, or hopelessly wide get this far.
const WORK: usize = 40_000_000;

/// `bias` scales each link's fill, so that other biases give other good orders.
pub(super) fn order(graph: &Graph, bias: &[u64]) -> Vec<usize> {
    let mut filled = Filled::new(graph);
    let key = |filled: &Filled, link: usize| {
        let degree = filled.neighbours[link].len() as u64;
        let fill = (degree * degree.saturating_sub(1) / 2).saturating_sub(filled.triangles[link]);
        Reverse((fill * bias[link], degree, link))
    };
    let mut queue: BinaryHeap<_> = (0..graph.len()).map(|link| key(&filled, link)).collect();
    let mut done = vec![false; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    while let Some(entry @ Reverse((_, _, link))) = queue.pop() {
        if done[link] || entry != key(&filled, link) {
            continue;
        }
        cancel::checkpoint();
        done[link] = true;
        order.push(link);
        if filled.work < WORK {
            let changed = filled.eliminate(link);
            queue.extend(changed.into_iter().map(|other| key(&filled, other)));
        }
    }
    order
}

/// The remaining graph with its fill edges. Triangles are kept up to date, not counted anew.
struct Filled {
    neighbours: Vec<Vec<u32>>,
    triangles: Vec<u64>,
    work: usize,
}

impl Filled {
    fn new(graph: &Graph) -> Self {
        let row = |link| graph.neighbours(link).map(|other| other as u32).collect();
        let mut filled = Self {
            neighbours: (0..graph.len()).map(row).collect(),
            triangles: vec![0; graph.len()],
            work: graph
                .edges()
                .map(|(a, b)| graph.degree(a).min(graph.degree(b)))
                .sum(),
        };
        if filled.work < WORK {
            for (a, b) in graph.edges() {
                for third in common(&filled.neighbours[a], &filled.neighbours[b]) {
                    filled.triangles[third] += 1;
                }
            }
        }
        filled
    }

    /// Joins the neighbours of `link` and removes it. Returns the links whose fill changed.
    fn eliminate(&mut self, link: usize) -> Vec<usize> {
        let around: Vec<usize> = self.neighbours[link].iter().map(|&n| n as usize).collect();
        let mut changed = around.clone();
        for (at, &a) in around.iter().enumerate() {
            self.work += at;
            for &b in &around[..at] {
                if self.work < WORK {
                    self.join(a, b, &mut changed);
                }
            }
        }
        for &other in &around {
            if let Ok(at) = self.neighbours[other].binary_search(&(link as u32)) {
                self.neighbours[other].remove(at);
            }
            self.triangles[other] = self.triangles[other].saturating_sub(around.len() as u64 - 1);
        }
        changed.sort_unstable();
        changed.dedup();
        changed
    }

    fn join(&mut self, a: usize, b: usize, changed: &mut Vec<usize>) {
        let Err(at) = self.neighbours[a].binary_search(&(b as u32)) else {
            return;
        };
        self.work += self.neighbours[a].len().min(self.neighbours[b].len());
        for third in common(&self.neighbours[a], &self.neighbours[b]) {
            for corner in [a, b, third] {
                self.triangles[corner] += 1;
            }
            changed.push(third);
        }
        self.neighbours[a].insert(at, b as u32);
        let at = self.neighbours[b].partition_point(|&other| other < a as u32);
        self.neighbours[b].insert(at, a as u32);
    }
}

fn common<'a>(a: &'a [u32], b: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let shared = short.iter().filter(|link| long.binary_search(link).is_ok());
    shared.map(|&link| link as usize)
}
