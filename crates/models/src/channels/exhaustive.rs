//! The best assignment of a small graph, by dynamic programming over subsets of its links.
//!
//! A set of links is a bit mask. BoE is needed for every one of them, so it comes from one
//! recurrence over the masks rather than from a plan for each.

use dcf_graph::Graph;

use super::TIE;
use crate::cancel;
use crate::exact::semiring::{Best, Semiring, Wide};

const MOST_LINKS: usize = 16;

/// The steps that a graph of so many links takes.
pub(super) fn work(links: usize, count: usize) -> f64 {
    if links > MOST_LINKS {
        return f64::INFINITY;
    }
    let full_layers = count.min(links).saturating_sub(2) as f64;
    full_layers * 3f64.powi(links as i32) + ((4 * links) << links) as f64
}

/// How good the channels of some links are.
#[derive(Clone, Copy)]
struct Merit {
    worst: f64,
    total: usize,
    /// The sum of the shares' square roots, which is larger when they are even.
    evenness: f64,
}

impl Merit {
    fn and(self, other: Self) -> Self {
        Self {
            worst: self.worst.min(other.worst),
            total: self.total + other.total,
            evenness: self.evenness + other.evenness,
        }
    }
}

pub(super) struct Exhaustive {
    count: usize,
    /// Each link with its neighbours.
    closed: Vec<usize>,
    /// The maximum independent sets of each subset.
    best: Vec<Best<Wide>>,
}

impl Exhaustive {
    pub(super) fn new(graph: &Graph, count: usize) -> Self {
        let closed = |link| graph.neighbours(link).fold(1 << link, |m, o| m | 1 << o);
        let mut search = Self {
            count: count.min(graph.len()),
            closed: (0..graph.len()).map(closed).collect(),
            best: vec![Best::one()],
        };
        for set in 1..1usize << graph.len() {
            let with_first = search.with(set, set.trailing_zeros() as usize);
            let best = with_first.plus(&search.best[set & (set - 1)]);
            search.best.push(best);
        }
        search
    }

    fn with(&self, set: usize, link: usize) -> Best<Wide> {
        self.best[set & !self.closed[link]].times(&Best::sender())
    }

    /// The links of `set` with their shares when they have a channel to themselves.
    fn shares(&self, set: usize) -> impl Iterator<Item = (usize, f64)> {
        let links = (0..self.closed.len()).filter(move |link| set >> link & 1 == 1);
        links.map(move |link| (link, self.with(set, link).over(self.best[set])))
    }

    /// The highest share that the worst link can have.
    pub(super) fn best_worst(&self) -> f64 {
        let sets = self.partition(|merit| merit.worst);
        let shares = sets.into_iter().flat_map(|set| self.shares(set));
        shares.fold(1.0, |worst, (_, share)| worst.min(share))
    }

    /// The channels and shares with the highest total among those that keep to `floor`.
    pub(super) fn best_total(&self, floor: f64) -> (Vec<usize>, Vec<f64>) {
        let sets = self.partition(|m| (m.worst >= floor - TIE, m.total, m.worst, m.evenness));
        let (mut channels, mut shares) = (vec![0; self.closed.len()], vec![0.0; self.closed.len()]);
        for (channel, set) in sets.into_iter().enumerate() {
            for (link, share) in self.shares(set) {
                (channels[link], shares[link]) = (channel, share);
            }
        }
        (channels, shares)
    }

    /// Splits the links into `count` sets, some perhaps empty, with the highest `rank`.
    fn partition<K: PartialOrd>(&self, rank: impl Fn(Merit) -> K) -> Vec<usize> {
        let all = self.best.len() - 1;
        let merit = |set| Merit {
            worst: self.shares(set).fold(1.0, |worst, (_, s)| worst.min(s)),
            total: self.best[set].size(),
            evenness: self.shares(set).map(|(_, share)| share.sqrt()).sum(),
        };
        let alone: Vec<Merit> = (0..=all).map(merit).collect();
        let mut merits = alone.clone();
        // For each further channel, and each set, the part of it that goes on that channel.
        let mut layers = Vec::new();
        for channels in 2..=self.count {
            let mut taken: Vec<usize> = (0..=all).collect();
            let lowest = if channels == self.count { all } else { 1 };
            // Downwards, so that smaller sets still have their merit with one channel fewer.
            for set in (lowest..=all).rev() {
                cancel::checkpoint_at(set);
                let mut best = alone[set];
                // Channels are alike, so the set's first link is always put on this one.
                let others = set & (set - 1);
                let mut rest = others;
                while rest > 0 {
                    let merit = alone[set ^ rest].and(merits[rest]);
                    if rank(merit) > rank(best) {
                        (best, taken[set]) = (merit, set ^ rest);
                    }
                    rest = (rest - 1) & others;
                }
                merits[set] = best;
            }
            layers.push(taken);
        }
        let mut left = all;
        let mut sets = Vec::new();
        for taken in layers.iter().rev() {
            sets.push(taken[left]);
            left ^= taken[left];
        }
        sets.push(left);
        sets
    }
}
