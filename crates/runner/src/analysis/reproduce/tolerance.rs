//! The stated tolerances, and whether they are met.

use serde::Serialize;

use crate::error::{Error, Result};

/// An error, and the most that it may be.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// What is compared.
    pub what: String,
    /// The size of the error.
    pub error: f64,
    /// The most allowed.
    pub tolerance: f64,
}

impl Tolerance {
    pub(super) fn new(what: impl Into<String>, error: f64, tolerance: f64) -> Self {
        Self {
            what: what.into(),
            error,
            tolerance,
        }
    }

    /// Whether the error is within the tolerance.
    pub fn is_met(&self) -> bool {
        self.error <= self.tolerance
    }
}

/// The largest size among `errors`. It is not a number, and so fails, if any of them is not.
pub fn largest(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors
        .into_iter()
        .map(f64::abs)
        .max_by(f64::total_cmp)
        .unwrap_or(f64::NAN)
}

pub fn verdict(all: &[Tolerance]) -> Result<()> {
    let missed = all.iter().filter(|tolerance| !tolerance.is_met());
    let missed: Vec<_> = missed.map(|tolerance| tolerance.what.as_str()).collect();
    if missed.is_empty() {
        return Ok(());
    }
    Err(Error::Tolerance(format!(
        "a tolerance is missed: {}",
        missed.join("; ")
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_past_its_tolerance_or_without_a_value_fails_by_name() {
        let all = [
            Tolerance::new("near", largest([0.01, -0.02]), 0.02),
            Tolerance::new("far", largest([0.01, -0.03]), 0.02),
            Tolerance::new("broken", largest([f64::NAN, 0.0]), 0.02),
        ];
        let error = verdict(&all).unwrap_err();
        assert_eq!(error.to_string(), "a tolerance is missed: far; broken");
    }
}
