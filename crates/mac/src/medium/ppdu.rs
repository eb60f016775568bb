//! One transmission: a frame, or an A-MPDU.

use std::ops::Range;

use dcf_phy::{Duration, Instant, TxVector};

use crate::edca::nav::Nav;
use crate::frame::Format;
use crate::ids::{HopId, TimetableId};
use crate::scope::Scope;
use crate::{Frame, FrameKind};

/// What all the frames of an exchange have in common.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parties {
    pub hop: HopId,
    pub initiator: u32,
    pub responder: u32,
    /// The initiator's.
    pub cell: Option<u32>,
    pub timetable: TimetableId,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ppdu {
    pub vector: TxVector,
    pub cell: Option<u32>,
    pub transmitter: u32,
    /// A CTS-to-self, a CF-End and a beacon are for all who hear them.
    pub addressee: Option<u32>,
    /// The station that began its exchange.
    pub initiator: u32,
    pub hop: HopId,
    pub timetable: TimetableId,
    pub kind: FrameKind,
    pub format: Format,
    pub start: Instant,
    pub end: Instant,
    /// What it reserves for those who overhear it.
    pub nav: Nav,
    /// Its subframes. Any frame but an A-MPDU has one.
    pub mpdus: u32,
    /// Whether the link's frame error rate spoils all of it at its addressee.
    pub is_spoilt: bool,
}

impl Ppdu {
    /// A frame of the initiator's.
    pub fn new<S: Scope>(frame: &Frame, parties: Parties, start: Instant) -> Self {
        let end = start + frame.airtime;
        Self {
            vector: frame.vector,
            cell: parties.cell,
            transmitter: parties.initiator,
            addressee: frame.kind.has_addressee::<S>().then_some(parties.responder),
            initiator: parties.initiator,
            hop: parties.hop,
            timetable: parties.timetable,
            kind: frame.kind,
            format: frame.format,
            start,
            end,
            nav: Nav::new(end + frame.sure_duration, end + frame.duration),
            mpdus: 1,
            is_spoilt: false,
        }
    }

    pub fn response<S: Scope>(frame: &Frame, parties: Parties, start: Instant) -> Self {
        Self {
            transmitter: parties.responder,
            addressee: Some(parties.initiator),
            ..Self::new::<S>(frame, parties, start)
        }
    }

    pub fn span(&self) -> Range<Instant> {
        self.start..self.end
    }

    /// The preamble and PHY header, after which a receiver reports it to its MAC.
    pub fn header(&self) -> Duration {
        self.vector.mode().start_delay()
    }

    pub fn header_end(&self) -> Instant {
        self.start + self.header()
    }

    pub fn is_for(&self, station: usize) -> bool {
        self.addressee == Some(station as u32)
    }

    /// The NAV of a station that overhears it (10.3.2.4).
    pub fn update<S: Scope>(&self, nav: Nav) -> Nav {
        if S::UNADDRESSED_FRAMES && self.kind == FrameKind::CfEnd {
            Nav::CLEAR
        } else {
            nav.extended(self.nav)
        }
    }
}
