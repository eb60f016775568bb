//! Starved links, each with its reason.

use std::cmp::Reverse;

use dcf_graph::Graph;

use crate::exact::Solver;

/// A link with a low BoE share.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Starved {
    /// The link.
    pub link: usize,
    /// Its BoE share.
    pub share: f64,
    /// How many senders fewer the best state has when this link must be one of them. Each one
    /// makes such states rarer by a factor of about c. It is 0 unless the share is 0.
    pub senders_lost: usize,
    /// Neighbours that do not sense each other, and so can overlap and keep its medium busy;
    /// ascending. A link with no share has two or more. One alone means that it is merely
    /// outnumbered.
    pub blockers: Vec<usize>,
}

/// The links whose BoE share is less than `below`: lowest share first, then most senders lost.
pub fn starved_links(solver: &Solver, below: f64) -> Vec<Starved> {
    let graph = solver.graph();
    let splits = solver.plan().boe_splits();
    let shares: Vec<f64> = splits.iter().map(|split| split.share()).collect();
    let best_state = solver.plan().walk_maximum_sets().pick(|first, _| first);
    let explain = |link: usize| {
        let sends = |other: &usize| best_state.binary_search(other).is_ok();
        let mut blockers: Vec<usize> = graph.neighbours(link).filter(sends).collect();
        if blockers.len() < 2 {
            blockers = busiest_compatible_neighbours(graph, link, &shares);
        }
        let split = &splits[link];
        Starved {
            link,
            share: shares[link],
            senders_lost: split.off.size().saturating_sub(split.on.size()),
            blockers,
        }
    };
    let starved = (0..graph.len()).filter(|&link| shares[link] < below);
    let mut starved: Vec<Starved> = starved.map(explain).collect();
    starved.sort_by_key(|link| Reverse(link.senders_lost));
    starved.sort_by(|a, b| a.share.total_cmp(&b.share));
    starved
}

fn busiest_compatible_neighbours(graph: &Graph, link: usize, shares: &[f64]) -> Vec<usize> {
    let mut around: Vec<usize> = graph.neighbours(link).collect();
    around.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let mut chosen = Vec::new();
    for other in around {
        if !chosen.iter().any(|&taken| graph.has_edge(taken, other)) {
            chosen.push(other);
        }
    }
    chosen.sort_unstable();
    chosen
}
