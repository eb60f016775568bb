//! Bettering a plan of real channels by small changes, each of which is simulated.
//!
//! The estimate cannot tell good plans from the best, least of all where every cell hears most of
//! the others. So it only picks the changes that are worth a trial.

use std::collections::HashSet;

use dcf_radio::Channel;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::by_signal::Estimate;
use super::by_trial::{self, Trial};
use super::search::Search;
use crate::error::Result;
use crate::progress::Progress;

/// The trials have at most about this many links together, which bounds the work.
const LINKS_ON_TRIAL: usize = 6000;
const TRIALS_PER_CELL: usize = 5;
/// A change is for the sake of a cell in this worst share.
const NEEDY_SHARE: f64 = 0.15;
/// Of so many changes drawn, the one that the estimate likes best is simulated.
const DRAWS_PER_TRIAL: usize = 4;
/// Most changes are swaps, as those keep the channels evenly used.
const SWAP_CHANCE: f64 = 0.7;
/// Each change was kept for a gain that may have been luck. In a fresh trial the result must beat
/// the first plan by this factor.
const CLEAR_GAIN: f64 = 1.02;

pub struct Refinement<'a> {
    pub search: &'a Search<'a>,
    pub estimate: &'a Estimate<'a>,
}

impl Refinement<'_> {
    /// The cells that get least in a trial.
    fn needy(&self, trial: &Trial) -> Vec<usize> {
        let level = |cell: usize| {
            let links = self.search.cells.all[cell].links.iter();
            let levels = links.filter_map(|&link| trial.levels[link]);
            levels.fold(f64::INFINITY, f64::min)
        };
        let mut all = Vec::from_iter(0..self.search.cells.all.len());
        all.sort_by(|&a, &b| level(a).total_cmp(&level(b)));
        all.truncate((NEEDY_SHARE * all.len() as f64).ceil() as usize);
        all
    }

    /// Moves a cell, or one that disturbs it, to another channel. None if nothing disturbs it.
    fn change(&self, channels: &[Channel], needy: usize, rng: &mut Pcg64) -> Option<Vec<Channel>> {
        let (choices, leakage) = (&self.search.offer.choices, self.search.leakage);
        let mut involved = self.estimate.sources(needy);
        involved.retain(|&other| leakage.couples(channels[needy], channels[other]));
        involved.first()?;
        involved.push(needy);

        let moved = *involved.choose(rng)?;
        let old = channels[moved];
        let others = choices[moved].iter().copied().filter(|&one| one != old);
        let new = *Vec::from_iter(others).choose(rng)?;
        let mut changed = channels.to_vec();
        changed[moved] = new;

        let mut partners = self.estimate.sources(moved);
        partners.retain(|&other| channels[other] == new && choices[other].contains(&old));
        if let Some(&partner) = partners.choose(rng)
            && rng.random_bool(SWAP_CHANCE)
        {
            changed[partner] = old;
        }
        Some(changed)
    }

    fn trial(&self, channels: &[Channel], seed: u64, progress: Progress) -> Result<Trial> {
        by_trial::run(&self.search.apply(channels)?, seed, progress)
    }

    /// A plan that is at least as good as `first`.
    pub fn better(&self, first: Vec<Channel>, progress: Progress) -> Result<Vec<Channel>> {
        let point = self.search.plan.first();
        let trials = (LINKS_ON_TRIAL / point.links.len()).min(TRIALS_PER_CELL * first.len());
        // With less than a trial for each cell, the worst tenth of a floor would hardly move.
        if trials < first.len() {
            return Ok(first);
        }
        let each = progress.part(1.0 / (trials + 3) as f64);
        let seed = by_trial::seed(point);
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut tried = HashSet::from([first.clone()]);
        let mut channels = first.clone();
        let mut best = self.trial(&channels, seed, each)?;
        for _ in 0..trials {
            let needy = self.needy(&best);
            let draw = |_| self.change(&channels, *needy.choose(&mut rng)?, &mut rng);
            let drawn = (0..DRAWS_PER_TRIAL).filter_map(draw);
            let with_cost = drawn
                .filter(|changed| !tried.contains(changed))
                .filter_map(|changed| Some((self.estimate.cost(&changed)?, changed)));
            let Some((_, changed)) = with_cost.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                continue;
            };
            tried.insert(changed.clone());
            let trial = self.trial(&changed, seed, each)?;
            if trial.score > best.score {
                best = trial;
                channels = changed;
            }
        }
        let other_seed = seed.wrapping_add(2);
        let afresh = |channels| self.trial(channels, other_seed, each).map(|one| one.score);
        let is_better = channels != first && afresh(&channels)? > CLEAR_GAIN * afresh(&first)?;
        Ok(if is_better { channels } else { first })
    }
}
