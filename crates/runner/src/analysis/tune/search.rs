//! Correcting the product form's windows against the DCF, in which collisions count.

use dcf_graph::Graph;

use super::goal::{Goal, LEAST_SHARE};
use super::start::Start;
use super::trials::{Trial, Trials};
use super::windows::{self, Allowed};
use crate::error::Result;
use crate::plan::Point;

/// The rounds of feedback at one floor.
const ROUNDS: u32 = 14;
/// Their lengths rise to this fraction of a full trial. Early rounds take large steps, which noise
/// hardly disturbs.
const LAST_ROUND: f64 = 0.6;
/// The gain of the feedback is this over the round's number plus `GAIN_DELAY`: nearly 1 at first,
/// then falling as stochastic approximation asks.
const GAIN_SCALE: f64 = 4.0;
const GAIN_DELAY: u32 = 5;
/// One round at most doubles or halves a window.
const LARGEST_STEP: f64 = std::f64::consts::LN_2;
/// With ratios and nobody at the floor, all windows narrow by this much to raise the common level.
const NARROWING: f64 = 0.1;
/// The factor of a single move among whole windows.
const FINE_STEP: f64 = 1.04;
/// The share of the trials that is kept for single moves among windows 2ᵏ − 1.
const COARSE_RESERVE: f64 = 0.4;
/// Smaller gains are lost in a trial's noise.
const NOTABLE_GAIN: f64 = 0.002;
/// The gain for which a lightly loaded link may be delayed.
const DELAY_IS_WORTH: f64 = 0.02;

/// A single change around a badly served sender.
#[derive(Clone, Copy)]
enum Move {
    NarrowOwn,
    WidenNeighbours,
    WidenOwn,
}

const MOVES: [Move; 3] = [Move::NarrowOwn, Move::WidenNeighbours, Move::WidenOwn];

/// Senders whose windows are judged together, and their links.
struct Group {
    senders: Vec<usize>,
    links: Vec<usize>,
}

pub struct Found {
    pub windows: Vec<u32>,
    /// Whether moves were left untried.
    pub reached_work_limit: bool,
}

pub struct Search<'a> {
    point: &'a Point,
    goal: &'a Goal,
    allowed: Allowed,
    start: &'a Start,
    conflicts: Graph,
    groups: Vec<Group>,
    trials: Trials<'a>,
}

fn round_length(round: u32) -> f64 {
    LAST_ROUND * (f64::from(round + 1) / f64::from(ROUNDS)).powi(2).max(0.1)
}

impl<'a> Search<'a> {
    pub fn new(
        point: &'a Point,
        goal: &'a Goal,
        allowed: Allowed,
        start: &'a Start,
        trials: Trials<'a>,
    ) -> Result<Self> {
        let conflicts = point.layout.conflicts()?;
        let group = |senders: Vec<usize>| {
            let links = senders
                .iter()
                .flat_map(|&sender| &point.layout.senders[sender].links);
            let mut links: Vec<usize> = links.copied().collect();
            links.sort_unstable();
            links.dedup();
            Group { senders, links }
        };
        let groups = match goal.ratios() {
            Some(_) => vec![(0..conflicts.len()).collect()],
            None => conflicts.components(),
        };
        Ok(Self {
            point,
            goal,
            allowed,
            start,
            groups: groups.into_iter().map(group).collect(),
            conflicts,
            trials,
        })
    }

    fn judge(&self, windows: Vec<u32>) -> Result<Trial> {
        self.trials.run(windows, 1.0)
    }

    fn judge_nearest(&self, windows: &[f64]) -> Result<Trial> {
        self.judge(
            windows
                .iter()
                .map(|&window| self.allowed.nearest(window))
                .collect(),
        )
    }

    /// Takes the challenger's windows in each group where they lead by `margin`. Returns whether any do.
    fn keep_if_ahead(&self, best: &mut Trial, challenger: &Trial, margin: f64) -> bool {
        let [old, new] = [&*best, challenger].map(|trial| self.goal.levels(&trial.shares));
        let mut any = false;
        for group in &self.groups {
            let score = |levels: &[f64]| {
                self.goal
                    .score(group.links.iter().map(|&link| levels[link]))
            };
            if score(&new) > score(&old) + margin {
                group
                    .senders
                    .iter()
                    .for_each(|&sender| best.windows[sender] = challenger.windows[sender]);
                group
                    .links
                    .iter()
                    .for_each(|&link| best.shares[link] = challenger.shares[link]);
                any = true;
            }
        }
        any
    }

    /// For each sender, the least among its links.
    fn by_sender(&self, of_links: &[f64]) -> Vec<f64> {
        let senders = self.point.layout.senders.iter();
        senders
            .map(|sender| {
                sender
                    .links
                    .iter()
                    .map(|&link| of_links[link])
                    .fold(f64::INFINITY, f64::min)
            })
            .collect()
    }

    /// How far above its aim each sender is, as a logarithm.
    fn surplus(&self, shares: &[f64]) -> Vec<f64> {
        let over_aim =
            |(share, promised): (&f64, &f64)| share.max(LEAST_SHARE) / promised.max(LEAST_SHARE);
        let of_links = match self.goal.ratios() {
            Some(_) => self.goal.levels(shares),
            None => shares
                .iter()
                .zip(&self.start.promised)
                .map(over_aim)
                .collect(),
        };
        self.by_sender(&of_links).into_iter().map(f64::ln).collect()
    }

    /// Feedback: a sender with a surplus widens its window, and one that is short narrows it. One
    /// at the `floor` cannot, so its neighbours give way until they are as short as it is.
    fn correct(&self, mut windows: Vec<f64>, floor: f64) -> Result<Vec<f64>> {
        let most = f64::from(self.allowed.most);
        for round in 0..ROUNDS {
            let rounded = windows
                .iter()
                .map(|window| window.clamp(floor, most).round() as u32);
            let surplus = self.surplus(
                &self
                    .trials
                    .run(rounded.collect(), round_length(round))?
                    .shares,
            );
            let least_at_floor = |senders: &mut dyn Iterator<Item = usize>| {
                let at_floor = senders.filter(|&sender| windows[sender].round() <= floor);
                at_floor.map(|sender| surplus[sender]).reduce(f64::min)
            };
            let mut steps = vec![0.0; windows.len()];
            for Group { senders, .. } in &self.groups {
                let mean = senders.iter().map(|&sender| surplus[sender]).sum::<f64>()
                    / senders.len() as f64;
                let common =
                    least_at_floor(&mut senders.iter().copied()).unwrap_or(mean + NARROWING);
                for &sender in senders {
                    let local = least_at_floor(&mut self.conflicts.neighbours(sender))
                        .unwrap_or(f64::INFINITY);
                    let aim = if self.goal.ratios().is_some() {
                        common
                    } else {
                        local.min(mean.max(0.0))
                    };
                    steps[sender] = surplus[sender] - aim;
                }
            }
            let gain = GAIN_SCALE / f64::from(round + GAIN_DELAY);
            for (window, step) in windows.iter_mut().zip(steps) {
                let factor = (gain * step).clamp(-LARGEST_STEP, LARGEST_STEP).exp();
                *window = (*window * factor).clamp(floor, most);
            }
        }
        Ok(windows)
    }

    /// Where many senders contend, wider windows all round lose less to collisions. So the floor
    /// doubles for as long as that helps.
    fn correct_at_rising_floors(&self, best: &mut Trial) -> Result<()> {
        let per_floor = 1.0 + (0..ROUNDS).map(round_length).sum::<f64>();
        let reserve = if self.allowed.power_of_two {
            COARSE_RESERVE * self.trials.budget
        } else {
            0.0
        };
        let mut floor = f64::from(self.allowed.least);
        let mut windows = self.start.windows.clone();
        let mut best_corrected: Option<Trial> = None;
        while self.trials.left() >= per_floor + reserve && floor <= f64::from(self.allowed.most) {
            windows = self.correct(windows, floor)?;
            let trial = self.judge_nearest(&windows)?;
            self.keep_if_ahead(best, &trial, NOTABLE_GAIN);
            match &mut best_corrected {
                Some(so_far) => {
                    if !self.keep_if_ahead(so_far, &trial, NOTABLE_GAIN) {
                        break;
                    }
                }
                None => best_corrected = Some(trial),
            }
            floor = 2.0 * floor + 1.0;
            windows
                .iter_mut()
                .for_each(|window| *window = 2.0 * *window + 1.0);
        }
        Ok(())
    }

    /// The windows after move number `tried` in each group; moves go round the worst senders first.
    fn after_move(&self, best: &Trial, tried: usize) -> Vec<u32> {
        let step = if self.allowed.power_of_two {
            2.0
        } else {
            FINE_STEP
        };
        let levels = self.by_sender(&self.goal.levels(&best.shares));
        let mut windows = best.windows.clone();
        for group in &self.groups {
            let mut senders = group.senders.clone();
            senders.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
            let Some(&sender) = senders.get(tried / MOVES.len()) else {
                continue;
            };
            let (moved, factor) = match MOVES[tried % MOVES.len()] {
                Move::NarrowOwn => (vec![sender], 1.0 / step),
                Move::WidenNeighbours => (self.conflicts.neighbours(sender).collect(), step),
                Move::WidenOwn => (vec![sender], step),
            };
            for sender in moved {
                windows[sender] = self
                    .allowed
                    .nearest(f64::from(windows[sender] + 1) * factor - 1.0);
            }
        }
        windows
    }

    /// Whole windows are coarse, and 2ᵏ − 1 more so, so single moves are tried. Returns whether all were.
    fn polish(&self, best: &mut Trial) -> Result<bool> {
        let largest = self
            .groups
            .iter()
            .map(|group| group.senders.len())
            .max()
            .unwrap_or_default();
        let mut tried = 0;
        while tried < MOVES.len() * largest {
            if self.trials.left() < 1.0 {
                return Ok(false);
            }
            let windows = self.trials.writer.settled(self.after_move(best, tried));
            let helps = windows != best.windows
                && self.keep_if_ahead(best, &self.judge(windows)?, NOTABLE_GAIN);
            tried = if helps { 0 } else { tried + 1 };
        }
        Ok(true)
    }

    /// A wider window only delays links that carry all they are offered, so their senders get their
    /// `present` windows back unless that costs the others.
    fn spare_light_links(&self, best: Trial, present: &[u32]) -> Result<Trial> {
        let is_content = |&link: &usize| {
            self.point.links[link].offered_mbps().is_some() && best.shares[link] >= 1.0
        };
        let mut windows = best.windows.clone();
        for (at, sender) in self.point.layout.senders.iter().enumerate() {
            if sender.links.iter().all(is_content) {
                windows[at] = windows[at].min(present[at]);
            }
        }
        if windows == best.windows {
            return Ok(best);
        }
        let mut spared = self.judge(windows)?;
        self.keep_if_ahead(&mut spared, &best, DELAY_IS_WORTH);
        Ok(spared)
    }

    pub fn run(&self) -> Result<Found> {
        let present = windows::of(self.point);
        let mut best = self.judge(
            present
                .iter()
                .map(|&window| self.allowed.nearest(window.into()))
                .collect(),
        )?;
        self.keep_if_ahead(
            &mut best,
            &self.judge_nearest(&self.start.windows)?,
            NOTABLE_GAIN,
        );
        self.correct_at_rising_floors(&mut best)?;
        let tried_all = self.polish(&mut best)?;
        Ok(Found {
            windows: self
                .trials
                .writer
                .settled(self.spare_light_links(best, &present)?.windows),
            reached_work_limit: !tried_all,
        })
    }
}
