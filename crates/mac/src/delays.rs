//! The distribution of delays, in memory that does not grow with their number.

use dcf_phy::Duration;

/// Each doubling of the delay is split into 2⁴ buckets, so one is at most 6% wide.
const SUB_BITS: u32 = 4;

/// A histogram of delays with their exact mean.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Delays {
    /// From bucket `first` on; only the range in use is kept.
    counts: Vec<u64>,
    first: usize,
    sum_nanos: u128,
    longest: Duration,
}

/// A float's exponent and first few digits are a logarithm, and quicker than counting bits.
const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - 1 - SUB_BITS;

#[inline]
fn bucket(delay: Duration) -> usize {
    ((delay.nanos().max(1) as f64).to_bits() >> DROPPED_BITS) as usize
}

fn lower_edge(bucket: usize) -> f64 {
    f64::from_bits((bucket as u64) << DROPPED_BITS)
}

impl Delays {
    #[inline]
    pub(crate) fn record(&mut self, delay: Duration, count: u32) {
        let nanos = delay.nanos() as u64;
        self.sum_nanos += u128::from(nanos) * u128::from(count);
        self.longest = self.longest.max(delay);
        self.add(bucket(delay), count.into());
    }

    #[inline]
    fn add(&mut self, bucket: usize, count: u64) {
        match self.counts.get_mut(bucket.wrapping_sub(self.first)) {
            Some(total) => *total += count,
            None => self.widen(bucket, count),
        }
    }

    #[cold]
    fn widen(&mut self, bucket: usize, count: u64) {
        if self.counts.is_empty() {
            self.first = bucket;
        }
        let below = self.first.saturating_sub(bucket);
        self.counts.splice(..0, std::iter::repeat_n(0, below));
        self.first -= below;
        let len = self.counts.len().max(bucket - self.first + 1);
        self.counts.resize(len, 0);
        self.counts[bucket - self.first] = count;
    }

    /// Where most delays are counted.
    #[inline]
    pub(crate) fn shortest_buckets(&self) -> Option<&[u64; 9]> {
        self.counts.first_chunk()
    }

    /// Adds the delays of `other`. The order of merging has no effect.
    pub fn merge(&mut self, other: &Self) {
        self.sum_nanos += other.sum_nanos;
        self.longest = self.longest.max(other.longest);
        for (bucket, &count) in (other.first..).zip(&other.counts) {
            self.add(bucket, count);
        }
    }

    fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The mean, unless there are no delays.
    pub fn mean(&self) -> Option<Duration> {
        let nanos = self.sum_nanos.checked_div(u128::from(self.count()))?;
        Some(Duration::from_nanos(nanos as i64))
    }

    /// The delay that a `fraction` of all do not exceed, interpolated within its bucket.
    pub fn quantile(&self, fraction: f64) -> Option<Duration> {
        let longest = self.longest.nanos() as f64;
        if self.mean()? == self.longest {
            return Some(self.longest);
        }
        let mut rank = fraction.clamp(0.0, 1.0) * self.count() as f64;
        for (bucket, &count) in (self.first..).zip(&self.counts) {
            if count > 0 && rank <= count as f64 {
                let (low, high) = (lower_edge(bucket), lower_edge(bucket + 1).min(longest));
                let nanos = low + (high - low) * rank / count as f64;
                return Some(Duration::from_nanos(nanos as i64));
            }
            rank -= count as f64;
        }
        Some(self.longest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(micros: impl Iterator<Item = i64>) -> Delays {
        let mut delays = Delays::default();
        micros.for_each(|delay| delays.record(Duration::from_micros(delay), 1));
        delays
    }

    #[test]
    fn evenly_spread_delays_have_their_known_mean_and_percentile() {
        let delays = of((1..=10_000).rev());
        assert_eq!(delays.mean(), Some(Duration::from_nanos(5_000_500)));
        assert!((delays.quantile(0.99).unwrap().micros() - 9900.0).abs() < 2.0);
    }

    #[test]
    fn equal_delays_are_their_own_percentile_and_none_have_none() {
        let delays = of([1668; 9].into_iter());
        assert_eq!(delays.quantile(0.99), Some(Duration::from_micros(1668)));
        assert_eq!(Delays::default().quantile(0.99), None);
    }

    #[test]
    fn merging_equals_recording_everything_in_one() {
        let mut merged = of(500..900);
        merged.merge(&of(0..500));
        merged.merge(&of(900..90_000));
        assert_eq!(merged, of(0..90_000));
    }
}
