//! Random numbers that are the same on every platform and in every version.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) struct Draws(Pcg64);

impl Draws {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    /// A stream of its own for each name, so that adding one AP does not move another's clients.
    pub fn named(name: &str, seed: u64) -> Self {
        // FNV-1a, because the standard library's hash may change between versions.
        const OFFSET_BASIS: u64 = 0xCBF2_9CE4_8422_2325;
        const PRIME: u64 = 0x0100_0000_01B3;
        let bytes = seed.to_le_bytes().into_iter().chain(name.bytes());
        Self::new(bytes.fold(OFFSET_BASIS, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(PRIME)
        }))
    }

    /// Uniform in [0, 1), from raw bits, because rand's float sampling may change between versions.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}
