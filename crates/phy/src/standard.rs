//! The PHYs and what each allows (IEEE 802.11-2020, clauses 16 to 21; 802.11ax-2021, clause 27;
//! 802.11be-2024, clause 36).

use std::fmt;

use crate::rate::{DSSS_RATES, OFDM_MANDATORY_RATES, OFDM_RATES};
use crate::{Band, Duration, Phy, Rate, Timing, Width};

/// A PHY.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Standard {
    /// 802.11a: OFDM at 5 GHz.
    A,
    /// 802.11b: DSSS and CCK at 2.4 GHz.
    B,
    /// 802.11g: OFDM at 2.4 GHz.
    G,
    /// 802.11n (HT), in the mixed format.
    N,
    /// 802.11ac (VHT), to a single user.
    Ac,
    /// 802.11ax (HE), to a single user.
    Ax,
    /// 802.11be (EHT), to a single user on one link.
    Be,
    /// No standard's: any rate, and an airtime of the header and the bits, unrounded. What is not set
    /// is as in 802.11a.
    Custom,
}

/// How large a PHY lets an A-MPDU grow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct AggregationLimits {
    /// The longest A-MPDU, in bytes.
    pub ampdu_bytes: u32,
    /// The largest Block Ack window, in MPDUs.
    pub window: u32,
    /// The longest PPDU: all that the legacy header can announce.
    pub ppdu_time: Duration,
    /// Whether even a lone MPDU is sent with a delimiter.
    pub delimits_lone_mpdu: bool,
}

impl Standard {
    /// Every PHY of IEEE 802.11.
    pub const ALL: &[Self] = &[
        Self::A,
        Self::B,
        Self::G,
        Self::N,
        Self::Ac,
        Self::Ax,
        Self::Be,
    ];

    /// The PHYs that send data at a [`Rate`], not at an MCS.
    pub const LEGACY: &[Self] = &[Self::A, Self::B, Self::G];

    /// Whether data goes at an MCS: on 802.11n and later.
    pub fn has_mcs(self) -> bool {
        self.top_mcs().is_some()
    }

    /// Whether the PHY header of its data frames has a BSS colour: on 802.11ax and be.
    pub fn has_bss_color(self) -> bool {
        matches!(self, Self::Ax | Self::Be)
    }

    /// The rates of this PHY, slowest first. On 802.11n and later only control frames use them, and
    /// on the custom PHY only those that have no rate of their own.
    pub fn rates(self) -> &'static [Rate] {
        match self {
            Self::B => &DSSS_RATES,
            Self::A | Self::G | Self::N | Self::Ac | Self::Ax | Self::Be | Self::Custom => {
                &OFDM_RATES
            }
        }
    }

    pub(crate) fn mandatory_rates(self) -> &'static [Rate] {
        match self {
            Self::B => &DSSS_RATES,
            Self::A | Self::G | Self::N | Self::Ac | Self::Ax | Self::Be | Self::Custom => {
                &OFDM_MANDATORY_RATES
            }
        }
    }

    /// The bands that this PHY works in, lowest first.
    pub fn bands(self) -> &'static [Band] {
        match self {
            Self::A | Self::Ac | Self::Custom => &[Band::Ghz5],
            Self::B | Self::G => &[Band::Ghz2_4],
            Self::N => &[Band::Ghz2_4, Band::Ghz5],
            Self::Ax | Self::Be => Band::ALL,
        }
    }

    /// 5 GHz if this PHY works there, else 2.4 GHz.
    pub fn default_band(self) -> Band {
        match self {
            Self::B | Self::G => Band::Ghz2_4,
            Self::A | Self::N | Self::Ac | Self::Ax | Self::Be | Self::Custom => Band::Ghz5,
        }
    }

    /// The channel widths of this PHY in `band`, narrowest first.
    pub fn widths(self, band: Band) -> impl Iterator<Item = Width> {
        let widest = match self {
            Self::A | Self::B | Self::G | Self::Custom => Width::Mhz20,
            Self::N => Width::Mhz40,
            Self::Be if band == Band::Ghz6 => Width::Mhz320,
            Self::Ac | Self::Ax | Self::Be => band.widest(),
        };
        let fits = move |width: &Width| *width <= widest;
        Width::ALL.iter().copied().filter(fits)
    }

    /// The guard intervals to choose from, in nanoseconds: none on 802.11a, b and g.
    pub fn guards_ns(self) -> &'static [u32] {
        match self {
            Self::A | Self::B | Self::G | Self::Custom => &[],
            Self::N | Self::Ac => &[400, 800],
            Self::Ax | Self::Be => &[800, 1600, 3200],
        }
    }

    pub(crate) fn top_mcs(self) -> Option<u8> {
        match self {
            Self::A | Self::B | Self::G | Self::Custom => None,
            Self::N => Some(7),
            Self::Ac => Some(9),
            Self::Ax => Some(11),
            Self::Be => Some(13),
        }
    }

    /// The limits of an A-MPDU, or `None` if this PHY cannot aggregate.
    pub fn aggregation(self) -> Option<AggregationLimits> {
        let (ampdu_bytes, window) = match self {
            Self::A | Self::B | Self::G | Self::Custom => return None,
            Self::N => (65_535, 64),
            Self::Ac => (1_048_575, 64),
            Self::Ax => (6_500_631, 256),
            Self::Be => (15_523_200, 1024),
        };
        Some(AggregationLimits {
            ampdu_bytes,
            window,
            ppdu_time: Duration::from_micros(5484),
            delimits_lone_mpdu: self != Self::N,
        })
    }

    /// The timing table of this PHY in its default band, with no 802.11b station beside it.
    /// [`Phy::timing`] gives that of a PHY as it is set up.
    pub fn timing(self) -> Timing {
        Phy::of(self).timing()
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::A => "802.11a",
            Self::B => "802.11b",
            Self::G => "802.11g",
            Self::N => "802.11n",
            Self::Ac => "802.11ac",
            Self::Ax => "802.11ax",
            Self::Be => "802.11be",
            Self::Custom => "the custom PHY",
        })
    }
}
