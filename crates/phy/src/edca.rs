//! EDCA's access categories and their default parameters.

use std::fmt;

use crate::{Duration, Phy, Standard};

/// A class of traffic. A higher one wins an internal collision.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AccessCategory {
    /// BK.
    Background,
    /// BE.
    #[default]
    BestEffort,
    /// VI.
    Video,
    /// VO.
    Voice,
}

impl AccessCategory {
    /// Every category, lowest first.
    pub const ALL: [Self; 4] = [Self::Background, Self::BestEffort, Self::Video, Self::Voice];

    /// The traffic identifier that QoS frames of this category carry.
    pub fn tid(self) -> u8 {
        match self {
            Self::Background => 1,
            Self::BestEffort => 0,
            Self::Video => 5,
            Self::Voice => 6,
        }
    }
}

impl fmt::Display for AccessCategory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Background => "BK",
            Self::BestEffort => "BE",
            Self::Video => "VI",
            Self::Voice => "VO",
        })
    }
}

/// The parameters with which one access category contends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edca {
    /// The slots that AIFS adds to SIFS.
    pub aifsn: u32,
    /// The smallest contention window.
    pub cw_min: u32,
    /// The largest contention window.
    pub cw_max: u32,
    /// The longest TXOP. Zero allows one exchange.
    pub txop_limit: Duration,
}

impl Phy {
    /// The default EDCA parameters of `category` on this PHY.
    ///
    /// They are those of IEEE 802.11-2020, except that best effort and background have no TXOP.
    /// That limit of 0 is WMM's and ns-3's.
    pub fn edca(self, category: AccessCategory) -> Edca {
        let dcf = self.timing();
        let halved = |window: u32| window / 2;
        let (video_micros, voice_micros) = if self.standard() == Standard::B {
            (6016, 3264)
        } else {
            (4096, 2080)
        };
        let best_effort = Edca {
            aifsn: 3,
            cw_min: dcf.cw_min,
            cw_max: dcf.cw_max,
            txop_limit: Duration::ZERO,
        };
        match category {
            AccessCategory::Background => Edca {
                aifsn: 7,
                ..best_effort
            },
            AccessCategory::BestEffort => best_effort,
            AccessCategory::Video => Edca {
                aifsn: 2,
                cw_min: halved(dcf.cw_min),
                cw_max: dcf.cw_min,
                txop_limit: Duration::from_micros(video_micros),
            },
            AccessCategory::Voice => Edca {
                aifsn: 2,
                cw_min: halved(halved(dcf.cw_min)),
                cw_max: halved(dcf.cw_min),
                txop_limit: Duration::from_micros(voice_micros),
            },
        }
    }
}
