//! One station's view of the medium: carrier sense, reception and EIFS (10.3.2).
//!
//! Signals have no end events. When one starts, the view is brought to what it will be at the
//! signal's end if nothing else is heard. A later signal that spoils a reception takes that back.

use dcf_phy::{Duration, Instant};

use crate::nav::Nav;
use crate::profile::Rules;
use crate::{Frame, LONG_AGO};

/// A frame on the air.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Signal {
    pub start: Instant,
    pub end: Instant,
    /// How long after the start a receiver reports it to its MAC: the PHY header, in nanoseconds.
    header_nanos: u32,
    /// What it reserves for those who overhear it.
    nav: Nav,
}

impl Signal {
    #[inline(always)]
    pub fn new(frame: &Frame, start: Instant) -> Self {
        let end = start + frame.airtime;
        Self {
            start,
            end,
            header_nanos: frame.header_nanos,
            nav: Nav::new(end + frame.sure_duration, end + frame.duration),
        }
    }
}

/// Which of the signals that a listener can hear are survived by one talker's frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Strength {
    /// None.
    Weak,
    /// Some, so it matters which are on the air.
    Graded,
    /// All.
    Dominant,
}

/// How one listener hears one talker. Powers are in hundredths of a decibel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Hearing {
    pub power: i16,
    /// The strongest other signal that the talker's frames survive.
    pub survives: i16,
    pub strength: Strength,
    pub decodable: bool,
    /// Whether noise spoils this frame.
    pub spoilt: bool,
    /// Whether the listener hears some talker as [`Strength::Graded`].
    pub tracked: bool,
}

/// The frame that a station has locked onto.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Lock {
    start: Instant,
    header_nanos: u32,
    /// [`LONG_AGO`] once the frame is lost.
    end: Instant,
    survives: i16,
    good: bool,
}

impl Lock {
    #[inline(always)]
    fn reported(&self) -> Instant {
        self.start + Duration::from_nanos(self.header_nanos.into())
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Listener {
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
    /// The end of the last good frame addressed to this station.
    pub received_at: Instant,
    /// Whether the NAV was clear at that instant.
    pub received_with_nav_clear: bool,
    /// Whether a signal was heard during the station's last transmission.
    pub collided: bool,
}

impl Listener {
    pub const IDLE: Self = Self {
        busy_until: Instant::ZERO,
        sending_until: LONG_AGO,
        lock: Lock {
            start: LONG_AGO,
            header_nanos: 0,
            end: LONG_AGO,
            survives: i16::MIN,
            good: false,
        },
        nav: Nav::CLEAR,
        nav_before_lock: Nav::CLEAR,
        eifs_from: LONG_AGO,
        eifs_from_before: LONG_AGO,
        received_at: LONG_AGO,
        received_with_nav_clear: false,
        collided: false,
    };

    /// The medium is busy while the station hears a signal, sends one, or its NAV runs.
    #[inline]
    pub fn idle_from(&self) -> Instant {
        self.busy_until.max(self.nav.end())
    }

    /// When a backoff may count again, if no other signal starts.
    #[inline]
    pub fn counts_from(&self, rules: &Rules) -> Instant {
        (self.idle_from() + rules.difs).max(self.eifs_from + rules.eifs_wait)
    }

    /// The end of the frame being received at `now`, if it is good so far and its start is
    /// reported by `deadline`.
    #[inline]
    pub fn good_frame_until(&self, now: Instant, deadline: Instant) -> Option<Instant> {
        let lock = &self.lock;
        (lock.good && lock.end > now && lock.reported() <= deadline).then_some(lock.end)
    }

    /// A signal starts. `rivals_until` is the last end of those on the air that would destroy
    /// it, and is read only for a [`Strength::Graded`] one.
    #[inline(always)]
    pub fn hear<const PLAIN: bool>(
        &mut self,
        signal: &Signal,
        hearing: &Hearing,
        addressed: bool,
        rules: &Rules,
        rivals_until: Instant,
    ) {
        let now = signal.start;
        let busy_until = self.busy_until;
        self.busy_until = busy_until.max(signal.end);
        let mut good = hearing.decodable && !hearing.spoilt;
        if now < busy_until {
            if now < self.sending_until {
                self.collided = true;
                return self.miss(now, signal.end, rules);
            }
            if now < self.lock.end {
                if hearing.power <= self.lock.survives {
                    return self.miss(now, signal.end, rules);
                }
                self.lose_lock(now, rules);
            }
            let rivals_until = match hearing.strength {
                Strength::Weak => busy_until,
                Strength::Graded => rivals_until,
                Strength::Dominant => now,
            };
            if rivals_until > now + rules.sensing_delay {
                return self.miss(now, signal.end, rules);
            }
            good &= rivals_until <= now;
        }
        if !hearing.decodable && !rules.locks_onto_energy {
            return;
        }
        self.lock = Lock {
            start: now,
            header_nanos: signal.header_nanos,
            end: signal.end,
            survives: hearing.survives,
            good,
        };
        self.expect::<PLAIN>(signal, addressed, rules);
    }

    /// Applies what the end of the locked frame will bring.
    #[inline(always)]
    fn expect<const PLAIN: bool>(&mut self, signal: &Signal, addressed: bool, rules: &Rules) {
        let good = self.lock.good;
        self.nav_before_lock = self.nav;
        if !PLAIN {
            self.nav = self.nav.confirmed(self.lock.reported());
        }
        if good && addressed {
            self.received_at = signal.end;
            self.received_with_nav_clear = PLAIN || self.nav.end() <= signal.end;
        } else if good {
            self.nav = self.nav.extended(signal.nav);
        }
        if !rules.eifs_after_every_signal {
            self.eifs_from_before = self.eifs_from;
            self.eifs_from = if good {
                LONG_AGO
            } else {
                self.eifs_from.max(signal.end)
            };
        } else if !good {
            self.miss(signal.start, signal.end, rules);
        }
    }

    /// The locked frame is destroyed. Within the sensing delay, it was never locked onto at all.
    #[inline(always)]
    fn lose_lock(&mut self, now: Instant, rules: &Rules) {
        let lock = self.lock;
        let was_locked = now > lock.start + rules.sensing_delay;
        self.lock.end = LONG_AGO;
        if self.received_at == lock.end {
            self.received_at = LONG_AGO;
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
    #[inline(always)]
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
    pub fn send(&mut self, now: Instant, end: Instant, rules: &Rules) {
        self.collided = now < self.busy_until;
        if now < self.lock.end {
            self.lose_lock(now, rules);
        }
        if !rules.eifs_after_every_signal {
            self.eifs_from = LONG_AGO;
        } else if now < self.eifs_from && self.eifs_from < end {
            self.eifs_from = self.eifs_from_before;
        }
        self.sending_until = end;
        self.busy_until = self.busy_until.max(end);
    }

    /// Whether this station, having just heard a signal start at `now`, will from here on see the
    /// medium exactly as `bystander` does.
    #[inline]
    pub fn agrees_with(&self, bystander: &Self, now: Instant, rules: &Rules) -> bool {
        // An EIFS that ends before the present signal's DIFS does can no longer matter.
        let spent = self.busy_until + rules.difs - rules.eifs_wait;
        let outlook = |view: &Self| {
            let undo = (view.lock.end > now).then(|| (view.lock, view.nav_before_lock.beyond(now)));
            let eifs = [view.eifs_from, view.eifs_from_before].map(|from| from.max(spent));
            (view.busy_until, view.nav.beyond(now), eifs, undo)
        };
        self.sending_until <= now
            && self.received_at + rules.difs <= now
            && outlook(self) == outlook(bystander)
    }
}
