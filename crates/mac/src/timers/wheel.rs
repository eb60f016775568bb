//! A timing wheel, whose cost for each event does not grow with the number of timers.
//!
//! A timer that moves later, as a frozen backoff does again and again, keeps its old entry until
//! that comes up, and only then gets a new one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Key;

pub(super) type Packed = Key<20>;
pub(super) const UNSET: u64 = u64::MAX;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Timer {
    key: u64,
    /// The key of its entry in the wheel: at most the true one. Any other entry is void.
    entered: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct Wheel {
    pub timers: Vec<Timer>,
    /// A key's bucket is the key shifted right by this.
    shift: u32,
    /// The bucket that has come up.
    current: u64,
    /// The entries up to the end of that bucket, the first last.
    near: Vec<u64>,
    /// The entries of the following buckets, in no order.
    buckets: Vec<Vec<u64>>,
    in_buckets: usize,
    /// The entries beyond one turn of the wheel.
    far: BinaryHeap<Reverse<u64>>,
    /// Whether a bucket has come up since this was last cleared.
    pub has_turned: bool,
}

impl Wheel {
    pub fn new(timers: usize, shift: u32, buckets: usize) -> Self {
        Self {
            timers: vec![
                Timer {
                    key: UNSET,
                    entered: UNSET
                };
                timers
            ],
            shift,
            current: 0,
            near: Vec::new(),
            buckets: vec![Vec::new(); buckets.next_power_of_two()],
            in_buckets: 0,
            far: BinaryHeap::new(),
            has_turned: false,
        }
    }

    pub fn set(&mut self, timer: usize, key: u64) {
        let timer = &mut self.timers[timer];
        timer.key = key;
        if key < timer.entered {
            timer.entered = key;
            self.enter(key);
        }
    }

    fn enter(&mut self, key: u64) {
        let (bucket, turn) = (key >> self.shift, self.buckets.len());
        if bucket.wrapping_sub(self.current + 1) < turn as u64 - 1 {
            self.buckets[bucket as usize & (turn - 1)].push(key);
            self.in_buckets += 1;
        } else {
            self.enter_elsewhere(key);
        }
    }

    #[inline(never)]
    fn enter_elsewhere(&mut self, key: u64) {
        if key >> self.shift > self.current {
            self.far.push(Reverse(key));
        } else {
            self.near
                .insert(self.near.partition_point(|&other| other > key), key);
        }
    }

    /// Whether `entry` is its timer's true key. If the timer has moved on, it is entered anew.
    fn holds(&mut self, entry: u64) -> bool {
        let timer = &mut self.timers[Packed::timer(entry)];
        let Timer { key, entered } = *timer;
        if entered == entry && key != entry {
            timer.entered = key;
            if key != UNSET {
                self.enter(key);
            }
        }
        key == entry
    }

    /// Takes the first key if it is below `limit`.
    pub fn pop(&mut self, limit: u64) -> Option<u64> {
        loop {
            let Some(first) = self.near.pop_if(|first| *first < limit) else {
                if !self.near.is_empty() || !self.turn() {
                    return None;
                }
                continue;
            };
            if self.holds(first) {
                self.timers[Packed::timer(first)] = Timer {
                    key: UNSET,
                    entered: UNSET,
                };
                return Some(first);
            }
        }
    }

    /// Brings up the next bucket. Returns false if nothing is left.
    fn turn(&mut self) -> bool {
        self.current = match self.far.peek() {
            _ if self.in_buckets > 0 => self.current + 1,
            Some(Reverse(first)) => first >> self.shift,
            None => return false,
        };
        let at = self.current as usize & (self.buckets.len() - 1);
        let mut entries = std::mem::take(&mut self.buckets[at]);
        self.in_buckets -= entries.len();
        while self
            .far
            .peek()
            .is_some_and(|first| first.0 >> self.shift <= self.current)
        {
            entries.extend(self.far.pop().map(|first| first.0));
        }
        for entry in entries.drain(..) {
            if self.holds(entry) {
                self.near.push(entry);
            }
        }
        self.buckets[at] = entries;
        self.near.sort_unstable_by(|a, b| b.cmp(a));
        self.has_turned = true;
        true
    }

    /// The entries of the bucket that has come up, the first last.
    pub fn coming(&self) -> &[u64] {
        &self.near
    }

    /// Lowers every key by `amount`.
    pub fn lower(&mut self, amount: u64) {
        let old = std::mem::replace(
            self,
            Self::new(self.timers.len(), self.shift, self.buckets.len()),
        );
        let keys = old
            .timers
            .iter()
            .map(|timer| timer.key)
            .filter(|&key| key != UNSET);
        keys.for_each(|key| self.set(Packed::timer(key), key - amount));
    }
}
