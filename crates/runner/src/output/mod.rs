//! Where results go: one file for each format.

pub mod capture;
pub mod csv;
pub mod document;
pub mod file;
pub mod json;
pub mod pcap;
pub mod plot;
pub mod report;
pub mod resume;
pub mod shard;
pub mod summary;
pub mod trace;

use crate::Outcome;
use crate::error::Result;

/// Takes a run's outcomes in order.
pub trait Sink {
    fn take(&mut self, outcome: &Outcome) -> Result<()>;

    /// Every point has been taken.
    fn finish(self: Box<Self>, warnings: &[String]) -> Result<()>;
}
