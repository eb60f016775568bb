//! One replication of a network.

use std::marker::PhantomData;

use dcf_phy::Instant;

use crate::engine::Engine;
use crate::ids::HopId;
use crate::medium::ranges::Ranges;
use crate::medium::sinr::Sinr;
use crate::network::MediumPlan;
use crate::scope::{Dcf, Full, Needs, Plain};
use crate::{Counters, Event, Loss, NEVER, Network};

#[derive(Debug, Clone)]
#[expect(
    clippy::large_enum_variant,
    reason = "a simulation has one, and seldom moves it"
)]
pub(crate) enum AnyEngine {
    Ranges(Engine<Ranges>),
    Sinr(Engine<Sinr>),
}

/// Does the same with the engine on either medium.
macro_rules! on_engine {
    ($any:expr, $engine:ident => $action:expr) => {
        match $any {
            $crate::simulation::AnyEngine::Ranges($engine) => $action,
            $crate::simulation::AnyEngine::Sinr($engine) => $action,
        }
    };
}
pub(crate) use on_engine;

/// One replication of a [`Network`], which can be advanced in any steps with the same result.
#[derive(Debug, Clone)]
pub struct Simulation<'a> {
    pub(crate) network: Network,
    pub(crate) engine: AnyEngine,
    borrows: PhantomData<&'a Network>,
}

impl Simulation<'static> {
    /// As [`new`](Self::new), for a simulation that is kept apart from its network.
    pub fn owning(network: Network, seed: u64, replication: u64) -> Self {
        let (layout, shortcuts) = (&network.layout, network.shortcuts);
        let engine = match &network.medium {
            MediumPlan::Ranges(wiring) => {
                let medium = Ranges::new(layout, wiring);
                AnyEngine::Ranges(Engine::new(layout, shortcuts, medium, seed, replication))
            }
            MediumPlan::Sinr(coupling) => {
                let medium = Sinr::new(layout, coupling, seed, replication);
                AnyEngine::Sinr(Engine::new(layout, shortcuts, medium, seed, replication))
            }
        };
        Self {
            network,
            engine,
            borrows: PhantomData,
        }
    }
}

impl<'a> Simulation<'a> {
    /// Sets up replication number `replication` of `seed`.
    pub fn new(network: &'a Network, seed: u64, replication: u64) -> Self {
        Simulation::owning(network.clone(), seed, replication)
    }

    /// The network that it simulates.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The instant before which everything has been simulated.
    pub fn now(&self) -> Instant {
        on_engine!(&self.engine, engine => engine.horizon)
    }

    /// Simulates everything before `end`. The clock stops after 146 years.
    pub fn run_until(&mut self, end: Instant) {
        let end = end.min(NEVER);
        match (&mut self.engine, self.network.shortcuts.needs) {
            (AnyEngine::Ranges(engine), Needs::Plain) => engine.run_until::<Plain>(end),
            (AnyEngine::Ranges(engine), Needs::Dcf) => engine.run_until::<Dcf>(end),
            (AnyEngine::Ranges(engine), Needs::Full) => engine.run_until::<Full>(end),
            (AnyEngine::Sinr(engine), Needs::Plain | Needs::Dcf) => engine.run_until::<Dcf>(end),
            (AnyEngine::Sinr(engine), Needs::Full) => engine.run_until::<Full>(end),
        }
    }

    /// As [`run_until`](Self::run_until), and returns what happened, in order of time.
    pub fn trace_until(&mut self, end: Instant) -> Vec<Event> {
        on_engine!(&mut self.engine, engine => engine.trace = Some(Vec::new()));
        self.run_until(end);
        let mut events =
            on_engine!(&mut self.engine, engine => engine.trace.take()).unwrap_or_default();
        events.sort_by_key(|event| event.at);
        events
    }

    /// Returns each link's counters since they were last taken, or the start, and counts afresh.
    pub fn take_counters(&mut self) -> Vec<Counters> {
        let by_hop = self.take_hop_counters();
        self.network.by_link(by_hop)
    }

    /// As [`take_counters`](Self::take_counters), for each of the network's [hops](Network::hops).
    pub fn take_hop_counters(&mut self) -> Vec<Counters> {
        on_engine!(&mut self.engine, engine => engine.take_counters())
    }

    /// From now on, counts why frames are lost. That takes time and changes no result. Only signals
    /// in dBm have such counts.
    pub fn count_losses(&mut self) {
        if let AnyEngine::Sinr(engine) = &mut self.engine {
            engine.medium.count_losses(&self.network.layout);
        }
    }

    /// Returns the frames that have not reached their addressees since losses were last taken, or
    /// first [counted](Self::count_losses), in the order of their hops.
    pub fn take_losses(&mut self) -> Vec<Loss> {
        match &mut self.engine {
            AnyEngine::Sinr(engine) => engine.medium.take_losses(),
            AnyEngine::Ranges(_) => Vec::new(),
        }
    }

    /// The frames that each link has delivered since the counters were last taken.
    pub fn delivered(&self) -> impl Iterator<Item = u64> {
        let hops = self.network.hops().iter().enumerate();
        let last_hops = hops.filter(|(_, hop)| hop.is_last && !hop.is_reverse);
        last_hops.map(
            |(index, _)| on_engine!(&self.engine, engine => engine.delivered(HopId::new(index))),
        )
    }
}
