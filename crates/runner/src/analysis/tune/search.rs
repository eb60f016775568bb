//! Correcting a model's windows against the DCF.

use super::feedback::{Feedback, NOTABLE_GAIN, ROUNDS};
use super::start::Start;
use super::trials::{Trial, Trials};
use super::windows;
use crate::error::Result;

/// The lengths of the rounds of feedback rise to this fraction of a full trial. Early rounds take large steps, which noise
/// hardly disturbs.
const LAST_ROUND: f64 = 0.6;
/// The factor of a single move among whole windows.
const FINE_STEP: f64 = 1.04;
/// The share of the trials that is kept for single moves among windows 2ᵏ − 1.
const COARSE_RESERVE: f64 = 0.4;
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

pub struct Found {
    pub windows: Vec<u32>,
    /// Whether moves were left untried.
    pub reached_work_limit: bool,
}

pub struct Search<'a> {
    feedback: &'a Feedback<'a>,
    trials: Trials<'a>,
}

fn round_length(round: u32) -> f64 {
    LAST_ROUND * (f64::from(round + 1) / f64::from(ROUNDS)).powi(2).max(0.1)
}

impl<'a> Search<'a> {
    pub fn new(feedback: &'a Feedback, trials: Trials<'a>) -> Self {
        Self { feedback, trials }
    }

    fn judge(&self, windows: Vec<u32>) -> Result<Trial> {
        self.trials.run(windows, 1.0)
    }

    fn judge_nearest(&self, windows: &[f64]) -> Result<Trial> {
        self.judge(
            windows
                .iter()
                .map(|&window| self.feedback.allowed.nearest(window))
                .collect(),
        )
    }

    /// Where many senders contend, wider windows all round lose less to collisions. So the floor
    /// doubles for as long as that helps.
    fn correct_at_rising_floors(&self, start: &Start, best: &mut Trial) -> Result<()> {
        let per_floor = 1.0 + (0..ROUNDS).map(round_length).sum::<f64>();
        let reserve = if self.feedback.allowed.power_of_two {
            COARSE_RESERVE * self.trials.budget
        } else {
            0.0
        };
        let try_out = |windows, round| self.trials.run(windows, round_length(round));
        let mut floor = start.floor;
        let mut windows = start.windows.clone();
        let mut best_corrected: Option<Trial> = None;
        while self.trials.left() >= per_floor + reserve
            && floor <= f64::from(self.feedback.allowed.most)
        {
            windows = self.feedback.correct(windows, floor, try_out)?;
            let trial = self.judge_nearest(&windows)?;
            self.feedback.keep_if_ahead(best, &trial, NOTABLE_GAIN);
            match &mut best_corrected {
                Some(so_far) => {
                    if !self.feedback.keep_if_ahead(so_far, &trial, NOTABLE_GAIN) {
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
        let step = if self.feedback.allowed.power_of_two {
            2.0
        } else {
            FINE_STEP
        };
        let levels = self
            .feedback
            .by_sender(&self.feedback.goal.levels(&best.shares));
        let mut windows = best.windows.clone();
        for group in &self.feedback.groups {
            let mut senders = group.senders.clone();
            senders.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
            let Some(&sender) = senders.get(tried / MOVES.len()) else {
                continue;
            };
            let (moved, factor) = match MOVES[tried % MOVES.len()] {
                Move::NarrowOwn => (vec![sender], 1.0 / step),
                Move::WidenNeighbours => {
                    (self.feedback.conflicts.neighbours(sender).collect(), step)
                }
                Move::WidenOwn => (vec![sender], step),
            };
            for sender in moved {
                windows[sender] = self
                    .feedback
                    .allowed
                    .nearest(f64::from(windows[sender] + 1) * factor - 1.0);
            }
        }
        windows
    }

    /// Whole windows are coarse, and 2ᵏ − 1 more so, so single moves are tried. Returns whether all were.
    fn polish(&self, best: &mut Trial) -> Result<bool> {
        let largest = self
            .feedback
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
                && self
                    .feedback
                    .keep_if_ahead(best, &self.judge(windows)?, NOTABLE_GAIN);
            tried = if helps { 0 } else { tried + 1 };
        }
        Ok(true)
    }

    /// A wider window only delays links that carry all they are offered, so their senders get their
    /// `present` windows back unless that costs the others.
    fn spare_light_links(&self, best: Trial, present: &[u32]) -> Result<Trial> {
        let is_content = |&link: &usize| {
            self.feedback.point.links[link].offered_mbps().is_some() && best.shares[link] >= 1.0
        };
        let mut windows = best.windows.clone();
        for (at, sender) in self.feedback.point.layout.senders.iter().enumerate() {
            if sender.links.iter().all(is_content) {
                windows[at] = windows[at].min(present[at]);
            }
        }
        if windows == best.windows {
            return Ok(best);
        }
        let mut spared = self.judge(windows)?;
        self.feedback
            .keep_if_ahead(&mut spared, &best, DELAY_IS_WORTH);
        Ok(spared)
    }

    pub fn run(&self, start: &Start) -> Result<Found> {
        let present = windows::of(self.feedback.point);
        let mut best = self.judge(
            present
                .iter()
                .map(|&window| self.feedback.allowed.nearest(window.into()))
                .collect(),
        )?;
        self.feedback.keep_if_ahead(
            &mut best,
            &self.judge_nearest(&start.windows)?,
            NOTABLE_GAIN,
        );
        self.correct_at_rising_floors(start, &mut best)?;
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
