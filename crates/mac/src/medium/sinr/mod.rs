//! The medium in dBm: powers add up, a receiver locks onto one frame, and that frame's bits are
//! lost as its SINR says.
//!
//! A signal has two events, when it is sensed and when it ends. Its start has none: it joins the
//! sums at the next event after it, as of its own instant. That puts it after all else that
//! happens at that instant, in whatever order.

mod chunks;
mod coupling;
mod margins;
mod receiver;
mod signals;

use std::collections::VecDeque;
use std::sync::Arc;

use dcf_phy::Instant;

pub(crate) use self::coupling::Coupling;
use self::margins::{Margins, UNREACHED};
use self::receiver::{Receiver, Stage};
pub(crate) use self::signals::Signals;
use super::{ChannelAccess, Context, Medium, Signal, Verdict};
use crate::dice::Purpose;
use crate::nav::Nav;
use crate::network::Layout;
use crate::scope::Scope;
use crate::timers::Phase;

#[derive(Debug, Clone)]
pub(crate) struct Sinr {
    coupling: Arc<Coupling>,
    air: Air,
}

/// All that changes.
#[derive(Debug, Clone)]
struct Air {
    receivers: Vec<Receiver>,
    /// How many stations contend. They come first, and only they sense the medium.
    senders: usize,
    /// How far the sum of all signals is below each receiver's [level](Receiver::level).
    clean: Margins,
    /// How far the sum of the sensed signals is below each sender's energy threshold.
    quiet: Margins,
    /// By talker, its last signal.
    signals: Vec<Option<Signal>>,
    /// By talker, the stations that have locked onto that.
    locked: Vec<Vec<u32>>,
    /// The starts and talkers of the signals that are not in the sums yet.
    starting: VecDeque<(Instant, u32)>,
}

impl Sinr {
    pub fn new(layout: &Layout, coupling: &Arc<Coupling>, seed: u64, replication: u64) -> Self {
        let stations = layout.roles.len();
        let senders = layout.senders();
        let receiver = |station: usize| {
            let lots = layout
                .identity(layout.ids[station], seed, replication)
                .lots(Purpose::Reception);
            Receiver::new(
                &layout.roles[station],
                &coupling.sensitivities[station],
                lots,
            )
        };
        let thresholds = coupling.sensitivities[..senders]
            .iter()
            .map(|sensitivity| sensitivity.energy - 1);
        let air = Air {
            receivers: (0..stations).map(receiver).collect(),
            senders,
            clean: Margins::new(&vec![UNREACHED; stations]),
            quiet: Margins::new(&thresholds.collect::<Vec<_>>()),
            signals: vec![None; stations],
            locked: vec![Vec::new(); stations],
            starting: VecDeque::new(),
        };
        Self {
            coupling: Arc::clone(coupling),
            air,
        }
    }
}

impl Air {
    #[inline(always)]
    fn sum(&self, station: usize) -> i64 {
        self.receivers[station].level - self.clean.of(station)
    }

    #[inline(always)]
    fn set_level(&mut self, station: usize, level: i64) {
        self.clean.set(station, level - self.sum(station));
        self.receivers[station].level = level;
    }

    /// The sum at a locked station has changed, and was or is above its level.
    #[inline(always)]
    fn disturb(&mut self, station: usize, now: Instant) {
        let sum = self.sum(station);
        if !self.receivers[station].note_sum(sum, now) {
            self.set_level(station, UNREACHED);
        }
    }

    /// Adds the signals that started before `now` to the sums.
    #[inline(always)]
    fn catch_up(&mut self, now: Instant, coupling: &Coupling) {
        while let Some((start, talker)) = self.starting.pop_front_if(|first| first.0 < now) {
            for block in coupling.reach[talker as usize].row.all() {
                for station in self.clean.start(block).exceeded() {
                    self.disturb(station, start);
                }
            }
        }
    }

    /// Draws the header that `station` is locked onto, if it has ended `by` then.
    #[inline(always)]
    fn settle_header(
        &mut self,
        station: usize,
        by: impl FnOnce(Instant) -> bool,
        coupling: &Coupling,
        context: &Context,
    ) {
        let receiver = &mut self.receivers[station];
        if receiver.stage == Stage::Header
            && by(receiver.header_end)
            && let Some(signal) = &self.signals[receiver.talker as usize]
        {
            receiver.draw_header(
                signal,
                coupling.coding(signal.timetable, signal.kind),
                &context.rules,
            );
            if receiver.stage == Stage::Unlocked {
                self.set_level(station, UNREACHED);
            }
        }
    }

    #[inline(always)]
    fn transmit<S: Scope>(&mut self, signal: &Signal, coupling: &Coupling, context: &mut Context) {
        let (talker, now) = (signal.talker as usize, signal.start);
        if self.receivers[talker].stage != Stage::Unlocked {
            self.catch_up(now, coupling);
            self.settle_header(talker, |end| end < now, coupling, context);
            self.set_level(talker, UNREACHED);
        }
        let receiver = &mut self.receivers[talker];
        receiver.send(signal.end);
        receiver.turn_busy::<S>(talker, now, context);
        context.verdicts[signal.initiator as usize] = Verdict::Lost;
        self.signals[talker] = Some(*signal);
        self.starting.push_back((now, signal.talker));
        context.timers.set(
            self.senders + talker,
            now + context.rules.sensing_delay,
            Phase::Sensing,
        );
    }

    /// The signal has been on the air long enough to be sensed and locked onto.
    fn sense<S: Scope>(
        &mut self,
        signal: &Signal,
        now: Instant,
        coupling: &Coupling,
        context: &mut Context,
    ) {
        let talker = signal.talker as usize;
        let reach = &coupling.reach[talker];
        let coding = coupling.coding(signal.timetable, signal.kind);
        for candidate in &reach.candidates {
            let station = candidate.station as usize;
            if self.receivers[station].free_from > signal.start {
                self.settle_header(station, |end| end <= signal.start, coupling, context);
                if self.receivers[station].free_from > signal.start {
                    continue;
                }
            }
            let sum = self.sum(station);
            let receiver = &mut self.receivers[station];
            if S::QOS && !receiver.format.detects(signal.format) {
                continue;
            }
            let addressed = signal.is_for::<S>(station);
            if let Some(level) =
                receiver.try_lock::<S>(signal, coding, candidate.power, sum, addressed)
            {
                receiver.turn_busy::<S>(station, now, context);
                self.set_level(station, level);
                self.locked[talker].push(candidate.station);
            }
        }
        for block in reach.row.contending() {
            for station in self.quiet.start(block).crossed() {
                self.receivers[station].turn_busy::<S>(station, now, context);
            }
        }
        context
            .timers
            .set(self.senders + talker, signal.end, Phase::SignalEnd);
    }

    fn end<S: Scope>(&mut self, signal: &Signal, coupling: &Coupling, context: &mut Context) {
        let (talker, now) = (signal.talker as usize, signal.end);
        let coding = coupling.coding(signal.timetable, signal.kind);
        let mut locked = std::mem::take(&mut self.locked[talker]);
        for station in locked.drain(..).map(|station| station as usize) {
            let receiver = &mut self.receivers[station];
            if receiver.talker == signal.talker && receiver.stage != Stage::Unlocked {
                if receiver.stage == Stage::Header {
                    receiver.draw_header(signal, coding, &context.rules);
                }
                if receiver.stage == Stage::Payload {
                    receiver.finish::<S>(station, signal, coding, context);
                }
                self.set_level(station, UNREACHED);
            }
            self.release::<S>(station, now, context);
        }
        self.locked[talker] = locked;
        self.release::<S>(talker, now, context);

        let row = &coupling.reach[talker].row;
        for block in row.all() {
            for station in self.clean.end(block).exceeded() {
                self.disturb(station, now);
            }
        }
        for block in row.contending() {
            for station in self.quiet.end(block).crossed() {
                self.receivers[station].turn_quiet::<S>(station, now, context);
            }
        }
    }

    /// A frame that held the medium for `station` has ended.
    #[inline(always)]
    fn release<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        if station < self.senders && self.quiet.of(station) >= 0 {
            self.receivers[station].turn_quiet::<S>(station, now, context);
        }
    }
}

impl Medium for Sinr {
    type Path = ();

    fn path(&self, _: usize) {}

    fn timers(&self) -> usize {
        self.air.receivers.len()
    }

    fn running_timers(&self, senders: usize) -> usize {
        senders
    }

    #[inline(always)]
    fn access(&self, station: usize) -> &ChannelAccess {
        &self.air.receivers[station].access
    }

    #[inline(always)]
    fn access_mut(&mut self, station: usize) -> &mut ChannelAccess {
        &mut self.air.receivers[station].access
    }

    #[inline(always)]
    fn is_idle(&self, station: usize, now: Instant) -> bool {
        self.air.receivers[station].is_idle(now)
    }

    #[inline(always)]
    fn clear_from(&self, station: usize) -> Instant {
        self.air.receivers[station].clear_from()
    }

    #[inline(always)]
    fn end_wait(&mut self, station: usize, now: Instant) {
        self.air.receivers[station].end_wait(now);
    }

    fn reserve(&mut self, station: usize, until: Instant) {
        let nav = &mut self.air.receivers[station].nav;
        *nav = nav.extended(Nav::new(until, until));
    }

    fn send<S: Scope>(&mut self, (): &(), signal: &Signal, context: &mut Context) {
        self.air.transmit::<S>(signal, &self.coupling, context);
    }

    #[inline(always)]
    fn respond<S: Scope>(&mut self, (): &(), signal: &Signal, context: &mut Context) {
        self.send::<S>(&(), signal, context);
    }

    #[inline(always)]
    fn verdict<S: Scope>(&self, (): &(), initiator: usize, context: &Context) -> Verdict {
        context.verdicts[initiator]
    }

    #[inline(always)]
    fn await_response(
        &mut self,
        station: usize,
        timeout: Instant,
        _: Instant,
        context: &mut Context,
    ) {
        context.timers.set(station, timeout, Phase::End);
    }

    /// A reception has started once its header has passed. The attempt is settled at its end.
    fn prolongs_wait(&mut self, station: usize, now: Instant, context: &mut Context) -> bool {
        let air = &mut self.air;
        if air.receivers[station].stage == Stage::Unlocked {
            return false;
        }
        air.catch_up(now, &self.coupling);
        air.settle_header(station, |end| end < now, &self.coupling, context);
        let receiver = &air.receivers[station];
        let is_receiving = receiver.stage == Stage::Payload;
        if is_receiving {
            context.timers.set(station, receiver.free_from, Phase::End);
        }
        is_receiving
    }

    fn expire<S: Scope>(
        &mut self,
        talker: usize,
        now: Instant,
        phase: Phase,
        context: &mut Context,
    ) {
        self.air.catch_up(now, &self.coupling);
        let Some(signal) = self.air.signals[talker] else {
            return;
        };
        if phase == Phase::Sensing {
            self.air.sense::<S>(&signal, now, &self.coupling, context);
        } else {
            self.air.end::<S>(&signal, &self.coupling, context);
        }
    }
}
