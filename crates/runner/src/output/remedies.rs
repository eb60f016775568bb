//! What to do about each cause. `scripts/remedies.py` follows these words on random floors, so run
//! it after changing them.

use crate::analysis::Cause;

const PART_BY_CHANNEL: &str =
    "move the stations named to another channel; `channels` finds one for each cell";

impl Cause {
    /// What to do about it. The wording may change.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::OutOfRange => "move the two closer",
            Self::Surrounded {
                windows_may_help: true,
                ..
            } => {
                "put its neighbours on other channels with `channels`, or widen their windows with `tune`"
            }
            Self::Surrounded { .. } => "put its neighbours on other channels with `channels`",
            // RTS does little against a busy sender that is not itself disturbed.
            Self::Hidden {
                share_its_cell,
                rts_may_help,
                ..
            } => match (share_its_cell, rts_may_help) {
                (true, true) => "set `mac.rts: true`",
                (true, false) => "move the senders closer, so that they hear each other",
                (false, true) => "put the two on different channels, or try `mac.rts: true`",
                (false, false) => "put the two on different channels",
            },
            Self::WeakSignal {
                is_rate_too_high: true,
                is_beset: false,
                ..
            }
            | Self::WeakSignal {
                is_margin_at_fault: true,
                ..
            } => "let the rate adapt, with `phy.rate_control: minstrel`",
            Self::WeakSignal {
                stronger_ap: Some(_),
                ..
            } => "join the client to the stronger access point",
            Self::WeakSignal {
                narrower_mhz: Some(_),
                is_beset: false,
                ..
            } => "use that narrower `phy.width_mhz`",
            Self::WeakSignal { .. } => "add an access point near the client",
            Self::Interferer { .. } => PART_BY_CHANNEL,
            Self::Collisions { .. } => {
                "give the senders named a wider window, such as `mac.cw_min: 63` with `mac.cw_max: 1023`; `tune` finds fair ones"
            }
            Self::OverlappingChannel {
                is_leakage: true, ..
            } => "leave a channel free between the two, or move the stations further apart",
            Self::OverlappingChannel { .. } => {
                "put the cells on channels that do not overlap; `channels` finds them"
            }
            Self::TooWide { .. } => {
                "give the station named that narrower `phy.width_mhz`; `channels --widths` finds one for each cell"
            }
            Self::SpatialReuse { .. } => {
                "lower `mac.obss_pd_dbm`; a sweep from -82 shows which level pays"
            }
            Self::Outweighed { .. } | Self::UndecodedAcks { .. } => {
                "widen the neighbours' windows with `tune`"
            }
            Self::FrameErrors { .. } => "find the source of the noise",
            Self::SharedTurn { .. } => {
                "give the sender a smaller window than its rivals, as `tune` does"
            }
            Self::SlowClient {
                share_its_sender: true,
                ..
            }
            | Self::ShortTurns { .. } => "set `mac.scheduler: airtime`",
            Self::SlowClient { .. } => "give the slow links a wider window, as `tune` does",
            Self::RelayDrops { .. } => "offer less, or widen the source's window",
            Self::Contention { senders, .. } if senders.is_empty() => {
                "move some links to another channel, with an access point of their own if need be, or offer less on them"
            }
            Self::Contention { .. } => PART_BY_CHANNEL,
            Self::Beacons {
                access_points: 2.., ..
            } => {
                "offer fewer SSIDs (`mac.ssids`), raise `mac.beacon_interval_ms`, or part the access points with `channels`"
            }
            Self::Beacons { .. } => {
                "offer fewer SSIDs (`mac.ssids`), or raise `mac.beacon_interval_ms`"
            }
        }
    }
}
