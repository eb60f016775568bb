//! The twin's queues and Block Ack records, MPDU by MPDU.

use std::collections::{BTreeMap, BTreeSet};

use dcf_phy::Width;

use super::checks::Deed;
use super::{Twin, micros};
use crate::engine::Upper;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::random::RandomStream;
use crate::rate::Controller;
use crate::tests::bench::at;
use crate::timetable::Timetable;
use crate::{Body, EventKind, FrameKind, LinkSettings, Traffic};

#[derive(Clone)]
pub struct Mpdu {
    /// `None` while it waits to be packed into an A-MSDU.
    pub sequence: Option<u64>,
    pub bodies: Vec<Body>,
    pub queued: i64,
    pub first_sent: Option<i64>,
    pub short_retries: u32,
    long_retries: u32,
}

impl Mpdu {
    /// That of one that has been sent.
    pub fn number(&self) -> u64 {
        self.sequence.unwrap()
    }
}

pub struct Flow {
    pub settings: LinkSettings,
    pub is_saturated: bool,
    pub noise: RandomStream,
    pub cuts: RandomStream,
    pub rate_control: Controller,
    /// That of its rate at its full width, and the one in use.
    pub rate: usize,
    pub timetable: usize,
    /// What its addressee found idle before its last RTS, if that has a say.
    pub cts_width: Option<Width>,
    /// While it fits its data to a narrow CTS, the time that its RTS has reserved, itself included.
    pub reserved: Option<i64>,
    pub queue: Vec<Mpdu>,
    pub next_sequence: u64,
    pub last_departure: i64,
    /// How many MPDUs from the front the attempt carries.
    pub selected: usize,
    /// Those of the last attempt that carried any.
    pub selected_msdus: usize,
    /// Whether its last data was an A-MPDU whose Block Ack it has yet to ask for.
    pub lacks_block_ack: bool,
    pub has_failed_request: bool,
    /// What the scheduler holds against it.
    pub bytes: i64,
    /// When the attempt began to count as airtime.
    pub began: i64,
    pub airtime: i64,
    /// The start of its last data frame.
    pub sent_at: i64,
    /// Whether it has dropped an MPDU at this instant.
    pub has_dropped: bool,
    /// At the addressee: all that has ever arrived, and what it holds back.
    pub arrived: BTreeSet<u64>,
    held: BTreeMap<u64, Mpdu>,
}

impl Flow {
    pub fn new(layout: &Layout, hop: HopId, upper: Upper) -> Self {
        Self {
            settings: layout.settings(hop),
            is_saturated: false,
            noise: upper.noise,
            cuts: upper.cuts,
            rate_control: upper.rate_control,
            rate: layout.plans[hop].timetable.index(),
            cts_width: None,
            reserved: None,
            timetable: layout.plans[hop].timetable.index(),
            queue: Vec::new(),
            next_sequence: 0,
            last_departure: 0,
            selected: 0,
            selected_msdus: 1,
            lacks_block_ack: false,
            has_failed_request: false,
            bytes: 0,
            began: 0,
            airtime: 0,
            sent_at: 0,
            has_dropped: false,
            arrived: BTreeSet::new(),
            held: BTreeMap::new(),
        }
    }

    pub fn push(&mut self, body: Body, queued: i64) {
        self.queue.push(Mpdu {
            sequence: None,
            bodies: vec![body],
            queued,
            first_sent: None,
            short_retries: 0,
            long_retries: 0,
        });
        if !self.may_pack(2) {
            self.pack(self.queue.len() - 1, 1);
        }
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

    /// Makes one MPDU of this many `msdus`, from the one at `index` on.
    pub fn pack(&mut self, index: usize, msdus: usize) {
        let others: Vec<Mpdu> = self.queue.drain(index + 1..index + msdus).collect();
        let first = &mut self.queue[index];
        first
            .bodies
            .extend(others.into_iter().flat_map(|other| other.bodies));
        if first.sequence.is_none() {
            first.sequence = Some(self.next_sequence);
            self.next_sequence += 1;
        }
    }

    /// The MSDUs in each MPDU that the attempt carries.
    pub fn carried(&self) -> Vec<usize> {
        let selected = self.queue.iter().take(self.selected);
        selected.map(|mpdu| mpdu.bodies.len()).collect()
    }
}

impl<'a> Twin<'a> {
    pub fn table(&self, hop: usize) -> &'a Timetable {
        &self.layout.timetables[self.flows[hop].timetable]
    }

    pub fn enqueue(&mut self, hop: usize, body: Body, counts_as_idle: bool) {
        let flow = &mut self.flows[hop];
        let held: usize = flow.queue.iter().map(|mpdu| mpdu.bodies.len()).sum();
        if held == flow.settings.queue_frames as usize {
            return self.note(hop, EventKind::QueueDrop);
        }
        flow.push(body, self.now);
        self.note(hop, EventKind::Arrival);
        self.lapse_power_limit(self.sender_of(hop));
        if self.flows[hop].queue.len() == 1 && self.join_line(hop) {
            self.seek_access(hop, counts_as_idle);
        }
    }

    /// Logs one deed for each MSDU.
    fn log_each(&mut self, station: usize, hop: usize, kind: EventKind, mpdu: &Mpdu) {
        for _ in &mpdu.bodies {
            self.log(station, hop, Deed::about(kind, mpdu.sequence));
        }
    }

    /// Returns whether any of the first `count` MPDUs is dropped.
    fn drop_if(
        &mut self,
        hop: usize,
        count: usize,
        is_given_up: impl Fn(&mut Mpdu) -> bool,
    ) -> bool {
        let dropped: Vec<_> = self.flows[hop]
            .queue
            .extract_if(..count, is_given_up)
            .collect();
        for mpdu in &dropped {
            self.flows[hop].has_dropped = true;
            self.log_each(self.sender_of(hop), hop, EventKind::RetryDrop, mpdu);
        }
        !dropped.is_empty()
    }

    /// Returns whether any MPDU is dropped.
    pub fn drop_expired(&mut self, hop: usize) -> bool {
        let flow = &self.flows[hop];
        let expiry = self.now - micros(flow.settings.lifetime);
        let is_old = |mpdu: &mut Mpdu| mpdu.first_sent.is_some_and(|first| first < expiry);
        self.drop_if(hop, flow.queue.len(), is_old)
    }

    /// The first `count` MPDUs have failed. Returns whether any is dropped.
    fn retry(&mut self, hop: usize, count: usize, sent_data: bool) -> bool {
        let after_cts = sent_data && self.table(hop).opening == FrameKind::Rts;
        let flow = &mut self.flows[hop];
        let settings = flow.settings;
        let counts = settings.window() == 1 || settings.drop_under_block_ack;
        for mpdu in &mut flow.queue[..count] {
            mpdu.first_sent = mpdu.first_sent.or(sent_data.then_some(flow.sent_at));
            mpdu.long_retries += u32::from(counts && after_cts);
            mpdu.short_retries += u32::from(counts && !after_cts);
        }
        self.drop_if(hop, count, |mpdu| {
            mpdu.short_retries == settings.short_retry_limit
                || mpdu.long_retries == settings.long_retry_limit
        })
    }

    /// The attempt has failed after a frame of this kind was `sent`, or before any was.
    pub fn count_failure(&mut self, hop: usize, sent: Option<FrameKind>) {
        let contender = self.contender_of(hop);
        let cw = contender.cw;
        contender.cw = (2 * cw + 1).min(contender.plan.contention.cw_max);
        contender.failures += 1;
        let failures = contender.failures;
        let slot = self.slot(self.sender_of(hop));
        let flow = &mut self.flows[hop];
        let (settings, selected) = (flow.settings, flow.selected);
        let sent_data = sent == Some(FrameKind::Data);
        if sent_data {
            flow.rate_control.on_no_answer(selected as u32);
            flow.lacks_block_ack = settings.block_ack_request && selected > 1;
        } else if sent.is_some() {
            flow.airtime += slot * i64::from(cw / 2);
        }
        if settings.window() == 1 {
            if self.retry(hop, 1, sent_data) {
                self.flows[hop].rate_control.on_give_up();
                self.end_turn(hop, 0);
            }
            return;
        }
        if sent_data {
            self.retry(hop, selected, true);
        }
        let is_at_limit = failures == settings.short_retry_limit;
        if is_at_limit && sent.is_some() {
            let has_expired = self.drop_expired(hop);
            self.met.push(if has_expired {
                "expiry"
            } else {
                "retry limit under Block Ack"
            });
        }
        if is_at_limit || self.flows[hop].queue.is_empty() {
            self.flows[hop].rate_control.on_give_up();
            self.end_turn(hop, 0);
        }
    }

    /// Takes an ACK or a Block Ack. Returns the MPDUs that it acknowledged.
    pub fn take_acknowledgement(&mut self, hop: usize) -> Vec<Mpdu> {
        let Flow {
            queue,
            arrived,
            selected,
            ..
        } = &mut self.flows[hop];
        let has_arrived = |mpdu: &Mpdu| mpdu.sequence.is_some_and(|own| arrived.contains(&own));
        let missing = queue[..*selected]
            .iter()
            .filter(|mpdu| !has_arrived(mpdu))
            .count();
        let reported = if *selected == 1 { 1 } else { queue.len() };
        let acknowledged = queue
            .extract_if(..reported, |mpdu| has_arrived(mpdu))
            .collect();
        self.retry(hop, missing, true);
        acknowledged
    }

    /// The addressee gets these MPDUs, each for the first time or not.
    pub fn accept(&mut self, hop: usize, mpdus: Vec<(Mpdu, bool)>, counts_as_idle: bool) {
        let addressee = self.layout.plans[hop].to as usize;
        let is_tcp = matches!(self.flows[hop].settings.traffic, Traffic::Tcp { .. });
        let minds_order = is_tcp || !self.layout.hops[hop].is_last;
        for (mpdu, is_new) in mpdus {
            if !is_new {
                self.log_each(addressee, hop, EventKind::Duplicate, &mpdu);
            } else if minds_order {
                self.flows[hop].held.insert(mpdu.number(), mpdu);
            } else {
                self.log_each(addressee, hop, EventKind::Deliver, &mpdu);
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
        let mut sequences = queue.iter().filter_map(|mpdu| mpdu.sequence);
        let missing = sequences.find(|sequence| !arrived.contains(sequence));
        let later = held.split_off(&missing.unwrap_or(u64::MAX));
        for mpdu in std::mem::replace(held, later).into_values() {
            self.log_each(addressee, hop, EventKind::Deliver, &mpdu);
            for body in mpdu.bodies {
                self.pass_on(hop, body, counts_as_idle);
            }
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
