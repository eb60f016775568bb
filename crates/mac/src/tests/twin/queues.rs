//! The twin's queues and Block Ack records, MPDU by MPDU.

use std::collections::{BTreeMap, BTreeSet};

use dcf_phy::Duration;

use super::checks::Deed;
use super::{Twin, micros};
use crate::ids::HopId;
use crate::layout::Layout;
use crate::random::RandomStream;
use crate::rate::Controller;
use crate::tests::bench::at;
use crate::timetable::Timetable;
use crate::{Body, EventKind, FrameKind, LinkSettings, Traffic};

const LONGEST_PPDU: Duration = Duration::from_micros(5484);
const DELIMITER_BYTES: u32 = 4;

#[derive(Clone, Copy)]
pub struct Mpdu {
    pub sequence: u64,
    pub body: Body,
    pub queued: i64,
    pub first_sent: Option<i64>,
    pub short_retries: u32,
    long_retries: u32,
}

pub struct Flow {
    pub settings: LinkSettings,
    is_saturated: bool,
    pub noise: RandomStream,
    pub rate_control: Controller,
    pub timetable: usize,
    pub queue: Vec<Mpdu>,
    next_sequence: u64,
    last_departure: i64,
    /// How many MPDUs from the front the attempt carries.
    pub selected: usize,
    /// When the attempt began to count as airtime.
    pub began: i64,
    pub airtime: i64,
    /// The start of its last data frame.
    pub sent_at: i64,
    /// Whether it has dropped an MPDU at this instant.
    pub has_dropped: bool,
    /// At the addressee: all that has ever arrived, and what it holds back.
    pub arrived: BTreeSet<u64>,
    held: BTreeMap<u64, Body>,
}

impl Flow {
    pub fn new(layout: &Layout, hop: HopId, noise: RandomStream, rate_control: Controller) -> Self {
        Self {
            settings: layout.settings(hop),
            is_saturated: false,
            noise,
            rate_control,
            timetable: layout.plans[hop].timetable.index(),
            queue: Vec::new(),
            next_sequence: 0,
            last_departure: 0,
            selected: 0,
            began: 0,
            airtime: 0,
            sent_at: 0,
            has_dropped: false,
            arrived: BTreeSet::new(),
            held: BTreeMap::new(),
        }
    }

    fn push(&mut self, body: Body, queued: i64) {
        self.queue.push(Mpdu {
            sequence: self.next_sequence,
            body,
            queued,
            first_sent: None,
            short_retries: 0,
            long_retries: 0,
        });
        self.next_sequence += 1;
    }

    pub fn saturate(&mut self) {
        self.is_saturated = true;
        self.depart(0);
    }

    pub fn depart(&mut self, now: i64) {
        self.last_departure = now;
        if self.is_saturated && self.queue.is_empty() {
            self.push(Body::Datagram, now);
        }
    }

    /// The bytes of an A-MPDU before the subframe with this `index`.
    pub fn bytes_before(&self, index: usize) -> u32 {
        index as u32 * (DELIMITER_BYTES + self.settings.mpdu_bytes()).next_multiple_of(4)
    }

    pub fn psdu_bytes(&self, mpdus: usize) -> u32 {
        let limits = self.settings.phy.standard().aggregation();
        let is_bare = mpdus == 1 && limits.is_none_or(|limits| !limits.delimits_lone_mpdu);
        let delimiter = if is_bare { 0 } else { DELIMITER_BYTES };
        self.bytes_before(mpdus - 1) + delimiter + self.settings.mpdu_bytes()
    }
}

impl<'a> Twin<'a> {
    pub fn table(&self, hop: usize) -> &'a Timetable {
        &self.layout.timetables[self.flows[hop].timetable]
    }

    pub fn enqueue(&mut self, hop: usize, body: Body, counts_as_idle: bool) {
        let flow = &mut self.flows[hop];
        if flow.queue.len() == flow.settings.queue_frames as usize {
            return self.note(hop, EventKind::QueueDrop);
        }
        flow.push(body, self.now);
        self.note(hop, EventKind::Arrival);
        if self.flows[hop].queue.len() == 1 && self.join_line(hop) {
            self.seek_access(hop, counts_as_idle);
        }
    }

    /// Picks the rate, and adds MPDUs until a limit is reached. Returns whether the first fits.
    pub fn select(&mut self, hop: usize) -> bool {
        let flow = &mut self.flows[hop];
        let head = flow.queue[0];
        let choice = flow.rate_control.choose(at(self.now));
        let mut ladder = self.layout.plans[hop].ladder.clone();
        let chosen = ladder.find(|&step| self.layout.timetables[step].vector() == choice.vector);
        flow.timetable = chosen.unwrap();
        let table = self.table(hop);
        let txop_end = self.stations[self.sender_of(hop)].txop_end;
        let fits = |twin: &Self, mpdus: usize| {
            let kinds = twin.frames_of_exchange(hop, mpdus);
            let sifs = micros(twin.layout.rules.sifs);
            let time: i64 = kinds.iter().map(|frame| micros(frame.airtime) + sifs).sum();
            txop_end.is_none_or(|end| twin.now + time - sifs <= end)
        };
        let mut mpdus = 1;
        while !choice.is_probe && fits(self, mpdus + 1) {
            let flow = &mut self.flows[hop];
            let next = flow.queue.get(mpdus).map(|mpdu| mpdu.sequence);
            let bytes = flow.psdu_bytes(mpdus + 1);
            let is_allowed = (next.is_some() || flow.is_saturated)
                && next.unwrap_or(flow.next_sequence)
                    < head.sequence + u64::from(flow.settings.ampdu_frames)
                && bytes <= flow.settings.ampdu_bytes
                && table.frame(FrameKind::Data).mode.airtime(bytes) <= LONGEST_PPDU;
            if !is_allowed {
                break;
            }
            if next.is_none() {
                flow.push(Body::Datagram, flow.last_departure);
            }
            mpdus += 1;
        }
        self.flows[hop].selected = mpdus;
        fits(self, 1)
    }

    /// Returns whether any MPDU is dropped.
    fn drop_if(&mut self, hop: usize, is_given_up: impl Fn(&mut Mpdu) -> bool) -> bool {
        let dropped: Vec<_> = self.flows[hop].queue.extract_if(.., is_given_up).collect();
        for mpdu in &dropped {
            self.flows[hop].has_dropped = true;
            let deed = Deed::about(EventKind::RetryDrop, mpdu.sequence);
            self.log(self.sender_of(hop), hop, deed);
        }
        !dropped.is_empty()
    }

    /// The MPDUs up to the `last` that are still queued have failed. Returns whether any is dropped.
    fn retry(&mut self, hop: usize, last: u64, sent_data: bool) -> bool {
        let after_cts = sent_data && self.table(hop).opening == FrameKind::Rts;
        let flow = &mut self.flows[hop];
        let settings = flow.settings;
        let counts = settings.window() == 1 || settings.drop_under_block_ack;
        for mpdu in flow.queue.iter_mut().filter(|mpdu| mpdu.sequence <= last) {
            mpdu.first_sent = mpdu.first_sent.or(sent_data.then_some(flow.sent_at));
            mpdu.long_retries += u32::from(counts && after_cts);
            mpdu.short_retries += u32::from(counts && !after_cts);
        }
        self.drop_if(hop, |mpdu| {
            mpdu.short_retries == settings.short_retry_limit
                || mpdu.long_retries == settings.long_retry_limit
        })
    }

    /// The attempt has failed after a frame of this kind was `sent`, or before any was.
    pub fn count_failure(&mut self, hop: usize, sent: Option<FrameKind>) {
        let contender = self.contender_of(hop);
        contender.cw = (2 * contender.cw + 1).min(contender.plan.contention.cw_max);
        contender.failures += 1;
        let failures = contender.failures;
        let (now, flow) = (self.now, &mut self.flows[hop]);
        let (settings, head) = (flow.settings, flow.queue[0].sequence);
        let sent_data = sent == Some(FrameKind::Data);
        if sent_data {
            flow.rate_control.on_no_answer(flow.selected as u32);
        }
        if settings.window() == 1 {
            if self.retry(hop, head, sent_data) {
                self.flows[hop].rate_control.on_give_up();
                self.end_turn(hop, 0);
            }
            return;
        }
        if sent_data {
            let last = flow.queue[flow.selected - 1].sequence;
            self.retry(hop, last, true);
        }
        let is_at_limit = failures == settings.short_retry_limit;
        if is_at_limit && sent.is_some() {
            let is_old = |first: i64| now - first > micros(settings.lifetime);
            let has_expired = self.drop_if(hop, |mpdu| mpdu.first_sent.is_some_and(is_old));
            self.met.push(if has_expired {
                "expiry"
            } else {
                "retry limit under Block Ack"
            });
        }
        if is_at_limit || self.flows[hop].queue.is_empty() {
            self.flows[hop].rate_control.on_give_up();
            self.end_turn(hop, now);
        }
    }

    /// Takes an ACK or a Block Ack. Returns how many MPDUs it acknowledged.
    pub fn take_acknowledgement(&mut self, hop: usize) -> usize {
        let Flow {
            queue,
            arrived,
            selected,
            ..
        } = &mut self.flows[hop];
        let last = queue[*selected - 1].sequence;
        let reported = if *selected == 1 { 1 } else { queue.len() };
        let has_arrived = |mpdu: &mut Mpdu| arrived.contains(&mpdu.sequence);
        let acknowledged = queue.extract_if(..reported, has_arrived).count();
        self.retry(hop, last, true);
        acknowledged
    }

    /// The addressee gets these MPDUs, each for the first time or not.
    pub fn accept(&mut self, hop: usize, mpdus: &[(Mpdu, bool)], counts_as_idle: bool) {
        let addressee = self.layout.plans[hop].to as usize;
        let is_tcp = matches!(self.flows[hop].settings.traffic, Traffic::Tcp { .. });
        let minds_order = is_tcp || !self.layout.hops[hop].is_last;
        for &(mpdu, is_new) in mpdus {
            if !is_new {
                self.log(
                    addressee,
                    hop,
                    Deed::about(EventKind::Duplicate, mpdu.sequence),
                );
            } else if minds_order {
                self.flows[hop].held.insert(mpdu.sequence, mpdu.body);
            } else {
                self.log(
                    addressee,
                    hop,
                    Deed::about(EventKind::Deliver, mpdu.sequence),
                );
            }
        }
        self.release(hop, counts_as_idle);
    }

    /// The addressee passes on what nothing in the sender's queue holds back.
    pub fn release(&mut self, hop: usize, counts_as_idle: bool) {
        let addressee = self.layout.plans[hop].to as usize;
        let Flow {
            queue,
            arrived,
            held,
            ..
        } = &mut self.flows[hop];
        let mut sequences = queue.iter().map(|mpdu| mpdu.sequence);
        let missing = sequences.find(|sequence| !arrived.contains(sequence));
        let later = held.split_off(&missing.unwrap_or(u64::MAX));
        for (sequence, body) in std::mem::replace(held, later) {
            self.log(addressee, hop, Deed::about(EventKind::Deliver, sequence));
            self.pass_on(hop, body, counts_as_idle);
        }
    }

    fn pass_on(&mut self, hop: usize, body: Body, counts_as_idle: bool) {
        let hops = &self.layout.hops;
        if !hops[hop].is_last {
            return self.enqueue(hop + 1, body, counts_as_idle);
        }
        let (Body::Segment(number) | Body::SegmentAck(number)) = body else {
            return;
        };
        let answers = |other: usize| {
            hops[other].link == hops[hop].link && hops[other].is_reverse != hops[hop].is_reverse
        };
        let (back, source) = self
            .sources
            .iter_mut()
            .find(|(other, _)| answers(*other))
            .unwrap();
        let mut bodies = Vec::new();
        source.receive(at(self.now), number, &mut bodies);
        let back = *back;
        bodies
            .into_iter()
            .for_each(|body| self.enqueue(back, body, counts_as_idle));
    }
}
