//! Confidence intervals over replications.

use std::ops::Range;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::row::Row;
use crate::plan::Run;

/// Without `run.precision`, an interval wider than this, in normalized units, is warned of.
pub const WIDE: f64 = 0.05;
/// With many degrees of freedom, inverting the distribution goes astray and a series is as good.
const MOST_INVERTED: f64 = 1000.0;

/// Whole-number observations. Their sums are exact, so the order of adding them has no effect.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sample {
    count: u64,
    sum: u128,
    squares: u128,
}

impl Sample {
    pub fn of(value: u64) -> Self {
        let value = u128::from(value);
        Self {
            count: 1,
            sum: value,
            squares: value * value,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count as f64
    }

    /// The half-width of the 95% interval of the mean, given [`student`] of the count.
    pub fn half_width(&self, student: Option<f64>) -> Option<f64> {
        let n = self.count as f64;
        let spread = u128::from(self.count) * self.squares - self.sum * self.sum;
        Some(student? * (spread as f64 / (n * n * (n - 1.0))).sqrt())
    }
}

/// Student's t for a 95% interval over `count` observations; there is none for one.
pub fn student(count: u64) -> Option<f64> {
    student_quantile(count, 0.975)
}

/// The value that Student's t over `count` observations stays below with this `probability`.
pub fn student_quantile(count: u64, probability: f64) -> Option<f64> {
    let freedom = count as f64 - 1.0;
    let t = if freedom <= MOST_INVERTED {
        StudentsT::new(0.0, 1.0, freedom)
            .ok()?
            .inverse_cdf(probability)
    } else {
        // Abramowitz and Stegun, 26.7.5.
        let z = Normal::standard().inverse_cdf(probability);
        let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
        z + ((z.powi(3) + z) / 4.0 + second / freedom) / freedom
    };
    // Rounding keeps the last bits of the platform's logarithm out of the results.
    Some((t * 1e9).round() / 1e9)
}

/// Has `add` run the replications, and with `run.precision` doubles their number while the widest
/// interval that it returns, in normalized units, is too wide.
pub fn until_precise<E>(
    run: &Run,
    mut add: impl FnMut(Range<u64>) -> Result<f64, E>,
) -> Result<(), E> {
    let mut done = run.replications;
    let mut widest = add(0..done)?;
    while run.precision.is_some_and(|precision| widest > precision) && done < run.max_replications {
        let next = (2 * done).min(run.max_replications);
        widest = add(done..next)?;
        done = next;
    }
    Ok(())
}

/// The widest interval in normalized units; endless while there is only one replication.
pub fn widest<'a>(rows: impl Iterator<Item = &'a Row>) -> f64 {
    let widths = rows.map(|row| row.share_ci95().unwrap_or(f64::INFINITY));
    widths.fold(0.0, f64::max)
}

pub fn width_warning(rows: &[Row], run: &Run) -> Option<String> {
    let limit = run.precision.unwrap_or(WIDE);
    let wide = rows
        .iter()
        .find(|row| row.share_ci95().is_some_and(|width| width > limit))?;
    let (when, fix) = match run.precision {
        Some(_) => (
            format!(" after {} replications", run.max_replications),
            "run.max_replications",
        ),
        None => (String::new(), "run.replications"),
    };
    Some(format!(
        "{}: some intervals stay wider than ±{limit} normalized{when}; raise run.seconds or {fix}. \
         Island states can cause this, and `diagnose` finds them",
        wide.model.name()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_of_a_known_sample_is_the_textbooks() {
        let mut sample = Sample::default();
        [2, 4, 4, 4, 5, 5, 7, 9]
            .iter()
            .for_each(|&value| sample.merge(&Sample::of(value)));
        // s = 2.13809 and t = 2.36462 for seven degrees of freedom.
        assert!((sample.half_width(student(8)).unwrap() - 1.787_488).abs() < 1e-6);
        assert_eq!((sample.mean(), student(1)), (5.0, None));
    }

    #[test]
    fn students_t_is_scipys_for_any_number_of_replications() {
        for (count, t) in [
            (2, 12.706204736),
            (32, 2.039513446),
            (512, 1.964617222),
            (1_001, 1.962339081),
            (1_002, 1.962336705),
            (100_000, 1.959987708),
            (1_000_000, 1.959966357),
        ] {
            assert!((student(count).unwrap() - t).abs() < 1e-8, "{count}");
        }
    }
}
