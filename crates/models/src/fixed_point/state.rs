//! What the rounds refine.

use super::network::{Network, Sender};
use super::outcome::SenderOutcome;
use super::stages;

/// Keeps what is divided by, or has its logarithm taken, above 0.
pub const TINY: f64 = 1e-100;

/// What is carried from round to round for one sender.
#[derive(Debug, Clone)]
pub struct Guess {
    /// f: by stage, the chance that an attempt fails.
    pub f: Vec<f64>,
    /// λ: its attempts in a microsecond in which it is free.
    pub rate: f64,
    /// w: its weight in the product form.
    pub w: f64,
    /// ε: the part of w that stands for idle time. Collisions cost most where many are free, so they
    /// favour those states, which a lower weight for each sender would not.
    pub idle: f64,
    /// ρ: the share of its free time in which it has a frame.
    pub backlog: f64,
    /// For each of its links, the MSDUs in a turn.
    pub msdus: Vec<f64>,
}

impl Guess {
    /// The share of the time in which the product form has it free, if it gives it this `airtime`.
    pub fn free(&self, airtime: f64) -> f64 {
        (airtime / self.w).max(TINY)
    }
}

/// And for one hidden pair.
#[derive(Debug, Clone)]
pub struct PairGuess {
    /// e for each end.
    pub escapes: [Vec<f64>; 2],
    /// The share of the time at each pair of their stages.
    pub law: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct State {
    pub senders: Vec<Guess>,
    pub pairs: Vec<PairGuess>,
}

impl State {
    /// Saturated, and without failures. Where a load has both a saturated solution and another, this
    /// leads to the saturated one, which a real queue never leaves.
    pub fn first(network: &Network) -> Self {
        let guess = |sender: &Sender| {
            let windows = stages::windows(sender);
            let rate = 1.0 / (sender.slot_us * stages::backoff(windows[0]));
            Guess {
                f: vec![0.0; windows.len()],
                rate,
                w: rate * sender.links[0].full.success_us,
                idle: 0.0,
                backlog: 1.0,
                msdus: sender
                    .links
                    .iter()
                    .map(|link| link.full.msdus.into())
                    .collect(),
            }
        };
        let senders = Vec::from_iter(network.senders.iter().map(guess));
        let pair = |&(i, j): &(usize, usize)| PairGuess {
            escapes: [i, j].map(|end| vec![1.0; senders[end].f.len()]),
            law: vec![1.0; senders[i].f.len() * senders[j].f.len()],
        };
        let pairs = network.hidden.iter().map(pair).collect();
        Self { senders, pairs }
    }

    /// The first state, but with a head start for those who get little in the `outcomes`.
    pub fn against(network: &Network, outcomes: &[SenderOutcome]) -> Self {
        let mut state = Self::first(network);
        for (guess, outcome) in state.senders.iter_mut().zip(outcomes) {
            let handicap = (1.0 - outcome.airtime()).max(0.1).powi(2);
            guess.rate *= handicap;
            guess.w *= handicap;
        }
        state
    }

    pub fn weights(&self) -> Vec<f64> {
        self.senders.iter().map(|guess| guess.w).collect()
    }

    /// Δ: the changes of each f, ln λ and ln w.
    pub fn change_to(&self, next: &Self) -> Vec<f64> {
        let mut change = Vec::new();
        for (old, new) in self.senders.iter().zip(&next.senders) {
            change.extend(old.f.iter().zip(&new.f).map(|(old, new)| new - old));
            change.extend([new.rate / old.rate, new.w / old.w].map(f64::ln));
        }
        change
    }

    /// Step 8.
    pub fn move_to(&mut self, next: &Self, step: f64) {
        let shift = |old: &mut [f64], new: &[f64]| {
            old.iter_mut()
                .zip(new)
                .for_each(|(old, new)| *old += step * (new - *old));
        };
        let scale = |old: &mut f64, new: f64| *old *= (new / *old).powf(step);
        for (old, new) in self.senders.iter_mut().zip(&next.senders) {
            shift(&mut old.f, &new.f);
            shift(&mut old.msdus, &new.msdus);
            scale(&mut old.rate, new.rate);
            let idle_share = old.idle / old.w + step * (new.idle / new.w - old.idle / old.w);
            scale(&mut old.w, new.w);
            old.idle = idle_share * old.w;
            scale(&mut old.backlog, new.backlog);
        }
        for (old, new) in self.pairs.iter_mut().zip(&next.pairs) {
            (0..2).for_each(|end| shift(&mut old.escapes[end], &new.escapes[end]));
            old.law.clone_from(&new.law);
        }
    }
}
