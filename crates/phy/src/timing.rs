//! The slot and the interframe spaces: the standard's, or a user's own.

use std::fmt;
use std::ops::RangeInclusive;

use crate::{Duration, PhyError, Setting, Standard};

const SENSING_DELAY: Duration = Duration::from_micros(4);
/// What stands for a time of 0 where events must keep their order.
pub(crate) const TICK: Duration = Duration::from_nanos(1);

/// The intervals and windows that a PHY sets for the DCF.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// One backoff slot.
    pub slot: Duration,
    /// The gap before a response.
    pub sifs: Duration,
    /// The idle time before a backoff counts: SIFS + 2 slots, unless it is set.
    pub difs: Duration,
    /// What replaces DIFS after a failed reception: SIFS + DIFS + the slowest ACK.
    pub eifs: Duration,
    /// The smallest contention window.
    pub cw_min: u32,
    /// The largest contention window.
    pub cw_max: u32,
    /// How long a signal is on the air before a station notices it: 4 µs. A custom PHY whose header, ACK
    /// or gaps leave no time for that senses at once.
    pub sensing_delay: Duration,
    /// Whether Duration fields are rounded up to a microsecond, as they are except on the custom PHY.
    pub is_rounded: bool,
}

impl Timing {
    /// What replaces DIFS under EDCA: SIFS + `aifsn` slots, moved by as much as DIFS was.
    pub fn aifs(&self, aifsn: u32) -> Duration {
        self.difs - self.slot * 2 + self.slot * aifsn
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
    /// On the custom PHY, DIFS. AIFS and EIFS follow.
    Difs,
    /// On the custom PHY, the whole airtime of an ACK. EIFS follows.
    Ack,
}

impl Interval {
    /// The lengths allowed. The custom PHY also takes a shorter SIFS.
    pub fn range(self) -> RangeInclusive<Duration> {
        // Enough for the slot of a link of 1,000 km, and for the EIFS that follows from it.
        let (shortest, longest) = match self {
            Self::Slot | Self::Sifs => (1, 10_000),
            Self::Header => (0, 10_000),
            Self::Eifs | Self::Difs | Self::Ack => (0, 100_000),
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
            Self::Difs => "DIFS",
            Self::Ack => "ACK",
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
    pub difs: Option<u32>,
    pub ack: Option<u32>,
}

impl CustomNanos {
    pub fn with(
        mut self,
        standard: Standard,
        interval: Interval,
        length: Duration,
    ) -> Result<Self, PhyError> {
        let is_free = standard == Standard::Custom;
        if !is_free && matches!(interval, Interval::Difs | Interval::Ack) {
            return Err(PhyError::NeedsCustom {
                standard,
                setting: Setting::Interval(interval),
            });
        }
        let is_short_sifs = interval == Interval::Sifs
            && (Duration::ZERO..*interval.range().start()).contains(&length);
        if !(interval.range().contains(&length) || is_free && is_short_sifs) {
            return Err(PhyError::IllegalInterval { interval, length });
        }
        let field = match interval {
            Interval::Slot => &mut self.slot,
            Interval::Sifs => &mut self.sifs,
            Interval::Eifs => &mut self.eifs,
            Interval::Header => &mut self.header,
            Interval::Difs => &mut self.difs,
            Interval::Ack => &mut self.ack,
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
        let difs = match or(self.difs, sifs + slot * 2) {
            difs if difs == sifs => sifs + TICK,
            difs => difs,
        };
        let has_time_to_sense = |header| {
            header >= SENSING_DELAY
                && slot.min(standard.slowest_ack).min(difs - sifs) > SENSING_DELAY
        };
        let senses_slowly = standard.free_header.is_none_or(has_time_to_sense);
        Timing {
            slot,
            sifs,
            difs,
            eifs: or(self.eifs, sifs + difs + standard.slowest_ack),
            cw_min: standard.cw_min,
            cw_max: 1023,
            sensing_delay: if senses_slowly {
                SENSING_DELAY
            } else {
                Duration::ZERO
            },
            is_rounded: standard.free_header.is_none(),
        }
    }
}

/// What the standard fixes for a PHY, and the rest of its [`Timing`] follows from.
pub(crate) struct Characteristics {
    pub slot: Duration,
    pub sifs: Duration,
    pub slowest_ack: Duration,
    /// On the custom PHY, the header of its frames.
    pub free_header: Option<Duration>,
    pub cw_min: u32,
}
