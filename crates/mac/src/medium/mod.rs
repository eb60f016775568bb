//! What signals do to the stations that hear them. There are two models of that: [`ranges`], in
//! which a frame meets each other signal alone, and [`sinr`], in which their powers add up.

mod access;
pub(crate) mod ranges;
pub(crate) mod sinr;

use std::ops::Range;
use std::sync::Arc;

use dcf_phy::{Duration, Instant};

pub(crate) use access::{ChannelAccess, State};

use crate::frame::Format;
use crate::nav::Nav;
use crate::profile::Rules;
use crate::scope::Scope;
use crate::subframes::Subframes;
use crate::timers::{Phase, Timers};
use crate::timetable::Timetable;
use crate::{Frame, FrameKind};

/// A frame on the air.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Signal {
    pub start: Instant,
    pub end: Instant,
    /// How long after the start a receiver reports it to its MAC: the PHY header, in nanoseconds.
    pub header_nanos: u32,
    /// What it reserves for those who overhear it.
    pub nav: Nav,
    pub kind: FrameKind,
    pub format: Format,
    pub talker: u32,
    /// The other station of its exchange.
    pub peer: u32,
    /// Whichever of the two began the exchange.
    pub initiator: u32,
    pub timetable: u32,
    /// Its subframes. Any frame but an A-MPDU has one.
    pub mpdus: u32,
    /// Whether noise spoils all of it at its addressee.
    pub is_spoilt: bool,
}

/// Who exchanges a frame, and by which timetable.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parties {
    pub initiator: u32,
    pub addressee: u32,
    pub timetable: u32,
}

impl Signal {
    #[inline(always)]
    pub fn new(frame: &Frame, parties: Parties, is_response: bool, start: Instant) -> Self {
        let end = start + frame.airtime;
        let Parties {
            initiator,
            addressee,
            timetable,
        } = parties;
        Self {
            start,
            end,
            header_nanos: frame.mode.start_delay().nanos() as u32,
            nav: Nav::new(end + frame.sure_duration, end + frame.duration),
            kind: frame.kind,
            format: frame.format,
            talker: if is_response { addressee } else { initiator },
            peer: if is_response { initiator } else { addressee },
            initiator,
            timetable,
            mpdus: 1,
            is_spoilt: false,
        }
    }

    #[inline(always)]
    pub fn span(&self) -> Range<Instant> {
        self.start..self.end
    }

    #[inline(always)]
    pub fn header_end(&self) -> Instant {
        self.start + Duration::from_nanos(self.header_nanos.into())
    }

    #[inline(always)]
    pub fn is_for<S: Scope>(&self, station: usize) -> bool {
        station == self.peer as usize && (!S::QOS || self.kind.is_addressed())
    }

    /// The NAV of a station that overhears this frame (10.3.2.4).
    #[inline(always)]
    pub fn update<S: Scope>(&self, nav: Nav) -> Nav {
        if S::QOS && self.kind == FrameKind::CfEnd {
            Nav::CLEAR
        } else {
            nav.extended(self.nav)
        }
    }
}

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
    #[inline(always)]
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
    pub timetable: u32,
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

/// A model of the air. Each station's timer has the number of the station, and the medium's own
/// follow those of the stations that contend.
pub(crate) trait Medium {
    /// What the medium has worked out ahead about one hop.
    type Path: std::fmt::Debug + Clone;

    /// Whether it has [`exchange`](Self::exchange).
    const SENDS_WHOLE_EXCHANGES: bool = false;

    fn path(&self, hop: usize) -> Self::Path;

    /// How many timers it has of its own.
    fn timers(&self) -> usize;

    /// About how many timers, its own and those of the `senders`, are set at a time.
    fn running_timers(&self, senders: usize) -> usize;

    fn access(&self, station: usize) -> &ChannelAccess;

    fn access_mut(&mut self, station: usize) -> &mut ChannelAccess;

    /// Brings up to date a station that has been neither sending nor due to.
    fn single_out<S: Scope>(&mut self, _station: usize, _context: &mut Context) {}

    /// Whether the station neither senses a signal, nor sends, nor has its NAV running.
    fn is_idle(&self, station: usize, now: Instant) -> bool;

    /// When the station's AIFS starts, if no other signal does. [`NEVER`](crate::NEVER) if that is
    /// not known yet; the medium then resumes its backoff once it is.
    fn clear_from(&self, station: usize) -> Instant;

    /// The station's wait for a response ends at `now`, so its AIFS starts no sooner.
    fn end_wait(&mut self, station: usize, now: Instant);

    /// Extends the station's NAV.
    fn reserve(&mut self, station: usize, until: Instant);

    /// The initiator of an exchange starts a frame.
    fn send<S: Scope>(&mut self, path: &Self::Path, signal: &Signal, context: &mut Context);

    /// The addressee starts a response, in the middle of whatever it was doing.
    fn respond<S: Scope>(&mut self, path: &Self::Path, signal: &Signal, context: &mut Context);

    /// The initiator starts its `data` frame, and nothing will disturb that or the response, which
    /// lasts until `end`.
    fn exchange<S: Scope>(
        &mut self,
        _path: &Self::Path,
        _data: &Signal,
        _end: Instant,
        _context: &mut Context,
    ) {
    }

    /// What became of the initiator's frame, once it has ended.
    fn verdict<S: Scope>(&self, path: &Self::Path, initiator: usize, context: &Context) -> Verdict;

    /// Whether the response that has just started is sure to arrive.
    fn is_sure_to_arrive(&self, _path: &Self::Path, _initiator: usize, _context: &Context) -> bool {
        false
    }

    /// Sets the station's timer for the end of its wait for a response.
    fn await_response(
        &mut self,
        station: usize,
        timeout: Instant,
        now: Instant,
        context: &mut Context,
    );

    /// That timer has expired. Returns whether it has been set anew, for the end of a frame.
    fn prolongs_wait(&mut self, _station: usize, _now: Instant, _context: &mut Context) -> bool {
        false
    }

    /// One of the medium's own timers, numbered from 0, has expired. Returns a station whose
    /// timer it stood for, if there is one.
    fn expire<S: Scope>(
        &mut self,
        timer: usize,
        now: Instant,
        phase: Phase,
        context: &mut Context,
    ) -> Option<usize>;

    /// Hints that `station` is about to send along `path`. Each pass may read what the one before
    /// has fetched.
    fn prefetch(
        &self,
        _pass: crate::prefetch::Pass,
        _station: usize,
        _path: &Self::Path,
        _context: &Context,
    ) {
    }
}
