//! One attempt, from the end of a backoff to the draw of the next (10.3.2.9, 10.3.2.11, 10.3.4).

use dcf_phy::Instant;

use super::{Simulation, State};
use crate::backoff::Countdown;
use crate::timers::Phase;
use crate::wiring::{Addressee, Shelter};
use crate::{EventKind, LONG_AGO};

impl Simulation<'_> {
    /// Draws a backoff, which counts no sooner than DIFS from `now`.
    #[inline(always)]
    pub(super) fn draw_backoff(&mut self, station: usize, now: Instant) {
        let flow = &mut self.flows[station];
        let cw = flow.retries.cw;
        let slots = flow.dice.below(u64::from(self.rules.backoff_choices(cw))) as u32;
        self.note(now, station, |_| EventKind::Backoff { slots, cw });
        self.contend(station, now, slots);
    }

    #[inline(always)]
    pub(super) fn contend(&mut self, station: usize, now: Instant, slots: u32) {
        let rules = &self.rules;
        let radio = &mut self.radios[station];
        let start = radio.listener.counts_from(rules).max(now + rules.difs);
        radio.state = State::Contending;
        radio.countdown = Countdown { start, slots };
        (self.timers).set(station, radio.countdown.due(rules.slot), Phase::Start);
    }

    /// The backoff has ended, or a CTS ended SIFS ago.
    #[inline(always)]
    pub(super) fn send(&mut self, station: usize, now: Instant) {
        let (radio, flow) = (&mut self.radios[station], &mut self.flows[station]);
        if flow.head.is_none() {
            radio.state = State::Idle;
            return;
        }
        let (role, won_contention) = (flow.role, radio.state == State::Contending);
        if won_contention {
            flow.attempt_start = now;
        }
        flow.sent_rts = won_contention && role.settings.rts;
        let (frame, timeout) = if flow.sent_rts {
            (&role.exchange.rts, role.exchange.cts_timeout)
        } else {
            (&role.exchange.data, role.exchange.ack_timeout)
        };
        let end = now + frame.airtime;
        flow.timeout = end + timeout;
        radio.state = State::Sent;
        (self.timers).set(station, end + self.rules.sifs, Phase::Start);
        self.flows[station].spoilt = self.transmit(station, station, frame, now);
    }

    /// Whether the frame that `station` finished SIFS ago is to be answered.
    #[inline(always)]
    fn is_answered(&self, station: usize, now: Instant) -> bool {
        let flow = &self.flows[station];
        match self.network.wiring.outlets[station].addressee {
            Addressee::Deaf => false,
            Addressee::Captures => !flow.spoilt,
            Addressee::HearsTheSame => !flow.spoilt && !self.radios[station].listener.collided,
            Addressee::Listening(_) => {
                let partner = &self.radios[self.partner(station)].listener;
                // An ACK is sent whatever the medium does; a CTS only with the NAV clear.
                partner.received_at + self.rules.sifs == now
                    && (!flow.sent_rts || partner.received_with_nav_clear)
            }
        }
    }

    /// SIFS after `station`'s frame, its partner responds or does not.
    #[inline(always)]
    pub(super) fn respond(&mut self, station: usize, now: Instant) {
        self.flows[station].response_end = LONG_AGO;
        if self.is_answered(station, now) {
            let flow = &mut self.flows[station];
            let (exchange, sent_rts) = (&flow.role.exchange, flow.sent_rts);
            let response = if sent_rts {
                &exchange.cts
            } else {
                &exchange.ack
            };
            let end = now + response.airtime;
            flow.response_end = end;
            self.transmit(self.partner(station), station, response, now);
            if !sent_rts {
                self.deliver(station, now);
                if self.cannot_fail(station, end) {
                    return self.succeed(station, end);
                }
            }
        }
        self.radios[station].state = State::Waiting;
        self.wait(station, now);
    }

    /// Whether the ACK that has just started is sure to arrive, with nothing else happening to
    /// the station before its `end`. Such an exchange takes two events rather than three.
    #[inline(always)]
    fn cannot_fail(&self, station: usize, end: Instant) -> bool {
        let listener = &self.radios[station].listener;
        let sheltered = match self.network.wiring.outlets[station].shelter {
            Shelter::None => false,
            Shelter::UnlessCollided => !listener.collided,
            Shelter::Always => true,
        };
        let good_so_far = listener.received_at == end;
        sheltered && good_so_far && self.flows[station].saturated && end < self.horizon
    }

    /// The wait for a response ends with the first good frame, or else at the timeout. A frame
    /// whose header has come by the timeout, and that is still good then, is waited for.
    #[inline]
    pub(super) fn wait(&mut self, station: usize, now: Instant) {
        let timeout = self.flows[station].timeout;
        if now < timeout {
            let frame_end = self.radios[station].listener.good_frame_until(now, timeout);
            (self.timers).set(station, frame_end.unwrap_or(timeout), Phase::End);
        }
    }

    /// The wait for a response is over.
    pub(super) fn conclude(&mut self, station: usize, now: Instant) {
        let (radio, flow) = (&mut self.radios[station], &mut self.flows[station]);
        if flow.response_end != now || radio.listener.received_at != now {
            self.fail(station, now);
        } else if flow.sent_rts {
            flow.retries.cleared_to_send();
            radio.state = State::ClearedToSend;
            (self.timers).set(station, now + self.rules.sifs, Phase::Start);
        } else {
            self.succeed(station, now);
        }
    }

    #[inline(always)]
    fn succeed(&mut self, station: usize, now: Instant) {
        self.note(now, station, |_| EventKind::Success);
        let flow = &mut self.flows[station];
        flow.counters.successes += 1;
        if let Some((arrival, _)) = flow.head {
            flow.counters.delays.record(now - arrival);
        }
        self.next_frame(station, now);
        self.end_attempt(station, now, now);
    }

    fn fail(&mut self, station: usize, now: Instant) {
        self.note(now, station, |_| EventKind::Failure);
        let flow = &mut self.flows[station];
        // A frame waited for past the timeout was not this link's.
        let (settings, own_until) = (&flow.role.settings, now.min(flow.timeout));
        flow.counters.failures += 1;
        flow.data_was_sent |= !flow.sent_rts;
        if flow.retries.fail(settings.rts && !flow.sent_rts, settings) {
            flow.counters.retry_drops += 1;
            self.note(now, station, |_| EventKind::RetryDrop);
            self.next_frame(station, now);
        }
        self.end_attempt(station, own_until, now);
    }

    /// A backoff follows every attempt, whether or not another frame waits.
    #[inline(always)]
    fn end_attempt(&mut self, station: usize, own_until: Instant, now: Instant) {
        self.count_airtime(station, own_until);
        self.flows[station].counters.airtime += self.rules.difs;
        self.draw_backoff(station, now);
    }

    #[inline(always)]
    fn count_airtime(&mut self, station: usize, until: Instant) {
        let flow = &mut self.flows[station];
        let start = flow.attempt_start.max(self.counting_since);
        flow.counters.airtime += until.max(start) - start;
    }

    /// A span of counting ends at `now`, perhaps in the middle of an attempt.
    pub(super) fn count_unfinished_attempt(&mut self, station: usize, now: Instant) {
        let flow = &self.flows[station];
        match self.radios.get(station).map(|radio| radio.state) {
            Some(State::Sent | State::ClearedToSend) => self.count_airtime(station, now),
            Some(State::Waiting) => {
                self.count_airtime(station, now.min(flow.timeout.max(flow.response_end)))
            }
            _ => {}
        }
    }
}
