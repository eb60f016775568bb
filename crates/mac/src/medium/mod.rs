//! What signals do to the stations that hear them. There are two models of that: [`ranges`], in
//! which a frame meets each other signal alone, and [`sinr`], in which their powers add up.

mod access;
mod context;
mod ppdu;
pub(crate) mod ranges;
pub(crate) mod sinr;

use dcf_phy::{Instant, Width};

pub(crate) use access::{BEACON_RANK, ChannelAccess, State};
pub(crate) use context::{Aggregate, Context, Verdict};
pub(crate) use ppdu::{Parties, Ppdu};

use crate::ids::HopId;
use crate::scope::Scope;
use crate::timers::Phase;

/// A model of the air. Each station's timer has the number of the station, and the medium's own
/// follow those of the stations that contend.
pub(crate) trait Medium {
    /// What the medium has worked out ahead about one hop.
    type Path: std::fmt::Debug + Clone;

    /// Whether it has [`exchange`](Self::exchange).
    const SENDS_WHOLE_EXCHANGES: bool = false;

    /// Whether a PPDU's width matters to who hears it.
    const HAS_CHANNELS: bool = false;

    /// That of a hop, or of a station's [beacons](crate::layout::Layout::beacon_hop).
    fn path(&self, hop: HopId) -> Self::Path;

    /// How many timers it has of its own.
    fn timers(&self) -> usize;

    /// About how many timers, its own and those of the contending `stations`, are set at a time.
    fn running_timers(&self, stations: usize) -> usize;

    fn access(&self, station: usize) -> &ChannelAccess;

    fn access_mut(&mut self, station: usize) -> &mut ChannelAccess;

    /// Brings up to date a station that has been neither sending nor due to.
    fn single_out<S: Scope>(&mut self, _station: usize, _context: &mut Context) {}

    /// Whether the station neither senses a signal, nor sends, nor has its NAV running.
    fn is_idle(&self, station: usize, now: Instant) -> bool;

    /// The widest part of the station's channel, up to the `widest`, whose secondary channels have
    /// been idle for long enough.
    fn idle_width(&self, _station: usize, widest: Width, _now: Instant) -> Width {
        widest
    }

    /// Whether a PPDU of `width` that the station starts `now` is bound by spatial reuse's limit.
    fn has_power_limit(&self, _station: usize, _width: Width, _now: Instant) -> bool {
        false
    }

    fn end_power_limit(&mut self, _station: usize) {}

    /// Likewise, but only if all that the station has ignored is over.
    fn lapse_power_limit(&mut self, _station: usize, _now: Instant) {}

    /// When the station's AIFS starts, if no other signal does. [`NEVER`](crate::NEVER) if that is
    /// not known yet; the medium then resumes its backoff once it is.
    fn clear_from(&self, station: usize) -> Instant;

    /// The station's AIFS starts no sooner than `now`, as if the medium had been busy until then.
    fn restart_aifs(&mut self, station: usize, now: Instant);

    /// Extends the station's NAV.
    fn reserve(&mut self, station: usize, until: Instant);

    /// The initiator of an exchange starts a frame.
    fn send<S: Scope>(&mut self, path: &Self::Path, ppdu: &Ppdu, context: &mut Context);

    /// The addressee starts a response, in the middle of whatever it was doing.
    fn respond<S: Scope>(&mut self, path: &Self::Path, ppdu: &Ppdu, context: &mut Context);

    /// The initiator starts its `data` frame, and nothing will disturb that or the response, which
    /// lasts until `end`.
    fn exchange<S: Scope>(
        &mut self,
        _path: &Self::Path,
        _data: &Ppdu,
        _end: Instant,
        _context: &mut Context,
    ) {
    }

    /// What became of the initiator's frame, once it has ended.
    fn verdict<S: Scope>(&self, path: &Self::Path, initiator: usize, context: &Context) -> Verdict;

    /// The initiator's RTS has arrived, and goes unanswered because of the addressee's NAV.
    fn note_refusal(&mut self, _initiator: usize) {}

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
