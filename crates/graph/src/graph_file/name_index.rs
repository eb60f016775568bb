//! Finding a link by its name.
//!
//! Cache misses here take half the time of reading a large file, so each kind of name is kept in
//! the smallest structure that can hold it.

use foldhash::HashMap;

/// A map from names to link indices. It is never iterated, so its order cannot show.
#[derive(Default)]
pub(crate) struct NameIndex {
    numbered: Vec<Option<u32>>,
    short: HashMap<u64, u32>,
    long: HashMap<Box<str>, u32>,
}

enum Key {
    /// A plain integer of up to six digits.
    Numbered(usize),
    /// Up to seven bytes, after a leading 1 that keeps lengths apart.
    Short(u64),
    Long,
}

impl Key {
    fn of(name: &str) -> Self {
        let bytes = name.bytes();
        match name.as_bytes() {
            [b'1'..=b'9', rest @ ..] if rest.len() < 6 && rest.iter().all(u8::is_ascii_digit) => {
                Self::Numbered(
                    bytes.fold(0, |number, digit| 10 * number + usize::from(digit - b'0')),
                )
            }
            _ if name.len() < 8 => {
                Self::Short(bytes.fold(1, |key, byte| key << 8 | u64::from(byte)))
            }
            _ => Self::Long,
        }
    }
}

impl NameIndex {
    #[inline]
    pub fn get(&self, name: &str) -> Option<u32> {
        match Key::of(name) {
            Key::Numbered(number) => *self.numbered.get(number)?,
            Key::Short(key) => self.short.get(&key).copied(),
            Key::Long => self.long.get(name).copied(),
        }
    }

    /// Returns the index that the name had before, if any.
    pub fn insert(&mut self, name: &str, index: u32) -> Option<u32> {
        match Key::of(name) {
            Key::Numbered(number) => {
                self.numbered
                    .resize(self.numbered.len().max(number + 1), None);
                self.numbered[number].replace(index)
            }
            Key::Short(key) => self.short.insert(key, index),
            Key::Long => self.long.insert(name.into(), index),
        }
    }
}
