//! The SINR of a locked frame over time, and the chance that a part of it survives.

use std::ops::Range;

use dcf_phy::Instant;

use super::coding::{Field, Share};

/// Below this logarithm of a chance, no draw of 53 bits succeeds but one.
const HOPELESS: f64 = -40.0;

/// A stretch in which the noise and interference stay the same.
#[derive(Debug, Clone, Copy, Default)]
struct Chunk {
    start: Instant,
    disturbance: i64,
}

/// One frame in one part of a channel. Changes that cost no bit are left out, so most frames have
/// one chunk.
#[derive(Debug, Clone, Default)]
pub(super) struct Track {
    pub power: i64,
    noise: i64,
    /// The worst noise and interference so far.
    pub peak: i64,
    first: Chunk,
    later: Vec<Chunk>,
}

impl Track {
    /// Another frame starts. The `sum` of all signals includes its own `power`.
    pub fn begin(&mut self, start: Instant, power: i64, noise: i64, sum: i64) {
        let disturbance = noise + sum - power;
        (self.power, self.noise, self.peak) = (power, noise, disturbance);
        self.first = Chunk { start, disturbance };
        self.later.clear();
    }

    /// The sum of all signals has changed.
    pub fn cut(&mut self, start: Instant, sum: i64) {
        let disturbance = self.noise + sum - self.power;
        self.peak = self.peak.max(disturbance);
        self.later.push(Chunk { start, disturbance });
    }

    /// The sum of all signals up to which the frame stays within `tolerance`.
    pub fn level(&self, tolerance: Share) -> i64 {
        self.power + tolerance.of(self.power) - self.noise
    }

    pub fn is_within(&self, disturbance: i64, tolerance: Share) -> bool {
        disturbance <= tolerance.of(self.power)
    }

    /// Reads the frame, part after part.
    pub fn reader<'a>(&'a self, field: &'a Field) -> Reader<'a> {
        Reader {
            chunk: self.first,
            later: &self.later,
            power: self.power as f64,
            field,
        }
    }
}

pub(super) struct Reader<'a> {
    /// The one in which the last part ended.
    chunk: Chunk,
    later: &'a [Chunk],
    power: f64,
    field: &'a Field,
}

impl Reader<'_> {
    /// Whether the bits in `span` all arrive, given a uniform `draw`. Spans must come in order.
    pub fn survives(&mut self, span: Range<Instant>, draw: impl FnOnce() -> f64) -> bool {
        let mut ln_chance = 0.0;
        loop {
            let Self { chunk, later, .. } = *self;
            let chunk_end = later.first().map_or(span.end, |next| next.start);
            let nanos = (chunk_end.min(span.end) - chunk.start.max(span.start)).nanos();
            if nanos > 0 {
                let sinr = self.power / chunk.disturbance as f64;
                ln_chance +=
                    nanos as f64 * self.field.bits_per_nano * self.field.ln_bit_success(sinr);
                if ln_chance < HOPELESS {
                    return false;
                }
            }
            match later {
                [next, rest @ ..] if next.start < span.end => {
                    (self.chunk, self.later) = (*next, rest)
                }
                _ => break,
            }
        }
        if ln_chance == 0.0 {
            return true;
        }
        // 1 + x is below exp(x), and saves working that out for most draws.
        let draw = draw();
        draw < 1.0 + ln_chance || draw < libm::exp(ln_chance)
    }
}
