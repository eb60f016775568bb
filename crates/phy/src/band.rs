//! Frequency bands and channel widths.

use std::fmt;

use crate::PhyError;

/// A frequency band.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Band {
    /// 2.4 GHz.
    Ghz2_4,
    /// 5 GHz.
    Ghz5,
    /// 6 GHz.
    Ghz6,
}

impl Band {
    /// Every band, lowest first.
    pub const ALL: &[Self] = &[Self::Ghz2_4, Self::Ghz5, Self::Ghz6];

    /// The band named by 2.4, 5 or 6.
    pub fn from_ghz(ghz: f64) -> Result<Self, PhyError> {
        let named = Self::ALL.iter().copied().find(|band| band.ghz() == ghz);
        named.ok_or(PhyError::UnknownBand { ghz })
    }

    /// The number in the band's name.
    pub fn ghz(self) -> f64 {
        match self {
            Self::Ghz2_4 => 2.4,
            Self::Ghz5 => 5.0,
            Self::Ghz6 => 6.0,
        }
    }

    /// The widest channel that 802.11ax has in the band. 802.11be has a wider one at 6 GHz.
    pub fn widest(self) -> Width {
        match self {
            Self::Ghz2_4 => Width::Mhz40,
            Self::Ghz5 | Self::Ghz6 => Width::Mhz160,
        }
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} GHz", self.ghz()))
    }
}

/// The width of a channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Width {
    /// 20 MHz.
    Mhz20,
    /// 40 MHz.
    Mhz40,
    /// 80 MHz.
    Mhz80,
    /// 160 MHz.
    Mhz160,
    /// 320 MHz.
    Mhz320,
}

impl Width {
    /// Every width, narrowest first.
    pub const ALL: &[Self] = &[
        Self::Mhz20,
        Self::Mhz40,
        Self::Mhz80,
        Self::Mhz160,
        Self::Mhz320,
    ];

    /// The width in MHz.
    pub fn mhz(self) -> u32 {
        match self {
            Self::Mhz20 => 20,
            Self::Mhz40 => 40,
            Self::Mhz80 => 80,
            Self::Mhz160 => 160,
            Self::Mhz320 => 320,
        }
    }

    /// How many channels of 20 MHz it spans.
    pub fn subchannels(self) -> u32 {
        self.mhz() / Self::Mhz20.mhz()
    }

    /// Half of it, unless it is 20 MHz.
    pub fn halved(self) -> Option<Self> {
        Self::ALL.iter().copied().rfind(|&other| other < self)
    }

    /// This width and each narrower one, widest first.
    pub fn and_narrower(self) -> impl Iterator<Item = Self> + Clone {
        std::iter::successors(Some(self), |width| width.halved())
    }

    /// The widths that 20 MHz passes as it doubles up to this one, which is the last.
    pub fn doublings(self) -> impl Iterator<Item = Self> + Clone {
        let wider = Self::ALL[1..].iter().copied();
        wider.take_while(move |&width| width <= self)
    }
}

impl fmt::Display for Width {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} MHz", self.mhz()))
    }
}
