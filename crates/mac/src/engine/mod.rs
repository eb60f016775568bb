//! The event loop.
//!
//! Each station that has frames to send is a [`Flow`], with one timer whose meaning is the
//! station's [`State`]. The [`Medium`] holds all that a signal touches. Stations are indexed
//! senders first, then receivers.
//!
//! The loop is compiled twice. Where `PLAIN` holds, every flow [is plain](Flow::is_plain) and no
//! power is graded, so the tests for all that such a network lacks fall away. No rule differs.

mod attempt;
mod cohort;
mod flow;
mod medium;
mod prefetch;

use dcf_phy::Instant;

use crate::timers::{Phase, REACH};
use crate::{Counters, Event, NEVER, Network};
use flow::Flow;
use medium::{Medium, State};

/// One replication of a [`Network`], which can be advanced in any steps with the same result.
#[derive(Debug, Clone)]
pub struct Simulation<'a> {
    links: usize,
    flows: Vec<Flow<'a>>,
    medium: Medium<'a>,
    is_plain: bool,
    started: bool,
}

impl<'a> Simulation<'a> {
    /// Sets up replication number `replication` of `seed`.
    pub fn new(network: &'a Network, seed: u64, replication: u64) -> Self {
        let flow = |station| Flow::new(network, station, seed, replication);
        let flows: Vec<_> = (0..network.role_of.len()).map(flow).collect();
        let has_sources = !flows.iter().all(|flow| flow.saturated);
        Self {
            links: network.links(),
            medium: Medium::new(network, has_sources),
            is_plain: !network.wiring.any_graded && flows.iter().all(Flow::is_plain),
            flows,
            started: false,
        }
    }

    /// Simulates everything before `end`. The clock stops after 146 years.
    pub fn run_until(&mut self, end: Instant) {
        let end = end.min(NEVER);
        while self.medium.horizon < end {
            let medium = &mut self.medium;
            medium.timers.rebase(medium.horizon);
            medium.horizon = end.min(medium.horizon + REACH);
            if !std::mem::replace(&mut self.started, true) {
                self.flows.iter_mut().for_each(|flow| flow.start(medium));
            }
            if self.is_plain {
                run::<true>(&mut self.flows, medium);
            } else {
                run::<false>(&mut self.flows, medium);
            }
        }
    }

    /// As [`run_until`](Self::run_until), and returns what happened, in order of time.
    pub fn trace_until(&mut self, end: Instant) -> Vec<Event> {
        self.medium.trace = Some(Vec::new());
        self.run_until(end);
        let mut events = self.medium.trace.take().unwrap_or_default();
        events.sort_by_key(|event| event.at);
        events
    }

    /// Returns each link's counters since the last call, or the start, and counts afresh.
    pub fn take_counters(&mut self) -> Vec<Counters> {
        let mut counters = self
            .flows
            .iter_mut()
            .map(|flow| flow.take_counters(&self.medium));
        let mut all: Vec<_> = counters.by_ref().take(self.links).collect();
        all.iter_mut()
            .zip(counters)
            .for_each(|(link, reverse)| link.add_reverse(&reverse));
        all
    }

    /// A station's backoff dice, noise dice and source, for a test to script.
    #[cfg(test)]
    pub(crate) fn inputs(
        &mut self,
        station: usize,
    ) -> (
        &mut crate::dice::Dice,
        &mut crate::dice::Dice,
        &mut crate::traffic::Source,
    ) {
        let flow = &mut self.flows[station];
        (
            &mut flow.dice,
            &mut flow.upper.noise,
            &mut flow.upper.source,
        )
    }
}

/// Handles every timer before the horizon. The timers are the flows', then the cohorts', then
/// those of the flows' sources.
fn run<'a, const PLAIN: bool>(flows: &mut [Flow<'a>], medium: &mut Medium<'a>) {
    let is_large = flows.len() >= prefetch::FLOWS_IN_CACHE;
    while let Some((timer, now, phase)) = medium.timers.pop(medium.horizon) {
        if is_large {
            prefetch::ahead(flows, medium);
        }
        let Some(flow) = flows.get_mut(timer) else {
            match timer.checked_sub(medium.first_source_timer) {
                Some(station) => flows[station].wake_source(medium, now),
                None => medium.release_due(timer - medium.first_cohort_timer, now),
            }
            continue;
        };
        if phase == Phase::Response {
            if let Some(body) = flow.respond::<PLAIN>(medium, now) {
                let partner = flow.partner();
                let in_order = flows[partner].hand_up(medium, body, now);
                flows[timer].counters.delivered_in_order += in_order;
            }
        } else if phase == Phase::End {
            flow.conclude(medium, now);
        } else {
            let after_cts = !PLAIN && matches!(medium.radios[timer].state, State::ClearedToSend);
            flow.send::<PLAIN>(medium, after_cts, now);
        }
    }
}
