//! The sending end of an endless NewReno transfer (RFC 5681 and RFC 6582), counted in segments.

use dcf_phy::Instant;

use super::rto::Rto;
use crate::Body;

const INITIAL_WINDOW: f64 = 3.0;
const DUPLICATE_THRESHOLD: u32 = 3;

#[derive(Debug, Clone)]
pub(crate) struct TcpSender {
    /// The retransmission timer; at first, the start of the transfer.
    pub timer: Instant,
    /// The receiver's window.
    window: f64,
    cwnd: f64,
    ssthresh: f64,
    /// SND.UNA.
    unacknowledged: u64,
    /// SND.NXT, which a timeout moves back.
    next: u64,
    /// One past the highest segment ever sent.
    sent: u64,
    duplicate_acks: u32,
    /// `sent` when the last loss was found. Fast recovery ends when this is acknowledged.
    recover: Option<u64>,
    in_fast_recovery: bool,
    had_partial_ack: bool,
    rto: Rto,
    /// The segment whose round trip is being timed: never a retransmitted one (Karn).
    timed: Option<(u64, Instant)>,
}

impl TcpSender {
    pub fn new(window: u32) -> Self {
        Self {
            timer: Instant::ZERO,
            window: f64::from(window),
            cwnd: INITIAL_WINDOW,
            ssthresh: f64::from(window),
            unacknowledged: 0,
            next: 0,
            sent: 0,
            duplicate_acks: 0,
            recover: None,
            in_fast_recovery: false,
            had_partial_ack: false,
            rto: Rto::NEW,
            timed: None,
        }
    }

    fn in_flight(&self) -> f64 {
        (self.sent - self.unacknowledged) as f64
    }

    pub fn wake(&mut self, now: Instant, out: &mut Vec<Body>) {
        if self.sent > 0 {
            self.note_loss();
            self.cwnd = 1.0;
            self.next = self.unacknowledged;
            self.in_fast_recovery = false;
            self.duplicate_acks = 0;
            self.rto.back_off();
        }
        self.timer = now + self.rto.timeout;
        self.fill_window(now, out);
    }

    /// Takes an ACK that asks for segment `wanted`.
    pub fn receive(&mut self, now: Instant, wanted: u64, out: &mut Vec<Body>) {
        if wanted > self.unacknowledged {
            self.advance(now, wanted, out);
        } else if self.in_fast_recovery {
            self.cwnd += 1.0;
        } else {
            self.duplicate_acks += 1;
            let is_new_loss = self.recover.is_none_or(|recover| wanted > recover);
            if self.duplicate_acks == DUPLICATE_THRESHOLD && is_new_loss {
                self.note_loss();
                self.cwnd = self.ssthresh + f64::from(DUPLICATE_THRESHOLD);
                self.in_fast_recovery = true;
                out.push(Body::Segment(wanted));
            }
        }
        self.fill_window(now, out);
    }

    fn note_loss(&mut self) {
        self.ssthresh = (self.in_flight() / 2.0).floor().max(2.0);
        self.recover = Some(self.sent);
        self.timed = None;
    }

    fn advance(&mut self, now: Instant, wanted: u64, out: &mut Vec<Body>) {
        let acknowledged = (wanted - self.unacknowledged) as f64;
        self.unacknowledged = wanted;
        self.next = self.next.max(wanted);
        self.duplicate_acks = 0;
        if let Some((_, sent_at)) = self.timed.take_if(|(segment, _)| *segment < wanted) {
            self.rto.sample(now - sent_at);
        }
        // Only the first partial ACK restarts the timer, so a long recovery ends in a timeout.
        let is_partial = self.in_fast_recovery && Some(wanted) < self.recover;
        if !(is_partial && self.had_partial_ack) {
            self.timer = now + self.rto.timeout;
        }
        self.had_partial_ack = is_partial;

        if !self.in_fast_recovery {
            if self.cwnd != self.window {
                let in_slow_start = self.cwnd < self.ssthresh;
                self.cwnd += if in_slow_start { 1.0 } else { 1.0 / self.cwnd };
                self.cwnd = self.cwnd.min(self.window);
            }
        } else if is_partial {
            // A partial ACK shows the next hole.
            self.cwnd = (self.cwnd - acknowledged + 1.0).max(1.0);
            self.timed = None;
            out.push(Body::Segment(wanted));
        } else {
            self.cwnd = self.ssthresh.min(self.in_flight().max(1.0) + 1.0);
            self.in_fast_recovery = false;
        }
    }

    fn fill_window(&mut self, now: Instant, out: &mut Vec<Body>) {
        let end = self.unacknowledged + u64::from(self.cwnd.min(self.window) as u32);
        while self.next < end {
            if self.next == self.sent {
                self.sent += 1;
                self.timed.get_or_insert((self.next, now));
            }
            out.push(Body::Segment(self.next));
            self.next += 1;
        }
    }
}
