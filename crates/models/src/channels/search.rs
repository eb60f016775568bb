//! The local search: one link changes channel at a time, and only the clusters of same-channel
//! neighbours that it leaves and joins are solved again.

use std::collections::HashMap;

use dcf_graph::Graph;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::TIE;
use crate::cancel;
use crate::exact::{Budget, Plan, TooWide};

pub(super) const PROGRESS_STEPS: usize = 1000;

/// The allowance of work, in units of about one neighbour visited.
const WORK_PER_LINK: usize = 4_000_000;
const MOST_WORK: usize = 1_500_000_000;
const WORK_PER_MOVE: usize = 40;
const WORK_PER_PLANNED_LINK: usize = 300;
const WORK_PER_TABLE_STEP: usize = 8;
/// A move is not worth solving a cluster that needs more bytes than this.
const CLUSTER_BYTES: u64 = 8 << 20;

/// While the worst links are lifted, each of them costs this much of the total.
const WORST_LINK_COST: f64 = 1.5;
const LIFTING_TEMPERATURE: f64 = 0.25;
/// The temperatures at which the search for the total starts and ends.
const COOLING: (f64, f64) = (0.2, 0.01);

/// What a link adds to the total, with a little extra that favours even shares.
fn worth(share: f64) -> f64 {
    share + 0.2 * share.sqrt()
}

pub(super) struct Search<'a> {
    graph: &'a Graph,
    count: usize,
    pub(super) channels: Vec<usize>,
    pub(super) shares: Vec<f64>,
    /// The shares of the clusters met so far.
    solved: HashMap<Vec<usize>, Result<Vec<f64>, TooWide>>,
    budget: Budget,
    /// The call of `shares_around` that last reached each link.
    reached: Vec<usize>,
    calls: usize,
    work: usize,
    rng: Pcg64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        channels: Vec<usize>,
        count: usize,
        seed: u64,
        budget: Budget,
    ) -> Result<Self, TooWide> {
        let shared = graph.edges().filter(|&(a, b)| channels[a] == channels[b]);
        // Some edges of a valid graph make a valid graph.
        let shared = Graph::numbered(graph.len(), shared).unwrap_or_else(|_| graph.clone());
        Ok(Self {
            graph,
            count,
            channels,
            shares: Plan::new(&shared, budget)?.boe_shares(),
            solved: HashMap::new(),
            budget: Budget::from_bytes(budget.bytes().min(CLUSTER_BYTES)),
            reached: vec![0; graph.len()],
            calls: 0,
            work: 0,
            rng: Pcg64::seed_from_u64(seed),
        })
    }

    pub(super) fn worst(&self) -> f64 {
        self.shares.iter().copied().fold(1.0, f64::min)
    }

    /// Lifts the worst link as far as `enough`, and then the total.
    pub(super) fn run(&mut self, enough: f64, progress: &mut dyn FnMut(usize, usize)) {
        let allowed = MOST_WORK.min(WORK_PER_LINK.saturating_mul(self.graph.len()));
        let mut reported = None;
        let mut report = |work: usize| {
            let done = (work / (allowed / PROGRESS_STEPS)).min(PROGRESS_STEPS);
            if reported.replace(done) != Some(done) {
                progress(done, PROGRESS_STEPS);
            }
        };
        while self.worst() < enough - TIE && self.lift_worst(allowed / 2, &mut report) {}
        if self.worst() < 1.0 {
            self.raise_total(self.worst().min(enough), allowed, &mut report);
        }
    }

    /// Stirs the neighbourhoods of the worst links until all of them have more. If the work runs
    /// out first, puts everything back and returns false.
    fn lift_worst(&mut self, until: usize, report: &mut impl FnMut(usize)) -> bool {
        let before = (self.channels.clone(), self.shares.clone());
        let bar = self.worst() + TIE;
        let value = |share| match share < bar {
            true => worth(share) - WORST_LINK_COST * (2.0 - share / bar),
            false => worth(share),
        };
        while self.work < until {
            self.work += self.graph.len() / 4;
            let low = (0..self.graph.len()).filter(|&link| self.shares[link] < bar);
            let low: Vec<usize> = low.collect();
            if low.is_empty() {
                return true;
            }
            for _ in 0..low.len().max(16) {
                let mut link = low[self.below(low.len())];
                if self.shares[link] >= bar || self.work >= until {
                    continue;
                }
                for _ in 0..self.below(4) {
                    let hop = self.below(self.graph.degree(link));
                    link = self.graph.neighbours(link).nth(hop).unwrap_or(link);
                }
                self.try_move(link, LIFTING_TEMPERATURE, value);
                report(self.work);
            }
        }
        (self.channels, self.shares) = before;
        false
    }

    /// Simulated annealing among the assignments that keep every link at `floor` or above.
    fn raise_total(&mut self, floor: f64, until: usize, report: &mut impl FnMut(usize)) {
        let before = (self.channels.clone(), self.shares.clone());
        let value = |share| match share < floor - TIE {
            true => f64::NEG_INFINITY,
            false => worth(share),
        };
        let start = self.work;
        while self.work < until {
            let cooled = (self.work - start) as f64 / (until - start) as f64;
            let link = self.below(self.graph.len());
            self.try_move(link, COOLING.0 + (COOLING.1 - COOLING.0) * cooled, value);
            report(self.work);
        }
        if self.shares.iter().sum::<f64>() < before.1.iter().sum::<f64>() - 0.5 {
            (self.channels, self.shares) = before;
        }
    }

    /// Moves `link` to another channel if the Metropolis rule accepts the change in value.
    fn try_move(&mut self, link: usize, temperature: f64, value: impl Fn(f64) -> f64) {
        cancel::checkpoint();
        self.work += WORK_PER_MOVE;
        let from = self.channels[link];
        self.channels[link] = (from + 1 + self.below(self.count - 1)) % self.count;
        let uniform = (self.rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        let changed = self.shares_around(link, from).filter(|changed| {
            let gain = |&(link, share): &(usize, f64)| value(share) - value(self.shares[link]);
            changed.iter().map(gain).sum::<f64>() > temperature * uniform.ln()
        });
        match changed {
            Some(changed) => changed.into_iter().for_each(|(l, s)| self.shares[l] = s),
            None => self.channels[link] = from,
        }
    }

    /// The shares in the cluster of `link`, and in those that it left behind on channel `from`.
    fn shares_around(&mut self, link: usize, from: usize) -> Option<Vec<(usize, f64)>> {
        self.calls += 1;
        let (graph, channels) = (self.graph, &self.channels);
        let left_behind = graph.neighbours(link).filter(|&o| channels[o] == from);
        let mut is_new =
            |l: usize| std::mem::replace(&mut self.reached[l], self.calls) != self.calls;
        let mut changed = Vec::new();
        for first in [link].into_iter().chain(left_behind) {
            if !is_new(first) {
                continue;
            }
            let mut cluster = vec![first];
            let mut next = 0;
            while let Some(&member) = cluster.get(next) {
                next += 1;
                self.work += 8 + graph.degree(member);
                let same = |&o: &usize| channels[o] == channels[first] && is_new(o);
                cluster.extend(graph.neighbours(member).filter(same));
            }
            cluster.sort_unstable();
            let shares = self.solved.entry(cluster.clone()).or_insert_with(|| {
                let plan = Plan::new(&graph.subgraph(&cluster), self.budget);
                let steps = plan.as_ref().map_or(CLUSTER_BYTES as usize / 8, Plan::work);
                self.work += WORK_PER_PLANNED_LINK * cluster.len() + WORK_PER_TABLE_STEP * steps;
                plan.map(|plan| plan.boe_shares())
            });
            changed.extend(
                cluster
                    .into_iter()
                    .zip(shares.as_ref().ok()?.iter().copied()),
            );
        }
        Some(changed)
    }

    /// A draw from `0..bound` that does not depend on the version of `rand`.
    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.rng.next_u64()) * bound as u128) >> 64) as usize
    }
}
