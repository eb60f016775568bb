//! What is counted for each link.

use dcf_phy::Duration;

use crate::Delays;

/// What one link did in a span of time.
///
/// With TCP both stations contend. The delivered frames, the delays and the gap are then those of
/// the data; all else counts both directions.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Data frames that the receiver passed up, each once.
    pub delivered: u64,
    /// Those among them that gave the application new bytes in order.
    pub delivered_in_order: u64,
    /// Attempts that ended with an ACK.
    pub successes: u64,
    /// Attempts that ended without a CTS or without an ACK.
    pub failures: u64,
    /// Frames handed to the MAC.
    pub offered: u64,
    /// Frames given up at the retry limit.
    pub retry_drops: u64,
    /// Frames that found the queue full.
    pub queue_drops: u64,
    /// Frames held at the end of the span.
    pub queued: u64,
    /// The time in attempts: from each one's first frame to its outcome, and DIFS.
    pub airtime: Duration,
    /// The longest time without a delivery, also at the start and end of the span.
    pub longest_gap: Duration,
    /// From arrival to ACK; for saturated traffic, from the head of the queue.
    pub delays: Delays,
}

impl Counters {
    /// Adds what the receiver did to send TCP's ACKs.
    pub(crate) fn add_reverse(&mut self, reverse: &Self) {
        self.successes += reverse.successes;
        self.failures += reverse.failures;
        self.offered += reverse.offered;
        self.retry_drops += reverse.retry_drops;
        self.queue_drops += reverse.queue_drops;
        self.queued += reverse.queued;
        self.airtime += reverse.airtime;
    }
}
