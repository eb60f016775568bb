//! The life of a PPDU: it starts, is sensed and locked onto, and ends.
//!
//! Only the last two are events, unless a station [ignores](super::reuse) it in between.
//! A PPDU joins the sums at the next event after its start, as of its
//! own instant. That puts it after all else that happens at that instant, in whatever order.

use std::collections::VecDeque;

use dcf_phy::Instant;

use super::Coupling;
use super::coding::Coding;
use super::footprint::{Candidate, Fit, Footprint};
use super::receiver::{Receiver, Stage};
use super::reuse::color_end;
use super::secondary::Secondaries;
use super::sums::{CarrierSense, Interference, UNREACHED, units};
use crate::FrameKind;
use crate::layout::Layout;
use crate::medium::{Context, Ppdu, Verdict};
use crate::prefetch::fetch;
use crate::random::Purpose;
use crate::scope::Scope;
use crate::timers::Phase;

/// A PPDU with the number of its footprint.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sent {
    pub ppdu: Ppdu,
    pub footprint: usize,
}

/// All that changes.
#[derive(Debug, Clone)]
pub(super) struct Air {
    pub receivers: Vec<Receiver>,
    /// The timer of the first transmitter.
    first_timer: usize,
    /// By station, in its primary 20 MHz.
    pub interference: Interference,
    pub carrier: CarrierSense,
    /// By the lanes for wide payloads.
    in_lanes: Interference,
    pub secondaries: Secondaries,
    /// By transmitter, its last PPDU.
    pub last_sent: Vec<Option<Sent>>,
    /// By transmitter, the stations that have locked onto that, and mind what becomes of it.
    pub locked: Vec<Vec<u32>>,
    /// By transmitter, the stations that ignore that, or will once they have read its colour.
    pub ignorers: Vec<Vec<u32>>,
    /// Whether any station can ignore a PPDU, and then forget that it does.
    may_forget: bool,
    /// The starts and footprints of the PPDUs that are not in the sums yet.
    starting: VecDeque<(Instant, usize)>,
}

impl Air {
    pub fn new(layout: &Layout, coupling: &Coupling, seed: u64, replication: u64) -> Self {
        let stations = layout.roles.len();
        let receiver = |station: usize| {
            let identity = layout.identity(layout.ids[station], seed, replication);
            let draws = identity.keyed_draws(Purpose::Reception);
            Receiver::new(&layout.roles[station], coupling.noise(station), draws)
        };
        // Only the stations that contend sense the medium.
        let contending = &coupling.front_ends[..layout.contending_stations()];
        let thresholds = contending
            .iter()
            .map(|front_end| units(front_end.energy.into()));
        Self {
            receivers: (0..stations).map(receiver).collect(),
            first_timer: contending.len(),
            interference: Interference::new(stations),
            carrier: CarrierSense::new(thresholds, stations),
            in_lanes: Interference::new(coupling.payloads.len()),
            secondaries: Secondaries::new(coupling, layout),
            last_sent: vec![None; stations],
            locked: vec![Vec::new(); stations],
            ignorers: vec![Vec::new(); stations],
            may_forget: coupling.has_levels && layout.rules.forgets_ignoring,
            starting: VecDeque::new(),
        }
    }

    /// The sum at a locked station has changed, and was or is above its level.
    fn disturb(&mut self, station: usize, now: Instant) {
        let sum = self.interference.sum(station);
        if !self.receivers[station].note_sum(sum, now) {
            self.interference.set_level(station, UNREACHED);
        }
    }

    /// Likewise in a lane. Its level may be left from an earlier frame.
    fn disturb_lane(&mut self, lane: usize, now: Instant, coupling: &Coupling) {
        let receiver = &mut self.receivers[coupling.payloads.station(lane)];
        if !receiver.note_sum_in_lane(lane, self.in_lanes.sum(lane), now) {
            self.in_lanes.set_level(lane, UNREACHED);
        }
    }

    /// Adds the PPDUs that started before `now` to the sums.
    pub fn catch_up(&mut self, now: Instant, coupling: &Coupling) {
        while let Some((start, footprint)) = self.starting.pop_front_if(|first| first.0 < now) {
            let footprint = &coupling.footprints[footprint];
            for strip in footprint.primary.all() {
                for station in self.interference.start(strip) {
                    self.disturb(station, start);
                }
            }
            for strip in footprint.payloads.all() {
                for lane in self.in_lanes.start(strip) {
                    self.disturb_lane(lane, start, coupling);
                }
            }
        }
    }

    /// Draws the header that `station` is locked onto, if it has ended `by` then.
    pub fn settle_header(
        &mut self,
        station: usize,
        by: impl FnOnce(Instant) -> bool,
        coupling: &Coupling,
        context: &Context,
    ) {
        let receiver = &mut self.receivers[station];
        if receiver.stage == Stage::Header
            && by(receiver.header_end)
            && let Some(Sent { ppdu, .. }) = &self.last_sent[receiver.transmitter as usize]
        {
            receiver.draw_header(ppdu, coupling.coding(ppdu), &context.rules);
            if receiver.stage == Stage::Unlocked {
                self.interference.set_level(station, UNREACHED);
            }
        }
    }

    pub fn start<S: Scope>(&mut self, ppdu: &Ppdu, coupling: &Coupling, context: &mut Context) {
        let (transmitter, now) = (ppdu.transmitter as usize, ppdu.start);
        let footprint = coupling.footprint_of(transmitter, ppdu.vector);
        if coupling.is_large {
            coupling.footprints[footprint].prefetch();
        }
        if self.receivers[transmitter].stage != Stage::Unlocked {
            self.catch_up(now, coupling);
            if self.receivers[transmitter].overhears {
                self.settle_header(transmitter, |end| end < now, coupling, context);
            }
            self.interference.set_level(transmitter, UNREACHED);
        }
        let receiver = &mut self.receivers[transmitter];
        self.carrier.hold(transmitter, 1 - receiver.holds);
        receiver.send(ppdu);
        if self.carrier.has_turned(transmitter) {
            receiver.turn_busy::<S>(transmitter, now, context);
        }
        context.verdicts[ppdu.initiator as usize] = Verdict::Lost;
        self.last_sent[transmitter] = Some(Sent {
            ppdu: *ppdu,
            footprint,
        });
        self.starting.push_back((now, footprint));
        let sensed = now + context.rules.sensing_delay;
        self.set_timer(ppdu, sensed, Phase::Sensing, context);
    }

    /// The PPDU has been on the air long enough to be sensed and locked onto.
    pub fn sense<S: Scope>(
        &mut self,
        sent @ Sent { ppdu, footprint }: &Sent,
        now: Instant,
        coupling: &Coupling,
        context: &mut Context,
    ) {
        let footprint = &coupling.footprints[*footprint];
        let coding = coupling.coding(ppdu);
        for candidates in footprint.candidates.chunks(u64::BITS as usize) {
            // Most are drowned. Sifting those out without a branch is faster than guessing which.
            let mut clear = 0_u64;
            for candidate in candidates.iter().rev() {
                let sum = self.interference.sum(candidate.station as usize);
                clear = clear << 1 | u64::from(sum <= candidate.locks_up_to);
            }
            while clear != 0 {
                let candidate = &candidates[clear.trailing_zeros() as usize];
                clear &= clear - 1;
                self.offer::<S>(candidate, ppdu, coding, coupling, context);
            }
        }
        if S::COLORS && self.may_forget {
            self.forget_where_missed(sent, coupling);
        }
        for strip in footprint.primary.contending() {
            for station in self.carrier.start(strip) {
                self.receivers[station].turn_busy::<S>(station, now, context);
            }
        }
        self.secondaries.start(footprint, ppdu);
        match self.may_be_ignored::<S>(ppdu) {
            true => self.set_timer(ppdu, color_end(ppdu, &context.rules), Phase::Color, context),
            false => self.set_timer(ppdu, ppdu.end, Phase::SignalEnd, context),
        }
    }

    pub fn set_timer(&self, ppdu: &Ppdu, at: Instant, phase: Phase, context: &mut Context) {
        let timer = self.first_timer + ppdu.transmitter as usize;
        context.timers.set(timer, at, phase);
    }

    fn may_be_ignored<S: Scope>(&self, ppdu: &Ppdu) -> bool {
        S::COLORS
            && ppdu.vector.bss_color() != 0
            && !self.ignorers[ppdu.transmitter as usize].is_empty()
    }

    /// The PPDU stands out at a `candidate`, which locks onto it if it was free at its start.
    fn offer<S: Scope>(
        &mut self,
        candidate: &Candidate,
        ppdu: &Ppdu,
        coding: &Coding,
        coupling: &Coupling,
        context: &Context,
    ) {
        let station = candidate.station as usize;
        if self.receivers[station].free_from > ppdu.start {
            self.settle_header(station, |end| end <= ppdu.start, coupling, context);
            if self.receivers[station].free_from > ppdu.start {
                return;
            }
        }
        let receiver = &mut self.receivers[station];
        if !receiver.format.detects::<S>(ppdu.format) {
            return;
        }
        let level = receiver.lock::<S>(ppdu, coding, candidate, self.interference.sum(station));
        self.interference.set_level(station, level);
        if receiver.reads_payload_as(Fit::Uneven)
            && let Some(lane) = coupling.payloads.find(station, ppdu.vector.width())
        {
            let sum = self.in_lanes.sum(lane);
            let level = receiver.follow_whole(ppdu, coding, candidate, (lane, sum));
            self.in_lanes.set_level(lane, level);
        }
        if receiver.will_ignore::<S>() {
            self.ignorers[ppdu.transmitter as usize].push(candidate.station);
        }
        // To a station that only ever acknowledges, another's frame is just a time without locks.
        // Only after a CTS-to-self can the same transmitter start again before the header is drawn.
        if receiver.overhears || ppdu.is_for(station) || ppdu.kind == FrameKind::CtsToSelf {
            receiver.holds += 1;
            self.carrier.hold(station, 1);
            self.locked[ppdu.transmitter as usize].push(candidate.station);
        }
    }

    pub fn end<S: Scope>(&mut self, sent: &Sent, coupling: &Coupling, context: &mut Context) {
        let (transmitter, now) = (sent.ppdu.transmitter as usize, sent.ppdu.end);
        let footprint = &coupling.footprints[sent.footprint];
        if coupling.is_large {
            for &station in &self.locked[transmitter] {
                fetch(self.receivers.get(station as usize));
            }
            footprint.primary.prefetch();
        }
        self.end_receptions::<S>(&sent.ppdu, coupling.coding(&sent.ppdu), context);
        self.receivers[transmitter].holds -= 1;
        self.carrier.hold(transmitter, -1);
        if self.carrier.has_turned(transmitter) {
            self.receivers[transmitter].turn_idle::<S>(transmitter, now, context);
        }
        if self.may_be_ignored::<S>(&sent.ppdu) {
            self.stop_ignoring(sent.ppdu.transmitter);
        }
        self.leave_sums::<S>(footprint, now, coupling, context);
        self.secondaries.end(footprint, &sent.ppdu);
    }

    fn end_receptions<S: Scope>(&mut self, ppdu: &Ppdu, coding: &Coding, context: &mut Context) {
        let transmitter = ppdu.transmitter as usize;
        let reuse = self.receivers[transmitter].reuse.as_ref();
        let color = reuse.filter(|_| S::COLORS).map_or(0, |reuse| reuse.color);
        while let Some(station) = self.locked[transmitter].pop() {
            let station = station as usize;
            let receiver = &mut self.receivers[station];
            if receiver.sent_at > ppdu.start {
                continue;
            }
            receiver.holds -= 1;
            self.carrier.hold(station, -1);
            if receiver.transmitter == ppdu.transmitter && receiver.stage != Stage::Unlocked {
                if receiver.stage == Stage::Header {
                    receiver.draw_header(ppdu, coding, &context.rules);
                }
                if receiver.stage == Stage::Payload {
                    receiver.finish::<S>(station, (ppdu, color), coding, context);
                    if S::COLORS && self.may_forget {
                        self.forget_ignoring(station);
                    }
                }
                self.interference.set_level(station, UNREACHED);
            }
        }
    }

    fn leave_sums<S: Scope>(
        &mut self,
        footprint: &Footprint,
        now: Instant,
        coupling: &Coupling,
        context: &mut Context,
    ) {
        for strip in footprint.primary.all() {
            for station in self.interference.end(strip) {
                self.disturb(station, now);
            }
        }
        for strip in footprint.payloads.all() {
            for lane in self.in_lanes.end(strip) {
                self.disturb_lane(lane, now, coupling);
            }
        }
        for strip in footprint.primary.contending() {
            for station in self.carrier.end(strip) {
                self.receivers[station].turn_idle::<S>(station, now, context);
            }
        }
    }
}
