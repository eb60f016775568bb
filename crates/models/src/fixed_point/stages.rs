//! Step 3: a sender's backoff stages, and how often it is at each.

use super::network::Sender;

/// Stages up to the standard's retry limit are kept apart even where their windows are equal.
const FEWEST_LISTED: usize = 7;
/// A window of 0 counts as this many slots, so that rates stay finite.
const LEAST_BACKOFF: f64 = 1e-9;

/// W for each stage. The last stands for all that are left up to the retry limit.
pub fn windows(sender: &Sender) -> Vec<f64> {
    let largest = f64::from(sender.cw_max) + 1.0;
    let mut windows = vec![f64::from(sender.cw_min) + 1.0];
    while windows.len() < sender.retry_limit as usize
        && let Some(&last) = windows.last()
        && (last < largest || windows.len() < FEWEST_LISTED)
    {
        windows.push((2.0 * last).min(largest));
    }
    windows
}

/// The mean backoff in a window, in slots.
pub fn backoff(window: f64) -> f64 {
    ((window - 1.0) / 2.0).max(LEAST_BACKOFF)
}

/// A sender's means over its attempts.
#[derive(Debug, Clone)]
pub struct Stages {
    pub windows: Vec<f64>,
    /// π₀: the share of attempts that are a turn's first.
    pub first: f64,
    /// p: the chance that an attempt fails.
    pub p: f64,
    /// b: the mean backoff, in slots.
    pub b: f64,
    /// g: the chance that an attempt has waited a slot, and so can meet another's.
    pub g: f64,
    /// τ: the chance of an attempt in a slot that it counts.
    pub tau: f64,
    /// The share of the last stage's failures that reach the retry limit.
    pub resets: f64,
}

impl Stages {
    /// `f` is the chance of failure at each stage.
    pub fn new(sender: &Sender, f: &[f64]) -> Self {
        let windows = windows(sender);
        let last = windows.len() - 1;
        let mut pi = vec![1.0; windows.len()];
        for s in 1..windows.len() {
            pi[s] = pi[s - 1] * f[s - 1];
        }
        let left = f64::from(sender.retry_limit) - last as f64;
        let visits = match f[last] {
            1.0.. => left,
            f => (1.0 - f.powf(left)) / (1.0 - f),
        };
        pi[last] *= visits;
        let all: f64 = pi.iter().sum();
        let mean = |of: &dyn Fn(usize) -> f64| (0..=last).map(|s| pi[s] * of(s)).sum::<f64>() / all;

        let b = mean(&|s| backoff(windows[s]));
        let (g, tau) = if sender.is_edca {
            (1.0, 1.0 / (b + 1.0))
        } else {
            let g = 1.0 - mean(&|s| 1.0 / windows[s]);
            (g, g / b)
        };
        Self {
            first: 1.0 / all,
            p: mean(&|s| f[s]),
            b,
            g,
            tau,
            resets: f[last].powf(left - 1.0) / visits,
            windows,
        }
    }
}
