//! A station's own frames on their way into and out of the MAC: arrivals, the queue and delivery.

use std::collections::VecDeque;

use dcf_phy::Instant;

use super::medium::{Medium, State};
use crate::backoff::Retries;
use crate::dice::{Dice, Identity, Purpose};
use crate::network::Role;
use crate::timers::{Phase, REACH};
use crate::traffic::Source;
use crate::wiring::Outlet;
use crate::{Body, Counters, EventKind, LONG_AGO, Network, Station, Traffic};

const SEQUENCE_NUMBERS: u16 = 4096;

/// What a station touches only for its own frames, and its partner for answering them.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(super) struct Flow<'a> {
    pub role: &'a Role,
    /// Where the station's signals go, and where its partner's.
    pub outlet: Outlet,
    pub partners_outlet: Outlet,
    pub dice: Dice,
    pub retries: Retries,
    pub saturated: bool,
    /// The frame being sent: when it arrived and what it carries.
    pub head: Option<(Instant, Body)>,
    pub sequence: u16,
    /// Whether the head's data frame has been on the air.
    pub data_was_sent: bool,
    /// The partner's duplicate cache, kept here because a passive partner has no state.
    last_received: Option<u16>,
    /// From when the present attempt counts as airtime.
    pub attempt_start: Instant,
    /// Whether the last frame was an RTS rather than data.
    pub sent_rts: bool,
    /// Whether noise spoilt it.
    pub spoilt: bool,
    pub timeout: Instant,
    /// The end of the partner's response, if it sends one.
    pub response_end: Instant,
    last_delivery: Instant,
    pub counters: Counters,
    pub upper: Box<Upper>,
}

/// What saturated links free of noise never touch.
#[derive(Debug, Clone)]
pub(super) struct Upper {
    pub source: Source,
    /// What the source has just put out.
    outbox: Vec<Body>,
    /// The frames behind the head.
    queue: VecDeque<(Instant, Body)>,
    pub noise: Dice,
}

impl<'a> Flow<'a> {
    pub fn new(network: &'a Network, index: usize, seed: u64, replication: u64) -> Self {
        let (station, role) = (Station::at(index, network.links()), network.role(index));
        let (name, is_receiver) = (&network.names[station.link()], station.is_receiver());
        let identity = Identity::new(seed, replication, name, is_receiver);
        let outlet = network.wiring.outlets[index].clone();
        Self {
            role,
            partners_outlet: network.wiring.outlets[outlet.partner as usize].clone(),
            outlet,
            dice: identity.dice(Purpose::Backoff),
            retries: Retries::new(&role.settings),
            saturated: role.settings.traffic == Traffic::Saturated && !is_receiver,
            head: None,
            sequence: 0,
            data_was_sent: false,
            last_received: None,
            attempt_start: LONG_AGO,
            sent_rts: false,
            spoilt: false,
            timeout: LONG_AGO,
            response_end: LONG_AGO,
            last_delivery: Instant::ZERO,
            counters: Counters::default(),
            upper: Box::new(Upper {
                source: Source::new(
                    &role.settings,
                    is_receiver,
                    identity.dice(Purpose::Arrivals),
                ),
                outbox: Vec::new(),
                queue: VecDeque::new(),
                noise: identity.dice(Purpose::Noise),
            }),
        }
    }

    #[inline(always)]
    pub fn station(&self) -> usize {
        self.partners_outlet.partner as usize
    }

    #[inline(always)]
    pub fn partner(&self) -> usize {
        self.outlet.partner as usize
    }

    /// Saturated and free of noise, without RTS, and with a passive partner.
    pub fn is_plain(&self) -> bool {
        let settings = &self.role.settings;
        self.saturated
            && !settings.rts
            && settings.frame_error_rate == 0.0
            && self.outlet.addressee.is_passive()
    }

    pub fn start(&mut self, medium: &mut Medium) {
        if self.saturated {
            self.head = Some((Instant::ZERO, Body::Datagram));
            self.counters.offered += 1;
            self.draw_backoff(medium, Instant::ZERO);
        } else {
            self.hand_down(medium, Instant::ZERO);
        }
    }

    pub fn wake_source(&mut self, medium: &mut Medium, now: Instant) {
        let upper = &mut *self.upper;
        if upper.source.timer() == now {
            upper.source.wake(now, &mut upper.outbox);
        }
        self.hand_down(medium, now);
    }

    /// Gives the source an MSDU from the partner. Returns how many the application now gets.
    pub fn hand_up(&mut self, medium: &mut Medium, body: Body, now: Instant) -> u64 {
        let upper = &mut *self.upper;
        let in_order = upper.source.receive(now, body, &mut upper.outbox);
        self.hand_down(medium, now);
        in_order
    }

    /// Queues what the source has put out, and sets its timer.
    fn hand_down(&mut self, medium: &mut Medium, now: Instant) {
        for at in 0..self.upper.outbox.len() {
            self.enqueue(medium, self.upper.outbox[at], now);
        }
        self.upper.outbox.clear();
        // A source whose time is out of the timers' reach is looked at again on the way.
        let at = self.upper.source.timer().min(now + REACH);
        let timer = medium.first_source_timer + self.station();
        medium.timers.set(timer, at, Phase::Arrival);
    }

    fn enqueue(&mut self, medium: &mut Medium, body: Body, now: Instant) {
        let station = self.station();
        self.counters.offered += 1;
        if self.head.is_none() {
            self.head = Some((now, body));
        } else if self.upper.queue.len() + 1 < self.role.settings.queue_frames as usize {
            self.upper.queue.push_back((now, body));
        } else {
            self.counters.queue_drops += 1;
            return medium.note(now, station, || EventKind::QueueDrop);
        }
        medium.note(now, station, || EventKind::Arrival);
        if matches!(medium.radios[station].state, State::Idle) {
            medium.fork(station);
            // With the medium idle, the frame goes out after DIFS (10.3.4.2).
            let is_idle = medium.radios[station].listener.idle_from() <= now;
            if is_idle && medium.rules.immediate_access {
                medium.contend(station, now, 0);
            } else {
                self.draw_backoff(medium, now);
            }
        }
    }

    /// The head of the queue has been acknowledged or dropped.
    #[inline(always)]
    pub fn next_frame(&mut self, now: Instant) {
        self.retries = Retries::new(&self.role.settings);
        self.sequence = (self.sequence + 1) % SEQUENCE_NUMBERS;
        self.data_was_sent = false;
        if self.saturated {
            self.head = Some((now, Body::Datagram));
            self.counters.offered += 1;
        } else {
            self.head = self.upper.queue.pop_front();
        }
    }

    /// The partner has received the data frame, and passes it up unless it is a duplicate
    /// (10.3.2.14). Returns what the partner's own source must be given, which only TCP has.
    #[inline(always)]
    pub fn deliver(&mut self, medium: &mut Medium, now: Instant) -> Option<Body> {
        let last_received = self.last_received.replace(self.sequence);
        if self.data_was_sent && last_received == Some(self.sequence) {
            medium.note(now, self.partner(), || EventKind::Duplicate);
            return None;
        }
        medium.note(now, self.partner(), || EventKind::Deliver);
        self.counters.delivered += 1;
        self.end_gap(now);
        let (_, body) = self.head?;
        self.counters.delivered_in_order += u64::from(body == Body::Datagram);
        (body != Body::Datagram).then_some(body)
    }

    #[inline(always)]
    fn end_gap(&mut self, now: Instant) {
        let gap = now - std::mem::replace(&mut self.last_delivery, now);
        self.counters.longest_gap = self.counters.longest_gap.max(gap);
    }

    pub fn take_counters(&mut self, medium: &Medium) -> Counters {
        self.end_gap(medium.horizon);
        self.count_unfinished_attempt(medium);
        self.counters.queued = self.upper.queue.len() as u64 + u64::from(self.head.is_some());
        std::mem::take(&mut self.counters)
    }
}
