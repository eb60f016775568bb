//! The medium of graphs and ranges: a station decodes another, senses it or does not hear it, and
//! a frame survives each other signal or does not.

mod cohort;
mod due_order;
mod listener;
mod lock;
mod on_air;
mod path;
mod relation;
mod symmetries;
mod wiring;

use std::ops::Range;
use std::sync::Arc;

use dcf_phy::Instant;

use self::cohort::Cohorts;
use self::listener::Listener;
use self::on_air::OnAir;
use self::path::{Addressee, Hearer, Outlet, Path, ResponseSafety};
pub(crate) use self::relation::Relation;
pub(crate) use self::wiring::{Overhearing, Wiring};
use super::{ChannelAccess, Context, Medium, Ppdu, State, Verdict};
use crate::LONG_AGO;
use crate::ids::HopId;
use crate::layout::Layout;
use crate::prefetch::{Pass, fetch};
use crate::scope::Scope;
use crate::timers::Phase;

/// What every signal touches at a station that hears it.
#[derive(Debug, Clone)]
#[repr(align(64))]
struct Transceiver {
    listener: Listener,
    access: ChannelAccess,
}

const _: () = assert!(
    size_of::<Transceiver>() == 128,
    "a radio should fit two cache lines"
);

/// An undisturbed data frame together with its response.
#[derive(Debug, Clone, Copy)]
struct Undisturbed {
    sensed: Instant,
    end: Instant,
    /// By those who overhear it.
    is_decoded: bool,
    /// The stations that are dealt with apart from their cohort.
    apart: [u32; 2],
}

impl Transceiver {
    fn witness<S: Scope>(&mut self, station: usize, exchange: &Undisturbed, context: &mut Context) {
        self.listener
            .witness(exchange.end, exchange.is_decoded, &context.rules);
        let clear_from = Some(self.listener.clear_from());
        self.access
            .defer::<S>(station, exchange.sensed, clear_from, context);
    }

    /// The view of the medium has changed at `now`, which moves the timer of `station`.
    #[inline(always)]
    fn react<S: Scope>(&mut self, station: usize, now: Instant, context: &mut Context) {
        if let State::Waiting { timeout } = self.access.state {
            return self.wait(station, timeout, now, context);
        }
        let sensed = now + context.rules.sensing_delay;
        self.access
            .defer::<S>(station, sensed, Some(self.listener.clear_from()), context);
    }

    /// The wait for a response ends with the first good frame, or else at the timeout. A frame
    /// whose header has come by the timeout, and that is still good then, is waited for.
    fn wait(&self, station: usize, timeout: Instant, now: Instant, context: &mut Context) {
        if now < timeout {
            let frame_end = self.listener.good_frame_until(now, timeout);
            context
                .timers
                .set(station, frame_end.unwrap_or(timeout), Phase::End);
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Ranges {
    wiring: Arc<Wiring>,
    radios: Vec<Transceiver>,
    cohorts: Cohorts,
    /// By station, if any needs it.
    on_air: Vec<OnAir>,
}

impl Wiring {
    fn hearers(&self, range: &Range<u32>) -> &[Hearer] {
        &self.hearers[range.start as usize..range.end as usize]
    }
}

impl Ranges {
    pub fn new(layout: &Layout, wiring: &Arc<Wiring>) -> Self {
        let roles = &layout.roles[..wiring.listeners];
        let radios = roles.iter().map(|role| Transceiver {
            listener: Listener::new(role),
            access: ChannelAccess::new(role),
        });
        let tracking = if wiring.any_graded { roles.len() } else { 0 };
        Self {
            wiring: Arc::clone(wiring),
            radios: radios.collect(),
            cohorts: Cohorts::new(
                &wiring.cohorts,
                roles,
                layout.contending_stations(),
                &layout.rules,
            ),
            on_air: vec![OnAir::default(); tracking],
        }
    }

    /// Hands a signal to all who hear its transmitter.
    #[inline(always)]
    fn radiate<S: Scope>(&mut self, outlet: &Outlet, ppdu: &Ppdu, context: &mut Context) {
        let radios = self.radios.as_mut_slice();
        let on_air = &mut self.on_air;
        if let Addressee::Listening(hearing) = &outlet.addressee {
            let addressed = ppdu.addressee.is_some();
            let peer = Hearer {
                index: outlet.peer,
                hearing: *hearing,
            };
            hear::<S>(radios, on_air, &peer, ppdu, addressed, context);
        }
        for hearer in self.wiring.hearers(&outlet.stations) {
            if outlet.is_overheard_by::<S>(hearer) {
                hear::<S>(radios, on_air, hearer, ppdu, false, context);
            }
        }
        if !outlet.cohorts.is_empty() {
            // Lending a copy leaves the signal in registers where there are no cohorts.
            let ppdu = &{ *ppdu };
            for hearer in self.wiring.hearers(&outlet.cohorts) {
                self.cohorts
                    .hear::<S>(hearer, ppdu, outlet.peer, radios, context);
            }
        }
    }
}

impl Medium for Ranges {
    type Path = Path;

    const SENDS_WHOLE_EXCHANGES: bool = true;

    fn path(&self, hop: HopId) -> Path {
        self.wiring.paths[hop].clone()
    }

    fn timers(&self) -> usize {
        self.wiring.cohorts.len()
    }

    fn running_timers(&self, stations: usize) -> usize {
        let sharing = self.wiring.cohorts.iter().map(|members| members.len() - 1);
        stations.saturating_sub(sharing.sum())
    }

    fn access(&self, station: usize) -> &ChannelAccess {
        &self.radios[station].access
    }

    fn access_mut(&mut self, station: usize) -> &mut ChannelAccess {
        &mut self.radios[station].access
    }

    fn single_out<S: Scope>(&mut self, station: usize, context: &mut Context) {
        self.cohorts.fork(station, &mut self.radios, context);
    }

    fn is_idle(&self, station: usize, now: Instant) -> bool {
        self.radios[station].listener.idle_from() <= now
    }

    fn clear_from(&self, station: usize) -> Instant {
        self.radios[station].listener.clear_from()
    }

    fn restart_aifs(&mut self, station: usize, now: Instant) {
        self.radios[station].listener.restart_aifs(now);
    }

    fn reserve(&mut self, station: usize, until: Instant) {
        self.radios[station].listener.reserve(until);
    }

    #[inline(always)]
    fn send<S: Scope>(&mut self, path: &Path, ppdu: &Ppdu, context: &mut Context) {
        let transmitter = ppdu.transmitter as usize;
        self.radios[transmitter]
            .listener
            .send(ppdu.start, ppdu.end, context);
        if S::UNSEEN_LOSSES {
            let is_passive = path.forth.addressee.is_passive();
            let arrives = is_passive && !ppdu.is_spoilt;
            context.verdicts[transmitter] = if arrives {
                Verdict::Received
            } else {
                Verdict::Lost
            };
            if !is_passive {
                self.single_out::<S>(path.forth.peer as usize, context);
            }
        }
        self.radiate::<S>(&path.forth, ppdu, context);
    }

    fn respond<S: Scope>(&mut self, path: &Path, ppdu: &Ppdu, context: &mut Context) {
        if path.has_listening_responder::<S>() {
            let transmitter = ppdu.transmitter as usize;
            self.single_out::<S>(transmitter, context);
            let radio = &mut self.radios[transmitter];
            radio.listener.send(ppdu.start, ppdu.end, context);
            radio.react::<S>(transmitter, ppdu.start, context);
        }
        context.verdicts[ppdu.initiator as usize] = Verdict::Lost;
        self.radiate::<S>(&path.back, ppdu, context);
    }

    fn exchange<S: Scope>(
        &mut self,
        path: &Path,
        data: &Ppdu,
        end: Instant,
        context: &mut Context,
    ) {
        let mut exchange = Undisturbed {
            sensed: data.start + context.rules.sensing_delay,
            end,
            is_decoded: self.wiring.overhearing == Overhearing::Decoded,
            apart: [data.transmitter, path.forth.peer],
        };
        let initiator = &mut self.radios[data.transmitter as usize];
        initiator.listener.witness(end, true, &context.rules);
        if path.has_listening_responder::<S>() {
            let peer = path.forth.peer as usize;
            if exchange.is_decoded && self.cohorts.has(peer) {
                // The addressee is left just as the others are, so it need not fork off.
                exchange.apart[1] = data.transmitter;
            } else {
                self.single_out::<S>(peer, context);
                let own = Undisturbed {
                    is_decoded: true,
                    ..exchange
                };
                self.radios[peer].witness::<S>(peer, &own, context);
            }
        }
        let radios = self.radios.as_mut_slice();
        for hearer in self.wiring.hearers(&path.forth.stations) {
            if path.forth.is_overheard_by::<S>(hearer) {
                let station = hearer.index as usize;
                radios[station].witness::<S>(station, &exchange, context);
            }
        }
        if !path.forth.cohorts.is_empty() {
            for hearer in self.wiring.hearers(&path.forth.cohorts) {
                self.cohorts
                    .witness::<S>(hearer.index as usize, exchange, radios, context);
            }
        }
    }

    fn verdict<S: Scope>(&self, path: &Path, initiator: usize, context: &Context) -> Verdict {
        let shares_the_fate = matches!(path.forth.addressee, Addressee::HearsTheSame);
        if shares_the_fate && self.radios[initiator].listener.collided {
            Verdict::Lost
        } else if S::UNSEEN_LOSSES {
            context.verdicts[initiator]
        } else {
            Verdict::Received
        }
    }

    fn is_sure_to_arrive(&self, path: &Path, initiator: usize, context: &Context) -> bool {
        let is_safe = match path.response_safety {
            ResponseSafety::None => false,
            ResponseSafety::UnlessCollided => !self.radios[initiator].listener.collided,
            ResponseSafety::Always => true,
        };
        is_safe && context.verdicts[initiator] != Verdict::Lost
    }

    fn await_response(
        &mut self,
        station: usize,
        timeout: Instant,
        now: Instant,
        context: &mut Context,
    ) {
        self.radios[station].wait(station, timeout, now, context);
    }

    fn expire<S: Scope>(
        &mut self,
        timer: usize,
        _: Instant,
        _: Phase,
        context: &mut Context,
    ) -> Option<usize> {
        self.cohorts.release_first(timer, &mut self.radios, context)
    }

    fn prefetch(&self, pass: Pass, station: usize, path: &Path, context: &Context) {
        match pass {
            Pass::Station => fetch(self.radios.get(station)),
            Pass::Lists => {
                let hearers = self.wiring.hearers(&path.forth.stations);
                fetch(hearers.first());
                fetch(hearers.last());
            }
            Pass::Hearers => {
                for hearer in self.wiring.hearers(&path.forth.stations) {
                    fetch(self.radios.get(hearer.index as usize));
                    context.timers.prefetch(hearer.index as usize);
                }
            }
        }
    }
}

#[inline(always)]
fn hear<S: Scope>(
    radios: &mut [Transceiver],
    on_air: &mut [OnAir],
    hearer: &Hearer,
    ppdu: &Ppdu,
    addressed: bool,
    context: &mut Context,
) {
    let (station, hearing) = (hearer.index as usize, &hearer.hearing);
    let radio = &mut radios[station];
    let mut rivals_until = LONG_AGO;
    if S::UNSEEN_LOSSES && hearing.tracked {
        rivals_until = on_air[station].add(ppdu.span(), hearing);
    }
    radio
        .listener
        .hear::<S>(ppdu, hearing, addressed, rivals_until, context);
    radio.react::<S>(station, ppdu.start, context);
}
