//! Whether a run had settled: the second half of each replication against the first.

use super::intervals::student_quantile;
use crate::plan::Point;
use crate::scenario::Model;

/// The chance that a settled network is said to drift, over all its links together.
const FALSE_ALARMS: f64 = 0.002;
/// A smaller change, in normalized units, is not worth a warning however certain it is.
const NOTABLE: f64 = 0.01;

/// A link's changes from the first half to the second, in whole units so that their order has no effect.
#[derive(Debug, Clone, Copy, Default)]
pub struct Changes {
    count: u64,
    sum: i128,
    squares: i128,
}

impl Changes {
    pub fn of(first_half: u64, second_half: u64) -> Self {
        let change = i128::from(second_half) - i128::from(first_half);
        Self {
            count: 1,
            sum: change,
            squares: change * change,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }

    /// The mean change in normalized throughput, given the `worth` of one unit in that, if it is
    /// notable and a paired t-test over so many `links` finds it certain.
    pub fn drift(&self, worth: f64, links: usize) -> Option<f64> {
        let n = self.count as f64;
        let mean = self.sum as f64 / n;
        let change =
            Some(mean * worth).filter(|change| change.is_finite() && change.abs() > NOTABLE)?;
        let spread = (i128::from(self.count) * self.squares - self.sum * self.sum) as f64;
        // Counts are whole, so even a steady flow can differ by one in every replication.
        let variance = (spread / (n * (n - 1.0))).max(n);
        let t = mean.abs() / (variance / n).sqrt();
        // No quantile that matters is below this, and working one out is slow.
        const NEVER_CERTAIN: f64 = 3.0;
        let is_certain = t > NEVER_CERTAIN
            && t > student_quantile(self.count, 1.0 - FALSE_ALARMS / (2 * links) as f64)?;
        is_certain.then_some(change)
    }
}

/// `drifts` has each link's certain change, if it has one.
pub fn warning(
    model: Model,
    point: &Point,
    drifts: impl Iterator<Item = Option<f64>>,
) -> Option<String> {
    let drifting = drifts
        .enumerate()
        .filter_map(|(link, change)| Some((link, change?)));
    let mut drifting: Vec<_> = drifting.collect();
    drifting.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let (_, largest) = drifting.first()?;
    Some(format!(
        "{}: the results drift: from the first half of the replications to the second, these links change by up to \
         {:.2} normalized: {}. The network has not settled, and the intervals do not cover that; raise run.warmup_seconds",
        model.name(),
        largest.abs(),
        point.listed(drifting.iter().map(|&(link, _)| link))
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(changes: impl IntoIterator<Item = i64>) -> Changes {
        let mut all = Changes::default();
        for change in changes {
            all.merge(&Changes::of(1000, (1000 + change) as u64));
        }
        all
    }

    #[test]
    fn only_a_change_that_is_both_certain_and_notable_is_drift() {
        let rising = of([90, 110, 100, 95, 105, 85, 115, 100]);
        assert_eq!(rising.drift(0.001, 500), Some(0.1));
        assert_eq!(rising.drift(0.000_01, 500), None);
        assert_eq!(
            of([900, -700, 800, 100, -300, 500, 20, 60]).drift(0.001, 1),
            None
        );
        assert_eq!(of([1; 64]).drift(0.1, 1), None);
        assert_eq!(of([500]).drift(0.001, 1), None);
    }
}
