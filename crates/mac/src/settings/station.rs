//! What can be set for one station.

use dcf_phy::Duration;
use dcf_radio::{Channel, Db, Dbm, FrontEnd, Leakage, SIGNAL_FLOOR};

use super::{Beacons, Checked, SettingsError, require};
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
}

impl RadioSettings {
    /// A noise figure of 7 dB, and the standard's −82 dBm for a preamble.
    pub fn new(channel: Channel) -> Self {
        Self {
            channel,
            noise_figure: Db(7.0),
            preamble: Dbm(-82.0),
            energy: None,
            foreign_preamble: None,
            leakage: Leakage::None,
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
        Ok(())
    }
}
