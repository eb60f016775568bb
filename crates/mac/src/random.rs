//! Random numbers. Each purpose of each station has a PCG stream of its own, so that a change to
//! one link, or to one setting, leaves the other draws as they were.

#[cfg(test)]
use std::collections::VecDeque;

use dcf_phy::Instant;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// What a stream is drawn for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Backoff,
    Noise,
    Arrivals,
    Reception,
    Sampling,
    Beacons,
    Fading,
    Cuts,
    SamplingAtLowPower,
}

/// Identifies one station, or one direction of a link, in one replication.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Identity(u64);

/// One step of SplitMix64, which turns similar inputs into unrelated outputs.
fn mix(state: u64, input: u64) -> u64 {
    let mut z = (state ^ input).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Identity {
    pub fn new(seed: u64, replication: u64, link_name: &str, is_receiver: bool) -> Self {
        Self::of([seed, replication, u64::from(is_receiver)], link_name)
    }

    /// A station with a name of its own, which may also be that of a link.
    pub fn of_station(seed: u64, replication: u64, name: &str) -> Self {
        Self::of([seed, replication, 2], name)
    }

    fn of(numbers: [u64; 3], name: &str) -> Self {
        Self(
            numbers
                .into_iter()
                .chain(name.bytes().map(u64::from))
                .fold(0, mix),
        )
    }

    /// One of its hops or contenders. Part 0 stands for the whole.
    pub fn part(self, number: u64) -> Self {
        match number {
            0 => self,
            _ => Self(mix(self.0, 512 + number)),
        }
    }

    pub fn keyed_draws(self, purpose: Purpose) -> KeyedDraws {
        KeyedDraws(mix(self.0, 256 + purpose as u64))
    }

    pub fn stream(self, purpose: Purpose) -> RandomStream {
        let high = mix(self.0, 256 + purpose as u64);
        RandomStream {
            stream: Pcg64Mcg::new(u128::from(high) << 64 | u128::from(mix(high, self.0))),
            #[cfg(test)]
            script: VecDeque::new(),
        }
    }
}

/// One stream. The sampling is written out because `rand` may change its own between versions.
#[derive(Debug, Clone)]
pub(crate) struct RandomStream {
    stream: Pcg64Mcg,
    /// Results to give before any that are random.
    #[cfg(test)]
    pub script: VecDeque<u64>,
}

impl RandomStream {
    #[inline]
    fn roll(&mut self, shape: impl FnOnce(u64) -> u64) -> u64 {
        #[cfg(test)]
        if let Some(scripted) = self.script.pop_front() {
            return scripted;
        }
        shape(self.stream.next_u64())
    }

    /// Uniform on 0..`choices`.
    #[inline]
    pub fn below(&mut self, choices: u64) -> u64 {
        self.roll(|bits| ((u128::from(bits) * u128::from(choices)) >> 64) as u64)
    }

    /// True with the given probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.roll(|bits| u64::from(unit(bits) < probability)) == 1
    }

    /// Exponential with the given mean, rounded to a whole number.
    pub fn exponential(&mut self, mean: f64) -> u64 {
        self.roll(|bits| (-mean * (1.0 - unit(bits)).ln()).round() as u64)
    }
}

/// Draws that are looked up rather than made in turn, so that one which cannot matter can be
/// skipped, or put off, without moving the others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KeyedDraws(u64);

impl KeyedDraws {
    /// Uniform on [0, 1), for one part of the frame that starts at `start`.
    #[inline]
    pub fn draw(self, start: Instant, part: u32) -> f64 {
        unit(mix(self.of_frame(start).0, part.into()))
    }

    /// Those of the frame that starts at `start`.
    #[inline]
    pub fn of_frame(self, start: Instant) -> Self {
        Self(mix(self.0, start.nanos() as u64))
    }

    /// The random bits that a frame has at the station whose own draws are the `listener`'s.
    #[inline]
    pub fn at(self, listener: Self) -> u64 {
        mix(self.0, listener.0)
    }
}

/// Uniform on [0, 1).
#[inline]
fn unit(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1u64 << 53) as f64
}
