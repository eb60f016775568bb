//! The order in which a contender serves the queues that have frames.

use std::collections::VecDeque;

use dcf_phy::{Duration, Instant};

use crate::Scheduler;
use crate::ids::HopId;

#[derive(Debug, Clone, Copy, Default)]
struct Turn {
    hop: HopId,
    /// Lower goes first. Equals go in the order in which they joined.
    rank: i64,
}

/// The queues that have frames. The first stays first until its turn ends.
#[derive(Debug, Clone)]
pub(crate) struct Line {
    scheduler: Scheduler,
    is_empty: bool,
    /// The first, or the one that was served last.
    first: Turn,
    others: VecDeque<Turn>,
}

/// What the schedulers know of a queue.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Standing {
    /// When its oldest frame joined it.
    pub oldest: Instant,
    /// The airtime that it has used, or let pass while it was empty.
    pub airtime: Duration,
    /// Likewise, the bytes that it has got rid of.
    pub bytes: i64,
}

impl Standing {
    /// The same, as if no frame had joined before `instant`.
    pub fn waiting_since(self, instant: Instant) -> Self {
        Self {
            oldest: self.oldest.max(instant),
            ..self
        }
    }
}

impl Line {
    pub fn new(scheduler: Scheduler) -> Self {
        Self {
            scheduler,
            is_empty: true,
            first: Turn::default(),
            others: VecDeque::new(),
        }
    }

    pub fn first(&self) -> Option<HopId> {
        (!self.is_empty).then_some(self.first.hop)
    }

    /// The standing of a queue that stops being empty. It is taken to have used no less than the
    /// first, so that it cannot save up for a burst.
    pub fn caught_up(&self, mut standing: Standing) -> Standing {
        let least = self.first.rank;
        match self.scheduler {
            Scheduler::Airtime => {
                standing.airtime = standing.airtime.max(Duration::from_nanos(least))
            }
            Scheduler::Bytes => standing.bytes = standing.bytes.max(least),
            Scheduler::RoundRobin | Scheduler::Fifo => {}
        }
        standing
    }

    #[inline(always)]
    pub fn join(&mut self, hop: HopId, standing: Standing) {
        let rank = match self.scheduler {
            Scheduler::RoundRobin => 0,
            Scheduler::Fifo => standing.oldest.nanos(),
            Scheduler::Airtime => standing.airtime.nanos(),
            Scheduler::Bytes => standing.bytes,
        };
        let mut turn = Turn { hop, rank };
        if self.is_empty {
            self.is_empty = false;
            self.first = turn;
        } else if self.others.back().unwrap_or(&self.first).rank <= rank {
            self.others.push_back(turn);
        } else if rank < self.first.rank {
            std::mem::swap(&mut turn, &mut self.first);
            self.others.push_front(turn);
        } else {
            let place = self.others.partition_point(|other| other.rank <= rank);
            self.others.insert(place, turn);
        }
    }

    /// The first queue has had its turn. It has to join again if it has frames.
    pub fn end_turn(&mut self) {
        if self.others.is_empty() {
            self.is_empty = true;
        } else if let Some(next) = self.others.pop_front() {
            self.first = next;
        }
    }
}
