//! Putting a frame on the air, and what that does to each station that hears it.

use dcf_phy::Instant;

use super::{Simulation, State};
use crate::listener::{Hearing, Signal};
use crate::nav::Nav;
use crate::timers::Phase;
use crate::wiring::Addressee;
use crate::{Body, EventKind, Frame, FrameKind, LONG_AGO, NEVER, Transmission};

impl Simulation<'_> {
    /// `talker` starts a frame of `owner`'s exchange. Returns whether noise spoils it.
    #[inline(always)]
    pub(super) fn transmit(
        &mut self,
        talker: usize,
        owner: usize,
        frame: &Frame,
        now: Instant,
    ) -> bool {
        self.note(now, talker, |this| this.transmission(owner, frame));
        let role = self.flows[owner].role;
        let error_rate = role.settings.frame_error_rate;
        let spoilt = error_rate > 0.0 && self.uppers[owner].noise.chance(error_rate);

        let end = now + frame.airtime;
        let reset = match frame.kind {
            FrameKind::Rts => end + role.exchange.nav_reset,
            _ => NEVER,
        };
        let signal = Signal {
            start: now,
            reported: now + frame.mode.start_delay(),
            end,
            nav: Nav::new(end + frame.duration, reset),
        };

        let wiring = &self.network.wiring;
        let (outlet, partner) = (&wiring.outlets[talker], self.partner(talker));
        let is_passive =
            talker != owner && !matches!(wiring.outlets[owner].addressee, Addressee::Listening(_));
        if !is_passive {
            // A responder has been on its own since the frame that it answers began.
            self.radios[talker].listener.send(now, end, &self.rules);
            if talker != owner {
                self.react(talker, now);
            }
        }
        let addressee_has_radio =
            matches!(outlet.addressee, Addressee::Listening(_) | Addressee::Deaf);
        if talker == owner && addressee_has_radio {
            self.fork(partner);
        }
        if let Addressee::Listening(mut hearing) = outlet.addressee {
            hearing.decodable &= !spoilt;
            self.hear(partner, &signal, hearing, true);
            self.react(partner, now);
        }
        for hearer in wiring.hearers(&outlet.stations) {
            self.hear(hearer.index as usize, &signal, hearer.hearing, false);
            self.react(hearer.index as usize, now);
        }
        if !outlet.cohorts.is_empty() {
            for hearer in wiring.hearers(&outlet.cohorts) {
                self.hear_as_cohort(hearer, &signal, [talker, partner]);
            }
        }
        spoilt
    }

    fn transmission(&self, owner: usize, frame: &Frame) -> EventKind {
        let flow = &self.flows[owner];
        EventKind::Transmit(Transmission {
            frame: *frame,
            sequence: flow.sequence,
            retry: frame.kind == FrameKind::Data && flow.data_was_sent,
            body: flow.head.map_or(Body::Datagram, |(_, body)| body),
        })
    }

    #[inline(always)]
    pub(super) fn hear(
        &mut self,
        station: usize,
        signal: &Signal,
        hearing: Hearing,
        addressed: bool,
    ) {
        let mut rivals_until = LONG_AGO;
        if hearing.tracked {
            rivals_until = track(&mut self.on_air[station], signal, hearing);
        }
        let listener = &mut self.radios[station].listener;
        listener.hear(signal, hearing, addressed, &self.rules, rivals_until);
    }

    /// The station's view of the medium has changed, which moves its timer.
    #[inline(always)]
    pub(super) fn react(&mut self, station: usize, now: Instant) {
        let (radio, rules) = (&mut self.radios[station], &self.rules);
        if radio.state == State::Contending {
            if radio
                .countdown
                .freeze(now + rules.sensing_delay, rules.slot)
            {
                radio.countdown.start = radio.listener.counts_from(rules);
                (self.timers).set(station, radio.countdown.due(rules.slot), Phase::Start);
            }
        } else if radio.state == State::Waiting {
            self.wait(station, now);
        }
    }
}

/// Adds `signal` to those on the air. Returns the last end of the others that would destroy it.
fn track(on_air: &mut Vec<(Instant, i16)>, signal: &Signal, hearing: Hearing) -> Instant {
    on_air.retain(|&(end, _)| end > signal.start);
    let rivals = on_air
        .iter()
        .filter(|&&(_, power)| power > hearing.survives);
    let rivals_until = rivals.fold(LONG_AGO, |last, &(end, _)| last.max(end));
    on_air.push((signal.end, hearing.power));
    rivals_until
}
