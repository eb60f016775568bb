//! One station's receiver: what it has locked onto, and what follows from that frame.
//!
//! A PHY header has no event. It is drawn when its outcome is first needed, which gives the same
//! result because the draws are [`KeyedDraws`].

use std::hint::select_unpredictable;
use std::ops::Range;

use dcf_phy::{Duration, Instant, Width};

use super::coding::Coding;
use super::footprint::{Candidate, Fit};
use super::reuse::{Reuse, txop_field};
use super::track::{Reader, Track};
use crate::edca::nav::Nav;
use crate::frame::Format;
use crate::layout::Role;
use crate::medium::{ChannelAccess, Context, Ppdu, State, Verdict};
use crate::profile::Rules;
use crate::random::KeyedDraws;
use crate::scope::Scope;
use crate::timers::Phase;
use crate::{LONG_AGO, NEVER};

/// Which of a frame's draws is its header's. Its subframes follow.
const HEADER_DRAW: u32 = 0;

/// How far a station has got with a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Unlocked,
    /// The header has not been drawn yet.
    Header,
    Payload,
}

#[derive(Debug, Clone)]
pub(super) struct Receiver {
    /// Only a frame that starts from now on can be locked onto: the end of the station's own
    /// frame, of the locked frame, or of a header that failed.
    pub free_from: Instant,
    pub stage: Stage,
    /// Whose frame it is.
    pub transmitter: u32,
    pub header_end: Instant,
    /// How its payload lies in the station's channel.
    fit: Fit,
    /// Whether the payload has any chance, and it matters whether it arrives.
    reads_payload: bool,
    /// The frame in the primary 20 MHz.
    primary: Track,
    /// The worst noise and interference during the header.
    header_peak: i64,
    /// How many frames hold the medium for it: its own, and those that it has locked onto since.
    pub holds: i32,
    /// The start of its last frame.
    pub sent_at: Instant,
    is_busy: bool,
    idle_since: Instant,
    pub nav: Nav,
    /// The transmitter and initiator of the frame that last changed the NAV.
    pub nav_set_by: [u32; 2],
    eifs_from: Instant,
    eifs_delay: Duration,
    /// In 20 MHz.
    noise: i64,
    draws: KeyedDraws,
    pub format: Format,
    pub overhears: bool,
    pub access: ChannelAccess,
    /// For a payload that is [`Fit::Uneven`], its lane, and the frame over its whole width.
    lane: usize,
    whole: Track,
    pub reuse: Option<Box<Reuse>>,
    /// Whether the locked frame has another colour than the station.
    is_foreign: bool,
}

/// When the subframe with this `index` is on the air.
pub(super) fn subframe(ppdu: &Ppdu, starts: &[Duration], index: u32) -> Range<Instant> {
    let start_of = |index| match index {
        0 => ppdu.header_end(),
        _ if index < ppdu.mpdus => ppdu.start + starts[index as usize],
        _ => ppdu.end,
    };
    start_of(index)..start_of(index + 1)
}

impl Receiver {
    pub fn new(role: &Role, noise: i64, draws: KeyedDraws) -> Self {
        Self {
            free_from: LONG_AGO,
            stage: Stage::Unlocked,
            transmitter: 0,
            header_end: LONG_AGO,
            fit: Fit::Even,
            reads_payload: false,
            primary: Track::default(),
            header_peak: 0,
            holds: 0,
            sent_at: LONG_AGO,
            is_busy: false,
            idle_since: Instant::ZERO,
            nav: Nav::CLEAR,
            nav_set_by: [0; 2],
            eifs_from: LONG_AGO,
            eifs_delay: role.eifs_delay,
            noise,
            draws,
            format: role.format,
            overhears: role.overhears(),
            access: ChannelAccess::new(role),
            lane: 0,
            whole: Track::default(),
            reuse: Reuse::of(role),
            is_foreign: false,
        }
    }

    pub fn is_idle(&self, now: Instant) -> bool {
        !self.is_busy && self.nav.end() <= now
    }

    pub fn clear_from(&self) -> Instant {
        if self.is_busy {
            return NEVER;
        }
        self.idle_since
            .max(self.nav.end())
            .max(self.eifs_from + self.eifs_delay)
    }

    pub fn restart_aifs(&mut self, now: Instant) {
        self.idle_since = now;
    }

    pub fn turn_busy<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        self.is_busy = true;
        self.access.defer::<S>(station, now, None, context);
    }

    pub fn turn_idle<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        self.is_busy = false;
        self.idle_since = now;
        self.access
            .defer::<S>(station, LONG_AGO, Some(self.clear_from()), context);
    }

    /// The station starts a frame, which discards its lock and any EIFS.
    pub fn send(&mut self, ppdu: &Ppdu) {
        self.stage = Stage::Unlocked;
        self.sent_at = ppdu.start;
        self.free_from = ppdu.end;
        self.holds = 1;
        self.eifs_from = LONG_AGO;
    }

    /// Locks onto a frame, with this `sum` of all signals in the primary 20 MHz. Returns the sum
    /// there up to which it loses no bit that matters.
    pub fn lock<S: Scope>(
        &mut self,
        ppdu: &Ppdu,
        coding: &Coding,
        candidate: &Candidate,
        sum: i64,
    ) -> i64 {
        self.stage = Stage::Header;
        self.transmitter = ppdu.transmitter;
        self.header_end = ppdu.header_end();
        self.free_from = ppdu.end;
        self.fit = match candidate.fit {
            _ if !S::BONDING => Fit::Even,
            // Each 20 MHz of a duplicate holds the whole frame, so the primary's copy will do.
            Fit::TooWide if ppdu.vector.mode().width() == Width::Mhz20 => Fit::Even,
            fit => fit,
        };
        let knows_format = self.format.decodes::<S>(ppdu.format);
        let is_foreign = |reuse: &Reuse| knows_format && reuse.is_foreign(ppdu.vector.bss_color());
        self.is_foreign = S::COLORS && self.reuse.as_deref().is_some_and(is_foreign);
        let is_understood = knows_format && self.fit != Fit::TooWide && !self.is_foreign;
        let has_a_chance = self.noise <= coding.hopeless.of(candidate.power);
        let addressed = ppdu.is_for(candidate.station as usize);
        let is_wanted = select_unpredictable(addressed, !ppdu.is_spoilt, self.overhears);
        self.reads_payload = is_understood & has_a_chance & is_wanted;

        self.primary
            .begin(ppdu.start, candidate.power, self.noise, sum);
        self.header_peak = self.primary.peak;
        let reads = self.reads_payload_as(Fit::Even);
        self.primary.level(select_unpredictable(
            reads,
            coding.tolerance,
            coding.header_tolerance,
        ))
    }

    pub fn is_locked_onto(&self, ppdu: &Ppdu) -> bool {
        self.stage != Stage::Unlocked
            && self.transmitter == ppdu.transmitter
            && self.header_end == ppdu.header_end()
    }

    /// That of the locked frame, in the primary 20 MHz.
    pub fn power(&self) -> i64 {
        self.primary.power
    }

    /// Whether it will let go of the frame that it has just locked onto, if it can read its colour.
    pub fn will_ignore<S: Scope>(&self) -> bool {
        let is_weak = |reuse: &Reuse| reuse.is_below_level(self.power());
        S::COLORS && self.is_foreign && self.reuse.as_deref().is_some_and(is_weak)
    }

    /// Whether it is still locked onto `ppdu` when that has its colour in, which is `now`.
    pub fn reads_color(&self, ppdu: &Ppdu, coding: &Coding, now: Instant) -> bool {
        self.is_locked_onto(ppdu)
            && self.survives_until(now.min(self.header_end), &self.primary, ppdu, coding)
    }

    pub fn reads_payload_as(&self, fit: Fit) -> bool {
        self.reads_payload & (self.fit == fit)
    }

    /// Follows the frame that it has just locked onto in a `lane` too, whose sum is `sum`. Returns
    /// the sum there up to which it loses no bit.
    pub fn follow_whole(
        &mut self,
        ppdu: &Ppdu,
        coding: &Coding,
        candidate: &Candidate,
        (lane, sum): (usize, i64),
    ) -> i64 {
        let subchannels = i64::from(ppdu.vector.width().subchannels());
        let [power, noise] = [candidate.power, self.noise].map(|each| each * subchannels);
        self.lane = lane;
        self.whole.begin(ppdu.start, power, noise, sum);
        self.whole.level(coding.tolerance)
    }

    /// The `sum` in the primary 20 MHz has changed. Returns whether such changes still matter.
    pub fn note_sum(&mut self, sum: i64, now: Instant) -> bool {
        let is_in_header = now < self.header_end;
        self.primary.cut(now, sum);
        self.header_peak = select_unpredictable(is_in_header, self.primary.peak, self.header_peak);
        self.reads_payload_as(Fit::Even) | is_in_header
    }

    /// Likewise in one of its lanes.
    pub fn note_sum_in_lane(&mut self, lane: usize, sum: i64, now: Instant) -> bool {
        let matters = self.stage != Stage::Unlocked
            && self.reads_payload_as(Fit::Uneven)
            && self.lane == lane;
        if matters {
            self.whole.cut(now, sum);
        }
        matters
    }

    pub fn header_survives(&self, track: &Track, ppdu: &Ppdu, coding: &Coding) -> bool {
        self.survives_until(ppdu.header_end(), track, ppdu, coding)
    }

    /// With one draw for all of a header, its first part survives whenever the whole does.
    fn survives_until(&self, end: Instant, track: &Track, ppdu: &Ppdu, coding: &Coding) -> bool {
        let span = ppdu.start + coding.header_start..end;
        let draw = || self.draws.draw(ppdu.start, HEADER_DRAW);
        track.reader(&coding.header).survives(span, draw)
    }

    /// Subframes must come in order.
    pub fn subframe_survives(
        &self,
        reader: &mut Reader,
        ppdu: &Ppdu,
        starts: &[Duration],
        index: u32,
    ) -> bool {
        let draw = || self.draws.draw(ppdu.start, HEADER_DRAW + 1 + index);
        reader.survives(subframe(ppdu, starts, index), draw)
    }

    /// Draws the header of the locked frame, which has ended. A failed one frees the receiver.
    pub fn draw_header(&mut self, ppdu: &Ppdu, coding: &Coding, rules: &Rules) {
        if self
            .primary
            .is_within(self.header_peak, coding.header_tolerance)
            || self.header_survives(&self.primary, ppdu, coding)
        {
            self.stage = Stage::Payload;
            // A NAV that is reset at this very instant is gone before the header is drawn.
            if self.header_end < self.nav.end() {
                self.nav = self.nav.confirmed(self.header_end);
            }
            return;
        }
        self.stage = Stage::Unlocked;
        self.free_from = self.header_end;
        if rules.eifs_after_failed_header {
            self.eifs_from = self.eifs_from.max(ppdu.end);
        }
    }

    /// The locked frame, whose header has passed, ends. Its cell has this `color`.
    pub fn finish<S: Scope>(
        &mut self,
        station: usize,
        (ppdu, color): (&Ppdu, u8),
        coding: &Coding,
        context: &mut Context,
    ) {
        self.stage = Stage::Unlocked;
        let addressed = ppdu.is_for(station);
        if self.reads_payload && self.draw_payload::<S>(ppdu, coding, addressed, context) {
            self.eifs_from = LONG_AGO;
            if addressed {
                context.verdicts[ppdu.initiator as usize] = Verdict::received(self.nav, ppdu.end);
            } else if !self.ignores_reservation::<S>(ppdu, color, &context.rules) {
                self.obey::<S>(ppdu);
            }
        } else if S::COLORS && self.is_foreign {
            if context.rules.obeys_txop_field {
                self.obey::<S>(&Ppdu {
                    nav: txop_field(ppdu),
                    ..*ppdu
                });
            }
        } else if self.fit != Fit::TooWide {
            // A frame that is too wide is given up at its header, and is no error.
            self.eifs_from = self.eifs_from.max(ppdu.end);
        }
        if let State::Waiting { .. } = self.access.state {
            context.timers.set(station, ppdu.end, Phase::End);
        }
    }

    fn ignores_reservation<S: Scope>(&mut self, ppdu: &Ppdu, color: u8, rules: &Rules) -> bool {
        let power = self.power();
        let reuse = self.reuse.as_deref_mut().filter(|_| S::COLORS);
        reuse.is_some_and(|reuse| reuse.ignores_reservation(ppdu, color, power, rules))
    }

    fn obey<S: Scope>(&mut self, ppdu: &Ppdu) {
        self.nav = ppdu.update::<S>(self.nav);
        if self.nav == ppdu.nav {
            self.nav_set_by = [ppdu.transmitter, ppdu.initiator];
        }
    }

    /// Whether any subframe survives. Only for the addressee does it matter which.
    fn draw_payload<S: Scope>(
        &self,
        ppdu: &Ppdu,
        coding: &Coding,
        addressed: bool,
        context: &mut Context,
    ) -> bool {
        let track = match self.fit {
            Fit::Uneven => &self.whole,
            Fit::Even | Fit::TooWide => &self.primary,
        };
        if track.is_within(track.peak, coding.tolerance) {
            return true;
        }
        let starts = context.subframe_starts(ppdu);
        let mut reader = track.reader(&coding.payload);
        let mut arrives = |index| self.subframe_survives(&mut reader, ppdu, starts, index);
        if !(S::BLOCK_ACK && addressed && ppdu.mpdus > 1) {
            return (0..ppdu.mpdus).any(arrives);
        }
        let mut lost = context.aggregates[ppdu.initiator as usize].lost;
        (0..ppdu.mpdus)
            .filter(|&index| !arrives(index))
            .for_each(|index| lost.insert(index));
        context.aggregates[ppdu.initiator as usize].lost = lost;
        lost.len() < ppdu.mpdus
    }
}
