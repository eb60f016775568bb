//! Timers that are few enough to look at all for each event. Setting one is a single store.

use wide::f64x8;

use super::{Expiry, Key, Phase};

pub(super) const MOST_SCANNED: usize = 256;
const LANES: usize = 8;

type Packed = Key<{ MOST_SCANNED.ilog2() }>;

/// With this bit, a key is also a normal float, and those are in the order of their bits. Every
/// processor can take the minimum of several floats at once, which it cannot of 64-bit integers.
const NORMAL: u64 = 1 << 62;
const UNSET: f64 = f64::MAX;

#[derive(Debug, Clone)]
#[repr(C, align(64))]
pub(super) struct Scan {
    keys: [f64; MOST_SCANNED],
    count: usize,
}

impl Scan {
    pub fn new(count: usize) -> Self {
        Self {
            keys: [UNSET; MOST_SCANNED],
            count,
        }
    }

    pub fn set(&mut self, timer: usize, nanos: u64, phase: Phase) {
        let key = NORMAL | Packed::pack(timer, nanos, phase);
        self.keys[timer % MOST_SCANNED] = f64::from_bits(key);
    }

    pub fn cancel(&mut self, timer: usize) {
        self.keys[timer % MOST_SCANNED] = UNSET;
    }

    #[inline(always)]
    fn least_key(&self, count: usize) -> u64 {
        // A vector load of keys that have just been stored singly has to wait for them.
        let four = |at: usize| {
            let key = |offset: usize| self.keys[4 * at + offset].to_bits();
            key(0).min(key(1)).min(key(2).min(key(3)))
        };
        match count {
            ..=4 => four(0),
            5..=8 => four(0).min(four(1)),
            9..=12 => four(0).min(four(1)).min(four(2)),
            _ => self.least_of_many(count),
        }
    }

    fn least_of_many(&self, count: usize) -> u64 {
        let blocks = self.keys.as_chunks::<LANES>().0;
        let mut least = f64x8::from_array(blocks[0]);
        for &block in &blocks[1..count.div_ceil(LANES)] {
            least = least.fast_min(f64x8::from_array(block));
        }
        let min = |a: f64, b: f64| if a < b { a } else { b };
        let [a, b, c, d, e, f, g, h] = least.to_array();
        min(min(min(a, c), min(e, g)), min(min(b, d), min(f, h))).to_bits()
    }

    /// The next to expire among `count` timers, and perhaps a few after those. If none is set, it
    /// is further off than any can be.
    #[inline(always)]
    pub fn first(&self, count: usize) -> Expiry {
        Packed::unpack(self.least_key(count) - NORMAL)
    }

    /// Takes the first timer, if it expires before `limit`.
    #[inline(always)]
    pub fn pop(&mut self, limit: u64) -> Option<Expiry> {
        let first = self.first(self.count);
        (first.nanos < limit).then(|| {
            self.cancel(first.timer);
            first
        })
    }

    /// Brings every timer forward by `nanos`.
    pub fn lower(&mut self, nanos: u64) {
        for key in self.keys.iter_mut().filter(|key| **key != UNSET) {
            *key = f64::from_bits(key.to_bits() - Packed::at(nanos));
        }
    }
}
