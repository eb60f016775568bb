//! Assigning channels so as to lift the worst link first, and then the total.
//!
//! Links on different channels do not hear each other, so an assignment is judged by the BoE
//! shares of the graph that keeps only the edges within a channel. Among assignments that tie,
//! the one with the more even shares is preferred.

mod colouring;
mod exhaustive;
mod search;

use std::num::NonZeroUsize;

use dcf_graph::Graph;

use crate::exact::{Budget, TooWide};
use exhaustive::Exhaustive;
use search::Search;

/// Shares that differ by less than this are equal.
const TIE: f64 = 1e-9;
/// The steps that all exhaustive searches together may take.
const EXHAUSTIVE_WORK: f64 = 5e8;

/// A channel for each link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Assignment {
    /// Each link's channel, counted from 0.
    pub channels: Vec<usize>,
    /// Each link's BoE share on its channel.
    pub shares: Vec<f64>,
    /// Whether it is proven that no assignment has a better worst link, or the same worst link
    /// and a higher total. If not, part of the graph was left to the local search.
    pub optimal: bool,
}

impl Assignment {
    fn set(&mut self, links: &[usize], channels: &[usize], shares: &[f64]) {
        for (at, &link) in links.iter().enumerate() {
            self.channels[link] = channels[at];
            self.shares[link] = shares[at];
        }
    }
}

/// Assigns `count` channels. Components of up to 16 links are searched exhaustively, and larger
/// ones by a local search that `seed` fixes. The work is bounded by a count, not by a clock.
///
/// Fails only if the links that first share a channel are too wide a graph for `budget`.
pub fn assign(
    graph: &Graph,
    count: NonZeroUsize,
    seed: u64,
    budget: Budget,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Assignment, TooWide> {
    let count = count.get();
    let mut assignment = Assignment {
        channels: colouring::fewest_conflicts(graph, count),
        shares: vec![1.0; graph.len()],
        optimal: true,
    };
    let channels = &assignment.channels;
    let has_conflict = |&l: &usize| graph.neighbours(l).any(|o| channels[o] == channels[l]);
    let mut parts = graph.components();
    parts.retain(|part| part.iter().any(has_conflict));
    parts.sort_by_key(Vec::len);
    let mut work = 0.0;
    let is_affordable = |part: &&Vec<usize>| {
        work += exhaustive::work(part.len(), count);
        work <= EXHAUSTIVE_WORK
    };
    let (small, large) = parts.split_at(parts.iter().take_while(is_affordable).count());
    let exhaustive = |part: &[usize]| Exhaustive::new(&graph.subgraph(part), count);

    // The worst link anywhere sets the floor above which every component may seek its total.
    let best_worsts = small.iter().map(|part| exhaustive(part).best_worst());
    let mut floor = best_worsts.fold(1.0, f64::min);
    if !large.is_empty() {
        let mut links = large.concat();
        links.sort_unstable();
        let start = links.iter().map(|&link| channels[link]).collect();
        let rest = graph.subgraph(&links);
        let mut search = Search::new(&rest, start, count, seed, budget)?;
        if count > 1 {
            search.run(floor, progress);
            assignment.optimal = search.worst() >= 1.0;
        }
        floor = floor.min(search.worst());
        assignment.set(&links, &search.channels, &search.shares);
    }
    for part in small {
        let (channels, shares) = exhaustive(part).best_total(floor);
        assignment.set(part, &channels, &shares);
    }
    progress(search::PROGRESS_STEPS, search::PROGRESS_STEPS);
    Ok(assignment)
}
