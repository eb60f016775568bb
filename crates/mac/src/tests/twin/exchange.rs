//! The twin's exchanges, frame by frame.

use dcf_phy::{Duration, Standard, Width};

use super::air::{Arrival, Ppdu};
use super::checks::{Deed, Sent};
use super::{Activity, Twin, micros};
use crate::tests::bench::at;
use crate::{Body, Bonding, EventKind, Frame, FrameKind, PauseAfter, Profile};

/// What a station is about to answer.
#[derive(Clone)]
pub struct Response {
    ppdu: Ppdu,
    is_good: Vec<bool>,
    was_nav_clear: bool,
}

impl Twin<'_> {
    /// In order, without their Duration fields. The `mpdus` go by their numbers of MSDUs, and an
    /// exchange without any is a BlockAckReq.
    pub fn frames_of_exchange(&self, hop: usize, mpdus: &[usize]) -> Vec<Frame> {
        use FrameKind::{Ack, BlockAck, BlockAckReq, Cts, CtsToSelf, Data, Rts};
        let table = self.table(hop);
        if mpdus.is_empty() {
            return vec![*table.frame(BlockAckReq), *table.frame(BlockAck)];
        }
        let mut kinds = match table.opening {
            Rts => vec![Rts, Cts],
            CtsToSelf => vec![CtsToSelf],
            _ => vec![],
        };
        kinds.extend([Data, if mpdus.len() == 1 { Ack } else { BlockAck }]);
        let frame = |kind| {
            let mut frame = *table.frame(kind);
            if kind == Data && mpdus != [1] {
                frame.airtime = frame.mode.airtime(self.flows[hop].psdu_bytes(mpdus));
            }
            frame
        };
        kinds.into_iter().map(frame).collect()
    }

    /// Starts an exchange, whose airtime counts from when it `began`.
    pub fn open(&mut self, hop: usize, began: i64) {
        let s = self.sender_of(hop);
        self.stations[s].hop = hop;
        self.flows[hop].began = began;
        let frames = self.frames_of_exchange(hop, &self.flows[hop].carried());
        self.initiate(s, frames[0].kind);
    }

    pub fn initiate(&mut self, s: usize, kind: FrameKind) {
        let hop = self.stations[s].hop;
        let sifs = micros(self.layout.rules.sifs);
        let frames = self.frames_of_exchange(hop, &self.flows[hop].carried());
        let place = frames.iter().position(|frame| frame.kind == kind).unwrap();
        let (mut frame, later) = (frames[place], &frames[place + 1..]);
        let end = self.now + micros(frame.airtime);
        let rest: i64 = later.iter().map(|frame| sifs + micros(frame.airtime)).sum();
        let left = self.stations[s].txop_end.map_or(0, |limit| limit - end);
        frame.duration = Duration::from_micros(rest.max(left));
        let timeout = end + micros(self.table(hop).timeout(later[0].kind));
        self.stations[s].activity = match kind {
            FrameKind::CtsToSelf => Activity::Cleared { at: end + sifs },
            _ => Activity::Waiting {
                sent: kind,
                timeout,
                until: timeout,
            },
        };
        if kind == FrameKind::Rts {
            self.flows[hop].cts_width = self.narrower_cts(s, hop, frame.vector.width());
        }
        self.transmit(hop, frame);
    }

    /// The width that the addressee of an RTS has found idle, if that has a say and is less.
    fn narrower_cts(&self, s: usize, hop: usize, offered: Width) -> Option<Width> {
        let settings = self.flows[hop].settings;
        let has_a_say = settings.bonding == Bonding::Dynamic
            && settings.phy.standard() != Standard::N
            && self.layout.description.profile != Profile::Ns3
            && self.stations[s].is_first_exchange;
        let idle = self
            .air
            .idle_width(self.layout.plans[hop].to as usize, self.now);
        idle.filter(|&idle| has_a_say && idle < offered)
    }

    pub fn transmit(&mut self, hop: usize, mut frame: Frame) {
        let plan = &self.layout.plans[hop];
        let mut ends = [plan.from as usize, plan.to as usize];
        if frame.kind.is_response() {
            ends.reverse();
        }
        let [transmitter, peer] = ends;
        if !frame.kind.is_response() {
            frame.vector = self.vector(transmitter, &frame, self.stations[transmitter].is_limited);
        }
        let addressee = frame.kind.is_addressed().then_some(peer);
        let flow = &mut self.flows[hop];
        let subframes = if frame.kind == FrameKind::Data {
            flow.selected
        } else {
            1
        };
        let error_rate = addressee.map_or(0.0, |_| flow.settings.frame_error_rate);
        let noise = (0..subframes).map(|_| error_rate > 0.0 && flow.noise.chance(error_rate));
        let noise = noise.collect();
        if frame.kind == FrameKind::Data {
            flow.sent_at = self.now;
            flow.lacks_block_ack = false;
        }
        let start = at(self.now);
        let mut bounds = vec![start + frame.mode.start_delay()];
        let carried = flow.carried();
        let before = |index: usize| flow.ampdu_bytes(&carried[..index]).next_multiple_of(4);
        bounds.extend((1..subframes).map(|index| start + frame.mode.time_to_byte(before(index))));
        bounds.push(start + frame.airtime);

        let first = flow.queue[..]
            .first()
            .and_then(|mpdu| mpdu.sequence)
            .unwrap_or(0);
        let mut sent = Sent::of(&frame);
        if frame.kind == FrameKind::BlockAck {
            let arrived = flow.arrived.range(first..);
            sent.acknowledged = arrived.map(|sequence| (sequence % 4096) as u16).collect();
        }
        for index in 0..subframes {
            let mut later = Vec::new();
            if frame.kind == FrameKind::Data {
                let flow = &self.flows[hop];
                let mpdu = &flow.queue[index];
                let is_retry = mpdu.first_sent.is_some();
                sent.mpdu = Some(((mpdu.number() % 4096) as u16, is_retry, mpdu.bodies[0]));
                sent.bytes = flow.mpdu_bytes(mpdu.bodies.len());
                later.extend(
                    mpdu.bodies[1..]
                        .iter()
                        .copied()
                        .filter(|&body| body != Body::Datagram),
                );
            }
            self.log(transmitter, hop, Deed::Transmit(sent.clone()));
            for body in later {
                self.log(transmitter, hop, Deed::about(EventKind::Packed(body), None));
            }
        }
        let end = self.now + micros(frame.airtime);
        self.radiate(Ppdu {
            transmitter,
            addressee,
            hop,
            frame,
            start: self.now,
            end,
            bounds,
            noise,
        });
    }

    pub fn radiate(&mut self, ppdu: Ppdu) {
        if !self.layout.rules.eifs_after_every_signal {
            self.carriers[ppdu.transmitter].eifs_from = None;
        }
        self.air.start(ppdu);
    }

    pub fn receive(
        &mut self,
        Arrival {
            station: s,
            ppdu,
            is_good,
            is_ignored,
        }: Arrival,
    ) {
        let now = self.now;
        let kind = ppdu.frame.kind;
        let is_any_good = is_good.contains(&true);
        let is_mine = is_any_good && ppdu.addressee == Some(s);
        if is_any_good {
            self.obey(s, &ppdu, is_ignored);
        }
        let reserved = micros(ppdu.frame.duration);
        if is_mine && !kind.is_response() {
            let was_nav_clear = self.carriers[s].nav <= now;
            self.stations[s].response = Some(Response {
                ppdu,
                is_good,
                was_nav_clear,
            });
        }
        let Activity::Waiting {
            sent,
            timeout,
            until,
        } = self.stations[s].activity
        else {
            return;
        };
        if until != timeout && until != now {
            return;
        }
        // On the custom PHY, a whole frame can pass before the response is due.
        let hop = self.stations[s].hop;
        let response =
            crate::timetable::Timetable::response_to(sent, self.flows[hop].selected as u32);
        if now <= timeout - micros(self.table(hop).timeout(response) - self.layout.rules.sifs) {
            return;
        }
        if is_mine && kind == FrameKind::Cts {
            self.flows[self.stations[s].hop].queue[0].short_retries = 0;
            if self.flows[hop].cts_width.is_some() {
                let [rts, cts] =
                    [FrameKind::Rts, kind].map(|kind| self.table(hop).frame(kind).airtime);
                self.select_again(hop, micros(rts + self.layout.rules.sifs + cts) + reserved);
            }
            let at = now + micros(self.layout.rules.sifs);
            self.stations[s].activity = Activity::Cleared { at };
        } else {
            self.finish(s, is_mine && kind.is_response());
        }
    }

    /// What a good frame does to EIFS and the NAV.
    fn obey(&mut self, s: usize, ppdu: &Ppdu, is_ignored: bool) {
        let reset = self.now + micros(self.table(ppdu.hop).nav_reset);
        let reserved = self.now + micros(ppdu.frame.duration);
        let carrier = &mut self.carriers[s];
        if !self.layout.rules.eifs_after_every_signal {
            carrier.eifs_from = None;
        }
        let kind = ppdu.frame.kind;
        if kind == FrameKind::CfEnd
            || (ppdu.addressee != Some(s) && !is_ignored && reserved > carrier.nav)
        {
            carrier.nav = reserved;
            carrier.nav_reset = (kind == FrameKind::Rts).then_some(reset);
        }
    }

    pub fn respond(&mut self, s: usize) {
        let rules = &self.layout.rules;
        let is_due = |response: &mut Response| response.ppdu.end + micros(rules.sifs) == self.now;
        let Some(Response {
            ppdu,
            is_good,
            was_nav_clear,
        }) = self.stations[s].response.take_if(is_due)
        else {
            return;
        };
        let is_in_txop = !self.stations[ppdu.transmitter].is_first_exchange;
        let kind = match ppdu.frame.kind {
            FrameKind::Rts if was_nav_clear || is_in_txop => FrameKind::Cts,
            FrameKind::Rts => return,
            FrameKind::BlockAckReq => FrameKind::BlockAck,
            _ if is_good.len() == 1 => FrameKind::Ack,
            _ => FrameKind::BlockAck,
        };
        if let (FrameKind::Cts, Some(width)) = (kind, self.flows[ppdu.hop].cts_width) {
            self.stations[ppdu.transmitter].txop_width = width;
            self.narrow(ppdu.hop);
            self.met.push("narrower CTS");
        }
        let mut frame = *self.table(ppdu.hop).frame(kind);
        frame.duration = ppdu.frame.duration - rules.sifs - frame.airtime;
        if kind == FrameKind::Cts {
            return self.transmit(ppdu.hop, frame);
        }
        let flow = &mut self.flows[ppdu.hop];
        let good = flow
            .queue
            .iter()
            .take(flow.selected)
            .zip(is_good)
            .filter(|&(_, is_good)| is_good);
        let mpdus: Vec<_> = good
            .map(|(mpdu, _)| (mpdu.clone(), flow.arrived.insert(mpdu.number())))
            .collect();
        self.transmit(ppdu.hop, frame);
        self.accept(ppdu.hop, mpdus, rules.passes_up_before_ack && was_nav_clear);
    }

    pub fn check_timeout(&mut self, s: usize) {
        let Activity::Waiting { timeout, until, .. } = &mut self.stations[s].activity else {
            return;
        };
        if *until != self.now {
            return;
        }
        match self.air.awaited_until(s, self.now) {
            Some(end) if until == timeout => *until = end,
            _ => self.finish(s, false),
        }
    }

    fn finish(&mut self, s: usize, succeeded: bool) {
        let station = &self.stations[s];
        let Activity::Waiting { sent, timeout, .. } = station.activity else {
            unreachable!()
        };
        let hop = station.hop;
        let plan = &self.layout.plans[hop];
        let aifs = self.aifs(&self.layout.contenders[plan.contender]);
        let flow = &mut self.flows[hop];
        let end = if succeeded {
            self.now
        } else {
            self.now.min(timeout)
        };
        flow.airtime += end - flow.began + if station.is_first_exchange { aifs } else { 0 };

        flow.has_failed_request = !succeeded && sent == FrameKind::BlockAckReq;

        let settings = self.layout.description.station(self.layout.ids[s]);
        if sent == FrameKind::Data && settings.pause > Duration::ZERO {
            if settings.pause_after == PauseAfter::Data || flow.selected > 1 {
                self.stations[s].paused_until = self.now + micros(settings.pause);
                self.met.push("pause");
            } else {
                self.met.push("no pause after a lone MPDU");
            }
        }
        if succeeded {
            self.note(hop, EventKind::Success);
            let acknowledged = self.take_acknowledgement(hop);
            let flow = &mut self.flows[hop];
            flow.lacks_block_ack = false;
            if sent == FrameKind::Data {
                let arrived = acknowledged.len().min(flow.selected);
                flow.rate_control
                    .on_answer(flow.selected as u32, arrived as u32);
            } else if self.drop_expired(hop) {
                self.met.push("expiry at an answer");
            }
            self.end_turn(hop, acknowledged.iter().map(|mpdu| mpdu.bodies.len()).sum());
        } else {
            self.note(hop, EventKind::Failure);
            self.count_failure(hop, Some(sent));
        }
        self.end_exchange(s, succeeded);
    }
}
