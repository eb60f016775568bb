//! The medium in dBm: powers add up, a receiver locks onto one frame, and that frame's bits are
//! lost as its SINR says.
//!
//! [`Paths`] say what reaches whom, and the [`Coupling`] lays that out for each way in which a
//! station sends. [`air`] follows the PPDUs, and a [`receiver`] the one that it has locked onto.

mod air;
mod coding;
mod coupling;
mod fader;
mod footprint;
mod lanes;
mod ledger;
mod paths;
mod receiver;
mod reuse;
mod secondary;
mod sums;
mod track;

use std::sync::Arc;

use dcf_phy::{Instant, Width};

use self::air::{Air, Sent};
pub(crate) use self::coupling::Coupling;
use self::fader::Fader;
use self::ledger::Ledger;
pub(crate) use self::paths::Paths;
use self::receiver::Stage;
use super::{ChannelAccess, Context, Medium, Ppdu, Verdict};
use crate::Loss;
use crate::edca::nav::Nav;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::prefetch::{Pass, fetch};
use crate::scope::Scope;
use crate::timers::Phase;

#[derive(Debug, Clone)]
pub(crate) struct Sinr {
    /// With a fader, it is the simulation's own copy, and holds each station's last PPDU.
    coupling: Arc<Coupling>,
    fader: Option<Fader>,
    air: Air,
    /// Only while losses are counted.
    ledger: Option<Box<Ledger>>,
}

impl Sinr {
    pub fn new(layout: &Layout, coupling: &Arc<Coupling>, seed: u64, replication: u64) -> Self {
        Self {
            coupling: Arc::clone(coupling),
            fader: Fader::new(layout, coupling, seed, replication),
            air: Air::new(layout, coupling, seed, replication),
            ledger: None,
        }
    }

    pub fn count_losses(&mut self, layout: &Layout) {
        let mean = self
            .fader
            .as_ref()
            .map_or(&self.coupling, |fader| &fader.mean);
        let new = || Box::new(Ledger::new(layout, mean, &self.air));
        self.ledger.get_or_insert_with(new);
    }

    pub fn take_losses(&mut self) -> Vec<Loss> {
        self.ledger
            .as_mut()
            .map_or(Vec::new(), |ledger| ledger.take())
    }

    /// Whether the addressee of a PPDU that is about to end has its header.
    #[cold]
    fn has_header(&mut self, ppdu: &Ppdu, context: &Context) -> bool {
        let Some(station) = ppdu.addressee.map(|station| station as usize) else {
            return false;
        };
        let air = &mut self.air;
        let is_ours = air.receivers[station].is_locked_onto(ppdu);
        air.settle_header(station, |_| is_ours, &self.coupling, context);
        is_ours && air.receivers[station].stage == Stage::Payload
    }

    fn sense<S: Scope>(&mut self, sent: &Sent, now: Instant, context: &mut Context) {
        self.air.sense::<S>(sent, now, &self.coupling, context);
        if let Some(ledger) = &mut self.ledger {
            ledger.note_locks(&sent.ppdu, &self.air);
        }
    }

    fn end<S: Scope>(&mut self, sent: &Sent, context: &mut Context) {
        let got_header = self.ledger.is_some() && self.has_header(&sent.ppdu, context);
        self.air.end::<S>(sent, &self.coupling, context);
        if let Some(ledger) = &mut self.ledger {
            ledger.note_end(sent, got_header, &self.air, &self.coupling, context);
        }
    }
}

impl Medium for Sinr {
    type Path = ();

    const HAS_CHANNELS: bool = true;

    fn path(&self, _: HopId) {}

    fn timers(&self) -> usize {
        self.air.receivers.len()
    }

    fn running_timers(&self, stations: usize) -> usize {
        stations
    }

    fn access(&self, station: usize) -> &ChannelAccess {
        &self.air.receivers[station].access
    }

    fn access_mut(&mut self, station: usize) -> &mut ChannelAccess {
        &mut self.air.receivers[station].access
    }

    fn is_idle(&self, station: usize, now: Instant) -> bool {
        self.air.receivers[station].is_idle(now)
    }

    fn idle_width(&self, station: usize, widest: Width, now: Instant) -> Width {
        let lanes = self.coupling.secondaries.of(station);
        self.air.secondaries.idle_width(lanes, now).min(widest)
    }

    fn has_power_limit(&self, station: usize, width: Width, now: Instant) -> bool {
        let lanes = self.coupling.secondaries.of(station);
        let reuse = self.air.receivers[station].reuse.as_ref();
        reuse.is_some_and(|reuse| reuse.has_power_limit)
            || self.air.secondaries.idle_width_without_level(lanes, now) < width
    }

    fn end_power_limit(&mut self, station: usize) {
        if let Some(reuse) = &mut self.air.receivers[station].reuse {
            reuse.has_power_limit = false;
        }
    }

    fn lapse_power_limit(&mut self, station: usize, now: Instant) {
        if let Some(reuse) = &mut self.air.receivers[station].reuse {
            reuse.lapse_power_limit(now);
        }
    }

    fn clear_from(&self, station: usize) -> Instant {
        self.air.receivers[station].clear_from()
    }

    fn restart_aifs(&mut self, station: usize, now: Instant) {
        self.air.receivers[station].restart_aifs(now);
    }

    fn reserve(&mut self, station: usize, until: Instant) {
        let receiver = &mut self.air.receivers[station];
        receiver.nav = receiver.nav.extended(Nav::new(until, until));
        receiver.nav_set_by = [station as u32; 2];
    }

    fn send<S: Scope>(&mut self, (): &(), ppdu: &Ppdu, context: &mut Context) {
        if let Some(fader) = &self.fader {
            fader.fade(ppdu, Arc::make_mut(&mut self.coupling));
        }
        self.air.start::<S>(ppdu, &self.coupling, context);
        if let Some(ledger) = &mut self.ledger
            && let Some(sent) = self.air.last_sent[ppdu.transmitter as usize]
        {
            ledger.note_start(sent, context);
        }
    }

    fn respond<S: Scope>(&mut self, (): &(), ppdu: &Ppdu, context: &mut Context) {
        self.send::<S>(&(), ppdu, context);
    }

    fn verdict<S: Scope>(&self, (): &(), initiator: usize, context: &Context) -> Verdict {
        context.verdicts[initiator]
    }

    fn note_refusal(&mut self, initiator: usize) {
        if let (Some(ledger), Some(rts)) = (&mut self.ledger, &self.air.last_sent[initiator]) {
            ledger.note_refusal(&rts.ppdu, &self.air);
        }
    }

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
        transmitter: usize,
        now: Instant,
        phase: Phase,
        context: &mut Context,
    ) -> Option<usize> {
        self.air.catch_up(now, &self.coupling);
        let sent = self.air.last_sent[transmitter]?;
        if phase == Phase::Sensing {
            self.sense::<S>(&sent, now, context);
        } else if S::COLORS && phase == Phase::Color {
            self.air
                .ignore::<S>(&sent.ppdu, now, &self.coupling, context);
            self.air
                .set_timer(&sent.ppdu, sent.ppdu.end, Phase::SignalEnd, context);
        } else {
            self.end::<S>(&sent, context);
        }
        None
    }

    fn prefetch(&self, pass: Pass, station: usize, (): &(), _: &Context) {
        if pass == Pass::Station {
            fetch(self.air.receivers.get(station));
            fetch(self.coupling.footprints_of(station).first());
        }
    }
}
