//! The medium in dBm: powers add up, a receiver locks onto one frame, and that frame's bits are
//! lost as its SINR says.
//!
//! A signal has two events, when it is sensed and when it ends. Its start has none: it joins the
//! sums at the next event after it, as of its own instant. That puts it after all else that
//! happens at that instant, in whatever order.

mod chunks;
mod coupling;
mod receiver;
mod signals;
mod sums;

use std::collections::VecDeque;
use std::sync::Arc;

use dcf_phy::Instant;

pub(crate) use self::coupling::Coupling;
use self::coupling::{Candidate, Coding};
use self::receiver::{Receiver, Stage};
pub(crate) use self::signals::Signals;
use self::sums::{CarrierSense, Interference, UNREACHED};
use super::{ChannelAccess, Context, Medium, Signal, Verdict};
use crate::FrameKind;
use crate::dice::Purpose;
use crate::nav::Nav;
use crate::network::Layout;
use crate::prefetch::{Pass, fetch, fetch_all};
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
    interference: Interference,
    carrier: CarrierSense,
    /// By talker, its last signal.
    signals: Vec<Option<Signal>>,
    /// By talker, the stations that have locked onto that, and mind what becomes of it.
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
            .map(|sensitivity| sensitivity.energy);
        let air = Air {
            receivers: (0..stations).map(receiver).collect(),
            senders,
            interference: Interference::new(stations),
            carrier: CarrierSense::new(thresholds, stations),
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
    /// The sum at a locked station has changed, and was or is above its level.
    #[inline(always)]
    fn disturb(&mut self, station: usize, now: Instant) {
        let sum = self.interference.sum(station);
        if !self.receivers[station].note_sum(sum, now) {
            self.interference.set_level(station, UNREACHED);
        }
    }

    /// Adds the signals that started before `now` to the sums.
    #[inline(always)]
    fn catch_up(&mut self, now: Instant, coupling: &Coupling) {
        while let Some((start, talker)) = self.starting.pop_front_if(|first| first.0 < now) {
            for strip in coupling.reach[talker as usize].row.all() {
                for station in self.interference.start(strip) {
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
                self.interference.set_level(station, UNREACHED);
            }
        }
    }

    #[inline(always)]
    fn transmit<S: Scope>(&mut self, signal: &Signal, coupling: &Coupling, context: &mut Context) {
        let (talker, now) = (signal.talker as usize, signal.start);
        if coupling.is_large {
            coupling.reach[talker].row.prefetch();
            fetch_all(&coupling.reach[talker].candidates);
        }
        if self.receivers[talker].stage != Stage::Unlocked {
            self.catch_up(now, coupling);
            if self.receivers[talker].overhears {
                self.settle_header(talker, |end| end < now, coupling, context);
            }
            self.interference.set_level(talker, UNREACHED);
        }
        let receiver = &mut self.receivers[talker];
        self.carrier.hold(talker, 1 - receiver.holds);
        receiver.send(signal);
        if self.carrier.has_turned(talker) {
            receiver.turn_busy::<S>(talker, now, context);
        }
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
        for candidates in reach.candidates.chunks(u64::BITS as usize) {
            // Most are drowned. Sifting those out without a branch is faster than guessing which.
            let mut clear = 0_u64;
            for candidate in candidates.iter().rev() {
                let sum = self.interference.sum(candidate.station as usize);
                clear = clear << 1 | u64::from(sum <= candidate.locks_up_to);
            }
            while clear != 0 {
                let candidate = &candidates[clear.trailing_zeros() as usize];
                clear &= clear - 1;
                self.offer::<S>(candidate, signal, coding, coupling, context);
            }
        }
        for strip in reach.row.contending() {
            for station in self.carrier.start(strip) {
                self.receivers[station].turn_busy::<S>(station, now, context);
            }
        }
        context
            .timers
            .set(self.senders + talker, signal.end, Phase::SignalEnd);
    }

    /// The signal stands out at a `candidate`, which locks onto it if it was free at its start.
    #[inline(always)]
    fn offer<S: Scope>(
        &mut self,
        candidate: &Candidate,
        signal: &Signal,
        coding: &Coding,
        coupling: &Coupling,
        context: &Context,
    ) {
        let station = candidate.station as usize;
        if self.receivers[station].free_from > signal.start {
            self.settle_header(station, |end| end <= signal.start, coupling, context);
            if self.receivers[station].free_from > signal.start {
                return;
            }
        }
        let receiver = &mut self.receivers[station];
        if S::QOS && !receiver.format.detects(signal.format) {
            return;
        }
        let sum = self.interference.sum(station);
        let addressed = signal.is_for::<S>(station);
        let level = receiver.lock::<S>(signal, coding, candidate.power, sum, addressed);
        self.interference.set_level(station, level);
        // To a station that only ever acknowledges, another's frame is just a time without locks.
        // Only a CTS-to-self can be replaced by its talker's next before the header is asked for.
        if receiver.overhears || addressed || (S::QOS && signal.kind == FrameKind::CtsToSelf) {
            receiver.holds += 1;
            self.carrier.hold(station, 1);
            self.locked[signal.talker as usize].push(candidate.station);
        }
    }

    fn end<S: Scope>(&mut self, signal: &Signal, coupling: &Coupling, context: &mut Context) {
        let (talker, now) = (signal.talker as usize, signal.end);
        let coding = coupling.coding(signal.timetable, signal.kind);
        if coupling.is_large {
            for &station in &self.locked[talker] {
                fetch(self.receivers.get(station as usize));
            }
            coupling.reach[talker].row.prefetch();
        }
        for &station in &self.locked[talker] {
            let station = station as usize;
            let receiver = &mut self.receivers[station];
            if receiver.sent_at > signal.start {
                continue;
            }
            receiver.holds -= 1;
            self.carrier.hold(station, -1);
            if receiver.talker == signal.talker && receiver.stage != Stage::Unlocked {
                if receiver.stage == Stage::Header {
                    receiver.draw_header(signal, coding, &context.rules);
                }
                if receiver.stage == Stage::Payload {
                    receiver.finish::<S>(station, signal, coding, context);
                }
                self.interference.set_level(station, UNREACHED);
            }
        }
        self.locked[talker].clear();

        self.receivers[talker].holds -= 1;
        self.carrier.hold(talker, -1);
        if self.carrier.has_turned(talker) {
            self.receivers[talker].turn_idle::<S>(talker, now, context);
        }
        let row = &coupling.reach[talker].row;
        for strip in row.all() {
            for station in self.interference.end(strip) {
                self.disturb(station, now);
            }
        }
        for strip in row.contending() {
            for station in self.carrier.end(strip) {
                self.receivers[station].turn_idle::<S>(station, now, context);
            }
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
    ) -> Option<usize> {
        self.air.catch_up(now, &self.coupling);
        let signal = self.air.signals[talker]?;
        if phase == Phase::Sensing {
            self.air.sense::<S>(&signal, now, &self.coupling, context);
        } else {
            self.air.end::<S>(&signal, &self.coupling, context);
        }
        None
    }

    #[inline(always)]
    fn prefetch(&self, pass: Pass, station: usize, (): &(), _: &Context) {
        if pass == Pass::Station {
            fetch(self.air.receivers.get(station));
            fetch(self.coupling.reach.get(station));
        }
    }
}
