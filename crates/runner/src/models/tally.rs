//! One link's counters, pooled over replications.

use dcf_mac::{Counters, Delays};
use dcf_phy::Duration;

use super::drift::Changes;
use super::intervals::Sample;

/// Every field merges exactly, so the order of the replications has no effect.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub delivered: Sample,
    pub changes: Changes,
    pub in_order: u64,
    pub successes: u64,
    pub failures: u64,
    pub retry_drops: u64,
    pub queue_drops: u64,
    pub airtime_nanos: u128,
    pub data_ppdus: u64,
    pub data_msdus: u64,
    pub kbps_sum: u128,
    pub mhz_sum: u64,
    pub low_power_ppdus: u64,
    pub longest_gap: Duration,
    pub delays: Delays,
    /// The frames that each of its relays dropped, in the order of the route.
    pub relay_drops: Vec<u64>,
}

impl Tally {
    pub fn new(counters: Counters, in_first_half: u64, relay_drops: Vec<u64>) -> Self {
        Self {
            delivered: Sample::of(counters.delivered),
            changes: Changes::of(in_first_half, counters.delivered - in_first_half),
            in_order: counters.delivered_in_order,
            successes: counters.successes,
            failures: counters.failures,
            retry_drops: counters.retry_drops,
            queue_drops: counters.queue_drops,
            airtime_nanos: counters.airtime.nanos() as u128,
            data_ppdus: counters.data_ppdus,
            data_msdus: counters.data_msdus,
            kbps_sum: counters.kbps_sum.into(),
            mhz_sum: counters.mhz_sum,
            low_power_ppdus: counters.low_power_ppdus,
            longest_gap: counters.longest_gap,
            delays: counters.delays,
            relay_drops,
        }
    }

    fn merge(&mut self, other: &Self) {
        self.delivered.merge(&other.delivered);
        self.changes.merge(&other.changes);
        self.in_order += other.in_order;
        self.successes += other.successes;
        self.failures += other.failures;
        self.retry_drops += other.retry_drops;
        self.queue_drops += other.queue_drops;
        self.airtime_nanos += other.airtime_nanos;
        self.data_ppdus += other.data_ppdus;
        self.data_msdus += other.data_msdus;
        self.kbps_sum += other.kbps_sum;
        self.mhz_sum += other.mhz_sum;
        self.low_power_ppdus += other.low_power_ppdus;
        self.longest_gap = self.longest_gap.max(other.longest_gap);
        self.delays.merge(&other.delays);
        for (drops, more) in self.relay_drops.iter_mut().zip(&other.relay_drops) {
            *drops += more;
        }
    }
}

/// Pools two lists of the same links; either may be empty.
pub fn merged(mut all: Vec<Tally>, more: Vec<Tally>) -> Vec<Tally> {
    if all.is_empty() {
        return more;
    }
    all.iter_mut()
        .zip(&more)
        .for_each(|(tally, other)| tally.merge(other));
    all
}
