//! The frames of one exchange: their lengths, airtimes, Duration fields and timeouts.

use dcf_phy::{Duration, Mode, Rate};

use crate::profile::Rules;
use crate::wire::{DATA_OVERHEAD_BYTES, RESPONSE_BYTES, RTS_BYTES};
use crate::{LinkSettings, Profile};

/// The type of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FrameKind {
    /// Request to send.
    Rts,
    /// Clear to send.
    Cts,
    /// A data frame with one MSDU.
    Data,
    /// The acknowledgement of a data frame.
    Ack,
}

impl FrameKind {
    /// The standard's abbreviation.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rts => "RTS",
            Self::Cts => "CTS",
            Self::Data => "DATA",
            Self::Ack => "ACK",
        }
    }
}

/// What is the same each time a link sends a frame of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Its type.
    pub kind: FrameKind,
    /// Its rate and preamble.
    pub mode: Mode,
    /// Its length, MAC header and FCS included.
    pub bytes: u32,
    /// Its time on the air.
    pub airtime: Duration,
    /// Its Duration field: how long after its end it reserves the medium.
    pub duration: Duration,
    /// The part of that which holds even if no reception follows.
    pub(crate) sure_duration: Duration,
    /// The mode's start delay, at hand for the engine.
    pub(crate) header_nanos: u32,
}

/// One successful exchange of a link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Exchange {
    /// The RTS, whether or not the link sends one.
    pub rts: Frame,
    /// The CTS that would answer it.
    pub cts: Frame,
    /// The data frame.
    pub data: Frame,
    /// Its ACK.
    pub ack: Frame,
    /// From the end of the RTS until the sender gives up on the CTS.
    pub cts_timeout: Duration,
    /// From the end of the data frame until the sender gives up on the ACK.
    pub ack_timeout: Duration,
    /// From the end of the RTS until others clear their NAV, if no reception starts.
    pub nav_reset: Duration,
    /// The frames that are sent, the SIFSs between them and DIFS: the paper's T_tr.
    pub transmission_time: Duration,
    /// The mean backoff of a first attempt: the paper's E\[T_cd\].
    pub mean_countdown: Duration,
    msdu_bytes: u32,
}

impl Exchange {
    /// The exchange that carries one of the link's MSDUs.
    pub fn new(settings: &LinkSettings, profile: Profile) -> Self {
        let phy = settings.phy;
        let rules = Rules::new(phy.standard(), profile);
        let frame = |kind, rate: Rate, bytes, duration| {
            let mode = phy.mode(rate);
            let airtime = if rules.rounds_airtime {
                mode.airtime(bytes)
            } else {
                mode.unrounded_airtime(bytes)
            };
            Frame {
                kind,
                mode,
                bytes,
                airtime,
                duration,
                sure_duration: duration,
                header_nanos: mode.start_delay().nanos() as u32,
            }
        };
        // Each frame reserves the medium for the next one and for what that reserves.
        let up_to_the_end = |next: Frame| rules.sifs + next.airtime + next.duration;
        let timeout = |response: Frame| match rules.timeout_margin {
            Some(margin) => rules.sifs + response.airtime + margin,
            None => rules.sifs + rules.slot + response.mode.start_delay(),
        };

        let (data_rate, rts_rate) = (phy.data_rate(), phy.rts_rate());
        let (ack_rate, cts_rate) = (phy.response_rate(data_rate), phy.response_rate(rts_rate));
        let data_bytes = settings.msdu_bytes.saturating_add(DATA_OVERHEAD_BYTES);
        let ack = frame(FrameKind::Ack, ack_rate, RESPONSE_BYTES, Duration::ZERO);
        let data = frame(FrameKind::Data, data_rate, data_bytes, up_to_the_end(ack));
        let cts = frame(
            FrameKind::Cts,
            cts_rate,
            RESPONSE_BYTES,
            up_to_the_end(data),
        );
        let mut rts = frame(FrameKind::Rts, rts_rate, RTS_BYTES, up_to_the_end(cts));
        let nav_reset = rules.sifs * 2 + cts.airtime + cts.mode.start_delay() + rules.slot * 2;
        rts.sure_duration = rts.duration.min(nav_reset);

        let first = if settings.rts { rts } else { data };
        let longest_countdown = rules.slot * (rules.backoff_choices(settings.cw_min) - 1);
        Self {
            rts,
            cts,
            data,
            ack,
            cts_timeout: timeout(cts),
            ack_timeout: timeout(ack),
            nav_reset,
            transmission_time: first.airtime + first.duration + rules.difs,
            mean_countdown: Duration::from_nanos(longest_countdown.nanos() / 2),
            msdu_bytes: settings.msdu_bytes,
        }
    }

    /// The countdown overhead: the mean countdown over the transmission time.
    pub fn c(&self) -> f64 {
        self.mean_countdown.micros() / self.transmission_time.micros()
    }

    /// The MSDU throughput, in Mbit/s, of the link alone, saturated and free of errors.
    pub fn alone_mbps(&self) -> f64 {
        8.0 * f64::from(self.msdu_bytes) / (self.transmission_time + self.mean_countdown).micros()
    }
}
