//! The frame that a station has locked onto, and what is left of an A-MPDU that is overlapped.

use std::ops::Range;

use dcf_phy::{Duration, Instant};

use crate::LONG_AGO;
use crate::medium::{Context, Ppdu};
use crate::scope::Scope;

/// For [`Lock::intact_from`]: a whole subframe has arrived, so the PPDU is good whatever follows.
const SALVAGED: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Lock {
    pub start: Instant,
    /// [`LONG_AGO`] once the frame is lost.
    pub end: Instant,
    header_nanos: u32,
    pub initiator: u32,
    /// The first subframe after all that have been overlapped.
    intact_from: u32,
    pub survives: i16,
    pub good: bool,
    /// Whether it is for this station.
    pub addressed: bool,
}

impl Lock {
    pub const NONE: Self = Self {
        start: LONG_AGO,
        end: LONG_AGO,
        header_nanos: 0,
        initiator: 0,
        intact_from: 0,
        survives: i16::MIN,
        good: false,
        addressed: false,
    };

    pub fn new(ppdu: &Ppdu, survives: i16, good: bool, addressed: bool) -> Self {
        Self {
            start: ppdu.start,
            end: ppdu.end,
            header_nanos: ppdu.header().nanos() as u32,
            initiator: ppdu.initiator,
            intact_from: 0,
            survives,
            good,
            addressed,
        }
    }

    /// When the PHY tells the MAC of it.
    pub fn reported(&self) -> Instant {
        self.start + Duration::from_nanos(self.header_nanos.into())
    }

    /// Another `ppdu` destroys what it overlaps. Returns whether the frame is an A-MPDU of which some
    /// subframe is still good.
    pub fn outlives<S: Scope>(&mut self, ppdu: Range<Instant>, context: &mut Context) -> bool {
        S::BLOCK_ACK && self.lose_subframes(ppdu, context)
    }

    #[inline(never)]
    fn lose_subframes(&mut self, ppdu: Range<Instant>, context: &mut Context) -> bool {
        let aggregate = &mut context.aggregates[self.initiator as usize];
        let is_aggregate = aggregate.mpdus > 0 && aggregate.start == self.start;
        let is_locked = ppdu.start > self.start + context.rules.sensing_delay;
        if !(self.good && is_aggregate && is_locked && ppdu.start >= self.reported()) {
            return false;
        }
        let span = ppdu.start - self.start..ppdu.end - self.start;
        let hit = aggregate.overlapped(span, &context.timetables);
        if self.addressed {
            aggregate.lost.insert_all(hit);
            return aggregate.lost.len() < aggregate.mpdus;
        }
        self.intact_from = if hit.start > self.intact_from {
            SALVAGED
        } else {
            self.intact_from.max(hit.end)
        };
        self.intact_from != aggregate.mpdus
    }
}
