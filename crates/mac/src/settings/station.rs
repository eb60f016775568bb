//! What can be set for one station.

use dcf_radio::{Channel, Db, Dbm, FrontEnd, SIGNAL_FLOOR};

use super::{Checked, require};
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
}

impl RadioSettings {
    /// A noise figure of 7 dB, and the standard's −82 dBm for a preamble.
    pub fn new(channel: Channel) -> Self {
        Self {
            channel,
            noise_figure: Db(7.0),
            preamble: Dbm(-82.0),
            energy: None,
        }
    }

    /// Its receiver, with the profile's threshold for energy unless it has its own.
    pub fn front_end(&self, profile: Profile) -> FrontEnd {
        let energy = self.energy.unwrap_or(profile.energy_threshold());
        FrontEnd::new(self.channel, self.noise_figure, self.preamble, energy)
    }

    pub(crate) fn check(&self) -> Checked {
        let figure = self.noise_figure;
        require((0.0..=60.0).contains(&figure.0), "noise_figure", || {
            format!("{figure} is out of range; use 0 to 60 dB")
        })?;
        let thresholds = [("preamble", Some(self.preamble)), ("energy", self.energy)];
        for (field, level) in thresholds {
            let Some(level) = level else { continue };
            require((SIGNAL_FLOOR..=Dbm(0.0)).contains(&level), field, || {
                format!("{level} is out of range; use {SIGNAL_FLOOR} to 0 dBm")
            })?;
        }
        Ok(())
    }
}
