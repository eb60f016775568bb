//! One station's view of the medium: carrier sense, reception and EIFS (10.3.2).
//!
//! Signals have no end events. When one starts, the view is brought to what it will be at the
//! signal's end if nothing else is heard. A later signal that spoils a reception takes that back.

use dcf_phy::{Duration, Instant};

use super::lock::Lock;
use crate::LONG_AGO;
use crate::edca::nav::Nav;
use crate::frame::Format;
use crate::layout::Role;
use crate::medium::{Context, Ppdu, Verdict};
use crate::profile::Rules;
use crate::scope::Scope;

/// Which of the signals that a listener can hear are survived by one transmitter's frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Strength {
    /// None.
    Weak,
    /// Some, so it matters which are on the air.
    Graded,
    /// All.
    Dominant,
}

/// How one listener hears one transmitter. Powers are in hundredths of a decibel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Hearing {
    pub power: i16,
    /// The strongest other signal that the transmitter's frames survive.
    pub survives: i16,
    pub strength: Strength,
    pub decodable: bool,
    /// Whether the listener hears some transmitter as [`Strength::Graded`].
    pub tracked: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Listener {
    /// The end of the last signal heard or sent.
    busy_until: Instant,
    sending_until: Instant,
    lock: Lock,
    nav: Nav,
    nav_before_lock: Nav,
    /// The end of the frame from which EIFS runs.
    eifs_from: Instant,
    /// What `eifs_from` falls back to if that frame turns out not to count.
    eifs_from_before: Instant,
    eifs_delay_nanos: i32,
    format: Format,
    /// Whether a signal was heard during the station's last transmission.
    pub collided: bool,
}

impl Listener {
    pub fn new(role: &Role) -> Self {
        Self {
            busy_until: Instant::ZERO,
            sending_until: LONG_AGO,
            lock: Lock::NONE,
            nav: Nav::CLEAR,
            nav_before_lock: Nav::CLEAR,
            eifs_from: LONG_AGO,
            eifs_from_before: LONG_AGO,
            eifs_delay_nanos: role.eifs_delay.nanos() as i32,
            format: role.format,
            collided: false,
        }
    }

    fn eifs_delay(&self) -> Duration {
        Duration::from_nanos(self.eifs_delay_nanos.into())
    }

    /// The medium is busy while the station hears a signal, sends one, or its NAV runs.
    pub fn idle_from(&self) -> Instant {
        self.busy_until.max(self.nav.end())
    }

    /// When DIFS or AIFS starts, if no other signal does.
    pub fn clear_from(&self) -> Instant {
        self.idle_from().max(self.eifs_from + self.eifs_delay())
    }

    pub fn restart_aifs(&mut self, now: Instant) {
        self.busy_until = self.busy_until.max(now);
    }

    pub fn reserve(&mut self, until: Instant) {
        for nav in [&mut self.nav, &mut self.nav_before_lock] {
            *nav = nav.extended(Nav::new(until, until));
        }
    }

    /// The end of the frame being received at `now`, if it is good so far and its start is
    /// reported by `deadline`.
    pub fn good_frame_until(&self, now: Instant, deadline: Instant) -> Option<Instant> {
        let lock = &self.lock;
        (lock.good && lock.end > now && lock.reported() <= deadline).then_some(lock.end)
    }

    /// A signal starts. `rivals_until` is the last end of those on the air that would destroy
    /// it, and is read only for a [`Strength::Graded`] one.
    #[inline(always)]
    pub fn hear<S: Scope>(
        &mut self,
        ppdu: &Ppdu,
        hearing: &Hearing,
        addressed: bool,
        rivals_until: Instant,
        context: &mut Context,
    ) {
        let now = ppdu.start;
        let busy_until = self.busy_until;
        self.busy_until = busy_until.max(ppdu.end);
        let is_detected = hearing.decodable && self.format.detects::<S>(ppdu.format);
        let can_lock = is_detected || (S::RTS && context.rules.locks_onto_energy);
        if now < self.sending_until {
            self.collided = true;
            return self.miss(now, ppdu.end, &context.rules);
        }
        let strikes_lock = hearing.power > self.lock.survives && now < self.lock.end;
        if !can_lock {
            if strikes_lock && !self.lock.outlives::<S>(ppdu.span(), context) {
                self.lose_lock(now, context);
            }
            return self.miss(now, ppdu.end, &context.rules);
        }
        let mut good =
            is_detected && self.format.decodes::<S>(ppdu.format) && !(addressed && ppdu.is_spoilt);
        if now < busy_until {
            let rivals_until = match hearing.strength {
                Strength::Weak => busy_until,
                Strength::Graded => rivals_until,
                Strength::Dominant => now,
            };
            if now < self.lock.end {
                let takes_over = is_detected && rivals_until <= now;
                if !strikes_lock || (!takes_over && self.lock.outlives::<S>(ppdu.span(), context)) {
                    return self.miss(now, ppdu.end, &context.rules);
                }
                self.lose_lock(now, context);
            }
            if rivals_until > now + context.rules.sensing_delay {
                return self.miss(now, ppdu.end, &context.rules);
            }
            good &= rivals_until <= now;
        }
        self.lock = Lock::new(ppdu, hearing.survives, good, addressed);
        self.expect::<S>(ppdu, context);
    }

    /// Applies what the end of the locked frame will bring.
    #[inline(always)]
    fn expect<S: Scope>(&mut self, ppdu: &Ppdu, context: &mut Context) {
        let good = self.lock.good;
        self.nav_before_lock = self.nav;
        if S::RTS {
            self.nav = self.nav.confirmed(ppdu.header_end());
        }
        if good && self.lock.addressed {
            context.verdicts[ppdu.initiator as usize] = if S::RTS {
                Verdict::received(self.nav, ppdu.end)
            } else {
                Verdict::Received
            };
        } else if good {
            self.nav = ppdu.update::<S>(self.nav);
        }
        if !context.rules.eifs_after_every_signal {
            self.eifs_from_before = self.eifs_from;
            self.eifs_from = if good {
                LONG_AGO
            } else {
                self.eifs_from.max(ppdu.end)
            };
        } else if !good {
            self.miss(ppdu.start, ppdu.end, &context.rules);
        }
    }

    /// The locked frame is destroyed. Within the sensing delay, it was never locked onto at all.
    fn lose_lock(&mut self, now: Instant, context: &mut Context) {
        let (lock, rules) = (self.lock, &context.rules);
        let was_locked = now > lock.start + rules.sensing_delay;
        self.lock.end = LONG_AGO;
        if lock.addressed && lock.good {
            context.verdicts[lock.initiator as usize] = Verdict::Lost;
        }
        self.nav = self.nav_before_lock;
        if was_locked {
            self.nav = self.nav.confirmed(lock.reported());
        }
        if rules.eifs_after_every_signal {
            self.miss(now, lock.end, rules);
        } else if was_locked {
            self.eifs_from = self.eifs_from_before.max(lock.end);
        } else {
            self.eifs_from = self.eifs_from_before;
        }
    }

    /// A signal that lasts until `end` will not be decoded. Only ns-2 starts an EIFS for that:
    /// overlapping signals count as one, which must not end inside an own transmission.
    fn miss(&mut self, now: Instant, end: Instant, rules: &Rules) {
        if rules.eifs_after_every_signal && end >= self.sending_until {
            if self.eifs_from <= now {
                self.eifs_from_before = self.eifs_from;
            }
            self.eifs_from = self.eifs_from.max(end);
        }
    }

    /// The station itself transmits from `now` to `end`.
    #[inline(always)]
    pub fn send(&mut self, now: Instant, end: Instant, context: &mut Context) {
        self.collided = now < self.busy_until;
        if now < self.lock.end {
            self.lose_lock(now, context);
        }
        if !context.rules.eifs_after_every_signal {
            self.eifs_from = LONG_AGO;
        } else if now < self.eifs_from && self.eifs_from < end {
            self.eifs_from = self.eifs_from_before;
        }
        self.sending_until = end;
        self.busy_until = self.busy_until.max(end);
    }

    /// An exchange that nothing disturbs lasts until `end`. The station takes part in it or decodes
    /// it, or else only senses it. Neither takes a lock, and the NAV would end with it.
    pub fn witness(&mut self, end: Instant, is_decoded: bool, rules: &Rules) {
        self.busy_until = self.busy_until.max(end);
        match (is_decoded, rules.eifs_after_every_signal) {
            (true, false) => self.eifs_from = LONG_AGO,
            (false, true) => self.eifs_from = self.eifs_from.max(end),
            _ => {}
        }
    }

    /// Whether nothing that the station has heard or sent still has an effect.
    pub fn is_at_rest(&self, now: Instant) -> bool {
        self.clear_from() < now
    }

    /// Whether this station, having just heard a signal start at `now`, will from here on see the
    /// medium exactly as `bystander` does.
    #[inline]
    pub fn agrees_with(&self, bystander: &Self, now: Instant) -> bool {
        // An EIFS that ends before the present signal's DIFS does can no longer matter.
        let spent = self.busy_until - self.eifs_delay();
        let agrees_in =
            |eifs: fn(&Self) -> Instant| eifs(self).max(spent) == eifs(bystander).max(spent);
        let undo = |view: &Self| (view.lock, view.nav_before_lock.beyond(now));
        self.sending_until <= now
            && self.busy_until == bystander.busy_until
            && self.nav.beyond(now) == bystander.nav.beyond(now)
            && agrees_in(|view| view.eifs_from)
            && agrees_in(|view| view.eifs_from_before)
            && (self.lock.end.max(bystander.lock.end) <= now || undo(self) == undo(bystander))
    }
}
