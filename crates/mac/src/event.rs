//! What a traced run reports.

use dcf_phy::Instant;

use crate::{Frame, Station};

/// One thing that a station did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// When.
    pub at: Instant,
    /// Who.
    pub station: Station,
    /// What.
    pub kind: EventKind,
}

/// The kinds of [`Event`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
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
    /// A transmission started.
    Transmit(Transmission),
    /// A new data frame was passed up, as its ACK started.
    Deliver,
    /// A data frame that had been passed up before was acknowledged again.
    Duplicate,
    /// The attempt ended with an ACK.
    Success,
    /// The attempt ended without the expected response.
    Failure,
    /// The frame was given up at the retry limit.
    RetryDrop,
}

/// One frame as it was sent. [`Transmission::emit`] gives its bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmission {
    /// Its kind, rate, length and times.
    pub frame: Frame,
    /// The sequence number of the exchange's data frame.
    pub sequence: u16,
    /// Whether this data frame was sent before.
    pub retry: bool,
    /// What the exchange's data frame carries.
    pub body: Body,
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
