//! How a hop's MSDUs become MPDUs (9.3.2.2), and those a PSDU (9.7).

use dcf_phy::{Duration, Mode, Phy, Width};

use crate::wire::{AMSDU_SUBFRAME_HEADER_BYTES, DELIMITER_BYTES};
use crate::{FrameKind, LinkSettings, Profile, Protection};

/// The lengths of a hop's data frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MpduSizes {
    msdu_bytes: u32,
    /// The MAC header and the FCS.
    header_bytes: u32,
    /// The most MSDUs in one MPDU.
    pub most_msdus: u32,
}

impl MpduSizes {
    pub fn new(msdu_bytes: u32, header_bytes: u32, amsdu_bytes: u32) -> Self {
        let unlimited = Self {
            msdu_bytes,
            header_bytes,
            most_msdus: u32::MAX,
        };
        let longest = header_bytes.saturating_add(amsdu_bytes);
        Self {
            most_msdus: unlimited.msdus_within(longest).max(1),
            ..unlimited
        }
    }

    fn subframe_bytes(self) -> u32 {
        self.msdu_bytes.saturating_add(AMSDU_SUBFRAME_HEADER_BYTES)
    }

    /// All subframes of an A-MSDU but the last are padded.
    fn padded_bytes(self) -> u32 {
        self.subframe_bytes().saturating_add(3) & !3
    }

    /// The length of an MPDU. A lone MSDU needs no A-MSDU around it.
    pub fn bytes(self, msdus: u32) -> u32 {
        self.header_bytes.saturating_add(match msdus {
            1 => self.msdu_bytes,
            _ => (msdus - 1) * self.padded_bytes() + self.subframe_bytes(),
        })
    }

    /// The most MSDUs in an MPDU of at most `bytes`; perhaps none.
    fn msdus_within(self, bytes: u32) -> u32 {
        let body = bytes.saturating_sub(self.header_bytes);
        let beside_last = body.saturating_sub(self.subframe_bytes());
        let fitting = u32::from(body >= self.msdu_bytes) + beside_last / self.padded_bytes();
        fitting.min(self.most_msdus)
    }
}

/// The settings that a timetable follows from. Hops that agree in them share one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Framing {
    pub phy: Phy,
    pub sizes: MpduSizes,
    rts: bool,
    protection: Protection,
    ampdu_bytes: u32,
    /// In thousandths.
    ampdu_spread: u32,
    pub window: u32,
    /// Whether it is one of the widths of a hop with dynamic bonding.
    pub is_dynamic: bool,
}

impl Framing {
    pub fn of(settings: &LinkSettings, profile: Profile) -> Self {
        Self {
            phy: settings.phy.with_airtime_formula(profile.airtime_formula()),
            sizes: settings.mpdu_sizes(),
            rts: settings.rts,
            protection: settings.protection,
            ampdu_bytes: settings.ampdu_bytes,
            ampdu_spread: (settings.ampdu_spread * 1e3).round() as u32,
            window: settings.window(),
            is_dynamic: settings.narrows(),
        }
    }

    /// For a station that sends beacons of this many `bytes`.
    pub fn of_beacons(phy: Phy, bytes: u32) -> Self {
        Self {
            phy,
            sizes: MpduSizes::new(bytes, 0, 0),
            rts: false,
            protection: Protection::None,
            ampdu_bytes: 0,
            ampdu_spread: 0,
            window: 1,
            is_dynamic: false,
        }
    }

    /// The same framing at each of the PHY's rates, slowest first.
    pub fn ladder(self) -> impl Iterator<Item = Self> {
        self.phy
            .at_each_speed()
            .map(move |phy| Self { phy, ..self })
    }

    /// Widest first.
    pub fn widths(self) -> impl Iterator<Item = Width> {
        let all = self.phy.width().and_narrower();
        all.take(if self.is_dynamic { usize::MAX } else { 1 })
    }

    pub fn narrowed(self, width: Width) -> Self {
        Self {
            phy: self.phy.narrowed(width),
            ..self
        }
    }

    pub fn opening(&self) -> FrameKind {
        match self.protection {
            _ if self.rts => FrameKind::Rts,
            Protection::Rts => FrameKind::Rts,
            Protection::CtsToSelf => FrameKind::CtsToSelf,
            Protection::None => FrameKind::Data,
        }
    }

    /// The mode of the frames that set or clear everyone's NAV.
    pub fn control_mode(&self) -> Mode {
        let is_protected = self.protection != Protection::None;
        let protection = self.phy.protection_mode().filter(|_| is_protected);
        protection.unwrap_or(self.phy.rts_mode())
    }

    /// By how many MPDUs an A-MPDU that could have `mpdus` may be cut short. It is an even number, so
    /// that the mean is whole.
    pub fn most_cut(&self, mpdus: u32) -> u32 {
        (mpdus * self.ampdu_spread / 1000).min(mpdus - 1) & !1
    }

    /// An empty PSDU, with the limits of the PHY and the link.
    pub fn packer(&self) -> Packer {
        let limits = self.phy.standard().aggregation();
        let mode = self.phy.data_mode();
        let in_time = limits.map_or(u32::MAX, |limits| mode.bytes_within(limits.ppdu_time));
        Packer {
            sizes: self.sizes,
            delimits_lone_mpdu: limits.is_some_and(|limits| limits.delimits_lone_mpdu),
            most_lone_bytes: in_time,
            most_ampdu_bytes: in_time.min(self.ampdu_bytes),
            most_mpdus: limits.map_or(1, |limits| limits.window.min(self.window)),
            mpdus: 0,
            msdus: 0,
            end: 0,
        }
    }
}

/// Fills a PSDU, one MPDU after another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Packer {
    sizes: MpduSizes,
    delimits_lone_mpdu: bool,
    /// The longest PSDU of one MPDU, and of several.
    most_lone_bytes: u32,
    most_ampdu_bytes: u32,
    most_mpdus: u32,
    pub mpdus: u32,
    pub msdus: u32,
    /// Where the last MPDU ends, if all have delimiters.
    end: u32,
}

impl Packer {
    /// The same, for a PPDU in `mode` that may last this long with one MPDU, and with several.
    pub fn within(self, mode: Mode, [lone, several]: [Duration; 2]) -> Self {
        Self {
            most_lone_bytes: self.most_lone_bytes.min(mode.bytes_within(lone)),
            most_ampdu_bytes: self.most_ampdu_bytes.min(mode.bytes_within(several)),
            ..self
        }
    }

    /// The same, for no more than this many `mpdus`.
    pub fn at_most(self, mpdus: u32) -> Self {
        Self {
            most_mpdus: self.most_mpdus.min(mpdus),
            ..self
        }
    }

    /// The bytes before the next subframe.
    fn next_start(&self) -> u32 {
        self.end.next_multiple_of(4)
    }

    /// From the start of a PPDU in `mode` to that of the next subframe.
    pub fn time_to_next(&self, mode: Mode) -> Duration {
        match self.mpdus {
            0 => mode.start_delay(),
            _ => mode.time_to_byte(self.next_start()),
        }
    }

    /// The most MSDUs that the next MPDU may hold; perhaps none.
    pub fn room(&self) -> u32 {
        let (limit, taken) = match self.mpdus {
            0 if self.delimits_lone_mpdu => (self.most_lone_bytes, DELIMITER_BYTES),
            0 => (self.most_lone_bytes, 0),
            mpdus if mpdus >= self.most_mpdus => return 0,
            _ => (self.most_ampdu_bytes, self.next_start() + DELIMITER_BYTES),
        };
        self.sizes.msdus_within(limit.saturating_sub(taken))
    }

    /// Adds an MPDU of this many `msdus`.
    pub fn add(&mut self, msdus: u32) {
        let start = self.next_start() + DELIMITER_BYTES;
        self.end = start.saturating_add(self.sizes.bytes(msdus));
        self.mpdus += 1;
        self.msdus += msdus;
    }

    /// Adds as many MSDUs as there is room for.
    pub fn filled(mut self) -> Self {
        while let msdus @ 1.. = self.room() {
            self.add(msdus);
        }
        self
    }

    /// Its length so far.
    pub fn bytes(&self) -> u32 {
        let is_bare = self.mpdus == 1 && !self.delimits_lone_mpdu;
        self.end - if is_bare { DELIMITER_BYTES } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_msdus_of_1500_bytes_make_an_mpdu_of_7608() {
        let sizes = MpduSizes::new(1500, 30, 7935);
        assert_eq!(sizes.most_msdus, 5);
        assert_eq!(
            [1, 2, 5].map(|msdus| sizes.bytes(msdus)),
            [1530, 3060, 7608]
        );
        assert_eq!(MpduSizes::new(1500, 30, 7578).most_msdus, 5);
        assert_eq!(MpduSizes::new(1500, 30, 7577).most_msdus, 4);
        assert_eq!(MpduSizes::new(1500, 30, 3029).most_msdus, 1);
    }
}
