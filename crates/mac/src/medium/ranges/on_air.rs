//! The signals on the air at a station where it matters how strong each is.

use std::ops::Range;

use dcf_phy::Instant;

use super::listener::Hearing;
use crate::LONG_AGO;

#[derive(Debug, Clone, Copy, Default)]
struct Rival {
    end: Instant,
    power: i16,
}

impl Rival {
    /// Whether it destroys all that `other` does, for at least as long.
    fn covers(self, other: Self) -> bool {
        self.end >= other.end && self.power >= other.power
    }
}

/// A signal that another covers is left out, so however many collide, there is seldom a second.
#[derive(Debug, Clone, Default)]
pub(super) struct OnAir {
    /// The one that ends last, which is the weakest.
    last: Rival,
    others: Vec<Rival>,
}

impl OnAir {
    /// Adds a signal. Returns the last end of the others that would destroy it.
    pub fn add(&mut self, ppdu: Range<Instant>, hearing: &Hearing) -> Instant {
        let new = Rival {
            end: ppdu.end,
            power: hearing.power,
        };
        let last = self.last;
        if last.end <= ppdu.start {
            self.last = new;
            self.others.clear();
            return LONG_AGO;
        }
        if last.end != new.end || !self.others.is_empty() {
            return self.add_among_several(new, ppdu.start, hearing.survives);
        }
        self.last.power = last.power.max(new.power);
        if last.power > hearing.survives {
            last.end
        } else {
            LONG_AGO
        }
    }

    #[inline(never)]
    fn add_among_several(&mut self, new: Rival, now: Instant, survives: i16) -> Instant {
        let all = || self.others.iter().chain([&self.last]);
        let rivals = all().filter(|other| other.end > now && other.power > survives);
        let rivals_until = rivals.fold(LONG_AGO, |last, other| last.max(other.end));
        if !all().any(|other| other.covers(new)) {
            let other = if new.end >= self.last.end {
                std::mem::replace(&mut self.last, new)
            } else {
                new
            };
            self.others
                .retain(|&other| other.end > now && !new.covers(other));
            if !self.last.covers(other) {
                self.others.push(other);
            }
        }
        rivals_until
    }
}
