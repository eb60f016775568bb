//! The event queue: a fixed set of timers, of which the first is found without a branch.
//!
//! A few timers are simply scanned. More are the leaves of a tournament tree. There a timer that
//! moves later, as a frozen backoff does again and again, stays where it is until it comes up.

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
const MOST_SCANNED: usize = 16;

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
    /// Empty if the timers are scanned.
    tree: Vec<u64>,
    /// The timer that came up last, whose leaf is certainly out of date.
    last: usize,
}

#[inline(always)]
fn timer_of(key: u64) -> usize {
    (key % (1 << ID_BITS)) as usize
}

impl Timers {
    pub fn new(count: usize) -> Self {
        let (keys, nodes) = match count.next_power_of_two() {
            ..=MOST_SCANNED => (count.next_multiple_of(4), 0),
            leaves => (leaves, 2 * leaves),
        };
        Self {
            epoch: Instant::ZERO,
            keys: vec![UNSET; keys],
            tree: vec![UNSET; nodes],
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
        let leaf = self.tree.get(self.keys.len() + timer);
        if leaf.is_some_and(|&leaf| key < leaf) {
            self.refresh(timer);
        }
    }

    #[inline(always)]
    pub fn cancel(&mut self, timer: usize) {
        self.keys[timer] = UNSET;
    }

    /// Brings a timer's leaf up to date, and returns the root.
    #[inline(always)]
    fn refresh(&mut self, timer: usize) -> u64 {
        let (mut node, mut key) = (self.keys.len() + timer, self.keys[timer]);
        let pairs = self.tree.as_chunks_mut::<2>().0;
        while node > 1 {
            let pair = &mut pairs[node / 2];
            pair[node % 2] = key;
            key = key.min(pair[1 - node % 2]);
            node /= 2;
        }
        key
    }

    #[inline(always)]
    fn first(&mut self) -> u64 {
        let least = |&[a, b, c, d]: &[u64; 4]| a.min(b).min(c.min(d));
        match self.keys.as_chunks().0 {
            [four] => return least(four),
            all if self.tree.is_empty() => return all.iter().map(least).fold(UNSET, u64::min),
            _ => {}
        }
        loop {
            let first = self.refresh(self.last);
            if first == UNSET {
                return first;
            }
            self.last = timer_of(first);
            if self.keys[self.last] == first {
                return first;
            }
        }
    }

    /// Takes the first timer, if it expires before `limit`.
    #[inline(always)]
    pub fn pop(&mut self, limit: Instant) -> Option<(usize, Instant)> {
        let first = self.first();
        let at = self.epoch + Duration::from_nanos((first >> TIME_SHIFT) as i64);
        if at >= limit {
            return None;
        }
        self.cancel(timer_of(first));
        Some((timer_of(first), at))
    }

    /// A timer that is likely to come up after some 2^`level` others: the first of those that
    /// share a subtree at that level with `timer`.
    #[inline(always)]
    pub fn upcoming(&self, timer: usize, level: u32) -> Option<usize> {
        let leaf = self.keys.len() + timer;
        let node = leaf >> self.keys.len().ilog2().checked_sub(level)?;
        self.tree.get(node).map(|&key| timer_of(key))
    }

    /// Moves the epoch up to `now` once it is far behind. No timer may be set before `now`.
    pub fn rebase(&mut self, now: Instant) {
        if now - self.epoch < REACH {
            return;
        }
        let shift = self.time_bits(now);
        let all = self.keys.iter_mut().chain(&mut self.tree);
        all.filter(|key| **key != UNSET)
            .for_each(|key| *key -= shift);
        self.epoch = now;
    }
}
