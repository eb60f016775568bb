//! The backoff procedure (10.3.4.3, 10.23.2.4) and the window and retry counts that drive it
//! (10.3.3).

use dcf_phy::{Duration, Instant};

use crate::Access;
use crate::profile::Rules;
use crate::scope::Scope;

/// How a contender counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Counting {
    pub access: Access,
    pub aifsn: u8,
    pub has_long_slot: bool,
}

impl Counting {
    pub const DCF: Self = Self {
        access: Access::Dcf,
        aifsn: 2,
        has_long_slot: false,
    };

    pub fn is_edca<S: Scope>(self) -> bool {
        S::EDCA && self.access == Access::Edca
    }

    pub fn aifs<S: Scope>(self, rules: &Rules) -> Duration {
        if S::EDCA {
            rules.before_aifs_slots + self.slot(rules) * self.aifsn.into()
        } else {
            rules.difs
        }
    }

    pub fn slot(self, rules: &Rules) -> Duration {
        if self.has_long_slot {
            rules.long_slot
        } else {
            rules.slot
        }
    }

    pub fn pifs(self, rules: &Rules) -> Duration {
        rules.sifs + self.slot(rules)
    }

    /// When a backoff that is set at `now` starts, if the medium is clear from `clear_from`. The
    /// DCF waits a fresh DIFS, and EDCA only for its next slot boundary.
    pub fn start<S: Scope>(self, clear_from: Instant, now: Instant, rules: &Rules) -> Instant {
        let aifs = self.aifs::<S>(rules);
        if !self.is_edca::<S>() {
            return clear_from.max(now) + aifs;
        }
        let first_boundary = clear_from + aifs;
        if first_boundary >= now {
            return first_boundary;
        }
        let late = (now - first_boundary).nanos() as u64;
        first_boundary
            + Duration::from_nanos(late.next_multiple_of(self.slot(rules).nanos() as u64) as i64)
    }

    /// What is counted in the `idle` time after AIFS. The DCF counts whole slots. EDCA counts
    /// their boundaries, of which there is one more.
    pub fn slots_in<S: Scope>(self, idle: Duration, rules: &Rules) -> u64 {
        idle.nanos() as u64 / self.slot(rules).nanos() as u64 + u64::from(self.is_edca::<S>())
    }
}

/// A backoff under way. It counts idle slots by one division, not by an event each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Countdown {
    /// When counting begins or began: after AIFS or EIFS of idle medium.
    pub start: Instant,
    /// The slots left at `start`.
    pub slots: u32,
    pub counting: Counting,
}

impl Countdown {
    pub fn due(self, rules: &Rules) -> Instant {
        self.start + self.counting.slot(rules) * self.slots
    }

    /// The station senses a signal at `sensed`, and keeps the slots that it has not counted.
    /// Returns false if it is due by then, and so sends all the same.
    pub fn freeze<S: Scope>(&mut self, sensed: Instant, rules: &Rules) -> bool {
        if sensed >= self.start {
            if sensed >= self.due(rules) {
                return false;
            }
            self.slots -= self.counting.slots_in::<S>(sensed - self.start, rules) as u32;
        }
        true
    }

    /// The medium is clear from `clear_from`, so counting goes on AIFS later.
    pub fn resume<S: Scope>(&mut self, clear_from: Instant, rules: &Rules) {
        self.start = clear_from + self.counting.aifs::<S>(rules);
    }
}

/// A contender's CW and its bounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ContentionWindow {
    pub cw: u32,
    /// How often it has failed since it was last reset: the standard's QSRC.
    pub failures: u32,
    min: u32,
    max: u32,
}

impl ContentionWindow {
    pub fn new(min: u32, max: u32) -> Self {
        Self {
            cw: min,
            failures: 0,
            min,
            max,
        }
    }

    pub fn reset(&mut self) {
        (self.cw, self.failures) = (self.min, 0);
    }

    pub fn double(&mut self) {
        self.cw = (2 * self.cw + 1).min(self.max);
        self.failures = self.failures.saturating_add(1);
    }

    /// A window that has been doubled keeps its size, as far as the new bounds allow.
    pub fn rebound(&mut self, min: u32, max: u32) {
        let cw = if self.cw == self.min {
            min
        } else {
            self.cw.clamp(min, max)
        };
        *self = Self {
            cw,
            min,
            max,
            ..*self
        };
    }
}

/// The failed attempts at an MPDU, or the limits on them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Retries {
    /// At an RTS, or at data sent without one.
    pub short: u32,
    /// At data sent after a CTS.
    pub long: u32,
}

impl Retries {
    /// A CTS resets the short count, but not the window.
    pub fn cleared_to_send(&mut self) {
        self.short = 0;
    }

    /// Counts a failed attempt. Returns whether the MPDU is dropped.
    #[inline]
    pub fn fail(&mut self, after_cts: bool, limits: Self) -> bool {
        if after_cts {
            self.long += 1;
        } else {
            self.short += 1;
        }
        self.short >= limits.short || self.long >= limits.long
    }
}
