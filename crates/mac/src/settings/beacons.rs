//! The beacons of an access point.

use dcf_phy::{Duration, Phy};

use super::{SettingsError, require, within};
use crate::wire::SHORTEST_BEACON_BYTES;

const LONGEST_BEACON_BYTES: u32 = 2304;
const MOST_SSIDS: u32 = 32;
const SHORTEST_INTERVAL: Duration = Duration::from_millis(1);
/// All that the Beacon Interval field holds: 65,535 time units of 1024 µs.
const LONGEST_INTERVAL: Duration = Duration::from_micros(65_535 * 1024);

/// Frames that a station broadcasts at fixed intervals, from a random phase.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Beacons {
    /// How often they are due.
    pub interval: Duration,
    /// The length of each, MAC header and FCS included.
    pub bytes: u32,
    /// How many are due at once: one for each network that the station offers.
    pub ssids: u32,
    /// The number of the channel that they announce.
    pub channel: u8,
}

impl Beacons {
    /// One beacon of 250 bytes in each `interval`, which announces channel 1.
    pub fn every(interval: Duration) -> Self {
        Self {
            interval,
            bytes: 250,
            ssids: 1,
            channel: 1,
        }
    }

    /// The share of the time that they take on `phy`, each with the PIFS before it. It is above 1
    /// if they do not fit into their interval.
    pub fn share(&self, phy: Phy) -> f64 {
        let timing = phy.timing();
        let each = timing.sifs + timing.slot + phy.beacon_mode().airtime(self.bytes);
        f64::from(self.ssids) * each.micros() / self.interval.micros()
    }

    /// Checks that every setting is in range.
    pub fn check(&self) -> Result<(), SettingsError> {
        let is_in_range = (SHORTEST_INTERVAL..=LONGEST_INTERVAL).contains(&self.interval);
        require(is_in_range, "beacon_interval", || {
            let [given, least, most] =
                [self.interval, SHORTEST_INTERVAL, LONGEST_INTERVAL].map(Duration::millis);
            format!("{given} ms is out of range; use {least} to {most} ms, usually 102.4")
        })?;
        within(
            "beacon_bytes",
            self.bytes,
            SHORTEST_BEACON_BYTES,
            LONGEST_BEACON_BYTES,
        )?;
        within("ssids", self.ssids, 1, MOST_SSIDS)
    }
}
