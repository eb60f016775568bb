//! A link's route, step by step.

use dcf_phy::Phy;
use dcf_radio::Db;

use crate::StationId;

/// One step of a link's route, with a queue of its own.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hop {
    /// The index of its link.
    pub link: usize,
    /// The station that holds its queue.
    pub from: StationId,
    /// The station that it sends to.
    pub to: StationId,
    /// How many hops its frames have made before.
    pub step: usize,
    /// Whether its frames end at `to`.
    pub is_last: bool,
    /// Whether it carries TCP's ACKs back along the route.
    pub is_reverse: bool,
    /// The PHY at the rate that it starts with.
    pub phy: Phy,
    /// The SNR of its frames, if signals are given in dBm and `to` has one from `from`.
    pub snr: Option<Db>,
}
