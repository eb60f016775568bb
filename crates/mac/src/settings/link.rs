//! What can be set for one link.

use dcf_phy::{AccessCategory, Duration, Phy, Width};
use dcf_radio::{Db, Decoder, RATE_MARGIN};

use super::{Access, Contention};
use crate::Decibels;
use crate::framing::MpduSizes;
use crate::wire::{
    DATA_OVERHEAD_BYTES, DELIMITER_BYTES, QOS_CONTROL_BYTES, TCP_HEADERS_BYTES, UDP_HEADERS_BYTES,
};

/// DIFS is SIFS and this many slots.
const DCF_AIFSN: u32 = 2;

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

/// What goes before a frame to keep off the stations that cannot decode it. At 2.4 GHz it is sent
/// as 802.11b sends.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Protection {
    /// Nothing.
    #[default]
    None,
    /// A CTS that the sender addresses to itself.
    CtsToSelf,
    /// An RTS and its CTS.
    Rts,
}

/// How the rate of data frames is chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RateControl {
    /// It is the PHY's.
    #[default]
    Fixed,
    /// Each hop takes the highest that its SNR allows with a margin.
    Snr,
    /// Each hop starts as with `Snr`, and then follows its measured success.
    Minstrel,
}

/// What a sender does if a part of its channel is busy when its backoff ends (10.23.2.5).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bonding {
    /// It draws another backoff.
    #[default]
    Static,
    /// It sends on the widest part around its primary 20 MHz that is idle.
    Dynamic,
}

/// The PHY, MAC and traffic of one link, on each of its hops.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LinkSettings {
    /// The rates and preamble.
    pub phy: Phy,
    /// The contention window of a frame's first attempt.
    pub cw_min: u32,
    /// The window at which doubling stops.
    pub cw_max: u32,
    /// Attempts at an RTS, or at data sent without one, before the frame is dropped. Under Block
    /// Ack, the failures in a row after which the window resets and the next queue has its turn.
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
    /// The frames that each of the link's queues can hold, those being sent included.
    pub queue_frames: u32,
    /// DCF or EDCA. A station with links of both kinds sends the DCF's as best effort.
    pub access: Access,
    /// Which of its sender's contenders serves it under EDCA.
    pub category: AccessCategory,
    /// The slots that follow SIFS before the backoff counts. DIFS has 2.
    pub aifsn: u32,
    /// How long one access may last. Zero allows one exchange.
    pub txop_limit: Duration,
    /// The longest A-MPDU. Zero turns aggregation off.
    pub ampdu_bytes: u32,
    /// The Block Ack window, and so the most MPDUs in an A-MPDU.
    pub ampdu_frames: u32,
    /// What shields its frames from older stations.
    pub protection: Protection,
    /// What a data frame adds to its MSDU, FCS included; `None` for the standard's 28 or 30.
    pub header_bytes: Option<u32>,
    /// How the rate of data frames is chosen.
    pub rate_control: RateControl,
    /// Whether an MPDU under Block Ack is dropped once it has been sent as often as its retry limit
    /// allows. Otherwise only its `lifetime` drops it.
    pub drop_under_block_ack: bool,
    /// When a turn under Block Ack ends at the retry limit, the MPDUs that were first sent longer
    /// ago than this are dropped.
    pub lifetime: Duration,
    /// Whether an A-MPDU that gets no Block Ack is followed by BlockAckReqs until one does.
    pub block_ack_request: bool,
    /// Each A-MPDU is cut short at random, by up to this share of the MPDUs that it could have.
    pub ampdu_spread: f64,
    /// The longest A-MSDU. Zero sends each MSDU in an MPDU of its own.
    pub amsdu_bytes: u32,
    /// How far [`RateControl::Snr`] keeps the SNR above the threshold of its rate.
    pub snr_margin: Db,
    /// Whether its PPDUs may be narrower than its PHY. That takes signals in dBm.
    pub bonding: Bonding,
}

impl LinkSettings {
    /// A saturated link of 1500-byte MSDUs with the standard's windows and retry limits. It uses
    /// the DCF on 802.11a, b and g, and best effort with the longest A-MPDUs on later PHYs.
    pub fn new(phy: Phy) -> Self {
        let best_effort = Self::edca(phy, AccessCategory::BestEffort);
        if phy.standard().has_mcs() {
            return best_effort;
        }
        Self {
            access: Access::Dcf,
            aifsn: DCF_AIFSN,
            ..best_effort
        }
    }

    /// As [`new`](Self::new), but under EDCA with the default parameters of `category`.
    pub fn edca(phy: Phy, category: AccessCategory) -> Self {
        let edca = phy.edca(category);
        let aggregation = phy.standard().aggregation();
        let mut settings = Self {
            phy,
            cw_min: edca.cw_min,
            cw_max: edca.cw_max,
            short_retry_limit: 7,
            long_retry_limit: 4,
            rts: false,
            capture: None,
            frame_error_rate: 0.0,
            traffic: Traffic::Saturated,
            msdu_bytes: 1500,
            queue_frames: 0,
            access: Access::Edca,
            category,
            aifsn: edca.aifsn,
            txop_limit: edca.txop_limit,
            ampdu_bytes: aggregation.map_or(0, |limits| limits.ampdu_bytes),
            ampdu_frames: 64,
            protection: Protection::None,
            header_bytes: None,
            rate_control: RateControl::Fixed,
            drop_under_block_ack: false,
            lifetime: Duration::from_millis(500),
            block_ack_request: false,
            ampdu_spread: 0.0,
            amsdu_bytes: 0,
            snr_margin: RATE_MARGIN,
            bonding: Bonding::Static,
        };
        settings.queue_frames = settings.default_queue_frames();
        settings
    }

    /// A queue that holds the [default TCP window](Self::default_tcp_window) with room to spare.
    pub fn default_queue_frames(&self) -> u32 {
        self.msdus_in_window().saturating_mul(4).max(50)
    }

    /// A TCP window that fills one A-MPDU while the ACKs for another are on their way.
    pub fn default_tcp_window(&self) -> u32 {
        self.msdus_in_window().saturating_mul(2).max(20)
    }

    fn msdus_in_window(&self) -> u32 {
        /// Twice this is still a window that TCP can have.
        const MOST: u32 = 32_767;
        let msdus = self.window().saturating_mul(self.most_msdus());
        msdus.min(MOST.max(self.window()))
    }

    /// How far beyond the oldest unacknowledged MPDU the sender may go.
    pub(crate) fn window(&self) -> u32 {
        if self.ampdu_bytes == 0 {
            1
        } else {
            self.ampdu_frames
        }
    }

    /// Whether it is offered nothing. Such a link has no say in what its stations can do.
    pub fn is_idle(&self) -> bool {
        match self.traffic {
            Traffic::Cbr { rate_mbps } | Traffic::Poisson { rate_mbps } => rate_mbps == 0.0,
            Traffic::Saturated | Traffic::Tcp { .. } => false,
        }
    }

    /// Whether an RTS precedes its data, for its own sake or as protection.
    pub(crate) fn sends_rts(&self) -> bool {
        self.rts || self.protection == Protection::Rts
    }

    /// The widths that its PPDUs may have, widest first.
    pub fn widths(&self) -> impl Iterator<Item = Width> + Clone + use<> {
        let count = match self.bonding {
            Bonding::Static => 1,
            Bonding::Dynamic => usize::MAX,
        };
        self.phy.width().and_narrower().take(count)
    }

    /// Whether it has more than one of those.
    pub fn narrows(&self) -> bool {
        self.bonding == Bonding::Dynamic && self.phy.width() > Width::Mhz20
    }

    /// What the link asks of the contenders that serve it.
    pub fn contention(&self) -> Contention {
        Contention {
            cw_min: self.cw_min,
            cw_max: self.cw_max,
            aifsn: self.aifsn,
            txop_limit: self.txop_limit,
        }
    }

    /// The same link at the rate that [`RateControl::Snr`] picks for `snr`.
    pub fn at_snr(self, snr: Db) -> Self {
        self.at_snr_with(snr, Decoder::default())
    }

    /// Likewise, for a receiver that has this `decoder`.
    pub fn at_snr_with(self, snr: Db, decoder: Decoder) -> Self {
        let step = decoder.choose_rate(&self.phy.ladder(), snr, self.snr_margin);
        let phy = self.phy.at_each_speed().nth(step).unwrap_or(self.phy);
        Self { phy, ..self }
    }

    /// The same link, with the same frames, held at the rate of `phy`.
    pub fn held_at(self, phy: Phy) -> Self {
        Self {
            phy,
            rate_control: RateControl::Fixed,
            amsdu_bytes: self.longest_amsdu(),
            ..self
        }
    }

    /// An MPDU must fit into an A-MPDU, if there are any. Minstrel may send it again at any rate, so
    /// it must then fit into a PPDU at the slowest.
    fn longest_amsdu(&self) -> u32 {
        let limits = self.phy.standard().aggregation();
        let Some(limits) = limits.filter(|_| self.amsdu_bytes > 0) else {
            return self.amsdu_bytes;
        };
        let in_ampdu = match self.window() {
            1 => u32::MAX,
            _ => self.ampdu_bytes,
        };
        let in_time = match self.rate_control {
            RateControl::Minstrel => self.phy.ladder()[0].bytes_within(limits.ppdu_time),
            _ => u32::MAX,
        };
        let around = DELIMITER_BYTES.saturating_add(self.overhead_bytes());
        self.amsdu_bytes
            .min(in_ampdu.min(in_time).saturating_sub(around))
    }

    /// The bytes of an MSDU that are left for the application after LLC/SNAP, IPv4 and UDP or TCP.
    pub fn transport_payload_bytes(&self) -> u32 {
        self.msdu_bytes.saturating_sub(match self.traffic {
            Traffic::Tcp { .. } => TCP_HEADERS_BYTES,
            _ => UDP_HEADERS_BYTES,
        })
    }

    /// What a data frame adds to its body.
    fn overhead_bytes(&self) -> u32 {
        let standard = match self.access {
            Access::Dcf => DATA_OVERHEAD_BYTES,
            Access::Edca => DATA_OVERHEAD_BYTES + QOS_CONTROL_BYTES,
        };
        self.header_bytes.unwrap_or(standard)
    }

    /// The most MSDUs that one of its data frames holds.
    pub fn most_msdus(&self) -> u32 {
        self.mpdu_sizes().most_msdus
    }

    pub(crate) fn mpdu_sizes(&self) -> MpduSizes {
        MpduSizes::new(self.msdu_bytes, self.overhead_bytes(), self.longest_amsdu())
    }

    /// The category of the contender that serves it. The DCF's counts as best effort.
    pub(crate) fn contending_category(&self) -> AccessCategory {
        match self.access {
            Access::Dcf => AccessCategory::BestEffort,
            Access::Edca => self.category,
        }
    }

    /// The settings of the hops that carry TCP's ACKs, if it has any.
    pub(crate) fn reversed(&self) -> Option<Self> {
        matches!(self.traffic, Traffic::Tcp { .. }).then_some(Self {
            msdu_bytes: TCP_HEADERS_BYTES,
            ..*self
        })
    }
}
