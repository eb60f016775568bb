//! Sets of the MPDUs of one A-MPDU or one Block Ack window.

use std::ops::Range;

const WORDS: usize = 16;

/// A set of numbers below 1024, which is the largest window.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Subframes([u64; WORDS]);

impl Subframes {
    pub const NONE: Self = Self([0; WORDS]);

    #[inline]
    pub fn insert(&mut self, index: u32) {
        self.0[index as usize / 64] |= 1 << (index % 64);
    }

    pub fn insert_all(&mut self, indices: Range<u32>) {
        indices.for_each(|index| self.insert(index));
    }

    #[inline]
    pub fn contains(&self, index: u32) -> bool {
        self.0[index as usize / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == Self::NONE
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn iter(self) -> impl Iterator<Item = u32> {
        (0..64 * WORDS as u32).filter(move |&index| self.contains(index))
    }

    /// As a Block Ack holds it.
    pub fn bitmap(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().flat_map(u64::to_le_bytes)
    }
}
