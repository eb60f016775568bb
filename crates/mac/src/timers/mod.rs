//! The event queue: a fixed set of timers. A few hundred are scanned; more go on a wheel.

mod scan;
mod wheel;

use dcf_phy::{Duration, Instant};

use scan::{MOST_SCANNED, Scan};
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
    /// Those who have locked onto a PPDU have read its BSS colour.
    Color,
}

const PHASE_BITS: u32 = 3;

/// A key has room for four times this. No timer may be set further ahead, and the clock may run
/// no further between two calls of [`Timers::rebase`].
pub(crate) const REACH: Duration = Duration::from_nanos(1 << (62 - wheel::Packed::TIME_SHIFT));

/// A timer with its time since the epoch.
#[derive(Debug, Clone, Copy)]
struct Expiry {
    timer: usize,
    nanos: u64,
    phase: Phase,
}

/// An [`Expiry`] in one word, which sorts by time, then phase, then timer.
struct Key<const TIMER_BITS: u32>;

impl<const TIMER_BITS: u32> Key<TIMER_BITS> {
    const TIME_SHIFT: u32 = TIMER_BITS + PHASE_BITS;

    /// The least key of an instant.
    fn at(nanos: u64) -> u64 {
        nanos << Self::TIME_SHIFT
    }

    fn pack(timer: usize, nanos: u64, phase: Phase) -> u64 {
        Self::at(nanos) | (phase as u64) << TIMER_BITS | timer as u64
    }

    fn timer(key: u64) -> usize {
        (key % (1 << TIMER_BITS)) as usize
    }

    fn unpack(key: u64) -> Expiry {
        Expiry {
            timer: Self::timer(key),
            nanos: key >> Self::TIME_SHIFT,
            phase: match (key >> TIMER_BITS) % (1 << PHASE_BITS) {
                0 => Phase::SignalEnd,
                1 => Phase::End,
                2 => Phase::Arrival,
                3 => Phase::Start,
                4 => Phase::Response,
                5 => Phase::Sensing,
                _ => Phase::Color,
            },
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Timers {
    /// Keys count time from here, so that time, phase and timer fit one word.
    epoch: Instant,
    /// Unused if there is a wheel.
    scan: Scan,
    wheel: Option<Box<Wheel>>,
}

impl Timers {
    /// About `running` of the timers are set at a time, each some `span` ahead. Those two only
    /// size the wheel.
    pub fn new(count: usize, running: usize, span: Duration) -> Self {
        let per_span = running.isqrt().max(running / 32).max(1);
        let bucket_bits = (span.nanos() as u64 / per_span as u64).max(1).ilog2();
        let shift = bucket_bits + wheel::Packed::TIME_SHIFT;
        let wheel = || Box::new(Wheel::new(count, shift, 8 * per_span.max(16)));
        Self {
            epoch: Instant::ZERO,
            scan: Scan::new(count),
            wheel: (count > MOST_SCANNED).then(wheel),
        }
    }

    fn since_epoch(&self, at: Instant) -> u64 {
        (at - self.epoch).nanos() as u64
    }

    pub fn set(&mut self, timer: usize, at: Instant, phase: Phase) {
        let nanos = self.since_epoch(at);
        match &mut self.wheel {
            None => self.scan.set(timer, nanos, phase),
            Some(wheel) => wheel.set(timer, wheel::Packed::pack(timer, nanos, phase)),
        }
    }

    pub fn cancel(&mut self, timer: usize) {
        match &mut self.wheel {
            None => self.scan.cancel(timer),
            Some(wheel) => wheel.set(timer, wheel::UNSET),
        }
    }

    /// Takes the first timer, if it expires before `limit`.
    #[inline(always)]
    pub fn pop(&mut self, limit: Instant) -> Option<(usize, Instant, Phase)> {
        let limit = self.since_epoch(limit);
        let first = match &mut self.wheel {
            None => self.scan.pop(limit)?,
            Some(wheel) => wheel::Packed::unpack(wheel.pop(wheel::Packed::at(limit))?),
        };
        let at = self.epoch + Duration::from_nanos(first.nanos as i64);
        Some((first.timer, at, first.phase))
    }

    /// Whether it is known that none of the first `count` timers expires up to `instant`. A wheel
    /// cannot tell cheaply.
    #[inline(always)]
    pub fn are_after(&self, count: usize, instant: Instant) -> bool {
        self.wheel.is_none() && self.scan.first(count).nanos > self.since_epoch(instant)
    }

    /// Whether a bucket of the wheel has come up since the last call.
    pub fn has_turned(&mut self) -> bool {
        self.wheel
            .as_mut()
            .is_some_and(|wheel| std::mem::take(&mut wheel.has_turned))
    }

    /// The timers of the wheel that expire next.
    pub fn coming(&self) -> impl Iterator<Item = (usize, Phase)> {
        let keys = self.wheel.as_deref().map_or(&[][..], Wheel::coming);
        let expiries = keys.iter().rev().map(|&key| wheel::Packed::unpack(key));
        expiries.map(|expiry| (expiry.timer, expiry.phase))
    }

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
        let nanos = self.since_epoch(now);
        match &mut self.wheel {
            None => self.scan.lower(nanos),
            Some(wheel) => wheel.lower(wheel::Packed::at(nanos)),
        }
        self.epoch = now;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Identity, Purpose};

    #[test]
    fn timers_expire_in_order_however_they_are_moved() {
        let mut random = Identity::new(1, 0, "timers", false).stream(Purpose::Arrivals);
        for count in [3, 7, 11, 13, 17, 256, 257] {
            let mut timers = Timers::new(count, count, Duration::from_micros(1000));
            let (mut now, mut due) = (Instant::ZERO, vec![None; count]);
            for step in 0..20_000 {
                // Every other stretch sets only far timers, which moves the clock past the epoch.
                let least_bits = step / 1000 % 2 * 37;
                for _ in 0..random.below(3) {
                    let (timer, bits) = (
                        random.below(count as u64) as usize,
                        least_bits.max(random.below(41)),
                    );
                    due[timer] = (bits < 40)
                        .then(|| now + Duration::from_nanos(random.below(1 << bits) as i64));
                    match due[timer] {
                        Some(at) => timers.set(timer, at, Phase::Start),
                        None => timers.cancel(timer),
                    }
                }
                timers.rebase(now);
                let limit = now + Duration::from_nanos(1 << least_bits.max(random.below(40)));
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
