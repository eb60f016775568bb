//! The network allocation vector: virtual carrier sense (IEEE 802.11-2020, 10.3.2.4).

use dcf_phy::Instant;

use crate::LONG_AGO;

/// A reservation of the medium.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Nav {
    /// When the reservation ends, unless a reception starts first.
    end: Instant,
    /// When it ends if one does. Later than `end` only after an RTS that nothing has followed.
    full_end: Instant,
}

impl Nav {
    pub const CLEAR: Self = Self::new(LONG_AGO, LONG_AGO);

    #[inline]
    pub const fn new(end: Instant, full_end: Instant) -> Self {
        Self { end, full_end }
    }

    #[inline]
    pub fn end(self) -> Instant {
        self.end
    }

    pub fn full_end(self) -> Instant {
        self.full_end
    }

    /// A reception is reported to have started at `reported`, which keeps an RTS's reservation.
    #[inline]
    pub fn confirmed(self, reported: Instant) -> Self {
        let in_time = reported <= self.end;
        Self {
            end: if in_time { self.full_end } else { self.end },
            ..self
        }
    }

    /// A frame only ever extends the NAV.
    #[inline]
    pub fn extended(self, by: Self) -> Self {
        if by.full_end > self.end { by } else { self }
    }

    /// The reservation, or none if it cannot outlast `instant`.
    #[inline]
    pub fn beyond(self, instant: Instant) -> Self {
        if self.end > instant {
            self
        } else {
            Self::CLEAR
        }
    }
}
