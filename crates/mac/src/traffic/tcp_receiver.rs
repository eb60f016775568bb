//! The receiving end of a TCP transfer: cumulative ACKs, delayed or not (RFC 5681, 4.2).

use std::collections::VecDeque;

use dcf_phy::{Duration, Instant};

use crate::{Body, NEVER};

const ACK_DELAY: Duration = Duration::from_millis(100);

#[derive(Debug, Clone)]
pub(crate) struct TcpReceiver {
    /// When the ACK that is being held back goes out.
    pub timer: Instant,
    delays_acks: bool,
    /// RCV.NXT.
    wanted: u64,
    /// Which segments from `wanted` on have come; empty while there is no hole.
    held: VecDeque<bool>,
}

impl TcpReceiver {
    pub fn new(delays_acks: bool) -> Self {
        Self {
            timer: NEVER,
            delays_acks,
            wanted: 0,
            held: VecDeque::new(),
        }
    }

    /// Returns how many segments the application now gets.
    pub fn receive(&mut self, now: Instant, segment: u64, out: &mut Vec<Body>) -> u64 {
        let in_order = segment == self.wanted && self.held.is_empty();
        let wanted_before = self.wanted;
        if in_order {
            self.wanted += 1;
        } else if let Some(ahead) = segment.checked_sub(self.wanted) {
            self.reorder(ahead as usize);
        }
        if self.delays_acks && in_order && self.timer == NEVER {
            self.timer = now + ACK_DELAY;
        } else {
            self.acknowledge(out);
        }
        self.wanted - wanted_before
    }

    /// Takes a segment that is `ahead` of the one wanted, or that fills a hole.
    #[cold]
    fn reorder(&mut self, ahead: usize) {
        self.held.resize(self.held.len().max(ahead + 1), false);
        self.held[ahead] = true;
        while self.held.pop_front_if(|&mut has_come| has_come).is_some() {
            self.wanted += 1;
        }
    }

    pub fn acknowledge(&mut self, out: &mut Vec<Body>) {
        self.timer = NEVER;
        out.push(Body::SegmentAck(self.wanted));
    }
}
