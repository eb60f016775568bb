//! Why frames were lost, and to whom.

use dcf_phy::Duration;

use crate::{FrameKind, StationId};

/// What kept a frame from its addressee.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LossCause {
    /// It would have been lost with nothing else on the air.
    Noise,
    /// The culprit started with it, too closely for either to sense the other.
    Collision,
    /// The addressee was receiving the culprit's frame, or was itself sending.
    ReceiverBusy,
    /// The culprit's was the strongest of the signals that drowned it.
    Interference,
    /// It was an RTS that went unanswered, as the culprit had set the addressee's NAV.
    Nav,
}

/// The station whose PPDU did the harm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Culprit {
    /// Its transmitter.
    pub station: StationId,
    /// The station that began its exchange. That is another if the PPDU was a response.
    pub initiator: StationId,
    /// Whether it is in the [cell](crate::StationSettings::cell) of the frame that was lost.
    pub is_in_cell: bool,
}

/// The frames of one kind that one hop lost for one reason.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The hop's place in [`Network::hops`](crate::Network::hops).
    pub hop: usize,
    /// What was lost: the hop's own frames, or the responses to them.
    pub frame: FrameKind,
    /// Why.
    pub cause: LossCause,
    /// To whom. Noise has nobody.
    pub culprit: Option<Culprit>,
    /// How many. Each subframe of an A-MPDU counts.
    pub frames: u64,
    /// In how many PPDUs.
    pub ppdus: u64,
    /// The time on the air that was wasted. A lost response wastes the frame that it answers too.
    pub airtime: Duration,
}
