//! The stated tolerances, and whether they are met.

use crate::error::{Error, Result};
use crate::output::document::{Document, Table, fixed};

struct Check {
    what: String,
    error: f64,
    tolerance: f64,
}

impl Check {
    fn passes(&self) -> bool {
        self.error <= self.tolerance
    }
}

#[derive(Default)]
pub struct Verdict(Vec<Check>);

/// The largest size among `errors`. It is not a number, and so fails, if any of them is not.
pub fn largest(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors
        .into_iter()
        .map(f64::abs)
        .max_by(f64::total_cmp)
        .unwrap_or(f64::NAN)
}

impl Verdict {
    pub fn check(&mut self, what: impl Into<String>, error: f64, tolerance: f64) {
        let what = what.into();
        self.0.push(Check {
            what,
            error,
            tolerance,
        });
    }

    pub fn report(&self, document: &mut Document) {
        let mut table = Table::new(["check", "error", "tolerance", "result"]);
        for check in &self.0 {
            let result = if check.passes() { "ok" } else { "MISSED" };
            table.row([
                check.what.clone(),
                fixed(check.error, 4),
                check.tolerance.to_string(),
                result.into(),
            ]);
        }
        document.heading("Tolerances");
        document.table(table);
    }

    pub fn into_result(self) -> Result<()> {
        let missed: Vec<_> = self
            .0
            .into_iter()
            .filter(|check| !check.passes())
            .map(|check| check.what)
            .collect();
        if missed.is_empty() {
            return Ok(());
        }
        Err(Error::Tolerance(format!(
            "a tolerance is missed: {}",
            missed.join("; ")
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_past_its_tolerance_or_without_a_value_fails_by_name() {
        let mut verdict = Verdict::default();
        verdict.check("near", largest([0.01, -0.02]), 0.02);
        verdict.check("far", largest([0.01, -0.03]), 0.02);
        verdict.check("broken", largest([f64::NAN, 0.0]), 0.02);
        let error = verdict.into_result().unwrap_err();
        assert_eq!(error.to_string(), "a tolerance is missed: far; broken");
    }
}
