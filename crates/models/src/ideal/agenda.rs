//! A priority queue of links' deadlines.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// A tick, a rank that breaks ties, and a link, packed so that one comparison orders them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Deadline(u128);

impl Deadline {
    /// Later than any run.
    pub(super) const NEVER: Self = Self(u128::MAX);

    pub(super) fn new(tick: u64, rank: u32, link: usize) -> Self {
        Self(u128::from(tick) << 64 | u128::from(rank) << 32 | link as u128)
    }

    pub(super) fn tick(self) -> u64 {
        (self.0 >> 64) as u64
    }

    pub(super) fn link(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Deadlines, earliest first. Those that arrive in order skip the heap, and the ends of
/// transmissions of one fixed length all do.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    in_order: VecDeque<Deadline>,
    others: BinaryHeap<Reverse<Deadline>>,
}

impl Agenda {
    #[inline]
    pub(super) fn push(&mut self, deadline: Deadline) {
        if self.in_order.back().is_none_or(|&last| last <= deadline) {
            self.in_order.push_back(deadline);
        } else {
            self.others.push(Reverse(deadline));
        }
    }

    #[inline]
    pub(super) fn first(&self) -> Deadline {
        let in_order = self.in_order.front().copied().unwrap_or(Deadline::NEVER);
        self.others
            .peek()
            .map_or(in_order, |other| in_order.min(other.0))
    }

    /// Every deadline, in no particular order.
    pub(super) fn iter(&self) -> impl Iterator<Item = Deadline> {
        let others = self.others.iter().map(|other| other.0);
        self.in_order.iter().copied().chain(others)
    }

    /// Removes `first`, which [`first`](Self::first) has just returned.
    #[inline]
    pub(super) fn remove(&mut self, first: Deadline) {
        if self.in_order.front() == Some(&first) {
            self.in_order.pop_front();
        } else {
            self.others.pop();
        }
    }
}
