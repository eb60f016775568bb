//! The built-in scenarios that the comparisons run.

use crate::error::Result;
use crate::plan::{Plan, Point};
use crate::scenario::Scenario;

/// Keys with their values.
pub type Changes<'a> = [(&'a str, &'a str)];

/// A built-in scenario, never a file of that name, with some keys changed.
pub fn point(name: &str, changes: &Changes) -> Result<Point> {
    let mut scenario = Scenario::builtin(name)?;
    for (key, value) in changes {
        scenario.set(key, value)?;
    }
    Ok(Plan::new(scenario)?.first().clone())
}
