//! The forward pass, which gives the total, and the backward pass, which splits it for every link.

use super::plan::{Plan, Step};
use super::semiring::{Best, Semiring, Wide};
use crate::cancel;

/// The sum over the independent sets of a link's component, split by whether the link sends.
#[derive(Clone)]
pub(crate) struct Split<S> {
    pub(crate) on: S,
    pub(crate) off: S,
}

pub(crate) struct Marginals<S> {
    /// The sum over the independent sets of the whole graph.
    pub(crate) total: S,
    pub(crate) splits: Vec<Split<S>>,
}

impl Step {
    /// The product of the children's entries in `row`.
    #[inline]
    pub(super) fn product<S: Semiring>(&self, row: usize, tables: &[Vec<S>]) -> S {
        let factors = self.children.iter().zip(self.row(row));
        let mut factors = factors.map(|(&child, &entry)| &tables[child][entry as usize]);
        let first = factors.next().map_or_else(S::one, S::clone);
        factors.fold(first, |product, factor| product.times(factor))
    }

    fn weight<S: Semiring>(&self, weights: &[S]) -> S {
        let add = |sum: S, &link: &usize| sum.plus(&weights[link]);
        self.links.iter().fold(S::zero(), add)
    }

    fn table<S: Semiring>(&self, weights: &[S], tables: &[Vec<S>]) -> Vec<S> {
        let weight = self.weight(weights);
        let silent = (0..self.entries).map(|row| self.product(row, tables));
        let mut table: Vec<S> = silent.collect();
        for (row, &entry) in (self.entries..).zip(&self.free) {
            table[entry as usize].add(&self.product(row, tables).times(&weight));
        }
        table
    }

    /// Splits the component's total for each link, given its sums over this step's silent rows
    /// and, without the links' weights, over its sending rows.
    fn split<S: Semiring>(&self, weights: &[S], silent: S, sending: &S, splits: &mut [Split<S>]) {
        let mut earlier = silent;
        for &link in &self.links {
            let on = sending.times(&weights[link]);
            let next = earlier.plus(&on);
            let off = std::mem::replace(&mut earlier, next);
            splits[link] = Split { on, off };
        }
        let mut later = S::zero();
        for &link in self.links.iter().rev() {
            splits[link].off.add(&later);
            later.add(&splits[link].on);
        }
    }
}

impl Plan {
    /// Every step's table. Unless they are to be kept, tables are emptied once they are used.
    pub(super) fn forward<S: Semiring>(&self, weights: &[S], keep: bool) -> Vec<Vec<S>> {
        let mut tables = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            cancel::checkpoint();
            tables.push(step.table(weights, &tables));
            if !keep {
                for &child in &step.children {
                    tables[child] = Vec::new();
                }
            }
        }
        tables
    }

    fn product_of_roots<S: Semiring>(&self, tables: &[Vec<S>]) -> S {
        let roots = self.steps.iter().zip(tables).filter(|(s, _)| s.is_root);
        roots.fold(S::one(), |product, (_, table)| product.times(&table[0]))
    }

    /// The sum, over all independent sets, of the product of their links' weights.
    pub(crate) fn total<S: Semiring>(&self, weights: &[S]) -> S {
        self.product_of_roots(&self.forward(weights, false))
    }

    /// The total, and its split for every link.
    pub(crate) fn marginals<S: Semiring>(&self, weights: &[S]) -> Marginals<S> {
        let mut tables = self.forward(weights, true);
        let total = self.product_of_roots(&tables);
        let (on, off) = (S::zero(), S::zero());
        let mut splits = vec![Split { on, off }; self.links];
        let mut prefixes = Vec::new();
        // Going back, each table is replaced by the sum over everything outside its subtree.
        for (at, step) in self.steps.iter().enumerate().rev() {
            cancel::checkpoint();
            let mut outside = std::mem::take(&mut tables[at]);
            if step.is_root {
                outside[0] = S::one();
            }
            let blank = |&child: &usize| vec![S::zero(); tables[child].len()];
            let mut below: Vec<Vec<S>> = step.children.iter().map(blank).collect();
            // A semiring has no division, so "all children but one" is a prefix times a suffix.
            let mut visit = |row: usize, outside: &S, weight: Option<&S>| {
                let entries = step.row(row);
                let factor = |k: usize| &tables[step.children[k]][entries[k] as usize];
                let mut product = outside.clone();
                for k in 0..entries.len() {
                    let next = product.times(factor(k));
                    prefixes.push(std::mem::replace(&mut product, next));
                }
                let mut suffix = weight.cloned();
                while let Some(prefix) = prefixes.pop() {
                    let k = prefixes.len();
                    let scaled = |x: &S| suffix.as_ref().map_or_else(|| x.clone(), |s| s.times(x));
                    below[k][entries[k] as usize].add(&scaled(&prefix));
                    if k > 0 {
                        suffix = Some(scaled(factor(k)));
                    }
                }
                product
            };
            let weight = step.weight(weights);
            let mut silent = S::zero();
            let mut sending = S::zero();
            for (row, outside) in outside.iter().enumerate() {
                silent.add(&visit(row, outside, None));
            }
            for (row, &entry) in (step.entries..).zip(&step.free) {
                sending.add(&visit(row, &outside[entry as usize], Some(&weight)));
            }
            step.split(weights, silent, &sending, &mut splits);
            for (&child, table) in step.children.iter().zip(below) {
                tables[child] = table;
            }
        }
        Marginals { total, splits }
    }

    /// Each link's split of the maximum independent sets, counted in floats.
    pub(crate) fn boe_splits(&self) -> Vec<Split<Best<Wide>>> {
        self.marginals(&vec![Best::sender(); self.links]).splits
    }

    pub(crate) fn boe_shares(&self) -> Vec<f64> {
        self.boe_splits().iter().map(Split::share).collect()
    }
}

impl Split<Best<Wide>> {
    pub(crate) fn share(&self) -> f64 {
        self.on.over(self.on.plus(&self.off))
    }
}
