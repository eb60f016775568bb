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
    /// Whether the equations have a second solution that gives it much more or less, as they do where a
    /// network has island states. Its figures are then the means of the two.
    pub is_ambiguous: bool,
}

impl SenderOutcome {
    pub(super) fn airtime(&self) -> f64 {
        self.links.iter().map(|link| link.airtime).sum()
    }

    /// Takes in what it gets in an `other` solution.
    pub(super) fn mix_with(&mut self, other: &Self) {
        self.is_ambiguous = true;
        self.fail_probability = self.fail_probability.midpoint(other.fail_probability);
        for (link, other) in self.links.iter_mut().zip(&other.links) {
            link.msdus_per_us = link.msdus_per_us.midpoint(other.msdus_per_us);
            link.msdus_per_turn = link.msdus_per_turn.midpoint(other.msdus_per_turn);
            link.airtime = link.airtime.midpoint(other.airtime);
            link.is_carried &= other.is_carried;
        }
    }
}
