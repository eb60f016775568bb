//! What the MAC and the medium tell each other.

use std::sync::Arc;

use dcf_phy::Instant;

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
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Aggregate {
    pub start: Instant,
    pub timetable: TimetableId,
    /// Zero until there is one.
    pub mpdus: u32,
    /// The subframes that its addressee does not get.
    pub lost: Subframes,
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
