//! Where a station is in its access to the medium, and how its backoffs follow carrier sense.

use dcf_phy::{Duration, Instant};

use super::Context;
use crate::edca::backoff::Countdown;
use crate::layout::Role;
use crate::scope::Scope;
use crate::timers::Phase;
use crate::{LONG_AGO, NEVER, PauseAfter};

/// The place of a station's beacons among its contenders, after its access categories.
pub(crate) const BEACON_RANK: u8 = 4;
const RANKS: usize = BEACON_RANK as usize + 1;

/// What only a station with several contenders, or with a pause, keeps.
#[derive(Debug, Clone)]
struct Several {
    /// By rank.
    backoffs: [Option<Countdown>; RANKS],
    pause: Duration,
    pause_after: PauseAfter,
    /// No AIFS starts before this.
    paused_until: Instant,
}

/// What a station is doing, and so what its timer means.
#[derive(Debug, Clone, Copy)]
pub(crate) enum State {
    /// Its one contender has no backoff running and nothing to send.
    Idle,
    /// Its one contender's backoff is running or frozen. The timer is its end.
    Contending(Countdown),
    /// It has several contenders, and none has the medium. The timer is the first backoff's end.
    ContendingSeveral,
    /// An RTS or data frame is on the air or just over. The timer is SIFS after its end, when the
    /// addressee may respond.
    Sent,
    /// The timer is the end of the frame being received, or else the timeout.
    Waiting { timeout: Instant },
    /// A CTS has come or been sent. The timer is SIFS after its end.
    ClearedToSend,
    /// An exchange of a TXOP has succeeded. The timer is SIFS after its end.
    Holding,
    /// A later exchange of a TXOP has failed. The timer is PIFS after that, at `due`.
    Recovering { due: Instant },
    /// Likewise, but the medium has turned busy, so the TXOP ends at the timer.
    Yielding,
}

#[derive(Debug, Clone)]
pub(crate) struct ChannelAccess {
    pub state: State,
    several: Option<Box<Several>>,
}

impl ChannelAccess {
    pub fn new(role: &Role) -> Self {
        let several = role.has_several_contenders().then(|| {
            Box::new(Several {
                backoffs: [None; RANKS],
                pause: role.pause,
                pause_after: role.pause_after,
                paused_until: LONG_AGO,
            })
        });
        let state = if several.is_some() {
            State::ContendingSeveral
        } else {
            State::Idle
        };
        Self { state, several }
    }

    /// The backoff of the station's contender of this `rank`, if it has one.
    pub fn countdown<S: Scope>(&self, rank: u8) -> Option<Countdown> {
        match (&self.several, self.state) {
            (Some(several), _) if S::EDCA => several.backoffs[usize::from(rank)],
            (_, State::Contending(countdown)) => Some(countdown),
            _ => None,
        }
    }

    /// Gives the contender of this `rank` a backoff. While another has the medium, it waits.
    #[inline(always)]
    pub fn contend<S: Scope>(
        &mut self,
        station: usize,
        rank: u8,
        countdown: Countdown,
        context: &mut Context,
    ) {
        if S::EDCA
            && let Some(several) = &mut self.several
        {
            let is_free = matches!(self.state, State::ContendingSeveral);
            let start = if is_free { countdown.start } else { NEVER };
            several.backoffs[usize::from(rank)] = Some(Countdown { start, ..countdown });
            return self.set_timer_of_several(station, context);
        }
        self.state = State::Contending(countdown);
        set_timer(station, countdown.due(&context.rules), context);
    }

    /// An exchange of the station's own has ended, which carried this many `mpdus`.
    pub fn pause(&mut self, mpdus: u32, now: Instant) {
        if let Some(several) = &mut self.several
            && several.pause_after.includes(mpdus)
        {
            several.paused_until = now + several.pause;
        }
    }

    pub fn paused_until(&self) -> Instant {
        self.several
            .as_ref()
            .map_or(LONG_AGO, |several| several.paused_until)
    }

    /// The contender that had the medium lets go of it, so the others count on.
    pub fn release<S: Scope>(&mut self, clear_from: Instant, context: &Context) {
        if S::EDCA
            && let Some(several) = &mut self.several
        {
            self.state = State::ContendingSeveral;
            let clear_from = clear_from.max(several.paused_until);
            for countdown in several.backoffs.iter_mut().flatten() {
                countdown.resume::<S>(clear_from, &context.rules);
            }
        }
    }

    /// Ends the backoffs that are due, and says by rank which those were.
    pub fn take_due(&mut self, now: Instant, context: &Context) -> [bool; RANKS] {
        let Some(several) = &mut self.several else {
            return [false; RANKS];
        };
        let is_due = |countdown: &mut Countdown| countdown.due(&context.rules) == now;
        several
            .backoffs
            .each_mut()
            .map(|backoff| backoff.take_if(is_due).is_some())
    }

    /// One of several contenders has won, which freezes the others at once.
    pub fn engage<S: Scope>(&mut self, now: Instant, context: &Context) {
        self.state = State::Sent;
        for countdown in self
            .several
            .iter_mut()
            .flat_map(|several| several.backoffs.iter_mut().flatten())
        {
            countdown.freeze::<S>(now, &context.rules);
            countdown.start = NEVER;
        }
    }

    pub fn set_timer_of_several(&self, station: usize, context: &mut Context) {
        if let (Some(several), State::ContendingSeveral) = (&self.several, self.state) {
            let ends = several
                .backoffs
                .iter()
                .flatten()
                .map(|countdown| countdown.due(&context.rules));
            set_timer(station, ends.min().unwrap_or(NEVER), context);
        }
    }

    /// The station senses the medium busy at `sensed`, and clear again from `clear_from` if that
    /// is known. Where only the latter is news, `sensed` is long ago.
    #[inline(always)]
    pub fn defer<S: Scope>(
        &mut self,
        station: usize,
        sensed: Instant,
        clear_from: Option<Instant>,
        context: &mut Context,
    ) {
        if let State::Contending(countdown) = &mut self.state {
            if countdown.freeze::<S>(sensed, &context.rules) {
                countdown.resume::<S>(clear_from.unwrap_or(NEVER), &context.rules);
                match clear_from {
                    Some(_) => {
                        context
                            .timers
                            .set(station, countdown.due(&context.rules), Phase::Start)
                    }
                    None => context.timers.cancel(station),
                }
            }
        } else if S::EDCA {
            match self.state {
                State::ContendingSeveral => {
                    self.defer_several::<S>(station, sensed, clear_from.unwrap_or(NEVER), context)
                }
                State::Recovering { due } if sensed < due => self.state = State::Yielding,
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn defer_several<S: Scope>(
        &mut self,
        station: usize,
        sensed: Instant,
        clear_from: Instant,
        context: &mut Context,
    ) {
        let clear_from = clear_from.max(self.paused_until());
        // A beacon is off the slots' grid. If it goes all the same, no later slot counts.
        let beacon = self.countdown::<S>(BEACON_RANK);
        let sensed = beacon.map_or(sensed, |beacon| sensed.min(beacon.due(&context.rules)));
        for countdown in self
            .several
            .iter_mut()
            .flat_map(|several| several.backoffs.iter_mut().flatten())
        {
            if countdown.freeze::<S>(sensed, &context.rules) {
                countdown.resume::<S>(clear_from, &context.rules);
            }
        }
        self.set_timer_of_several(station, context);
    }
}

/// A backoff that is frozen for an unknown time has no timer.
fn set_timer(station: usize, due: Instant, context: &mut Context) {
    if due < NEVER {
        context.timers.set(station, due, Phase::Start);
    } else {
        context.timers.cancel(station);
    }
}
