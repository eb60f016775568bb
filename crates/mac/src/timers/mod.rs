//! The event queue: a fixed set of timers. A few are scanned without a branch; more go on a wheel.

mod wheel;

use dcf_phy::{Duration, Instant};

use wheel::Wheel;

/// The order of what happens at one instant. Within a phase, order has no effect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// A signal leaves the air, where its power is summed.
    SignalEnd,
    /// The wait for a response is over.
    End,
    /// A frame arrives in a queue.
    Arrival,
    /// A transmission starts.
    Start,
    /// A response may start. It is as simultaneous with the other starts as they are with each
    /// other; a phase of its own only lets the loop tell it apart without a look at the station.
    Response,
    /// A signal has been on the air long enough to be sensed, where its power is summed.
    Sensing,
}

const ID_BITS: u32 = 20;
const TIME_SHIFT: u32 = ID_BITS + 3;
const UNSET: u64 = u64::MAX;
const MOST_SCANNED: usize = 16;

/// A key has room for four times this. No timer may be set further ahead, and the clock may run
/// no further between two calls of [`Timers::rebase`].
pub(crate) const REACH: Duration = Duration::from_nanos(1 << (62 - TIME_SHIFT));

#[derive(Debug, Clone)]
pub(crate) struct Timers {
    /// Keys count time from here, so that time, phase and timer fit one word.
    epoch: Instant,
    count: usize,
    /// Each timer's key, if there is no wheel.
    scanned: [u64; MOST_SCANNED],
    wheel: Option<Wheel>,
}

#[inline(always)]
fn timer_of(key: u64) -> usize {
    (key % (1 << ID_BITS)) as usize
}

impl Timers {
    /// About `running` of the timers are set at a time, each some `span` ahead. Those two only
    /// size the wheel.
    pub fn new(count: usize, running: usize, span: Duration) -> Self {
        let per_span = running.isqrt().max(running / 32).max(1);
        let shift = (span.nanos() as u64 / per_span as u64).max(1).ilog2() + TIME_SHIFT;
        Self {
            epoch: Instant::ZERO,
            count,
            scanned: [UNSET; MOST_SCANNED],
            wheel: (count > MOST_SCANNED).then(|| Wheel::new(count, shift, 8 * per_span.max(16))),
        }
    }

    #[inline(always)]
    fn time_bits(&self, at: Instant) -> u64 {
        ((at - self.epoch).nanos() as u64) << TIME_SHIFT
    }

    #[inline(always)]
    fn put(&mut self, timer: usize, key: u64) {
        match &mut self.wheel {
            None => self.scanned[timer % MOST_SCANNED] = key,
            Some(wheel) => wheel.set(timer, key),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, timer: usize, at: Instant, phase: Phase) {
        self.put(
            timer,
            self.time_bits(at) | (phase as u64) << ID_BITS | timer as u64,
        );
    }

    #[inline(always)]
    pub fn cancel(&mut self, timer: usize) {
        self.put(timer, UNSET);
    }

    #[inline(always)]
    fn scan(&self) -> u64 {
        let four = |at: usize| {
            let keys = &self.scanned[4 * at..];
            keys[0].min(keys[1]).min(keys[2].min(keys[3]))
        };
        match self.count {
            ..=4 => four(0),
            5..=8 => four(0).min(four(1)),
            9..=12 => four(0).min(four(1)).min(four(2)),
            _ => four(0).min(four(1)).min(four(2).min(four(3))),
        }
    }

    /// Takes the first timer, if it expires before `limit`.
    #[inline(always)]
    pub fn pop(&mut self, limit: Instant) -> Option<(usize, Instant, Phase)> {
        let limit = self.time_bits(limit);
        let first = match &mut self.wheel {
            Some(wheel) => wheel.pop(limit)?,
            None => {
                let first = Some(self.scan()).filter(|&first| first < limit)?;
                self.cancel(timer_of(first));
                first
            }
        };
        let at = self.epoch + Duration::from_nanos((first >> TIME_SHIFT) as i64);
        let phase = match (first >> ID_BITS) % 8 {
            0 => Phase::SignalEnd,
            1 => Phase::End,
            2 => Phase::Arrival,
            3 => Phase::Start,
            4 => Phase::Response,
            _ => Phase::Sensing,
        };
        Some((timer_of(first), at, phase))
    }

    /// Whether a bucket of the wheel has come up since the last call.
    #[inline(always)]
    pub fn has_turned(&mut self) -> bool {
        self.wheel
            .as_mut()
            .is_some_and(|wheel| std::mem::take(&mut wheel.has_turned))
    }

    /// The timers of the wheel that expire next.
    #[inline(always)]
    pub fn coming(&self) -> impl Iterator<Item = usize> {
        self.wheel.iter().flat_map(Wheel::coming)
    }

    #[inline(always)]
    pub fn prefetch(&self, timer: usize) {
        crate::prefetch::fetch(
            self.wheel
                .as_ref()
                .and_then(|wheel| wheel.timers.get(timer)),
        );
    }

    /// Moves the epoch up to `now` once it is far behind. No timer may be set before `now`.
    pub fn rebase(&mut self, now: Instant) {
        if now - self.epoch < REACH {
            return;
        }
        let amount = self.time_bits(now);
        self.scanned
            .iter_mut()
            .filter(|key| **key != UNSET)
            .for_each(|key| *key -= amount);
        self.wheel.iter_mut().for_each(|wheel| wheel.lower(amount));
        self.epoch = now;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dice::{Identity, Purpose};

    #[test]
    fn timers_expire_in_order_however_they_are_moved() {
        let mut dice = Identity::new(1, 0, "timers", false).dice(Purpose::Arrivals);
        for count in [3, 7, 11, 16, 17, 300] {
            let mut timers = Timers::new(count, count, Duration::from_micros(1000));
            let (mut now, mut due) = (Instant::ZERO, vec![None; count]);
            for step in 0..20_000 {
                // Every other stretch sets only far timers, which moves the clock past the epoch.
                let least_bits = step / 1000 % 2 * 37;
                for _ in 0..dice.below(3) {
                    let (timer, bits) = (
                        dice.below(count as u64) as usize,
                        least_bits.max(dice.below(41)),
                    );
                    due[timer] = (bits < 40)
                        .then(|| now + Duration::from_nanos(dice.below(1 << bits) as i64));
                    match due[timer] {
                        Some(at) => timers.set(timer, at, Phase::Start),
                        None => timers.cancel(timer),
                    }
                }
                timers.rebase(now);
                let limit = now + Duration::from_nanos(1 << least_bits.max(dice.below(40)));
                let first = due
                    .iter()
                    .zip(0..)
                    .filter_map(|(at, timer)| Some(((*at)?, timer)))
                    .min();
                let expected = first
                    .filter(|&(at, _)| at < limit)
                    .map(|(at, timer)| (timer, at, Phase::Start));
                assert_eq!(timers.pop(limit), expected);
                now = expected.map_or(limit, |(_, at, _)| at);
                expected.inspect(|&(timer, ..)| due[timer] = None);
            }
            assert!(now > Instant::ZERO + REACH * 4);
        }
    }
}
