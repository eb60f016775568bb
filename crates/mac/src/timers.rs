//! The event queue: a fixed set of timers in a tournament tree.
//!
//! The tree is as deep as the logarithm of the number of timers, so four links cost two
//! comparisons and none of them branches. A timer that moves later, as a frozen backoff does
//! again and again, stays where it is in the tree until it comes up.

use dcf_phy::{Duration, Instant};

/// The order of what happens at one instant. Within a phase, order has no effect.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Phase {
    /// A frame ends or a timeout expires.
    End,
    /// A frame arrives in a queue.
    Arrival,
    /// A transmission starts.
    Start,
}

const ID_BITS: u32 = 20;
const TIME_SHIFT: u32 = ID_BITS + 2;
const UNSET: u64 = u64::MAX;

/// A key has room for four times this. No timer may be set further ahead, and the clock may run
/// no further between two calls of [`Timers::rebase`].
pub(crate) const REACH: Duration = Duration::from_nanos(1 << (62 - TIME_SHIFT));

#[derive(Debug, Clone)]
pub(crate) struct Timers {
    /// Keys count time from here, so that time, phase and timer fit one word.
    epoch: Instant,
    /// Each timer's true key.
    keys: Vec<u64>,
    /// Node i holds the lesser of nodes 2i and 2i + 1. A leaf is at most its timer's key.
    tree: Vec<u64>,
    /// The timer that expired last, whose leaf is certainly out of date.
    last: usize,
}

impl Timers {
    pub fn new(count: usize) -> Self {
        let leaves = count.next_power_of_two();
        Self {
            epoch: Instant::ZERO,
            keys: vec![UNSET; leaves],
            tree: vec![UNSET; 2 * leaves],
            last: 0,
        }
    }

    #[inline(always)]
    fn time_bits(&self, at: Instant) -> u64 {
        ((at - self.epoch).nanos() as u64) << TIME_SHIFT
    }

    #[inline(always)]
    pub fn set(&mut self, timer: usize, at: Instant, phase: Phase) {
        let key = self.time_bits(at) | (phase as u64) << ID_BITS | timer as u64;
        self.keys[timer] = key;
        if key < self.tree[self.keys.len() + timer] {
            self.refresh(timer);
        }
    }

    #[inline(always)]
    pub fn cancel(&mut self, timer: usize) {
        self.keys[timer] = UNSET;
    }

    #[inline(always)]
    fn refresh(&mut self, timer: usize) {
        let mut node = self.keys.len() + timer;
        let mut key = self.keys[timer];
        self.tree[node] = key;
        while node > 1 {
            key = key.min(self.tree[node ^ 1]);
            node /= 2;
            self.tree[node] = key;
        }
    }

    /// Takes the first timer that expires before `limit`.
    #[inline(always)]
    pub fn pop(&mut self, limit: Instant) -> Option<(usize, Instant)> {
        let limit = self.time_bits(limit);
        loop {
            self.refresh(self.last);
            let first = self.tree[1];
            if first >= limit {
                return None;
            }
            self.last = (first & ((1 << ID_BITS) - 1)) as usize;
            if self.keys[self.last] == first {
                self.keys[self.last] = UNSET;
                let at = self.epoch + Duration::from_nanos((first >> TIME_SHIFT) as i64);
                return Some((self.last, at));
            }
        }
    }

    /// Moves the epoch up to `now` once it is far behind. No timer may be set before `now`.
    pub fn rebase(&mut self, now: Instant) {
        if now - self.epoch < REACH {
            return;
        }
        let shift = self.time_bits(now);
        let all = self.keys.iter_mut().chain(&mut self.tree[1..]);
        for key in all.filter(|key| **key != UNSET) {
            *key -= shift;
        }
        self.epoch = now;
    }
}
