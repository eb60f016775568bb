//! The rates of the custom PHY.

use std::ops::RangeInclusive;

use crate::rate::OFDM_RATES;
use crate::{Duration, PhyError, Rate};

/// In Mbit/s. At the lowest, the longest frame still fits the engine's timers.
pub(crate) const RANGE: RangeInclusive<f64> = 0.001..=1_000_000.0;
const NANOS_PER_SECOND: u128 = 1_000_000_000;

/// Any whole number of bits a second. It has five bytes, so that a `Mode` is no larger for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FreeRate([u8; 5]);

impl FreeRate {
    pub fn new(mbps: f64) -> Result<Self, PhyError> {
        match RANGE.contains(&mbps) {
            true => Ok(Self::nearest(mbps)),
            false => Err(PhyError::IllegalFreeRate { mbps }),
        }
    }

    pub fn of(rate: Rate) -> Self {
        Self::nearest(rate.mbps())
    }

    fn nearest(mbps: f64) -> Self {
        let [a, b, c, d, e, ..] = ((mbps * 1e6).round() as u64).to_le_bytes();
        Self([a, b, c, d, e])
    }

    fn bits_per_second(self) -> u64 {
        let [a, b, c, d, e] = self.0;
        u64::from_le_bytes([a, b, c, d, e, 0, 0, 0])
    }

    pub fn mbps(self) -> f64 {
        self.bits_per_second() as f64 / 1e6
    }

    /// The fastest rate of 802.11a that is no faster; else its slowest.
    pub fn reference_rate(self) -> Rate {
        let below = OFDM_RATES
            .into_iter()
            .rfind(|rate| rate.mbps() <= self.mbps());
        below.unwrap_or(OFDM_RATES[0])
    }

    /// To the nearest nanosecond, and at least one.
    pub fn time_for(self, bytes: u32) -> Duration {
        let rate = u128::from(self.bits_per_second());
        let nanos = (8 * u128::from(bytes) * NANOS_PER_SECOND + rate / 2) / rate;
        Duration::from_nanos(nanos.clamp(1, i64::MAX as u128 / 2) as i64)
    }

    pub fn bytes_within(self, nanos: u64) -> u64 {
        let bytes = u128::from(nanos) * u128::from(self.bits_per_second()) / (8 * NANOS_PER_SECOND);
        bytes.try_into().unwrap_or(u64::MAX)
    }
}
