//! The three PHYs and their timing tables (IEEE 802.11-2020, clauses 16, 17 and 18).

use std::fmt;

use crate::{Duration, Rate};

/// A PHY.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Standard {
    /// 802.11a: OFDM at 5 GHz.
    A,
    /// 802.11b: DSSS and CCK at 2.4 GHz.
    B,
    /// 802.11g: OFDM at 2.4 GHz, with short slots and no 802.11b station present.
    G,
}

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

const DSSS_RATES: [Rate; 4] = Rate::list([2, 4, 11, 22]);
const OFDM_RATES: [Rate; 8] = Rate::list([12, 18, 24, 36, 48, 72, 96, 108]);
const OFDM_MANDATORY_RATES: [Rate; 3] = Rate::list([12, 24, 48]);

impl Standard {
    /// Every PHY.
    pub const ALL: &[Self] = &[Self::A, Self::B, Self::G];

    /// The rates of this PHY, slowest first.
    pub fn rates(self) -> &'static [Rate] {
        match self {
            Self::B => &DSSS_RATES,
            Self::A | Self::G => &OFDM_RATES,
        }
    }

    pub(crate) fn mandatory_rates(self) -> &'static [Rate] {
        match self {
            Self::B => &DSSS_RATES,
            Self::A | Self::G => &OFDM_MANDATORY_RATES,
        }
    }

    /// The timing table of this PHY.
    pub fn timing(self) -> Timing {
        // The slowest ACK that 802.11g must allow for is 802.11b's, at 1 Mbit/s.
        let (slot, sifs, slowest_ack, cw_min) = match self {
            Self::A => (9, 16, 44, 15),
            Self::B => (20, 10, 304, 31),
            Self::G => (9, 10, 304, 15),
        };
        let difs = sifs + 2 * slot;
        Timing {
            slot: Duration::from_micros(slot),
            sifs: Duration::from_micros(sifs),
            difs: Duration::from_micros(difs),
            eifs: Duration::from_micros(sifs + difs + slowest_ack),
            cw_min,
            cw_max: 1023,
        }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::A => "802.11a",
            Self::B => "802.11b",
            Self::G => "802.11g",
        })
    }
}
