//! Listing independent sets, up to a limit. No search here meets a dead end, so the work is
//! bounded by the limit times a polynomial in the size of the graph.

use std::collections::BTreeSet;

use dcf_graph::Graph;
use fixedbitset::FixedBitSet;

use super::plan::Plan;
use super::semiring::{Best, Semiring, Wide};
use super::{OverheadError, Solver};

/// The items of a list that may have been cut short.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Listing<T> {
    /// Smaller sets first, and sets of one size in ascending order of their links.
    pub items: Vec<T>,
    /// False if there are more than the limit; `items` then holds just that many of them.
    pub complete: bool,
}

/// A state of the ideal CSMA network.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// The links that send, ascending.
    pub links: Vec<usize>,
    /// The fraction of time spent in this state, by equation (4).
    pub probability: f64,
}

fn listing(mut sets: impl Iterator<Item = Vec<usize>>, limit: usize) -> Listing<Vec<usize>> {
    let mut items: Vec<_> = sets.by_ref().take(limit).collect();
    items.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let complete = sets.next().is_none();
    Listing { items, complete }
}

/// Lists up to `limit` maximal independent sets: those to which no link can be added.
pub fn maximal_sets(graph: &Graph, limit: usize) -> Listing<Vec<usize>> {
    // Links join one by one. Every maximal set so far lives on, so none is found in vain.
    let mut sets = vec![FixedBitSet::with_capacity(graph.len())];
    for link in 0..graph.len() {
        let earlier = |of: usize| graph.neighbours(of).take_while(move |&other| other < link);
        let around: FixedBitSet = earlier(link).collect();
        let mut tried = BTreeSet::new();
        for at in 0..sets.len() {
            if !earlier(link).any(|other| sets[at].contains(other)) {
                sets[at].insert(link);
            } else if sets.len() <= limit {
                let mut set = sets[at].clone();
                set.difference_with(&around);
                set.insert(link);
                let blocked = |l| around.contains(l) || earlier(l).any(|o| set.contains(o));
                let mut uncovered = sets[at].intersection(&around).flat_map(earlier);
                if tried.insert(set.clone()) && uncovered.all(blocked) {
                    sets.push(set);
                }
            }
        }
    }
    listing(sets.iter().map(|set| set.ones().collect()), limit)
}

impl Solver {
    /// Lists up to `limit` maximum independent sets: those of the largest size.
    pub fn maximum_sets(&self, limit: usize) -> Listing<Vec<usize>> {
        self.plan.maximum_sets(limit)
    }

    /// Lists up to `limit` states, the idle one included, with their probabilities.
    pub fn states(&self, c: &[f64], limit: usize) -> Result<Listing<State>, OverheadError> {
        let weights = self.weights(c)?;
        let total = self.plan.total(&weights);
        let Listing { items, complete } = listing(Walk::new(&self.plan, None), limit);
        let state = |links: Vec<usize>| {
            let weight = links.iter().fold(Wide::one(), |w, &l| w.times(&weights[l]));
            let probability = weight.over(total);
            State { links, probability }
        };
        let items = items.into_iter().map(state).collect();
        Ok(Listing { items, complete })
    }
}

impl Plan {
    pub(crate) fn maximum_sets(&self, limit: usize) -> Listing<Vec<usize>> {
        listing(self.walk_maximum_sets(), limit)
    }

    pub(crate) fn walk_maximum_sets(&self) -> Walk<'_> {
        let sizes = self.forward(&vec![Best::sender(); self.links], true);
        Walk::new(self, Some(sizes))
    }
}

/// Visits independent sets by making one choice at each step of the plan, from the roots down.
pub(crate) struct Walk<'a> {
    plan: &'a Plan,
    /// With these tables, only choices that lead to a maximum set are open.
    sizes: Option<Vec<Vec<Best<()>>>>,
    /// For each step, the entry that the choices above it select.
    entries: Vec<u32>,
    /// For each step, its choice (0 for silence, k for its k-th link) and its last open choice.
    choices: Vec<(usize, usize)>,
    started: bool,
}

impl<'a> Walk<'a> {
    fn new(plan: &'a Plan, sizes: Option<Vec<Vec<Best<()>>>>) -> Self {
        Self {
            plan,
            sizes,
            entries: vec![0; plan.steps.len()],
            choices: vec![(0, 0); plan.steps.len()],
            started: false,
        }
    }

    /// Any one set; `pick` gets the first and last open choice of each step and returns one.
    pub(crate) fn pick(&mut self, mut pick: impl FnMut(usize, usize) -> usize) -> Vec<usize> {
        for at in (0..self.choices.len()).rev() {
            self.choose(at, &mut pick);
        }
        self.chosen()
    }

    fn choose(&mut self, at: usize, pick: impl FnOnce(usize, usize) -> usize) {
        let step = &self.plan.steps[at];
        let entry = self.entries[at] as usize;
        let is_open = |row, senders| {
            let reaches = |sizes: &Vec<Vec<Best<()>>>| {
                step.product(row, sizes).size() + senders == sizes[at][entry].size()
            };
            self.sizes.as_ref().is_none_or(reaches)
        };
        let sending = step.free.binary_search(&self.entries[at]).ok();
        let sending = sending.map(|k| step.entries + k).filter(|&r| is_open(r, 1));
        let last = sending.map_or(0, |_| step.links.len());
        let choice = pick(usize::from(!is_open(entry, 0)), last);
        self.choices[at] = (choice, last);
        let row = sending.filter(|_| choice > 0).unwrap_or(entry);
        for (&child, &entry) in step.children.iter().zip(step.row(row)) {
            self.entries[child] = entry;
        }
    }

    fn chosen(&self) -> Vec<usize> {
        let steps = self.plan.steps.iter().zip(&self.choices);
        let mut links: Vec<usize> = steps
            .filter_map(|(step, &(choice, _))| Some(step.links[choice.checked_sub(1)?]))
            .collect();
        links.sort_unstable();
        links
    }
}

impl Iterator for Walk<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        if !std::mem::replace(&mut self.started, true) {
            return Some(self.pick(|first, _| first));
        }
        let turned = self.choices.iter().position(|(now, last)| now < last)?;
        let next = self.choices[turned].0 + 1;
        self.choose(turned, |_, _| next);
        for at in (0..turned).rev() {
            self.choose(at, |first, _| first);
        }
        Some(self.chosen())
    }
}
