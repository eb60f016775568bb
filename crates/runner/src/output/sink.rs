//! Outputs that are written as a run goes.

use crate::error::Result;
use crate::models::Outcome;

/// Takes a run's outcomes in order.
pub trait Sink {
    fn take(&mut self, outcome: &Outcome) -> Result<()>;

    /// Every point has been taken.
    fn finish(self: Box<Self>, warnings: &[String]) -> Result<()>;
}
