//! The windows that may be used, and giving them to senders.

use crate::error::{Result, refuse};
use crate::plan::Point;

const SMALLEST: u32 = 2;
const LARGEST: u32 = (1 << 20) - 1;

#[derive(Debug, Clone, Copy)]
pub struct Allowed {
    pub least: u32,
    pub most: u32,
    pub power_of_two: bool,
}

impl Allowed {
    pub fn new(min_window: u32, max_window: u32, power_of_two: bool) -> Result<Self> {
        for (name, window) in [("min_window", min_window), ("max_window", max_window)] {
            if !(SMALLEST..=LARGEST).contains(&window) {
                refuse!("{name}: {window} is out of range; use {SMALLEST} to {LARGEST}");
            }
        }
        let mut allowed = Self {
            least: min_window,
            most: max_window,
            power_of_two,
        };
        if power_of_two {
            allowed.least = (min_window + 1).next_power_of_two() - 1;
            allowed.most = (1 << (max_window + 1).ilog2()) - 1;
        }
        if allowed.least > allowed.most {
            refuse!(
                "min_window {min_window} leaves no window up to max_window {max_window}; widen the range"
            );
        }
        Ok(allowed)
    }

    pub fn nearest(self, window: f64) -> u32 {
        let window = match self.power_of_two {
            true => (window + 1.0).log2().round().exp2() - 1.0,
            false => window,
        };
        (window.round() as u32).clamp(self.least, self.most)
    }
}

/// Each sender's first window.
pub fn of(point: &Point) -> Vec<u32> {
    (0..point.layout.senders.len())
        .map(|sender| point.contention(sender).cw_min)
        .collect()
}

/// The point with these first windows for its senders.
pub fn given(point: &Point, windows: &[u32]) -> Point {
    let mut changed = point.clone();
    for (sender, &window) in windows.iter().enumerate() {
        let mut contention = point.contention(sender);
        contention.cw_min = window;
        contention.cw_max = contention.cw_max.max(window);
        changed.set_contention(sender, contention);
    }
    changed
}
