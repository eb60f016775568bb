//! The backoff procedure (10.3.4.3) and the window and retry counts that drive it (10.3.3).

use dcf_phy::{Duration, Instant};

use crate::LinkSettings;

/// A backoff under way. It counts whole idle slots by one division, not by an event each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Countdown {
    /// When counting begins or began: after DIFS or EIFS of idle medium.
    pub start: Instant,
    /// The slots left at `start`.
    pub slots: u32,
}

impl Countdown {
    #[inline]
    pub fn due(self, slot: Duration) -> Instant {
        self.start + slot * self.slots
    }

    /// The station senses a signal at `sensed`, and keeps the slots that it has not counted.
    /// Returns false if it is due by then, and so sends all the same.
    #[inline]
    pub fn freeze(&mut self, sensed: Instant, slot: Duration) -> bool {
        if sensed >= self.start {
            if sensed >= self.due(slot) {
                return false;
            }
            self.slots -= whole_slots(sensed - self.start, slot) as u32;
        }
        true
    }
}

#[inline]
pub(crate) fn whole_slots(idle: Duration, slot: Duration) -> u64 {
    idle.nanos() as u64 / slot.nanos() as u64
}

/// The contention window and the failed attempts of the frame at the head of the queue.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Retries {
    pub cw: u32,
    short: u32,
    long: u32,
}

impl Retries {
    /// The state of a frame's first attempt.
    #[inline]
    pub fn new(settings: &LinkSettings) -> Self {
        Self {
            cw: settings.cw_min,
            short: 0,
            long: 0,
        }
    }

    /// A CTS resets the short count, but not the window.
    pub fn cleared_to_send(&mut self) {
        self.short = 0;
    }

    /// Counts a failed attempt and doubles the window. Returns whether the frame is dropped.
    #[inline]
    pub fn fail(&mut self, after_cts: bool, settings: &LinkSettings) -> bool {
        self.cw = (2 * self.cw + 1).min(settings.cw_max);
        if after_cts {
            self.long += 1;
        } else {
            self.short += 1;
        }
        self.short >= settings.short_retry_limit || self.long >= settings.long_retry_limit
    }
}
