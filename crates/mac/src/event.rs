//! What a traced run reports.

use dcf_phy::{AccessCategory, Instant};

use crate::subframes::Subframes;
use crate::wire::SEQUENCE_NUMBERS;
use crate::{Frame, Station, StationId};

/// One thing that a station did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub at: Instant,
    /// Who, by link. On a relayed hop, the sender is the end that is nearer the link's source.
    pub station: Station,
    /// What.
    pub kind: EventKind,
    /// Who, by station.
    pub by: StationId,
    /// The other station of the hop. For a beacon, the same station.
    pub peer: StationId,
    /// The hop's place in [`Network::hops`](crate::Network::hops). For a backoff, it is the hop
    /// whose frame or attempt led to the draw. A beacon belongs to no hop or link, and has 0 here and
    /// in `station`.
    pub hop: usize,
    /// The sequence number of the MPDU that was sent as data, passed up, repeated or dropped.
    pub sequence: Option<u16>,
}

/// The kinds of [`Event`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "events are `Copy`")]
pub enum EventKind {
    /// A frame joined the queue. Saturated links have no arrivals.
    Arrival,
    /// A frame found the queue full.
    QueueDrop,
    /// A backoff was drawn.
    #[non_exhaustive]
    Backoff {
        /// The slots drawn.
        slots: u32,
        /// The contention window.
        cw: u32,
    },
    /// A transmission started. An A-MPDU gives one of these for each MPDU.
    Transmit(Transmission),
    /// A new data frame was passed up, as its ACK started. An A-MSDU gives one for each MSDU.
    Deliver,
    /// A data frame that had been passed up before was acknowledged again.
    Duplicate,
    /// The attempt ended with an ACK or a Block Ack.
    Success,
    /// The attempt ended without the expected response.
    Failure,
    /// The frame was given up at the retry limit.
    RetryDrop,
    /// The backoff ended together with that of a higher category of the same station.
    InternalCollision,
    /// TCP's part in one more MSDU of the A-MSDU that was transmitted just before.
    Packed(Body),
}

/// One frame as it was sent. [`Network::emit`](crate::Network::emit) gives its bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmission {
    /// Its kind, rate, length and times. The length is that of one MPDU, and the airtime that of
    /// the whole PPDU.
    pub frame: Frame,
    /// Its sequence number, or that of the first data frame of its exchange.
    pub sequence: u16,
    /// Whether this data frame was sent before.
    pub retry: bool,
    /// What the exchange's data frame carries.
    pub body: Body,
    /// Its place in an A-MPDU of two or more.
    pub subframe: Option<Subframe>,
    /// Its link's category under EDCA.
    pub category: Option<AccessCategory>,
    /// The MSDUs in it if it is data, else 0. More than one are an A-MSDU, and `body` is the first's.
    pub msdus: u32,
    /// Which of its station's SSIDs a beacon is for, from 0.
    pub(crate) ssid: u32,
    pub(crate) msdu_bytes: u32,
    /// What a Block Ack reports, from `sequence` on.
    pub(crate) bitmap: Subframes,
}

impl Transmission {
    /// A frame that carries nothing.
    pub(crate) fn of(frame: Frame, sequence: u16) -> Self {
        Self {
            frame,
            sequence,
            retry: false,
            body: Body::Datagram,
            subframe: None,
            category: None,
            msdus: 0,
            ssid: 0,
            msdu_bytes: 0,
            bitmap: Subframes::NONE,
        }
    }

    /// The sequence numbers that it acknowledges, if it is a Block Ack.
    pub fn acknowledged(&self) -> impl Iterator<Item = u16> + use<> {
        let start = self.sequence;
        self.bitmap
            .iter()
            .map(move |offset| (start + offset as u16) % SEQUENCE_NUMBERS)
    }
}

/// The place of an MPDU in its A-MPDU.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subframe {
    /// From 0.
    pub index: u32,
    /// The MPDUs in the A-MPDU.
    pub count: u32,
}

/// The contents of an MSDU.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// A UDP datagram.
    Datagram,
    /// The TCP segment with this index, from 0.
    Segment(u64),
    /// A TCP ACK that asks for the segment with this index.
    SegmentAck(u64),
}
