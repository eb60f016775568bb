//! The product form by sampling, for graphs that are too wide to [solve](crate::exact).
//!
//! Markov chains wander over the independent sets, and visit each as often as the product form
//! weighs it. In a sweep, each link in turn is drawn afresh if its neighbours are off, and may trade
//! places with one that is on. Time and memory are linear in the size of the graph.
//!
//! Where the graph has states that it leaves only rarely, as a grid has its two chessboards, each
//! chain stays in one. The groups of chains then disagree, and that is the sign to look for.
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_models::sampled::estimate;
//!
//! // In a row of three, the exact airtime of the middle link is 0.117.
//! let graph = Graph::numbered(3, [(0, 1), (1, 2)])?;
//! let links = estimate(&graph, &[0.186; 3], &[None; 3], 1, 0)?;
//! assert!((links[1].mean() - 0.117).abs() < 0.02);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chains;

use dcf_graph::Graph;
use rand::SeedableRng;
use rand_pcg::{Pcg64, Pcg64Mcg};

use crate::exact::check_overheads;
use crate::offered_load::{self, LoadError};
use chains::Chains;

/// The independent groups of chains in one estimate.
pub const GROUPS: usize = 8;

/// The sweeps between changes of the weights.
const SPELL: usize = 10;
/// In these spells the weights rise to their own. A chain that started there would jam.
const ANNEALING: usize = 6;
/// These follow, and are not counted either.
const SETTLING: usize = 6;
/// So many more let the weights of light links settle.
const SETTLING_OF_LOADS: usize = 24;
const MEASURED: usize = 48;

/// What the chains say of one link.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SampledLink {
    /// Its airtime by each group. Their spread gives the interval of their mean.
    pub airtimes: [f64; GROUPS],
    /// Whether one chain had it free all the time, and another never. The estimate then only tells
    /// where the chains happened to settle.
    pub is_stuck: bool,
}

fn mean(airtimes: [f64; GROUPS]) -> f64 {
    airtimes.iter().sum::<f64>() / GROUPS as f64
}

impl SampledLink {
    /// The estimate of its airtime.
    pub fn mean(&self) -> f64 {
        mean(self.airtimes)
    }
}

/// Chains that have been annealed, and follow the weights, 1/c, that they are given from then on.
pub(crate) struct Sampler(Chains);

impl Sampler {
    pub fn new(graph: &Graph, weights: &[f64], seed: u64, batch: u64) -> Self {
        let mut seeds = Pcg64::new(seed.into(), batch.into());
        let mut chains = Chains::new(graph, Pcg64Mcg::from_rng(&mut seeds));
        for spell in 0..ANNEALING {
            let annealed = |(link, &own): (usize, &f64)| {
                // At this weight no state holds a chain.
                let light = own.min(1.0 / (graph.degree(link) + 1) as f64);
                light * (own / light).powf((spell + 1) as f64 / (ANNEALING + 1) as f64)
            };
            chains.run(
                &Vec::from_iter(weights.iter().enumerate().map(annealed)),
                SPELL,
            );
        }
        Self(chains)
    }

    /// The mean over some `spells`. After each, `steer` is told a link's airtime, and may change its
    /// weight.
    fn steered(
        &mut self,
        weights: &mut [f64],
        spells: usize,
        steer: impl Fn(usize, f64, &mut f64),
    ) -> Vec<SampledLink> {
        let airtimes = [0.0; GROUPS];
        let mut links = vec![
            SampledLink {
                airtimes,
                is_stuck: false
            };
            weights.len()
        ];
        self.0.forget();
        for _ in 0..spells {
            for (link, airtimes) in self.0.run(weights, SPELL).into_iter().enumerate() {
                for (sum, airtime) in links[link].airtimes.iter_mut().zip(airtimes) {
                    *sum += airtime / spells as f64;
                }
                steer(link, mean(airtimes), &mut weights[link]);
            }
        }
        self.0.stuck().for_each(|link| links[link].is_stuck = true);
        links
    }

    /// A rough estimate, in an eighth of the time of a [full](Self::measure) one.
    pub fn glance(&mut self, weights: &[f64]) -> Vec<SampledLink> {
        self.steered(&mut weights.to_vec(), SETTLING, |_, _, _| {})
    }

    pub fn measure(&mut self, weights: &[f64]) -> Vec<SampledLink> {
        self.steered(&mut weights.to_vec(), MEASURED, |_, _, _| {})
    }
}

/// Estimates each link's airtime, given its c and its [demand](offered_load::solve).
///
/// The same `seed` and `batch` give the same figures. Other batches are independent, so their
/// groups can be pooled. A link that carries its demand has just that in every group.
pub fn estimate(
    graph: &Graph,
    c: &[f64],
    demands: &[Option<f64>],
    seed: u64,
    batch: u64,
) -> Result<Vec<SampledLink>, LoadError> {
    check_overheads(graph, c)?;
    let targets = offered_load::targets(graph.names(), demands)?;
    let own = Vec::from_iter(c.iter().map(|c| (1.0 / c).min(f64::MAX)));
    // A light link starts from the weight that would do for it alone.
    let least = |link: usize| odds(targets[link]).min(own[link]);
    let mut weights = Vec::from_iter((0..own.len()).map(least));
    let steer = |link: usize, airtime: f64, weight: &mut f64| {
        if let Some(demand) = demands[link].map(|_| targets[link]) {
            // The step is linear in the shortfall, so that noise does not bias the mean airtime.
            let shortfall = ((demand - airtime) / (demand * (1.0 - demand))).clamp(-2.0, 2.0);
            *weight = (*weight * (shortfall / 2.0).exp()).clamp(least(link), own[link]);
        }
    };
    let mut sampler = Sampler::new(graph, &weights, seed, batch);
    let has_loads = demands.iter().any(Option::is_some);
    let settling = SETTLING + usize::from(has_loads) * SETTLING_OF_LOADS;
    sampler.steered(&mut weights, settling, steer);
    let mut links = sampler.steered(&mut weights, MEASURED, steer);
    for (at, link) in links.iter_mut().enumerate() {
        // With weight to spare, a shortfall is only noise.
        let is_carried = |&demand: &f64| demand <= link.mean() || 2.0 * weights[at] < own[at];
        if let Some(demand) = demands[at].filter(is_carried) {
            link.airtimes = [demand; GROUPS];
        }
    }
    Ok(links)
}

fn odds(share: f64) -> f64 {
    share / (1.0 - share)
}
