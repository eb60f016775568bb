//! The twin's queues and Block Ack records, MPDU by MPDU.

use std::collections::{BTreeMap, BTreeSet};

use dcf_phy::Duration;

use super::checks::Deed;
use super::{Twin, micros};
use crate::dice::Dice;
use crate::minstrel::Minstrel;
use crate::network::Layout;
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
    pub was_sent: bool,
    pub short_retries: u32,
    long_retries: u32,
}

pub struct Flow {
    pub settings: LinkSettings,
    is_saturated: bool,
    pub noise: Dice,
    pub minstrel: Option<Minstrel>,
    pub timetable: u32,
    pub queue: Vec<Mpdu>,
    next_sequence: u64,
    last_departure: i64,
    /// How many MPDUs from the front the attempt carries.
    pub selected: usize,
    /// When the attempt began to count as airtime.
    pub began: i64,
    pub airtime: i64,
    /// At the addressee: all that has ever arrived, and what it holds back.
    pub arrived: BTreeSet<u64>,
    held: BTreeMap<u64, Body>,
}

impl Flow {
    pub fn new(layout: &Layout, hop: usize, noise: Dice, minstrel: Option<Minstrel>) -> Self {
        Self {
            settings: layout.settings(hop),
            is_saturated: false,
            noise,
            minstrel,
            timetable: layout.plans[hop].timetable,
            queue: Vec::new(),
            next_sequence: 0,
            last_departure: 0,
            selected: 0,
            began: 0,
            airtime: 0,
            arrived: BTreeSet::new(),
            held: BTreeMap::new(),
        }
    }

    fn push(&mut self, body: Body, queued: i64) {
        self.queue.push(Mpdu {
            sequence: self.next_sequence,
            body,
            queued,
            was_sent: false,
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
        &self.layout.timetables[self.flows[hop].timetable as usize]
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
        let mut is_sample = false;
        if let Some(minstrel) = &mut flow.minstrel {
            let choice = minstrel.choose(head.short_retries + head.long_retries, at(self.now));
            flow.timetable = self.layout.plans[hop].ladder.start + choice.step;
            is_sample = choice.is_sample;
        }
        let table = self.table(hop);
        let txop_end = self.stations[self.sender_of(hop)].txop_end;
        let fits = |twin: &Self, mpdus: usize| {
            let kinds = twin.frames_of_exchange(hop, mpdus);
            let sifs = micros(twin.layout.rules.sifs);
            let time: i64 = kinds.iter().map(|frame| micros(frame.airtime) + sifs).sum();
            txop_end.is_none_or(|end| twin.now + time - sifs <= end)
        };
        let mut mpdus = 1;
        while !is_sample && fits(self, mpdus + 1) {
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

    /// Counts a retry for each selected MPDU that is still queued. Returns whether any is dropped.
    fn retry(&mut self, hop: usize, before: u64, sent: FrameKind) -> bool {
        let sent_data = sent == FrameKind::Data;
        let after_cts = sent_data && self.table(hop).opening == FrameKind::Rts;
        let Flow {
            queue, settings, ..
        } = &mut self.flows[hop];
        for mpdu in queue.iter_mut().filter(|mpdu| mpdu.sequence < before) {
            mpdu.was_sent |= sent_data;
            mpdu.long_retries += u32::from(after_cts);
            mpdu.short_retries += u32::from(!after_cts);
        }
        let gives_up = |mpdu: &mut Mpdu| {
            mpdu.short_retries == settings.short_retry_limit
                || mpdu.long_retries == settings.long_retry_limit
        };
        let dropped: Vec<_> = queue.extract_if(.., gives_up).collect();
        for mpdu in &dropped {
            self.log(
                self.sender_of(hop),
                hop,
                Deed::about(EventKind::RetryDrop, mpdu.sequence),
            );
        }
        !dropped.is_empty()
    }

    /// The attempt has failed after a frame of this kind was `sent`.
    pub fn count_retries(&mut self, hop: usize, sent: FrameKind) {
        let contender = self.contender_of(hop);
        contender.cw = (2 * contender.cw + 1).min(contender.plan.contention.cw_max);
        let flow = &self.flows[hop];
        if self.retry(hop, flow.queue[flow.selected - 1].sequence + 1, sent) {
            self.end_turn(hop);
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
        self.retry(hop, last + 1, FrameKind::Data);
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
