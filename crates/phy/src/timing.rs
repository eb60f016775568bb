//! The slot and the interframe spaces: the standard's, or a user's own.

use std::fmt;
use std::ops::RangeInclusive;

use crate::{Duration, PhyError};

/// The intervals and windows that a PHY sets for the DCF.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// One backoff slot.
    pub slot: Duration,
    /// The gap before a response.
    pub sifs: Duration,
    /// The idle time before a backoff counts: SIFS + 2 slots.
    pub difs: Duration,
    /// What replaces DIFS after a failed reception: SIFS + DIFS + the slowest ACK.
    pub eifs: Duration,
    /// The smallest contention window.
    pub cw_min: u32,
    /// The largest contention window.
    pub cw_max: u32,
}

impl Timing {
    /// What replaces DIFS under EDCA: SIFS + `aifsn` slots.
    pub fn aifs(&self, aifsn: u32) -> Duration {
        self.sifs + self.slot * aifsn
    }
}

/// A time that [`Phy::with_interval`](crate::Phy::with_interval) can change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interval {
    /// The slot. DIFS and EIFS follow.
    Slot,
    /// SIFS. DIFS and EIFS follow.
    Sifs,
    /// EIFS.
    Eifs,
    /// The preamble and PHY header of data and control frames. EIFS follows. What an OFDM PHY
    /// sends or allows for at 1 Mbit/s, for the sake of 802.11b, keeps the standard's.
    Header,
}

impl Interval {
    /// The lengths allowed.
    pub fn range(self) -> RangeInclusive<Duration> {
        // Enough for the slot of a link of 1,000 km, and for the EIFS that follows from it.
        let (shortest, longest) = match self {
            Self::Slot | Self::Sifs => (1, 10_000),
            Self::Header => (0, 10_000),
            Self::Eifs => (0, 100_000),
        };
        Duration::from_micros(shortest)..=Duration::from_micros(longest)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Slot => "slot",
            Self::Sifs => "SIFS",
            Self::Eifs => "EIFS",
            Self::Header => "PHY header",
        })
    }
}

/// The intervals that a user has set, in nanoseconds, which keeps a `Phy` small.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct CustomNanos {
    pub slot: Option<u32>,
    pub sifs: Option<u32>,
    pub eifs: Option<u32>,
    pub header: Option<u32>,
}

impl CustomNanos {
    pub fn with(mut self, interval: Interval, length: Duration) -> Result<Self, PhyError> {
        if !interval.range().contains(&length) {
            return Err(PhyError::IllegalInterval { interval, length });
        }
        let field = match interval {
            Interval::Slot => &mut self.slot,
            Interval::Sifs => &mut self.sifs,
            Interval::Eifs => &mut self.eifs,
            Interval::Header => &mut self.header,
        };
        *field = Some(length.nanos() as u32);
        Ok(self)
    }

    /// The table that follows from these settings and, where there is none, from `standard`.
    pub fn table(self, standard: Characteristics) -> Timing {
        let or = |custom: Option<u32>, default| {
            custom.map_or(default, |nanos| Duration::from_nanos(nanos.into()))
        };
        let slot = or(self.slot, standard.slot);
        let sifs = or(self.sifs, standard.sifs);
        let difs = sifs + slot * 2;
        Timing {
            slot,
            sifs,
            difs,
            eifs: or(self.eifs, sifs + difs + standard.slowest_ack),
            cw_min: standard.cw_min,
            cw_max: 1023,
        }
    }
}

/// What the standard fixes for a PHY, and the rest of its [`Timing`] follows from.
pub(crate) struct Characteristics {
    pub slot: Duration,
    pub sifs: Duration,
    pub slowest_ack: Duration,
    pub cw_min: u32,
}
