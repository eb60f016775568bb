//! What can be set for one link.

use dcf_phy::Phy;

use crate::Decibels;
use crate::wire::{TCP_HEADERS_BYTES, UDP_HEADERS_BYTES};

const MAX_MSDU_BYTES: u32 = 2304;
const MAX_WINDOW: u32 = (1 << 20) - 1;
const MAX_QUEUE_FRAMES: u32 = 1_000_000;
const MAX_TCP_WINDOW: u32 = 65_535;
/// Far more than any of the PHYs carries; each arrival costs an event.
const MAX_ARRIVALS_PER_SECOND: f64 = 1e6;

/// What a link's sender has to send.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Traffic {
    /// There is always another frame.
    Saturated,
    /// Frames arrive at equal intervals, from a random phase.
    Cbr {
        /// The MSDU bits offered, in Mbit/s.
        rate_mbps: f64,
    },
    /// Frames arrive at exponentially distributed intervals.
    Poisson {
        /// The MSDU bits offered, in Mbit/s.
        rate_mbps: f64,
    },
    /// An endless NewReno transfer, whose ACKs the receiver contends for.
    Tcp {
        /// The most segments in flight.
        window: u32,
        /// Whether only every second segment is acknowledged at once.
        delayed_ack: bool,
    },
}

/// The PHY, MAC and traffic of one link, shared by its two stations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LinkSettings {
    /// The rates and preamble.
    pub phy: Phy,
    /// The contention window of a frame's first attempt.
    pub cw_min: u32,
    /// The window at which doubling stops.
    pub cw_max: u32,
    /// Attempts at an RTS, or at data sent without one, before the frame is dropped.
    pub short_retry_limit: u32,
    /// Attempts at data sent after a CTS before the frame is dropped.
    pub long_retry_limit: u32,
    /// Whether an RTS precedes every data frame.
    pub rts: bool,
    /// How much stronger than another signal a frame must be to survive it; `None` if none does.
    pub capture: Option<Decibels>,
    /// The chance that noise spoils a frame of any kind at the station it is addressed to.
    pub frame_error_rate: f64,
    /// What the sender has to send.
    pub traffic: Traffic,
    /// The size of the sender's MSDUs.
    pub msdu_bytes: u32,
    /// The frames that a station can hold, the one being sent included.
    pub queue_frames: u32,
}

/// A setting that is out of range.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct SettingsError {
    /// The field of [`LinkSettings`] or [`Traffic`] that is at fault.
    pub field: &'static str,
    /// The cause and the fix.
    pub problem: String,
}

fn require(holds: bool, field: &'static str, problem: impl Fn() -> String) -> Checked {
    if holds {
        return Ok(());
    }
    let problem = problem();
    Err(SettingsError { field, problem })
}

fn within(field: &'static str, value: u32, least: u32, most: u32) -> Checked {
    require((least..=most).contains(&value), field, || {
        format!("{value} is out of range; use {least} to {most}")
    })
}

type Checked = Result<(), SettingsError>;

impl LinkSettings {
    /// A saturated link of 1500-byte MSDUs with the standard's windows and retry limits.
    pub fn new(phy: Phy) -> Self {
        let timing = phy.standard().timing();
        Self {
            phy,
            cw_min: timing.cw_min,
            cw_max: timing.cw_max,
            short_retry_limit: 7,
            long_retry_limit: 4,
            rts: false,
            capture: None,
            frame_error_rate: 0.0,
            traffic: Traffic::Saturated,
            msdu_bytes: 1500,
            queue_frames: 50,
        }
    }

    /// The bytes of an MSDU that are left for the application after LLC/SNAP, IPv4 and UDP or TCP.
    pub fn transport_payload_bytes(&self) -> u32 {
        self.msdu_bytes.saturating_sub(match self.traffic {
            Traffic::Tcp { .. } => TCP_HEADERS_BYTES,
            _ => UDP_HEADERS_BYTES,
        })
    }

    /// Checks that every setting is in range.
    pub fn check(&self) -> Result<(), SettingsError> {
        within("msdu_bytes", self.msdu_bytes, 1, MAX_MSDU_BYTES)?;
        within("cw_min", self.cw_min, 0, MAX_WINDOW)?;
        within("cw_max", self.cw_max, 0, MAX_WINDOW)?;
        require(self.cw_min <= self.cw_max, "cw_min", || {
            let (min, max) = (self.cw_min, self.cw_max);
            format!("{min} is above cw_max, which is {max}; lower it or raise cw_max")
        })?;
        within("short_retry_limit", self.short_retry_limit, 1, u32::MAX)?;
        within("long_retry_limit", self.long_retry_limit, 1, u32::MAX)?;
        within("queue_frames", self.queue_frames, 1, MAX_QUEUE_FRAMES)?;
        let rate = self.frame_error_rate;
        require((0.0..=1.0).contains(&rate), "frame_error_rate", || {
            format!("{rate} is not a probability; use 0 to 1")
        })?;
        let needs_a_margin = self.capture.is_none_or(|margin| margin > Decibels::ZERO);
        require(needs_a_margin, "capture", || {
            "two equal signals cannot both survive; use at least 0.01 dB".into()
        })?;
        self.check_traffic()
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
