//! Equations (A1) to (A4) of the paper, for any graph.

use dcf_graph::Graph;

use super::{Budget, NgLiewError};

/// The most link indices that the overlaps may hold between them, which bounds their memory.
const MAX_ENTRIES: usize = 8_000_000;
/// A larger set has more subsets, each of them an overlap, than the entries allow.
const MAX_MEMBERS: usize = MAX_ENTRIES.ilog2() as usize;
/// How far rounding may carry a share past a bound.
const SLACK: f64 = 1e-9;

/// One equation for each link of a connected graph.
#[derive(Debug)]
pub(super) struct Equations {
    graph: Graph,
    /// For each overlap in turn: its members, then their common neighbours. An overlap is a
    /// term in the equations of exactly those neighbours.
    entries: Vec<u32>,
    /// For each overlap, the numbers of members and of common neighbours.
    sizes: Vec<(u32, u32)>,
}

impl Equations {
    pub(super) fn new(graph: Graph, budget: &mut Budget) -> Result<Self, NgLiewError> {
        let mut equations = Self {
            graph,
            entries: Vec::new(),
            sizes: Vec::new(),
        };
        for link in 0..equations.graph.len() {
            let graph = &equations.graph;
            // A link that senses all others overlaps with none.
            if graph.degree(link) + 1 < graph.len() {
                let common: Vec<usize> = graph.neighbours(link).collect();
                equations.grow(&mut vec![link], &common, budget)?;
            }
        }
        Ok(equations)
    }

    /// Adds every overlap made of `members`, whose common neighbours are `common`, and later links.
    fn grow(
        &mut self,
        members: &mut Vec<usize>,
        common: &[usize],
        budget: &mut Budget,
    ) -> Result<(), NgLiewError> {
        // Sorting and searching cost about this many plain visits each.
        const LOOKUP: usize = 16;
        let graph = &self.graph;
        budget.spend(LOOKUP * common.iter().map(|&n| graph.degree(n)).sum::<usize>())?;
        let last = members.last().copied();
        let mut candidates: Vec<(usize, usize)> = common
            .iter()
            .flat_map(|&via| graph.neighbours(via).map(move |link| (link, via)))
            .filter(|&(link, _)| Some(link) > last)
            .filter(|&(link, _)| !members.iter().any(|&member| graph.has_edge(member, link)))
            .collect();
        candidates.sort_unstable();

        for routes in candidates.chunk_by(|a, b| a.0 == b.0) {
            let common: Vec<usize> = routes.iter().map(|&(_, via)| via).collect();
            members.push(routes[0].0);
            self.entries
                .extend(members.iter().chain(&common).map(|&link| link as u32));
            self.sizes.push((members.len() as u32, common.len() as u32));
            if self.entries.len() > MAX_ENTRIES || members.len() > MAX_MEMBERS {
                return Err(NgLiewError::TooLarge);
            }
            self.grow(members, &common, budget)?;
            members.pop();
        }
        Ok(())
    }

    fn overlaps(&self) -> impl Iterator<Item = (&[u32], &[u32])> {
        let mut rest = self.entries.as_slice();
        self.sizes.iter().map(move |&(members, common)| {
            let overlap;
            (overlap, rest) = rest.split_at((members + common) as usize);
            overlap.split_at(members as usize)
        })
    }

    /// The work of one evaluation of all equations, allocation included.
    pub(super) fn cost(&self) -> usize {
        32 + 4 * self.graph.len() + self.graph.edge_count() + 2 * self.entries.len()
    }

    /// The shares of a network whose countdowns `c` are so long that overlaps hardly matter.
    pub(super) fn first_guess(&self, c: &[f64]) -> Vec<f64> {
        let guess = |(link, c)| 1.0 / (c + 1.0 + self.graph.degree(link) as f64);
        c.iter().enumerate().map(guess).collect()
    }

    /// By what factor to lengthen the countdowns `c` for the first guess to be a close one.
    pub(super) fn idle_stretch(&self, c: &[f64]) -> f64 {
        let stretch = |(link, c)| 2.0 * self.graph.degree(link) as f64 / c;
        c.iter().enumerate().map(stretch).fold(1.0, f64::max)
    }

    /// Each link's own and countdown time, plus the plain sum of its neighbours' airtime.
    fn linear_part(&self, c: &[f64], x: &[f64]) -> Vec<f64> {
        let sensed = |link| self.graph.neighbours(link).map(|n| x[n]).sum::<f64>();
        (0..x.len())
            .map(|link| (1.0 + c[link]) * x[link] + sensed(link))
            .collect()
    }

    /// The time that each link leaves unaccounted for; all 0 at a root.
    pub(super) fn shortfall(&self, c: &[f64], x: &[f64]) -> Vec<f64> {
        let mut time = self.linear_part(c, x);
        for (members, common) in self.overlaps() {
            let free = 1.0 - sum(common, x);
            // Each member flips the sign, as inclusion and exclusion require.
            let term = members
                .iter()
                .fold(-free, |term, &j| -term * x[j as usize] / free);
            add(common, term, &mut time);
        }
        time.iter().map(|time| 1.0 - time).collect()
    }

    /// The rate at which each link's accounted time changes as `x` moves along `dx`.
    pub(super) fn derivative(&self, c: &[f64], x: &[f64], dx: &[f64]) -> Vec<f64> {
        let mut rate = self.linear_part(c, dx);
        for (members, common) in self.overlaps() {
            let (free, d_free) = (1.0 - sum(common, x), -sum(common, dx));
            let per_free = free.recip();
            let (mut term, mut d_term) = (-free, -d_free);
            for &j in members {
                let factor = -x[j as usize] * per_free;
                let d_factor = -(dx[j as usize] + factor * d_free) * per_free;
                (term, d_term) = (term * factor, d_term * factor + term * d_factor);
            }
            add(common, d_term, &mut rate);
        }
        rate
    }

    /// Whether `x` can be airtime shares: none is negative or above a lone link's, and links
    /// that exclude each other fit into the time there is.
    pub(super) fn is_valid(&self, c: &[f64], x: &[f64]) -> bool {
        let fits = |time: f64| (-SLACK..=1.0 + SLACK).contains(&time);
        x.iter()
            .zip(c)
            .all(|(x, c)| *x >= -SLACK && fits(x.max(0.0) * (1.0 + c)))
            && self.graph.edges().all(|(a, b)| fits(x[a] + x[b]))
            && self.overlaps().all(|(members, common)| {
                let taken = sum(common, x);
                members.iter().all(|&j| fits(x[j as usize] + taken))
            })
    }
}

fn sum(links: &[u32], values: &[f64]) -> f64 {
    links.iter().map(|&link| values[link as usize]).sum()
}

fn add(links: &[u32], term: f64, totals: &mut [f64]) {
    for &link in links {
        totals[link as usize] += term;
    }
}
