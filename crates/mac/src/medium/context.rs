//! What the MAC and the medium tell each other.

use std::ops::Range;
use std::sync::Arc;

use dcf_phy::{Duration, Instant};

use super::Ppdu;
use crate::edca::nav::Nav;
use crate::ids::TimetableId;
use crate::profile::Rules;
use crate::subframes::Subframes;
use crate::timers::Timers;
use crate::timetable::Timetable;

/// What became of a frame at its addressee.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Lost,
    /// At least one subframe is good, and the addressee's NAV was clear at its end.
    Received,
    /// Likewise, but the NAV was running.
    ReceivedUnderNav,
}

impl Verdict {
    pub fn received(nav: Nav, end: Instant) -> Self {
        if nav.end() <= end {
            Self::Received
        } else {
            Self::ReceivedUnderNav
        }
    }
}

/// A station's last A-MPDU.
#[derive(Debug, Clone, Default)]
pub(crate) struct Aggregate {
    pub start: Instant,
    pub timetable: TimetableId,
    /// Zero until there is one.
    pub mpdus: u32,
    /// The subframes that its addressee does not get.
    pub lost: Subframes,
    /// From its start to that of each subframe. Empty where they are those of the timetable.
    pub own_starts: Vec<Duration>,
}

impl Aggregate {
    /// From its start to that of each subframe.
    pub fn subframe_starts<'a>(&'a self, timetables: &'a [Timetable]) -> &'a [Duration] {
        match self.own_starts.is_empty() {
            true => &timetables[self.timetable].subframe_starts[..self.mpdus as usize],
            false => &self.own_starts,
        }
    }

    /// Which subframes a signal overlaps that lasts for `span`. That counts from the start of the
    /// PPDU, and starts between the end of its preamble and its end.
    pub fn overlapped(&self, span: Range<Duration>, timetables: &[Timetable]) -> Range<u32> {
        let starts = self.subframe_starts(timetables);
        let begun = starts.partition_point(|&start| start <= span.start);
        let reached = starts.partition_point(|&start| start < span.end);
        begun as u32 - 1..reached as u32
    }
}

/// What the MAC and the medium both work on.
#[derive(Debug, Clone)]
pub(crate) struct Context {
    pub rules: Rules,
    pub timers: Timers,
    pub timetables: Arc<[Timetable]>,
    /// By initiator, on the last frame of its exchange.
    pub verdicts: Vec<Verdict>,
    /// By initiator. Empty in a network without EDCA.
    pub aggregates: Vec<Aggregate>,
}

impl Context {
    /// From the start of a PPDU on the air to that of each subframe. Empty unless it is an A-MPDU.
    pub fn subframe_starts(&self, ppdu: &Ppdu) -> &[Duration] {
        match ppdu.mpdus {
            1 => &[],
            _ => self.aggregates[ppdu.initiator as usize].subframe_starts(&self.timetables),
        }
    }
}
