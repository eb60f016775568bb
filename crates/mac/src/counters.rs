//! What is counted for each link.

use dcf_phy::Duration;

use crate::{Delays, Hop};

/// What one link, or one of its hops, did in a span of time.
///
/// A link's delivered frames, delays and gap are those at its destination, and its offered frames
/// those at its source. Its PPDUs are summed over the hops of its data, and all else over every
/// hop. With TCP, that and the offered frames include the ACKs. Frames are counted in MSDUs. A
/// BlockAckReq takes airtime, but is not among the attempts.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Data frames that the receiver passed up, each once.
    pub delivered: u64,
    /// Those among them that gave the application new bytes in order.
    pub delivered_in_order: u64,
    /// Attempts that ended with an ACK or a Block Ack.
    pub successes: u64,
    /// Attempts that ended without the expected response.
    pub failures: u64,
    /// Frames handed to the MAC.
    pub offered: u64,
    /// Frames given up at the retry limit.
    pub retry_drops: u64,
    /// Frames that found the queue full.
    pub queue_drops: u64,
    /// Frames held at the end of the span.
    pub queued: u64,
    /// The time in attempts: from the first frame of an access to its outcome, and DIFS or AIFS.
    pub airtime: Duration,
    /// The longest time without a delivery, also at the start and end of the span.
    pub longest_gap: Duration,
    /// From arrival at the source to the acknowledgement. Saturated traffic arrives when the
    /// frames before it leave. TCP's ACKs have none.
    pub delays: Delays,
    /// Frames that were acknowledged.
    pub acknowledged: u64,
    /// Data frames and A-MPDUs sent, retries included.
    pub data_ppdus: u64,
    /// The MPDUs in those.
    pub data_mpdus: u64,
    /// The sum of their rates, in kbit/s for each PPDU.
    pub kbps_sum: u64,
    /// The MSDUs in those MPDUs.
    pub data_msdus: u64,
    /// The sum of the data PPDUs' widths, in MHz.
    pub mhz_sum: u64,
    /// The data PPDUs that spatial reuse sent below their station's full power.
    pub low_power_ppdus: u64,
}

impl Counters {
    /// Adds what one of the link's hops did.
    pub(crate) fn add_hop(&mut self, hop: &Hop, counted: Self) {
        self.successes += counted.successes;
        self.failures += counted.failures;
        self.acknowledged += counted.acknowledged;
        self.retry_drops += counted.retry_drops;
        self.queue_drops += counted.queue_drops;
        self.queued += counted.queued;
        self.airtime += counted.airtime;
        if hop.step == 0 {
            self.offered += counted.offered;
        }
        if hop.is_reverse {
            return;
        }
        self.data_ppdus += counted.data_ppdus;
        self.data_mpdus += counted.data_mpdus;
        self.data_msdus += counted.data_msdus;
        self.kbps_sum += counted.kbps_sum;
        self.mhz_sum += counted.mhz_sum;
        self.low_power_ppdus += counted.low_power_ppdus;
        if hop.is_last {
            self.delivered = counted.delivered;
            self.delivered_in_order = counted.delivered_in_order;
            self.longest_gap = counted.longest_gap;
            self.delays = counted.delays;
        }
    }
}
