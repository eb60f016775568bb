//! One attempt, from the end of a backoff to the draw of the next (10.3.2.9, 10.3.2.11, 10.3.4).

use dcf_phy::Instant;

use super::flow::Flow;
use super::medium::{Medium, State};
use crate::listener::Signal;
use crate::timers::Phase;
use crate::wiring::{Addressee, Shelter};
use crate::{Body, EventKind, Frame, FrameKind, LONG_AGO, Transmission};

impl Flow<'_> {
    #[inline(always)]
    pub(super) fn draw_backoff(&mut self, medium: &mut Medium, now: Instant) {
        let cw = self.retries.cw;
        let slots = self.dice.below(u64::from(medium.rules.backoff_choices(cw))) as u32;
        medium.note(now, self.station(), || EventKind::Backoff { slots, cw });
        medium.contend(self.station(), now, slots);
    }

    /// The backoff has ended, or a CTS ended SIFS ago.
    #[inline(always)]
    pub(super) fn send<const PLAIN: bool>(
        &mut self,
        medium: &mut Medium,
        after_cts: bool,
        now: Instant,
    ) {
        let (station, exchange) = (self.station(), &self.role.exchange);
        let radio = &mut medium.radios[station];
        if !PLAIN && self.head.is_none() {
            radio.state = State::Idle;
            return;
        }
        if !after_cts {
            self.attempt_start = now;
        }
        self.sent_rts = !PLAIN && self.role.settings.rts && !after_cts;
        let (frame, timeout) = if self.sent_rts {
            (&exchange.rts, exchange.cts_timeout)
        } else {
            (&exchange.data, exchange.ack_timeout)
        };
        let signal = Signal::new(frame, now);
        self.timeout = signal.end + timeout;
        radio.state = State::Sent;
        radio.listener.send(now, signal.end, &medium.rules);
        medium
            .timers
            .set(station, signal.end + medium.rules.sifs, Phase::Response);

        self.spoilt = self.put_on_air::<PLAIN>(medium, station, frame, now);
        if !PLAIN && !self.outlet.addressee.is_passive() {
            medium.fork(self.partner());
        }
        medium.radiate::<PLAIN>(station, &self.outlet, &signal, self.spoilt);
    }

    /// `talker` starts a frame of this exchange. Returns whether noise spoils it at the addressee.
    #[inline(always)]
    fn put_on_air<const PLAIN: bool>(
        &mut self,
        medium: &mut Medium,
        talker: usize,
        frame: &Frame,
        now: Instant,
    ) -> bool {
        medium.note(now, talker, || {
            EventKind::Transmit(Transmission {
                frame: *frame,
                sequence: self.sequence,
                retry: frame.kind == FrameKind::Data && self.data_was_sent,
                body: self.head.map_or(Body::Datagram, |(_, body)| body),
            })
        });
        let error_rate = self.role.settings.frame_error_rate;
        !PLAIN && error_rate > 0.0 && self.upper.noise.chance(error_rate)
    }

    /// Whether the frame that ended SIFS ago is to be answered.
    #[inline(always)]
    fn is_answered<const PLAIN: bool>(&self, medium: &Medium, now: Instant) -> bool {
        if !PLAIN && matches!(self.outlet.addressee, Addressee::Listening(_)) {
            // An ACK is sent whatever the medium does; a CTS only with the NAV clear.
            let partner = &medium.radios[self.partner()].listener;
            return partner.received_at + medium.rules.sifs == now
                && (!self.sent_rts || partner.received_with_nav_clear);
        }
        let collided = || medium.radios[self.station()].listener.collided;
        let arrives = matches!(self.outlet.addressee, Addressee::Captures)
            || (matches!(self.outlet.addressee, Addressee::HearsTheSame) && !collided());
        arrives && !self.spoilt
    }

    /// SIFS after the frame, the partner responds or does not. Returns what the partner's own
    /// source must be given.
    #[inline(always)]
    pub(super) fn respond<const PLAIN: bool>(
        &mut self,
        medium: &mut Medium,
        now: Instant,
    ) -> Option<Body> {
        if !self.is_answered::<PLAIN>(medium, now) {
            self.response_end = LONG_AGO;
            medium.await_response(self.station(), self.timeout, now);
            return None;
        }
        let (partner, exchange) = (self.partner(), &self.role.exchange);
        let sent_rts = !PLAIN && self.sent_rts;
        let response = if sent_rts {
            &exchange.cts
        } else {
            &exchange.ack
        };
        let signal = Signal::new(response, now);
        self.response_end = signal.end;
        if !PLAIN && !self.outlet.addressee.is_passive() {
            medium.interrupt(partner, &signal);
        }
        let spoilt = self.put_on_air::<PLAIN>(medium, partner, response, now);
        medium.radiate::<PLAIN>(partner, &self.partners_outlet, &signal, spoilt);

        let delivered = if sent_rts {
            None
        } else {
            self.deliver(medium, now)
        };
        if self.cannot_fail::<PLAIN>(medium) {
            self.succeed(medium, signal.end);
        } else {
            medium.await_response(self.station(), self.timeout, now);
        }
        delivered.filter(|_| !PLAIN)
    }

    /// Whether an ACK has just started that is sure to arrive, with nothing else happening to the
    /// station before its end. Such an exchange takes two events rather than three.
    #[inline(always)]
    fn cannot_fail<const PLAIN: bool>(&self, medium: &Medium) -> bool {
        let listener = &medium.radios[self.station()].listener;
        let sheltered = match self.outlet.shelter {
            Shelter::None => false,
            Shelter::UnlessCollided => !listener.collided,
            Shelter::Always => true,
        };
        let (end, is_busy_with_data) = (
            self.response_end,
            PLAIN || (self.saturated && !self.sent_rts),
        );
        sheltered && is_busy_with_data && listener.received_at == end && end < medium.horizon
    }

    /// The wait for a response is over.
    pub(super) fn conclude(&mut self, medium: &mut Medium, now: Instant) {
        let radio = &mut medium.radios[self.station()];
        if self.response_end != now || radio.listener.received_at != now {
            self.fail(medium, now);
        } else if self.sent_rts {
            self.retries.cleared_to_send();
            radio.state = State::ClearedToSend;
            medium
                .timers
                .set(self.station(), now + medium.rules.sifs, Phase::Start);
        } else {
            self.succeed(medium, now);
        }
    }

    #[inline(always)]
    fn succeed(&mut self, medium: &mut Medium, now: Instant) {
        medium.note(now, self.station(), || EventKind::Success);
        self.counters.successes += 1;
        self.counters.airtime += now - self.attempt_start + medium.rules.difs;
        if let Some((arrival, _)) = self.head {
            self.counters.delays.record(now - arrival);
        }
        self.next_frame(now);
        // A backoff follows every attempt, whether or not another frame waits.
        self.draw_backoff(medium, now);
    }

    fn fail(&mut self, medium: &mut Medium, now: Instant) {
        let settings = &self.role.settings;
        medium.note(now, self.station(), || EventKind::Failure);
        self.counters.failures += 1;
        // A frame waited for past the timeout was not this link's.
        self.count_airtime(now.min(self.timeout));
        self.counters.airtime += medium.rules.difs;
        self.data_was_sent |= !self.sent_rts;
        if self.retries.fail(settings.rts && !self.sent_rts, settings) {
            medium.note(now, self.station(), || EventKind::RetryDrop);
            self.counters.retry_drops += 1;
            self.next_frame(now);
        }
        self.draw_backoff(medium, now);
    }

    fn count_airtime(&mut self, until: Instant) {
        let until = until.max(self.attempt_start);
        self.counters.airtime += until - std::mem::replace(&mut self.attempt_start, until);
    }

    /// A span of counting ends at the horizon, perhaps in the middle of an attempt.
    pub(super) fn count_unfinished_attempt(&mut self, medium: &Medium) {
        let now = medium.horizon;
        match medium.radios.get(self.station()).map(|radio| radio.state) {
            Some(State::Sent | State::ClearedToSend) => self.count_airtime(now),
            Some(State::Waiting { timeout }) => {
                self.count_airtime(now.min(timeout.max(self.response_end)))
            }
            _ => {}
        }
    }
}
