//! One station's receiver: what it has locked onto, and what follows from that frame.
//!
//! A PHY header has no event. It is drawn when its outcome is first needed, which gives the same
//! result because the draws are [`Lots`].

use std::hint::select_unpredictable;

use dcf_phy::{Duration, Instant, Width};

use super::chunks::Chunks;
use super::coupling::{Coding, Sensitivity};
use crate::dice::Lots;
use crate::frame::Format;
use crate::medium::{ChannelAccess, Context, Signal, State, Verdict};
use crate::nav::Nav;
use crate::network::Role;
use crate::profile::Rules;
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
    pub talker: u32,
    pub header_end: Instant,
    power: i64,
    /// Whether the payload has any chance, and it matters whether it arrives.
    reads_payload: bool,
    chunks: Chunks,
    /// The worst noise and interference during the header, and during all of the frame.
    header_peak: i64,
    peak: i64,
    /// How many frames hold the medium for it: its own, and those that it has locked onto since.
    pub holds: i32,
    /// The start of its last frame.
    pub sent_at: Instant,
    is_busy: bool,
    idle_since: Instant,
    pub nav: Nav,
    eifs_from: Instant,
    eifs_delay: Duration,
    noise: i64,
    lots: Lots,
    pub format: Format,
    width: Width,
    pub overhears: bool,
    pub access: ChannelAccess,
}

impl Receiver {
    pub fn new(role: &Role, sensitivity: &Sensitivity, lots: Lots) -> Self {
        Self {
            free_from: LONG_AGO,
            stage: Stage::Unlocked,
            talker: 0,
            header_end: LONG_AGO,
            power: 0,
            reads_payload: false,
            chunks: Chunks::default(),
            header_peak: 0,
            peak: 0,
            holds: 0,
            sent_at: LONG_AGO,
            is_busy: false,
            idle_since: Instant::ZERO,
            nav: Nav::CLEAR,
            eifs_from: LONG_AGO,
            eifs_delay: role.eifs_delay,
            noise: sensitivity.noise,
            lots,
            format: role.format,
            width: sensitivity.width,
            overhears: role.overhears(),
            access: ChannelAccess::new(role.contenders),
        }
    }

    #[inline(always)]
    pub fn is_idle(&self, now: Instant) -> bool {
        !self.is_busy && self.nav.end() <= now
    }

    #[inline(always)]
    pub fn clear_from(&self) -> Instant {
        if self.is_busy {
            return NEVER;
        }
        self.idle_since
            .max(self.nav.end())
            .max(self.eifs_from + self.eifs_delay)
    }

    #[inline(always)]
    pub fn end_wait(&mut self, now: Instant) {
        self.idle_since = now;
    }

    #[inline(always)]
    pub fn turn_busy<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        self.is_busy = true;
        self.access.defer::<S>(station, now, None, context);
    }

    #[inline(always)]
    pub fn turn_idle<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        self.is_busy = false;
        self.idle_since = now;
        self.access
            .defer::<S>(station, LONG_AGO, Some(self.clear_from()), context);
    }

    /// The station starts a frame, which discards its lock and any EIFS.
    #[inline(always)]
    pub fn send(&mut self, signal: &Signal) {
        self.stage = Stage::Unlocked;
        self.sent_at = signal.start;
        self.free_from = signal.end;
        self.holds = 1;
        self.eifs_from = LONG_AGO;
    }

    /// Locks onto a frame of this `power`, in this `sum` of all signals. Returns the sum up to
    /// which it loses no bit that matters.
    #[inline(always)]
    pub fn lock<S: Scope>(
        &mut self,
        signal: &Signal,
        coding: &Coding,
        power: i64,
        sum: i64,
        addressed: bool,
    ) -> i64 {
        let disturbance = self.noise + sum - power;
        self.stage = Stage::Header;
        self.talker = signal.talker;
        self.header_end = signal.header_end();
        self.power = power;
        self.free_from = signal.end;
        let is_understood = !S::QOS || (signal.format <= self.format && coding.width <= self.width);
        let has_a_chance = self.noise <= coding.hopeless.of(power);
        let is_wanted = select_unpredictable(addressed, !signal.is_spoilt, self.overhears);
        self.reads_payload = is_understood & has_a_chance & is_wanted;

        self.chunks.begin(signal.start, disturbance);
        self.header_peak = disturbance;
        self.peak = disturbance;
        let tolerance = coding.tolerances[usize::from(self.reads_payload)];
        power + tolerance.of(power) - self.noise
    }

    /// The `sum` of all signals has changed. Returns whether such changes still matter.
    #[inline(always)]
    pub fn note_sum(&mut self, sum: i64, now: Instant) -> bool {
        let disturbance = self.noise + sum - self.power;
        let is_in_header = now < self.header_end;
        self.chunks.cut(now, disturbance);
        self.peak = self.peak.max(disturbance);
        self.header_peak = select_unpredictable(is_in_header, self.peak, self.header_peak);
        self.reads_payload | is_in_header
    }

    /// Draws the header of the locked frame, which has ended. A failed one frees the receiver.
    #[inline(always)]
    pub fn draw_header(&mut self, signal: &Signal, coding: &Coding, rules: &Rules) {
        let span = signal.start + coding.header_start..self.header_end;
        let draw = || self.lots.draw(signal.start, HEADER_DRAW);
        if self.header_peak <= coding.tolerances[0].of(self.power)
            || self
                .chunks
                .reader(self.power, &coding.header)
                .survives(span, draw)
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
            self.eifs_from = self.eifs_from.max(signal.end);
        }
    }

    /// The locked frame, whose header has passed, ends.
    #[inline(always)]
    pub fn finish<S: Scope>(
        &mut self,
        station: usize,
        signal: &Signal,
        coding: &Coding,
        context: &mut Context,
    ) {
        self.stage = Stage::Unlocked;
        let addressed = signal.is_for::<S>(station);
        let is_good = self.reads_payload
            && (self.peak <= coding.tolerances[1].of(self.power)
                || self.draw_payload::<S>(signal, coding, addressed, context));
        if !is_good {
            self.eifs_from = self.eifs_from.max(signal.end);
        } else {
            self.eifs_from = LONG_AGO;
            if addressed {
                context.verdicts[signal.initiator as usize] =
                    Verdict::received(self.nav, signal.end);
            } else {
                self.nav = signal.update::<S>(self.nav);
            }
        }
        if let State::Waiting { .. } = self.access.state {
            context.timers.set(station, signal.end, Phase::End);
        }
    }

    /// Whether any subframe survives. Only for the addressee does it matter which.
    #[inline(always)]
    fn draw_payload<S: Scope>(
        &self,
        signal: &Signal,
        coding: &Coding,
        addressed: bool,
        context: &mut Context,
    ) -> bool {
        let mut reader = self.chunks.reader(self.power, &coding.payload);
        let mut survives = |index: u32, span| {
            reader.survives(span, || {
                self.lots.draw(signal.start, HEADER_DRAW + 1 + index)
            })
        };
        if !S::QOS || signal.mpdus == 1 {
            return survives(0, self.header_end..signal.end);
        }
        let table = &context.timetables[signal.timetable as usize];
        let start_of = |index| {
            if index < signal.mpdus {
                signal.start + table.subframe_start(index)
            } else {
                signal.end
            }
        };
        let mut arrives = |index| survives(index, start_of(index)..start_of(index + 1));
        if !addressed {
            return (0..signal.mpdus).any(arrives);
        }
        let lost = &mut context.aggregates[signal.initiator as usize].lost;
        (0..signal.mpdus)
            .filter(|&index| !arrives(index))
            .for_each(|index| lost.insert(index));
        lost.len() < signal.mpdus
    }
}
