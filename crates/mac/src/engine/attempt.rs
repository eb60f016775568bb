//! The frames of one exchange (10.3.2.9, 10.3.2.11).

use dcf_phy::Instant;

use super::Engine;
use super::flow::Attempt;
use crate::medium::{Aggregate, Medium, Signal, State, Verdict};
use crate::scope::Scope;
use crate::subframes::Subframes;
use crate::timers::Phase;
use crate::timetable::Timetable;
use crate::{Frame, FrameKind, LONG_AGO};

impl<M: Medium> Engine<M> {
    /// The backoff of a plain network's station has ended.
    #[inline(always)]
    pub(super) fn open_exchange<S: Scope>(&mut self, hop: usize, now: Instant) {
        self.flows[hop].attempt.uncounted_from = now;
        self.send::<S>(hop, FrameKind::Data, now);
    }

    /// The frame of this `kind` in the hop's present attempt, if it starts `now`.
    #[inline(always)]
    pub(super) fn frame<S: Scope>(&self, hop: usize, kind: FrameKind, now: Instant) -> Frame {
        let flow = &self.flows[hop];
        let rules = &self.context.rules;
        let table = &self.context.timetables[flow.parties.timetable as usize];
        if !S::QOS || kind == FrameKind::CfEnd {
            *table.frame(kind)
        } else if kind.is_response() {
            table.respond(kind, flow.attempt.reserved, rules)
        } else {
            let left = self.contenders[flow.contender as usize].txop_end - now;
            table.initiate(kind, flow.attempt.selection.mpdus, left, rules)
        }
    }

    /// Picks the rate and the MPDUs of an exchange. Returns how many fit in what is left of the
    /// TXOP, if there is one; at least one is picked.
    #[inline(always)]
    pub(super) fn select(&mut self, hop: usize, now: Instant) -> u32 {
        let flow = &mut self.flows[hop];
        let mut is_sample = false;
        if let Some(control) = &mut flow.upper.rate_control {
            let retries = flow.queue.head.retries;
            let choice = control
                .minstrel
                .choose(retries.short.saturating_add(retries.long), now);
            flow.parties.timetable = control.ladder + choice.step;
            is_sample = choice.is_sample;
        }
        let table = &self.context.timetables[flow.parties.timetable as usize];
        let fitting = match self.contenders[flow.contender as usize].txop_end {
            LONG_AGO => table.most_mpdus(),
            end => table.mpdus_within(end - now, &self.context.rules),
        };
        if flow.window > 1
            && (fitting > 0 || self.contenders[flow.contender as usize].is_first_exchange)
        {
            // A rate is tried with one MPDU, which is all that is lost if it is too fast.
            let most = if is_sample { 1 } else { fitting.max(1) };
            let saturated_since = flow.is_saturated.then_some(flow.upper.last_departure);
            flow.attempt.selection = flow.queue.select(most, flow.window, saturated_since);
        }
        fitting
    }

    /// The first frame of an exchange of `hop`.
    #[inline(always)]
    pub(super) fn opening(&self, hop: usize) -> FrameKind {
        self.context.timetables[self.flows[hop].parties.timetable as usize].opening
    }

    /// The initiator starts a frame.
    #[inline(always)]
    pub(super) fn send<S: Scope>(&mut self, hop: usize, kind: FrameKind, now: Instant) {
        let station = self.station_of::<S>(hop);
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &mut self.flows[hop];
        let context = &mut self.context;
        let table = &context.timetables[flow.parties.timetable as usize];
        let mpdus = if S::QOS {
            flow.attempt.selection.mpdus
        } else {
            1
        };
        let mut signal = Signal::new(&frame, flow.parties, false, now);
        flow.attempt.timeout = signal.end + table.timeout(Timetable::response_to(kind, mpdus));
        if S::GENERAL {
            flow.attempt.sent = kind;
            flow.attempt.reserved = frame.duration;
        }
        if kind == FrameKind::Data {
            flow.counters.data_ppdus += 1;
            if S::QOS {
                flow.counters.data_mpdus += u64::from(mpdus);
                flow.counters.kbps_sum += table.kbps;
            }
        }

        let is_answered = !S::QOS || kind.is_addressed();
        if kind == FrameKind::Data && mpdus > 1 {
            let mut lost = Subframes::NONE;
            if flow.is_noisy {
                (0..mpdus)
                    .filter(|_| flow.draw_noise())
                    .for_each(|index| lost.insert(index));
                signal.is_spoilt = lost.len() == mpdus;
            }
            signal.mpdus = mpdus;
            context.aggregates[station] = Aggregate {
                start: now,
                timetable: signal.timetable,
                mpdus,
                lost,
            };
        } else {
            signal.is_spoilt = S::GENERAL && is_answered && flow.draw_noise();
        }
        if let Some(end) = self.undisturbed_end::<S>(&signal) {
            return self.exchange::<S>(hop, &signal, end);
        }
        let (state, phase) = if is_answered {
            (State::Sent, Phase::Response)
        } else {
            (State::ClearedToSend, Phase::Start)
        };
        self.medium.access_mut(station).state = state;
        let context = &mut self.context;
        context
            .timers
            .set(station, signal.end + context.rules.sifs, phase);
        self.medium
            .send::<S>(&self.flows[hop].path, &signal, context);
        self.note_frame::<S>(hop, kind, now);
    }

    /// SIFS after the frame, the addressee responds or does not.
    #[inline(always)]
    pub(super) fn respond<S: Scope>(&mut self, station: usize, now: Instant) {
        let hop = self.hop_of::<S>(station);
        let flow = &mut self.flows[hop];
        let sent = if S::GENERAL {
            flow.attempt.sent
        } else {
            FrameKind::Data
        };
        let verdict = self.medium.verdict::<S>(&flow.path, station, &self.context);
        // An ACK is sent whatever the medium does. A CTS needs the NAV clear, or set by the holder
        // of the TXOP, which is asking (10.3.2.9).
        let is_answered = match verdict {
            Verdict::Lost => false,
            Verdict::Received => true,
            Verdict::ReceivedUnderNav => {
                sent == FrameKind::Data
                    || (S::QOS && !self.contenders[flow.contender as usize].is_first_exchange)
            }
        };
        if !is_answered {
            flow.attempt.response_end = LONG_AGO;
            return self.await_response(hop, station, now);
        }

        let mpdus = if S::QOS {
            flow.attempt.selection.mpdus
        } else {
            1
        };
        let kind = Timetable::response_to(sent, mpdus);
        let frame = self.frame::<S>(hop, kind, now);
        let flow = &mut self.flows[hop];
        let mut signal = Signal::new(&frame, flow.parties, true, now);
        signal.is_spoilt = S::GENERAL && flow.draw_noise();
        flow.attempt.response_end = signal.end;
        self.medium
            .respond::<S>(&flow.path, &signal, &mut self.context);

        if sent == FrameKind::Rts {
            self.note_frame::<S>(hop, kind, now);
            return self.await_response(hop, station, now);
        }
        self.receive::<S>(hop, kind, verdict, now);
        if self.cannot_fail::<S>(hop, station) {
            self.succeed::<S>(hop, signal.end);
        } else {
            self.await_response(hop, station, now);
        }
    }

    #[inline(always)]
    fn await_response(&mut self, hop: usize, station: usize, now: Instant) {
        let Attempt {
            timeout, reserved, ..
        } = self.flows[hop].attempt;
        self.settled_from = self.settled_from.max(timeout).max(now + reserved);
        self.medium.access_mut(station).state = State::Waiting { timeout };
        self.medium
            .await_response(station, timeout, now, &mut self.context);
    }

    /// Whether an acknowledgement has just started that is sure to arrive, with nothing else
    /// happening to the station before its end. Such an exchange takes two events, not three.
    #[inline(always)]
    fn cannot_fail<S: Scope>(&self, hop: usize, station: usize) -> bool {
        let flow = &self.flows[hop];
        let end = flow.attempt.response_end;
        self.medium
            .is_sure_to_arrive(&flow.path, station, &self.context)
            && end < self.horizon
            && (!S::GENERAL || end <= self.senders[station].next_arrival)
    }

    /// The wait for a response may be over.
    #[inline(always)]
    pub(super) fn conclude<S: Scope>(&mut self, station: usize, now: Instant) {
        if self.medium.prolongs_wait(station, now, &mut self.context) {
            return;
        }
        let hop = self.hop_of::<S>(station);
        let flow = &mut self.flows[hop];
        if flow.attempt.response_end != now || self.context.verdicts[station] == Verdict::Lost {
            self.fail::<S>(hop, now);
        } else if S::GENERAL && flow.attempt.sent == FrameKind::Rts {
            flow.queue.cleared_to_send();
            self.medium.access_mut(station).state = State::ClearedToSend;
            self.context
                .timers
                .set(station, now + self.context.rules.sifs, Phase::Start);
        } else {
            self.succeed::<S>(hop, now);
        }
    }
}
