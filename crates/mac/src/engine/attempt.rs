//! The frames of one exchange (10.3.2.9, 10.3.2.11).

use dcf_phy::Instant;

use super::Engine;
use super::flow::Attempt;
use crate::ids::HopId;
use crate::medium::{Medium, Ppdu, State, Verdict};
use crate::scope::Scope;
use crate::timers::Phase;
use crate::{Frame, FrameKind, LONG_AGO};

impl<M: Medium> Engine<M> {
    /// The first frame of the next exchange of `hop`.
    pub(super) fn opening<S: Scope>(&self, hop: HopId) -> FrameKind {
        match S::RTS {
            _ if self.flows[hop].owes_request::<S>() => FrameKind::BlockAckReq,
            true => self.timetable(hop).opening,
            false => FrameKind::Data,
        }
    }

    /// The frame of this `kind` in the hop's present attempt, if it starts `now`.
    #[inline(always)]
    pub(super) fn frame<S: Scope>(&self, hop: HopId, kind: FrameKind, now: Instant) -> Frame {
        let (table, rules) = (self.timetable(hop), &self.context.rules);
        let flow = &self.flows[hop];
        // Without TXOPs and A-MPDUs, all exchanges of a hop are alike.
        if !S::EDCA {
            return *table.frame(kind);
        }
        if kind.is_response() {
            return table.respond(kind, flow.attempt.reserved, rules);
        }
        let left = self.contender::<S>(hop).txop_left::<S>(now);
        let frame = match kind {
            FrameKind::CfEnd => *table.frame(kind),
            _ => table.initiate(kind, flow.psdu::<S>(table), left, rules),
        };
        Frame {
            vector: self.vector_in_access::<S>(self.station_of::<S>(hop), &frame),
            ..frame
        }
    }

    /// The initiator starts an RTS, a CTS-to-self, its data or a BlockAckReq.
    pub(super) fn send<S: Scope>(&mut self, hop: HopId, kind: FrameKind, now: Instant) {
        let station = self.station_of::<S>(hop);
        if kind == FrameKind::Rts {
            self.offer_width::<S>(hop, now);
        }
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &mut self.flows[hop];
        let table = &self.context.timetables[flow.parties.timetable];
        let mut ppdu = Ppdu::new::<S>(&frame, flow.parties, now);
        flow.note_sent::<S>(&frame, table, now);

        let mpdus = flow.attempt.mpdus::<S>();
        if kind == FrameKind::Data && mpdus > 1 {
            let lost = flow.draw_noise_for_each(mpdus);
            ppdu.mpdus = mpdus;
            ppdu.is_spoilt = !lost.is_empty() && lost.len() == mpdus;
            let aggregate = &mut self.context.aggregates[station];
            (aggregate.start, aggregate.timetable) = (now, ppdu.timetable);
            (aggregate.mpdus, aggregate.lost) = (mpdus, lost);
            flow.place_subframes::<S>(table, &mut aggregate.own_starts);
        } else {
            ppdu.is_spoilt = ppdu.addressee.is_some() && flow.draw_noise::<S>();
        }
        if let Some(end) = self.undisturbed_end::<S>(hop, &ppdu) {
            return self.exchange::<S>(hop, &ppdu, end);
        }
        let next = ppdu.end + self.context.rules.sifs;
        match ppdu.addressee {
            Some(_) => self.enter(station, State::Sent, next, Phase::Response),
            None => self.enter(station, State::ClearedToSend, next, Phase::Start),
        }
        self.medium
            .send::<S>(&self.flows[hop].path, &ppdu, &mut self.context);
        self.note_frame::<S>(hop, kind, now);
    }

    /// An ACK is sent whatever the medium does. A CTS needs the NAV clear, or set by the holder of
    /// the TXOP, which is asking (10.3.2.9).
    fn is_answered<S: Scope>(&self, hop: HopId, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Lost => false,
            Verdict::Received => true,
            Verdict::ReceivedUnderNav => {
                self.flows[hop].attempt.last_sent::<S>() != FrameKind::Rts
                    || !self.contender::<S>(hop).opens_access::<S>()
            }
        }
    }

    /// SIFS after the frame of `station`, the addressee responds or does not.
    pub(super) fn respond<S: Scope>(&mut self, station: usize, now: Instant) {
        let hop = self.hop_of::<S>(station);
        let flow = &self.flows[hop];
        let verdict = self.medium.verdict::<S>(&flow.path, station, &self.context);
        if !self.is_answered::<S>(hop, verdict) {
            if verdict == Verdict::ReceivedUnderNav {
                self.medium.note_refusal(station);
            }
            self.flows[hop].attempt.response_end = LONG_AGO;
            return self.await_response(hop, station, now);
        }

        let kind = flow.attempt.response::<S>();
        if kind == FrameKind::Cts {
            self.answer_width::<S>(hop);
        }
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &mut self.flows[hop];
        let mut ppdu = Ppdu::response::<S>(&frame, flow.parties, now);
        ppdu.is_spoilt = flow.draw_noise::<S>();
        flow.attempt.response_end = ppdu.end;
        self.medium
            .respond::<S>(&flow.path, &ppdu, &mut self.context);

        if kind == FrameKind::Cts {
            self.note_frame::<S>(hop, kind, now);
            return self.await_response(hop, station, now);
        }
        self.receive::<S>(hop, kind, verdict, now);
        if self.cannot_fail::<S>(hop, station) {
            self.succeed::<S>(hop, ppdu.end);
        } else {
            self.await_response(hop, station, now);
        }
    }

    fn await_response(&mut self, hop: HopId, station: usize, now: Instant) {
        let Attempt {
            timeout, reserved, ..
        } = self.flows[hop].attempt;
        self.settled_from = self.settled_from.max(timeout).max(now + reserved);
        self.medium.access_mut(station).state = State::Waiting { timeout };
        self.medium
            .await_response(station, timeout, now, &mut self.context);
    }

    /// The wait for a response may be over.
    pub(super) fn conclude<S: Scope>(&mut self, station: usize, now: Instant) {
        if self.medium.prolongs_wait(station, now, &mut self.context) {
            return;
        }
        let hop = self.hop_of::<S>(station);
        let flow = &mut self.flows[hop];
        if flow.attempt.response_end != now || self.context.verdicts[station] == Verdict::Lost {
            self.fail::<S>(hop, now);
        } else if flow.attempt.last_sent::<S>() == FrameKind::Rts {
            flow.queue.head.retries.cleared_to_send();
            if flow.narrower_cts::<S>().is_some() {
                self.select_within_reservation::<S>(hop);
            }
            let next = now + self.context.rules.sifs;
            self.enter(station, State::ClearedToSend, next, Phase::Start);
        } else {
            self.succeed::<S>(hop, now);
        }
    }
}
