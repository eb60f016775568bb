//! How one frame is sent, and how long that takes.

use std::fmt;

use crate::{Duration, Standard};

/// A PHY rate. [`Standard::rates`] lists those that exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rate(u8);

impl Rate {
    pub(crate) const fn list<const N: usize>(half_mbps: [u8; N]) -> [Self; N] {
        let mut rates = [Self(0); N];
        let mut at = 0;
        while at < N {
            rates[at] = Self(half_mbps[at]);
            at += 1;
        }
        rates
    }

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

/// The 802.11b preamble. OFDM has only one, which counts as long.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Preamble {
    /// 192 µs with the PLCP header.
    Long,
    /// 96 µs with the PLCP header; not available at 1 Mbit/s.
    Short,
}

/// The PHY, rate and preamble of one frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode {
    standard: Standard,
    rate: Rate,
    preamble: Preamble,
}

/// The SERVICE field and the tail, which OFDM sends along with the frame.
const OFDM_EXTRA_BITS: u64 = 16 + 6;
const OFDM_SYMBOL_MICROS: u64 = 4;
/// 802.11g keeps silent this long after a frame, to give the decoder 802.11a's SIFS.
const SIGNAL_EXTENSION: Duration = Duration::from_micros(6);

impl Mode {
    pub(crate) fn new(standard: Standard, rate: Rate, wanted: Preamble) -> Self {
        let can_be_short = standard == Standard::B && rate.mbps() > 1.0;
        Self {
            standard,
            rate,
            preamble: if can_be_short { wanted } else { Preamble::Long },
        }
    }

    /// The PHY.
    pub fn standard(self) -> Standard {
        self.standard
    }

    /// The rate.
    pub fn rate(self) -> Rate {
        self.rate
    }

    /// The preamble that is really sent.
    pub fn preamble(self) -> Preamble {
        self.preamble
    }

    /// The preamble and PHY header: the time until a receiver reports that a frame has begun.
    pub fn start_delay(self) -> Duration {
        Duration::from_micros(match (self.standard, self.preamble) {
            (Standard::B, Preamble::Long) => 192,
            (Standard::B, Preamble::Short) => 96,
            (Standard::A | Standard::G, _) => 20,
        })
    }

    /// The time on the air of a frame of `bytes`, MAC header and FCS included (TXTIME).
    pub fn airtime(self, bytes: u32) -> Duration {
        let bits = 8 * u64::from(bytes);
        let half_mbps = u64::from(self.rate.0);
        let symbols = || (OFDM_EXTRA_BITS + bits).div_ceil(half_mbps * OFDM_SYMBOL_MICROS / 2);
        let (micros, extension) = match self.standard {
            Standard::B => ((2 * bits).div_ceil(half_mbps), Duration::ZERO),
            Standard::A => (OFDM_SYMBOL_MICROS * symbols(), Duration::ZERO),
            Standard::G => (OFDM_SYMBOL_MICROS * symbols(), SIGNAL_EXTENSION),
        };
        self.start_delay() + Duration::from_micros(micros as i64) + extension
    }

    /// As [`airtime`](Self::airtime), but with 802.11b's not rounded up to a microsecond.
    pub fn unrounded_airtime(self, bytes: u32) -> Duration {
        if self.standard != Standard::B {
            return self.airtime(bytes);
        }
        let nanos = (16_000 * u64::from(bytes)).div_ceil(u64::from(self.rate.0));
        self.start_delay() + Duration::from_nanos(nanos as i64)
    }
}
