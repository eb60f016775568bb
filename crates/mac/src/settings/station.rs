//! What can be set for one station.

use std::ops::RangeInclusive;

use dcf_phy::Duration;
use dcf_radio::{Channel, Db, Dbm, FrontEnd, Leakage, SIGNAL_FLOOR};

use super::{Beacons, Checked, SettingsError, require, within};
use crate::Profile;

/// How a contender picks among the queues of its links.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheduler {
    /// Each in turn.
    #[default]
    RoundRobin,
    /// The one with the oldest frame.
    Fifo,
    /// The one that has used the least airtime.
    Airtime,
    /// The one that has got rid of the fewest bytes.
    Bytes,
}

/// The exchanges of its own that a station pauses after.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PauseAfter {
    /// All that got as far as their data.
    #[default]
    Data,
    /// Only those whose data was an A-MPDU of several MPDUs.
    Ampdu,
}

impl PauseAfter {
    /// Whether a data PPDU of this many `mpdus` is one of them.
    pub fn includes(self, mpdus: u32) -> bool {
        self == Self::Data || mpdus > 1
    }
}

/// What belongs to a station rather than to one of its links.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct StationSettings {
    /// How each of its contenders picks a queue.
    pub scheduler: Scheduler,
    /// Its receiver, in a network whose signals are given in dBm.
    pub radio: Option<RadioSettings>,
    /// A number that it shares with the other stations of its cell, or BSS.
    pub cell: Option<u32>,
    /// Whether it is the access point of that cell.
    pub is_ap: bool,
    /// What it broadcasts of its own accord, even if no link passes it.
    pub beacons: Option<Beacons>,
    /// For this long after an exchange of its own, failed or not, it starts no AIFS.
    pub pause: Duration,
    /// Which exchanges those are.
    pub pause_after: PauseAfter,
}

const LONGEST_PAUSE: Duration = Duration::from_millis(100);

impl StationSettings {
    /// Checks that its beacons and its pause are in range.
    pub fn check(&self) -> Result<(), SettingsError> {
        self.beacons.as_ref().map_or(Ok(()), Beacons::check)?;
        let pause = self.pause;
        require(
            (Duration::ZERO..=LONGEST_PAUSE).contains(&pause),
            "pause",
            || format!("{pause} is out of range; use 0 to {LONGEST_PAUSE}"),
        )
    }
}

/// A receiver that sums the power of all that it hears.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RadioSettings {
    /// The widest channel that it listens and sends on. A PPDU takes as much as its link's width.
    pub channel: Channel,
    /// How far its noise is above the thermal noise.
    pub noise_figure: Db,
    /// The weakest frame that it locks onto, by the power in its primary 20 MHz.
    pub preamble: Dbm,
    /// The summed power there at which the medium is busy without a lock; `None` for the profile's.
    pub energy: Option<Dbm>,
    /// In place of `preamble`, for the frames of other [cells](StationSettings::cell).
    pub foreign_preamble: Option<Dbm>,
    /// What reaches it of the PPDUs on channels nearby.
    pub leakage: Leakage,
    /// The power that its signals are given for. Only spatial reuse needs to know it.
    pub tx_power: Dbm,
    /// The colour of its cell, from 1 to 63; 0 is none. It takes 802.11ax or be.
    pub bss_color: u8,
    /// It ignores the PPDUs of another colour that are weaker than this in its primary 20 MHz.
    pub obss_pd: Option<Dbm>,
}

/// The levels that spatial reuse may have.
const OBSS_PD: RangeInclusive<Dbm> = Dbm(-82.0)..=Dbm(-62.0);

impl RadioSettings {
    /// The highest BSS colour.
    pub const COLORS: u8 = 63;

    /// A noise figure of 7 dB, the standard's −82 dBm for a preamble, and a power of 16 dBm.
    pub fn new(channel: Channel) -> Self {
        Self {
            channel,
            noise_figure: Db(7.0),
            preamble: Dbm(-82.0),
            energy: None,
            foreign_preamble: None,
            leakage: Leakage::None,
            tx_power: Dbm(16.0),
            bss_color: 0,
            obss_pd: None,
        }
    }

    /// Its receiver, with the profile's threshold for energy unless it has its own.
    pub fn front_end(&self, profile: Profile) -> FrontEnd {
        let energy = self.energy.unwrap_or(match profile {
            // A real device defers to a frame whose preamble it has missed.
            Profile::Hardware => self.preamble,
            _ => profile.energy_threshold(),
        });
        let mut front_end = FrontEnd::new(self.channel, self.noise_figure, self.preamble, energy);
        front_end.leakage = self.leakage;
        front_end
    }

    /// Likewise, as it is for a frame of its own cell, or for one that `is_foreign`.
    pub fn front_end_for(&self, profile: Profile, is_foreign: bool) -> FrontEnd {
        let mut front_end = self.front_end(profile);
        if let Some(preamble) = self.foreign_preamble.filter(|_| is_foreign) {
            front_end.preamble = preamble;
        }
        front_end
    }

    /// How far it lowers its power for the TXOP after it has ignored a PPDU, if it sends at most this
    /// many `streams` (26.10.2.4).
    pub fn power_cut(&self, profile: Profile, is_ap: bool, streams: u8) -> Db {
        let Some(level) = self.obss_pd.filter(|level| level > OBSS_PD.start()) else {
            return Db(0.0);
        };
        let limit = profile.reference_power(is_ap, streams) - (level - *OBSS_PD.start());
        Db((self.tx_power - limit).0.max(0.0))
    }

    pub(crate) fn check(&self) -> Checked {
        let figure = self.noise_figure;
        require((0.0..=60.0).contains(&figure.0), "noise_figure", || {
            format!("{figure} is out of range; use 0 to 60 dB")
        })?;
        let thresholds = [
            ("preamble", Some(self.preamble)),
            ("energy", self.energy),
            ("foreign_preamble", self.foreign_preamble),
        ];
        for (field, level) in thresholds {
            let Some(level) = level else { continue };
            require((SIGNAL_FLOOR..=Dbm(0.0)).contains(&level), field, || {
                format!("{level} is out of range; use {SIGNAL_FLOOR} to 0 dBm")
            })?;
        }
        let power = self.tx_power;
        require((-100.0..=100.0).contains(&power.0), "tx_power", || {
            format!("{power} is out of range; use -100 to 100 dBm")
        })?;
        within("bss_color", self.bss_color.into(), 0, Self::COLORS.into())?;
        let level = self.obss_pd.unwrap_or(*OBSS_PD.start());
        require(OBSS_PD.contains(&level), "obss_pd", || {
            let (least, most) = OBSS_PD.into_inner();
            format!("{level} is out of range; use {least} to {most}")
        })
    }
}
