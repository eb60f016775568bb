//! Windows that follow what a trial gives each link, and the groups in which trials are compared.

use dcf_graph::Graph;

use super::goal::{Goal, LEAST_SHARE};
use super::trials::Trial;
use super::windows::Allowed;
use crate::error::Result;
use crate::plan::Point;

/// The rounds of feedback at one floor.
pub const ROUNDS: u32 = 14;
/// The gain of the feedback is this over the round's number plus `GAIN_DELAY`: nearly 1 at first,
/// then falling as stochastic approximation asks.
const GAIN_SCALE: f64 = 4.0;
const GAIN_DELAY: u32 = 5;
/// One round at most doubles or halves a window.
const LARGEST_STEP: f64 = std::f64::consts::LN_2;
/// With ratios and nobody at the floor, all windows narrow by this much to raise the common level.
const NARROWING: f64 = 0.1;
/// Smaller gains are lost in a trial's noise.
pub const NOTABLE_GAIN: f64 = 0.002;

/// Senders whose windows are judged together, and their links.
pub struct Group {
    pub senders: Vec<usize>,
    links: Vec<usize>,
}

pub struct Feedback<'a> {
    pub point: &'a Point,
    pub goal: &'a Goal,
    pub allowed: Allowed,
    /// The normalized throughput that each link should get.
    promised: &'a [f64],
    pub conflicts: Graph,
    pub groups: Vec<Group>,
}

impl<'a> Feedback<'a> {
    pub fn new(
        point: &'a Point,
        goal: &'a Goal,
        allowed: Allowed,
        promised: &'a [f64],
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
            promised,
            groups: groups.into_iter().map(group).collect(),
            conflicts,
        })
    }

    /// Takes the challenger's windows in each group where they lead by `margin`. Returns whether any do.
    pub fn keep_if_ahead(&self, best: &mut Trial, challenger: &Trial, margin: f64) -> bool {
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
    pub fn by_sender(&self, of_links: &[f64]) -> Vec<f64> {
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
            None => shares.iter().zip(self.promised).map(over_aim).collect(),
        };
        self.by_sender(&of_links).into_iter().map(f64::ln).collect()
    }

    /// Feedback: a sender with a surplus widens its window, and one that is short narrows it. One
    /// at the `floor` cannot, so its neighbours give way until they are as short as it is.
    ///
    /// `try_out` is given the windows and the round.
    pub fn correct(
        &self,
        mut windows: Vec<f64>,
        floor: f64,
        try_out: impl Fn(Vec<u32>, u32) -> Result<Trial>,
    ) -> Result<Vec<f64>> {
        let most = f64::from(self.allowed.most);
        for round in 0..ROUNDS {
            let rounded = windows
                .iter()
                .map(|window| window.clamp(floor, most).round() as u32);
            let surplus = self.surplus(&try_out(rounded.collect(), round)?.shares);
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
}
