//! Correcting the product form's windows against the DCF, in which collisions count.
//!
//! The work is bounded by a number of simulated exchanges, never by a clock.

use std::cell::Cell;

use dcf_graph::Graph;
use dcf_phy::Duration;

use super::goal::{FLOOR, Goal};
use crate::Model;
use crate::cli::Console;
use crate::error::Result;
use crate::models::Alone;
use crate::plan::Point;
use crate::row::shares;

/// The length of a trial, in exchanges of one link and of all links together.
const TRIAL_EXCHANGES: (f64, f64) = (6e5, 1.2e7);
/// All trials together, likewise.
const ALL_EXCHANGES: (f64, f64) = (7.2e7, 7.2e8);
const ROUNDS: u32 = 14;
/// Smaller gains are lost in a trial's noise.
const GAIN: f64 = 0.002;
/// The gain for which a lightly loaded link may be delayed.
const DELAY_IS_WORTH: f64 = 0.02;

/// The windows that may be used.
#[derive(Debug, Clone, Copy)]
pub struct Windows {
    pub least: u32,
    pub most: u32,
    pub power_of_two: bool,
}

impl Windows {
    fn nearest(self, window: f64) -> u32 {
        let window = if self.power_of_two {
            (window + 1.0).log2().round().exp2() - 1.0
        } else {
            window
        };
        (window.round() as u32).clamp(self.least, self.most)
    }
}

pub fn with_windows(point: &Point, windows: &[u32]) -> Point {
    let mut changed = point.clone();
    for (link, &window) in changed.links.iter_mut().zip(windows) {
        link.untuned_cw_min.get_or_insert(link.mac.cw_min);
        link.mac.cw_min = window;
        link.mac.cw_max = link.mac.cw_max.max(window);
    }
    changed
}

/// Windows with the levels that they gave.
#[derive(Clone)]
struct Trial {
    windows: Vec<u32>,
    shares: Vec<f64>,
}

pub struct Search<'a> {
    /// The scenario with the length of a trial.
    point: Point,
    /// What the links get alone with their untuned windows: a unit that tuning cannot move.
    alone: Alone,
    conflicts: Graph,
    /// The groups of links whose windows are judged together.
    groups: Vec<Vec<usize>>,
    goal: &'a Goal,
    allowed: Windows,
    promised: Vec<f64>,
    trials: u32,
    trials_left: Cell<u32>,
    console: &'a dyn Console,
}

impl<'a> Search<'a> {
    pub fn new(
        point: &Point,
        goal: &'a Goal,
        allowed: Windows,
        promised: Vec<f64>,
        console: &'a dyn Console,
    ) -> Result<Self> {
        let links = point.links.len() as f64;
        let per_link = |(one, all): (f64, f64)| one.min(all / links);
        let exchange = point
            .links
            .iter()
            .map(|link| link.nominal().transmission_time.seconds());
        let seconds = exchange.sum::<f64>() / links * per_link(TRIAL_EXCHANGES).max(2000.0);
        let mut point = point.clone();
        // Another seed than the scenario's, so that the final check is not what was tuned on.
        let run = &mut point.run;
        (run.length, run.warmup) = (
            Duration::from_seconds(seconds / 2.0),
            Duration::from_seconds(seconds / 50.0),
        );
        (run.replications, run.precision, run.seed) = (2, None, !run.seed);
        let conflicts = point.layout.conflicts()?;
        let trials = (per_link(ALL_EXCHANGES) / per_link(TRIAL_EXCHANGES)) as u32;
        Ok(Self {
            alone: Alone::new(&point)?,
            groups: if goal.ratios().is_some() {
                vec![(0..conflicts.len()).collect()]
            } else {
                conflicts.components()
            },
            point,
            conflicts,
            goal,
            allowed,
            promised,
            trials,
            trials_left: Cell::new(trials),
            console,
        })
    }

    fn trial(&self, windows: Vec<u32>) -> Result<Trial> {
        self.trials_left
            .set(self.trials_left.get().saturating_sub(1));
        let (point, weight) = (
            with_windows(&self.point, &windows),
            1.0 / f64::from(self.trials),
        );
        let rows = Model::Dcf.rows(&point, &self.alone, &|done| {
            self.console.advance(done * weight)
        })?;
        let mut shares = shares(&rows);
        for ((share, link), row) in shares.iter_mut().zip(&point.links).zip(&rows) {
            // A link that carries all it is offered wants no more, however little that is.
            if link
                .offered_mbps()
                .is_some_and(|offered| row.mbps() >= 0.95 * offered)
            {
                *share = share.max(1.0);
            }
        }
        Ok(Trial { windows, shares })
    }

    fn keep_better(&self, best: &mut Trial, challenger: &Trial) -> bool {
        self.keep_if_ahead(best, challenger, GAIN)
    }

    /// Takes the challenger's windows in each group where they lead by `margin`. Returns whether
    /// any do.
    fn keep_if_ahead(&self, best: &mut Trial, challenger: &Trial, margin: f64) -> bool {
        let [old, new] = [&*best, challenger].map(|trial| self.goal.levels(&trial.shares));
        let score = |levels: &[f64], group: &[usize]| {
            self.goal.score(group.iter().map(|&link| levels[link]))
        };
        let better = self
            .groups
            .iter()
            .filter(|group| score(&new, group) > score(&old, group) + margin);
        let links: Vec<_> = better.flatten().collect();
        for &&link in &links {
            (best.windows[link], best.shares[link]) =
                (challenger.windows[link], challenger.shares[link]);
        }
        !links.is_empty()
    }

    /// How far above its aim each link is, as a logarithm.
    fn surplus(&self, shares: &[f64]) -> Vec<f64> {
        if self.goal.ratios().is_some() {
            return self.goal.levels(shares).into_iter().map(f64::ln).collect();
        }
        let aims = shares.iter().zip(&self.promised);
        aims.map(|(share, promised)| (share.max(FLOOR) / promised.max(FLOOR)).ln())
            .collect()
    }

    /// Feedback: a link with a surplus widens its window, and one that is short narrows it. A link
    /// at the `floor` cannot, so its neighbours give way until they are as short as it is.
    fn correct(&self, mut windows: Vec<f64>, floor: f64) -> Result<Vec<f64>> {
        let most = f64::from(self.allowed.most);
        for round in 0..ROUNDS {
            let whole = windows
                .iter()
                .map(|window| window.clamp(floor, most).round() as u32);
            let surplus = self.surplus(&self.trial(whole.collect())?.shares);
            let stuck = |link: &usize| windows[*link] < floor + 0.5;
            let least = |links: &mut dyn Iterator<Item = usize>| {
                links
                    .filter(stuck)
                    .map(|link| surplus[link])
                    .reduce(f64::min)
            };
            let mut steps = vec![0.0; windows.len()];
            for group in &self.groups {
                let mean =
                    group.iter().map(|&link| surplus[link]).sum::<f64>() / group.len() as f64;
                let shared = self
                    .goal
                    .ratios()
                    .map(|_| least(&mut group.iter().copied()).unwrap_or(mean + 0.1));
                for &link in group {
                    let local =
                        least(&mut self.conflicts.neighbours(link)).unwrap_or(f64::INFINITY);
                    steps[link] = surplus[link] - shared.unwrap_or(local.min(mean.max(0.0)));
                }
            }
            let gain = 4.0 / f64::from(round + 5);
            for (window, step) in windows.iter_mut().zip(steps) {
                *window = (*window * (gain * step).clamp(-0.7, 0.7).exp()).clamp(floor, most);
            }
        }
        Ok(windows)
    }

    /// Whole windows are coarse, and 2ᵏ − 1 more so, so single steps are tried around the worst links.
    fn polish(&self, best: &mut Trial) -> Result<()> {
        let (mut moves_tried, step) = (0, if self.allowed.power_of_two { 2.0 } else { 1.04 });
        while self.trials_left.get() > 0 {
            let levels = self.goal.levels(&best.shares);
            let mut windows = best.windows.clone();
            for group in &self.groups {
                let mut links = group.clone();
                links.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
                let Some(&link) = links.get(moves_tried / 3) else {
                    continue;
                };
                let (moved, factor) = match moves_tried % 3 {
                    0 => (vec![link], 1.0 / step),
                    1 => (self.conflicts.neighbours(link).collect(), step),
                    _ => (vec![link], step),
                };
                for link in moved {
                    windows[link] = self
                        .allowed
                        .nearest(f64::from(windows[link] + 1) * factor - 1.0);
                }
            }
            moves_tried += 1;
            if windows != best.windows && self.keep_better(best, &self.trial(windows)?) {
                moves_tried = 0;
            } else if self
                .groups
                .iter()
                .all(|group| 3 * group.len() <= moves_tried)
            {
                break;
            }
        }
        Ok(())
    }

    /// A wider window only delays a link that carries all it is offered, so such links get their
    /// `untuned` windows back unless that costs the others.
    fn spare_light_links(&self, best: Trial, untuned: &[u32]) -> Result<Trial> {
        let mut windows = best.windows.clone();
        for (link, window) in windows.iter_mut().enumerate() {
            if self.point.links[link].offered_mbps().is_some() && best.shares[link] >= 1.0 {
                *window = untuned[link].min(*window);
            }
        }
        if windows == best.windows {
            return Ok(best);
        }
        let mut spared = self.trial(windows)?;
        self.keep_if_ahead(&mut spared, &best, DELAY_IS_WORTH);
        Ok(spared)
    }

    /// The best windows found from the product form's.
    pub fn run(&self, start: &[f64]) -> Result<Vec<u32>> {
        let rounded = |windows: &[f64]| {
            self.trial(windows.iter().map(|&w| self.allowed.nearest(w)).collect())
        };
        let untuned: Vec<_> = self
            .point
            .links
            .iter()
            .map(|link| f64::from(link.mac.cw_min))
            .collect();
        let mut best = rounded(&untuned)?;
        let untuned = best.windows.clone();
        self.keep_better(&mut best, &rounded(start)?);

        // Where many links contend, wider windows all round lose less to collisions.
        let (mut floor, mut windows) = (f64::from(self.allowed.least), start.to_vec());
        let mut last: Option<Trial> = None;
        let reserve = if self.allowed.power_of_two {
            self.trials / 3
        } else {
            0
        };
        while self.trials_left.get() > ROUNDS + reserve && floor <= f64::from(self.allowed.most) {
            windows = self.correct(windows, floor)?;
            let trial = rounded(&windows)?;
            self.keep_better(&mut best, &trial);
            if last
                .as_mut()
                .is_some_and(|last| !self.keep_better(last, &trial))
            {
                break;
            }
            last.get_or_insert(trial);
            floor = 2.0 * floor + 1.0;
            windows
                .iter_mut()
                .for_each(|window| *window = 2.0 * *window + 1.0);
        }
        self.polish(&mut best)?;
        Ok(self.spare_light_links(best, &untuned)?.windows)
    }
}
