//! Frames on their way into and out of the MAC: arrivals, the queue and delivery.

use dcf_phy::Instant;

use super::{Simulation, State};
use crate::backoff::Retries;
use crate::timers::{Phase, REACH};
use crate::{Body, EventKind};

const SEQUENCE_NUMBERS: u16 = 4096;

impl Simulation<'_> {
    pub(super) fn start_source(&mut self, station: usize) {
        let flow = &mut self.flows[station];
        if flow.saturated {
            flow.head = Some((Instant::ZERO, Body::Datagram));
            flow.counters.offered += 1;
            self.draw_backoff(station, Instant::ZERO);
        } else {
            self.hand_down(station, Instant::ZERO);
        }
    }

    pub(super) fn wake_source(&mut self, station: usize, now: Instant) {
        let source = &mut self.uppers[station].source;
        if source.timer() == now {
            source.wake(now, &mut self.outbox);
        }
        self.hand_down(station, now);
    }

    /// Queues what the source has put out, and sets its timer.
    fn hand_down(&mut self, station: usize, now: Instant) {
        for at in 0..self.outbox.len() {
            self.enqueue(station, self.outbox[at], now);
        }
        self.outbox.clear();
        // A source whose time is out of the timers' reach is looked at again on the way.
        let at = self.uppers[station].source.timer().min(now + REACH);
        let timer = self.flows.len() + self.cohorts.len() + station;
        self.timers.set(timer, at, Phase::Arrival);
    }

    fn enqueue(&mut self, station: usize, body: Body, now: Instant) {
        let (flow, queue) = (&mut self.flows[station], &mut self.uppers[station].queue);
        flow.counters.offered += 1;
        if flow.head.is_none() {
            flow.head = Some((now, body));
        } else if queue.len() + 1 < flow.role.settings.queue_frames as usize {
            queue.push_back((now, body));
        } else {
            flow.counters.queue_drops += 1;
            return self.note(now, station, |_| EventKind::QueueDrop);
        }
        self.note(now, station, |_| EventKind::Arrival);
        if self.radios[station].state == State::Idle {
            self.fork(station);
            // With the medium idle, the frame goes out after DIFS (10.3.4.2).
            if self.radios[station].listener.idle_from() <= now {
                self.contend(station, now, 0);
            } else {
                self.draw_backoff(station, now);
            }
        }
    }

    /// The head of the queue has been acknowledged or dropped.
    #[inline(always)]
    pub(super) fn next_frame(&mut self, station: usize, now: Instant) {
        let flow = &mut self.flows[station];
        flow.retries = Retries::new(&flow.role.settings);
        flow.sequence = (flow.sequence + 1) % SEQUENCE_NUMBERS;
        flow.data_was_sent = false;
        if flow.saturated {
            flow.head = Some((now, Body::Datagram));
            flow.counters.offered += 1;
        } else {
            flow.head = self.uppers[station].queue.pop_front();
        }
    }

    /// The partner has received `station`'s data frame, and passes it up unless it is a
    /// duplicate (10.3.2.14).
    #[inline(always)]
    pub(super) fn deliver(&mut self, station: usize, now: Instant) {
        let partner = self.partner(station);
        let flow = &mut self.flows[station];
        if flow.last_received.replace(flow.sequence) == Some(flow.sequence) && flow.data_was_sent {
            return self.note(now, partner, |_| EventKind::Duplicate);
        }
        flow.counters.delivered += 1;
        flow.end_gap(now);
        let head = flow.head;
        self.note(now, partner, |_| EventKind::Deliver);
        self.flows[station].counters.delivered_in_order += match head {
            None | Some((_, Body::Datagram)) => 1,
            Some((_, body)) => self.hand_up(partner, body, now),
        };
    }

    fn hand_up(&mut self, station: usize, body: Body, now: Instant) -> u64 {
        let source = &mut self.uppers[station].source;
        let in_order = source.receive(now, body, &mut self.outbox);
        self.hand_down(station, now);
        in_order
    }
}
