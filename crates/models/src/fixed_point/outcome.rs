//! What the fixed point says.

use crate::sampled::SampledLink;

/// What one link gets.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LinkOutcome {
    /// The MSDUs delivered in a microsecond.
    pub msdus_per_us: f64,
    /// The mean number that a turn carries.
    pub msdus_per_turn: f64,
    /// The share of the time in its own exchanges, failed ones included.
    pub airtime: f64,
    /// Whether it sends all that it is offered.
    pub is_carried: bool,
}

/// What one sender gets.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SenderOutcome {
    /// The chance that an attempt fails: p.
    pub fail_probability: f64,
    /// Its links, in their order.
    pub links: Vec<LinkOutcome>,
    /// Its airtime in the product form, if that was sampled. What its links get is in proportion to it.
    pub sampled: Option<SampledLink>,
}
