//! The modulation and code rate behind each rate and MCS.

use std::fmt;

use crate::Rate;

/// How bits become a waveform.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Modulation {
    /// 802.11b at 1 Mbit/s.
    Dbpsk,
    /// 802.11b at 2 Mbit/s.
    Dqpsk,
    /// 802.11b at 5.5 Mbit/s.
    Cck5_5,
    /// 802.11b at 11 Mbit/s.
    Cck11,
    /// OFDM with 1 bit on a subcarrier.
    Bpsk,
    /// OFDM with 2 bits on a subcarrier.
    Qpsk,
    /// OFDM with 4 bits on a subcarrier.
    Qam16,
    /// OFDM with 6 bits on a subcarrier.
    Qam64,
    /// OFDM with 8 bits on a subcarrier.
    Qam256,
    /// OFDM with 10 bits on a subcarrier.
    Qam1024,
    /// OFDM with 12 bits on a subcarrier.
    Qam4096,
}

/// The share of OFDM's coded bits that are data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CodeRate {
    /// 1/2.
    Half,
    /// 2/3.
    TwoThirds,
    /// 3/4.
    ThreeQuarters,
    /// 5/6.
    FiveSixths,
}

impl Modulation {
    /// The coded bits in one symbol, which for OFDM is that of one subcarrier.
    pub fn bits(self) -> u32 {
        match self {
            Self::Dbpsk | Self::Bpsk => 1,
            Self::Dqpsk | Self::Qpsk => 2,
            Self::Cck5_5 | Self::Qam16 => 4,
            Self::Qam64 => 6,
            Self::Cck11 | Self::Qam256 => 8,
            Self::Qam1024 => 10,
            Self::Qam4096 => 12,
        }
    }
}

impl CodeRate {
    /// The numerator and the denominator.
    pub fn fraction(self) -> (u32, u32) {
        match self {
            Self::Half => (1, 2),
            Self::TwoThirds => (2, 3),
            Self::ThreeQuarters => (3, 4),
            Self::FiveSixths => (5, 6),
        }
    }
}

pub(crate) fn of_rate(rate: Rate) -> (Modulation, Option<CodeRate>) {
    use {CodeRate::*, Modulation::*};
    match rate.half_mbps() {
        2 => (Dbpsk, None),
        4 => (Dqpsk, None),
        11 => (Cck5_5, None),
        22 => (Cck11, None),
        12 => (Bpsk, Some(Half)),
        18 => (Bpsk, Some(ThreeQuarters)),
        24 => (Qpsk, Some(Half)),
        36 => (Qpsk, Some(ThreeQuarters)),
        48 => (Qam16, Some(Half)),
        72 => (Qam16, Some(ThreeQuarters)),
        96 => (Qam64, Some(TwoThirds)),
        108 => (Qam64, Some(ThreeQuarters)),
        _ => unreachable!("a `Rate` comes from the tables of rates"),
    }
}

/// By the MCS of one stream.
pub(crate) const OF_MCS: [(Modulation, CodeRate); 14] = {
    use {CodeRate::*, Modulation::*};
    [
        (Bpsk, Half),
        (Qpsk, Half),
        (Qpsk, ThreeQuarters),
        (Qam16, Half),
        (Qam16, ThreeQuarters),
        (Qam64, TwoThirds),
        (Qam64, ThreeQuarters),
        (Qam64, FiveSixths),
        (Qam256, ThreeQuarters),
        (Qam256, FiveSixths),
        (Qam1024, ThreeQuarters),
        (Qam1024, FiveSixths),
        (Qam4096, ThreeQuarters),
        (Qam4096, FiveSixths),
    ]
};

impl fmt::Display for Modulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dbpsk => "DBPSK",
            Self::Dqpsk => "DQPSK",
            Self::Cck5_5 => "CCK-5.5",
            Self::Cck11 => "CCK-11",
            Self::Bpsk => "BPSK",
            Self::Qpsk => "QPSK",
            Self::Qam16 => "16-QAM",
            Self::Qam64 => "64-QAM",
            Self::Qam256 => "256-QAM",
            Self::Qam1024 => "1024-QAM",
            Self::Qam4096 => "4096-QAM",
        })
    }
}

impl fmt::Display for CodeRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (data, coded) = self.fraction();
        f.pad(&format!("{data}/{coded}"))
    }
}
