//! Island states: groups of maximum independent sets between which the network moves only rarely.
//!
//! Two sets at Hamming distance 2 differ by one handover between neighbours, which happens all
//! the time. An island is a group of sets joined by handovers. To leave it, several links must
//! fall silent at once, so a link that is off in a whole island starves for long spells.
//!
//! Links that are in every maximum set, or in none, never change. Without them the graph falls
//! into regions that choose their sets independently, and each is examined by itself.

use dcf_graph::Graph;
use fixedbitset::FixedBitSet;

use super::lockout::locked_out;
use crate::cancel;
use crate::exact::semiring::{Best, Wide};
use crate::exact::{BigUint, Budget, Plan, Solver, twins};

const HANDOVER: usize = 2;
/// The most sets listed in one region.
const MOST_SETS: f64 = 20_000.0;
/// The word operations that comparing sets may take, in all regions together.
const WORK: f64 = 1e9;

/// Maximum sets of a region that are joined by single handovers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Island {
    /// The number of its sets.
    pub sets: BigUint,
    /// The links that are on in any of its sets, ascending. The rest of the region starves.
    pub active: Vec<usize>,
    /// The Hamming distance to the nearest other island.
    pub distance: usize,
}

/// A part of the network that has two or more islands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct IslandRegion {
    /// Its links, ascending.
    pub links: Vec<usize>,
    /// Its islands, the largest first.
    pub islands: Vec<Island>,
    /// The longest jump, as a Hamming distance, that is needed to visit all of them.
    pub distance: usize,
    /// The links that are on in some islands and off throughout others, ascending.
    pub intermittent: Vec<usize>,
}

/// A part of the network with too many maximum sets to list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnlistedRegion {
    /// Its links, ascending.
    pub links: Vec<usize>,
    /// Links proven to be on in some islands and off throughout others, ascending. There may be
    /// more, so an empty list does not rule islands out.
    pub intermittent: Vec<usize>,
}

/// The island states of a network. Regions that are one island are not mentioned.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Islands {
    /// The regions with several islands, the longest distance first.
    pub regions: Vec<IslandRegion>,
    /// The regions that were only sampled, the smallest first.
    pub unlisted: Vec<UnlistedRegion>,
}

/// Finds the island states. Regions of up to 20,000 maximum sets are listed in full, while a
/// fixed allowance of work lasts.
pub fn islands(solver: &Solver, progress: &mut dyn FnMut(usize, usize)) -> Islands {
    let splits = solver.plan().boe_splits();
    let changes = |&link: &usize| splits[link].on.size() == splits[link].off.size();
    let changing: Vec<usize> = (0..splits.len()).filter(changes).collect();
    let graph = solver.graph().subgraph(&changing);
    let mut regions = graph.components();
    regions.sort_by_key(Vec::len);
    let mut found = Islands::default();
    let mut work_left = WORK;
    for (done, members) in regions.iter().enumerate() {
        progress(done, regions.len());
        let links: Vec<usize> = members.iter().map(|&member| changing[member]).collect();
        found.examine(
            &graph.subgraph(members),
            &links,
            solver.budget(),
            &mut work_left,
        );
    }
    progress(regions.len(), regions.len());
    found.regions.sort_by_key(|r| std::cmp::Reverse(r.distance));
    found
}

impl Islands {
    fn examine(&mut self, graph: &Graph, links: &[usize], budget: Budget, work_left: &mut f64) {
        // Twins can always hand over to each other, so one stands for all and the list shrinks.
        let mut groups = twins(graph);
        let merged = graph.subgraph(&groups.iter().map(|group| group[0]).collect::<Vec<_>>());
        groups.iter_mut().flatten().for_each(|at| *at = links[*at]);
        let region = Region { groups };
        let mut intermittent = Vec::new();
        if let Ok(plan) = Plan::new(&merged, budget) {
            let best = plan.total(&vec![Best::<Wide>::sender(); merged.len()]);
            let (sets, size) = (best.count.ln().exp().round(), merged.len() as f64);
            let work = sets * (sets * (1.0 + size / 128.0) + 16.0 * size);
            if sets <= MOST_SETS && work <= *work_left {
                *work_left -= work;
                self.regions.extend(region.describe(region.group(&plan)));
                return;
            }
            intermittent = region.links(locked_out(&merged, &plan).ones());
        }
        self.unlisted.push(UnlistedRegion {
            links: links.to_vec(),
            intermittent,
        });
    }
}

/// A region's links, as groups of twins. Its sets are sets of such groups.
struct Region {
    groups: Vec<Vec<usize>>,
}

/// An island while its sets are being collected.
struct Growing {
    sets: BigUint,
    active: FixedBitSet,
    /// The jump by which it was reached from an earlier island.
    entered: usize,
    nearest: usize,
}

impl Region {
    fn links(&self, groups: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut links: Vec<usize> = groups.flat_map(|at| &self.groups[at]).copied().collect();
        links.sort_unstable();
        links
    }

    /// Grows a minimum spanning tree over the sets. Its edges longer than a handover join islands.
    fn group(&self, plan: &Plan) -> Vec<Growing> {
        // Each set outside the tree, its distance from the tree, and the island it is nearest to.
        let sets = plan.walk_maximum_sets().map(FixedBitSet::from_iter);
        let mut outside: Vec<_> = sets.map(|set| (set, usize::MAX, 0)).collect();
        let mut islands: Vec<Growing> = Vec::new();
        let mut next = 0;
        while !outside.is_empty() {
            cancel::checkpoint();
            let (set, jump, mut island) = outside.swap_remove(next);
            if jump > HANDOVER {
                if let Some(left) = islands.get_mut(island) {
                    left.nearest = left.nearest.min(jump);
                }
                island = islands.len();
                islands.push(Growing {
                    sets: BigUint::ZERO,
                    active: FixedBitSet::new(),
                    entered: jump,
                    nearest: jump,
                });
            }
            let choices = set.ones().map(|at| self.groups[at].len());
            islands[island].sets += choices.product::<BigUint>();
            islands[island].active.union_with(&set);
            let mut shortest = usize::MAX;
            for (at, (other, distance, from)) in outside.iter_mut().enumerate() {
                if *distance > HANDOVER {
                    let apart = set.symmetric_difference_count(other);
                    if apart < *distance {
                        (*distance, *from) = (apart, island);
                    }
                }
                if *distance < shortest {
                    (shortest, next) = (*distance, at);
                }
            }
        }
        islands
    }

    /// `None` if there is only one island.
    fn describe(&self, grown: Vec<Growing>) -> Option<IslandRegion> {
        let distance = grown.iter().skip(1).map(|island| island.entered).max()?;
        let is_intermittent = |&at: &usize| grown.iter().any(|island| !island.active.contains(at));
        let intermittent = self.links((0..self.groups.len()).filter(is_intermittent));
        let island = |grown: Growing| Island {
            active: self.links(grown.active.ones()),
            sets: grown.sets,
            distance: grown.nearest,
        };
        let mut islands: Vec<Island> = grown.into_iter().map(island).collect();
        islands.sort_by(|a, b| (&b.sets, &a.active).cmp(&(&a.sets, &b.active)));
        Some(IslandRegion {
            links: self.links(0..self.groups.len()),
            islands,
            distance,
            intermittent,
        })
    }
}
