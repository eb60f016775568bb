//! Proving that links starve in whole islands, in a region with too many sets to list.

use std::collections::HashMap;

use dcf_graph::Graph;
use fixedbitset::FixedBitSet;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::cancel;
use crate::exact::Plan;
use crate::exact::semiring::{Best, Semiring};

/// How many maximum sets are examined.
const SAMPLES: usize = 64;
/// The work, in the units of `Plan::work`, for testing handovers: so much a link, up to a limit.
const WORK_PER_LINK: usize = 1_000_000;
const MOST_WORK: usize = 500_000_000;

/// The links that no run of handovers can switch on, starting from one of some sampled sets.
///
/// A link can take over from a sender only after all its other sending neighbours have handed
/// over, and only if some maximum set allows that handover. Supposing that this is always enough
/// overrates what can happen, so the verdict is safe.
pub(super) fn locked_out(region: &Graph, plan: &Plan) -> FixedBitSet {
    let mut locked = FixedBitSet::with_capacity(region.len());
    let mut walk = plan.walk_maximum_sets();
    let mut rng = Pcg64::seed_from_u64(0);
    let mut possible = HashMap::new();
    let most_tests = MOST_WORK.min(WORK_PER_LINK.saturating_mul(region.len())) / plan.work();
    for _ in 0..SAMPLES {
        cancel::checkpoint();
        let set = walk.pick(|first, last| first + rng.next_u32() as usize % (last - first + 1));
        let mut stuck = vec![false; region.len()];
        let mut stuck_around = vec![0; region.len()];
        for &sender in &set {
            stuck[sender] = true;
            region.neighbours(sender).for_each(|l| stuck_around[l] += 1);
        }
        let mut takers: Vec<usize> = (0..region.len()).collect();
        takers.retain(|&link| stuck_around[link] == 1);
        while let Some(taker) = takers.pop() {
            let Some(sender) = region.neighbours(taker).find(|&link| stuck[link]) else {
                continue;
            };
            let pair = [sender.min(taker), sender.max(taker)];
            let untested = possible.len() >= most_tests;
            let test = || untested || senders_beside(region, plan, pair) + 1 == set.len();
            if !*possible.entry(pair).or_insert_with(test) {
                continue;
            }
            stuck[sender] = false;
            for link in region.neighbours(sender) {
                stuck_around[link] -= 1;
                if stuck_around[link] == 1 {
                    takers.push(link);
                }
            }
        }
        locked.extend((0..region.len()).filter(|&link| stuck_around[link] > 0));
    }
    locked
}

/// The most links that can send while two neighbours both find the medium idle.
fn senders_beside(region: &Graph, plan: &Plan, pair: [usize; 2]) -> usize {
    let mut weights = vec![Best::<()>::sender(); region.len()];
    for link in pair.into_iter().flat_map(|link| region.neighbours(link)) {
        weights[link] = Best::zero();
    }
    plan.total(&weights).size()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnosis::islands;
    use crate::exact::{Budget, Solver};

    #[test]
    fn every_link_found_locked_out_is_intermittent_in_the_full_listing() {
        let mut rng = Pcg64::seed_from_u64(1);
        let mut found = 0;
        for _ in 0..300 {
            let pairs = (0..16).flat_map(|a| (0..a).map(move |b| (a, b)));
            let graph = Graph::numbered(16, pairs.filter(|_| rng.next_u32() % 4 == 0)).unwrap();
            let solver = Solver::new(&graph, Budget::default()).unwrap();
            let (regions, shares) = (
                islands(&solver, &mut |_, _| {}).regions,
                solver.boe().shares,
            );
            let locked = locked_out(&graph, solver.plan());
            for link in locked.ones().filter(|&link| shares[link] > 0.0) {
                assert!(regions.iter().any(|r| r.intermittent.contains(&link)));
                found += 1;
            }
        }
        assert!(found > 100);
    }
}
