//! The ranges of a link's settings.

use dcf_phy::{AccessCategory, Duration, Standard};

use super::{Access, Checked, LinkSettings, RateControl, SettingsError, Traffic, require, within};
use crate::Decibels;
use crate::wire::{RESPONSE_BYTES, TCP_HEADERS_BYTES};

const MAX_MSDU_BYTES: u32 = 2304;
const MAX_HEADER_BYTES: u32 = 1000;
const MAX_QUEUE_FRAMES: u32 = 1_000_000;
const MAX_TCP_WINDOW: u32 = 65_535;
const LONGEST_LIFETIME: Duration = Duration::from_millis(1_000_000_000);
/// Each arrival costs an event. This is 12 Gbit/s of 1500-byte MSDUs.
const MAX_ARRIVALS_PER_SECOND: f64 = 1e6;

impl LinkSettings {
    /// Checks that every setting is in range.
    pub fn check(&self) -> Result<(), SettingsError> {
        within("msdu_bytes", self.msdu_bytes, 1, MAX_MSDU_BYTES)?;
        within(
            "header_bytes",
            self.header_bytes.unwrap_or(0),
            0,
            MAX_HEADER_BYTES,
        )?;
        self.contention().check(self.access, self.phy.timing())?;
        within("short_retry_limit", self.short_retry_limit, 1, u32::MAX)?;
        within("long_retry_limit", self.long_retry_limit, 1, u32::MAX)?;
        let lifetime = self.lifetime;
        require(
            (Duration::ZERO..=LONGEST_LIFETIME).contains(&lifetime),
            "lifetime",
            || {
                format!(
                    "{} ms is out of range; use 0 to {} ms",
                    lifetime.millis(),
                    LONGEST_LIFETIME.millis()
                )
            },
        )?;
        self.check_access()?;
        self.check_aggregation()?;
        self.check_amsdu()?;
        let margin = self.snr_margin;
        require((-30.0..=30.0).contains(&margin.0), "snr_margin", || {
            format!("{margin} is out of range; use -30 to 30 dB")
        })?;
        within("queue_frames", self.queue_frames, 1, MAX_QUEUE_FRAMES)?;
        let rate = self.frame_error_rate;
        require((0.0..=1.0).contains(&rate), "frame_error_rate", || {
            format!("{rate} is not a probability; use 0 to 1")
        })?;
        let needs_a_margin = self.capture.is_none_or(|margin| margin > Decibels::ZERO);
        require(needs_a_margin, "capture", || {
            "two equal signals cannot both survive; use at least 0.01 dB".into()
        })?;
        self.check_timing()?;
        self.check_traffic()
    }

    fn check_access(&self) -> Checked {
        if self.access == Access::Edca {
            return Ok(());
        }
        let standard = self.phy.standard();
        require(!standard.has_mcs(), "access", || {
            format!("{standard} always contends by EDCA; use that")
        })?;
        require(
            self.category == AccessCategory::BestEffort,
            "category",
            || "the DCF has no access categories; use EDCA".into(),
        )
    }

    fn check_aggregation(&self) -> Checked {
        let standard = self.phy.standard();
        let Some(limits) = standard.aggregation() else {
            return require(self.ampdu_bytes == 0, "ampdu_bytes", || {
                format!("{standard} has no A-MPDUs; use 802.11n or later, or 0")
            });
        };
        within("ampdu_bytes", self.ampdu_bytes, 0, limits.ampdu_bytes)?;
        let spread = self.ampdu_spread;
        require((0.0..=1.0).contains(&spread), "ampdu_spread", || {
            format!("{spread} is not a share; use 0 to 1")
        })?;
        within("ampdu_frames", self.ampdu_frames, 1, limits.window)
    }

    fn check_amsdu(&self) -> Checked {
        let (phy, bytes) = (self.phy, self.amsdu_bytes);
        let [alone, longest] = [false, self.window() > 1].map(|within| phy.longest_amsdu(within));
        require(bytes <= longest, "amsdu_bytes", || {
            let (standard, band) = (phy.standard(), phy.band());
            match longest {
                0 => format!("{standard} has no A-MSDUs; use 802.11n or later, or 0"),
                _ if longest < alone => format!(
                    "an A-MSDU of {bytes} bytes is too long for an A-MPDU of {standard}; use at \
                     most {longest}, or up to {alone} with ampdu_bytes 0"
                ),
                _ => format!(
                    "an A-MSDU of {bytes} bytes is too long for {standard} at {band}; use at most \
                     {longest}"
                ),
            }
        })
    }

    /// In bytes. With TCP it is the one that goes back.
    pub(crate) fn shortest_mpdu(&self) -> u32 {
        self.reversed().unwrap_or(*self).mpdu_sizes().bytes(1)
    }

    /// The airtime of its shortest frame.
    fn shortest_frame(&self) -> Duration {
        let fastest = match self.rate_control {
            RateControl::Fixed => self.phy,
            _ => self.phy.at_each_speed().next_back().unwrap_or(self.phy),
        };
        let data = fastest.data_mode();
        let response = |to| fastest.response_mode(to).unrounded_airtime(RESPONSE_BYTES);
        data.unrounded_airtime(self.shortest_mpdu())
            .min(response(data))
            .min(response(fastest.rts_mode()))
    }

    /// SIFS gives a response its priority only if others wait longer, sense it within a slot, and
    /// if no whole frame fits in before it. On the custom PHY the last is checked for each station.
    fn check_timing(&self) -> Checked {
        let timing = self.phy.timing();
        let sensing = timing.sensing_delay;
        require(timing.slot > sensing, "slot", || {
            format!("a station takes {sensing} to sense a signal; use a longer slot")
        })?;
        require(timing.difs > timing.sifs, "difs", || {
            format!(
                "{} is under SIFS, which is {}, so others would not wait for an ACK; use a longer DIFS or a shorter SIFS",
                timing.difs, timing.sifs
            )
        })?;
        let (shortest, gap) = (self.shortest_frame(), timing.sifs.max(sensing));
        require(
            shortest > gap || self.phy.standard() == Standard::Custom,
            "sifs",
            || {
                format!(
                    "a whole frame of {shortest} fits into the {gap} before a response; use a \
                 shorter SIFS or a longer header"
                )
            },
        )
    }

    fn check_traffic(&self) -> Checked {
        match self.traffic {
            Traffic::Saturated => Ok(()),
            Traffic::Cbr { rate_mbps } | Traffic::Poisson { rate_mbps } => {
                let most = MAX_ARRIVALS_PER_SECOND * f64::from(8 * self.msdu_bytes) / 1e6;
                require((0.0..=most).contains(&rate_mbps), "rate_mbps", || {
                    format!("{rate_mbps} is out of range; use 0 to {most}, or saturated traffic")
                })
            }
            Traffic::Tcp { window, .. } => {
                within("window", window, 1, MAX_TCP_WINDOW)?;
                require(self.msdu_bytes > TCP_HEADERS_BYTES, "msdu_bytes", || {
                    format!(
                        "{} bytes leave no room after TCP's headers; use more than \
                         {TCP_HEADERS_BYTES}",
                        self.msdu_bytes
                    )
                })
            }
        }
    }
}
