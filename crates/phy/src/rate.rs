//! The rates of 802.11a, b and g.

use std::fmt;

/// A rate of 802.11a, b or g. [`Standard::rates`](crate::Standard::rates) lists those that exist.
///
/// Later PHYs send their control frames at these rates, and their data at an [`Mcs`](crate::Mcs).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rate(u8);

pub(crate) const DSSS_RATES: [Rate; 4] = [Rate(2), Rate(4), Rate(11), Rate(22)];
pub(crate) const OFDM_RATES: [Rate; 8] = [
    Rate(12),
    Rate(18),
    Rate(24),
    Rate(36),
    Rate(48),
    Rate(72),
    Rate(96),
    Rate(108),
];
pub(crate) const OFDM_MANDATORY_RATES: [Rate; 3] = [Rate(12), Rate(24), Rate(48)];

impl Rate {
    /// The rate in Mbit/s.
    pub fn mbps(self) -> f64 {
        f64::from(self.0) / 2.0
    }

    /// The rate in units of 500 kbit/s, as the standard and radiotap count it.
    pub fn half_mbps(self) -> u8 {
        self.0
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mbps().fmt(f)
    }
}
