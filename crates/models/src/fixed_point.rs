//! The DCF as a fixed point round the product form: with collisions, window doubling, EIFS and hidden
//! pairs. On a clique it is Bianchi's model.
//!
//! The product form says who is free to count down. From that follow each sender's collisions and
//! lost time, from those its mean window, and from that its weight in the product form. The manual's
//! page on the fixed point numbers the equations, and the source keeps its numbers and symbols.
//! Times are in microseconds.
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_models::exact::{Budget, Solver};
//! use dcf_models::fixed_point::{Airtimes, Link, Network, Sender, Turn};
//!
//! // Three 802.11a links in a row. The product form gives the middle one 0.12 of the time.
//! let link = Link::new(Turn::new(326.0, 248.0));
//! let senders = vec![Sender::new(vec![link]); 3];
//! let graph = Graph::numbered(3, [(0, 1), (1, 2)])?;
//! let solver = Solver::new(&graph, Budget::default())?;
//! let senders = Network::new(&graph, senders)?.solve(Airtimes::Exact(&solver))?;
//! assert!(senders[1].fail_probability > 0.2);
//! assert!(senders[1].links[0].msdus_per_us * 326.0 < 0.07);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod collisions;
mod displacement;
mod hidden;
mod neighbourhoods;
mod network;
mod outcome;
mod pair_chain;
mod round;
mod stages;
mod standing;
mod state;
mod turns;

use crate::cancel;
use crate::exact::Solver;
use crate::exact::semiring::Wide;
use crate::sampled::{SampledLink, Sampler};
pub use network::{FixedPointError, Link, Network, Sender, Sharing, Turn};
pub use outcome::{LinkOutcome, SenderOutcome};
use round::Round;
use state::State;

/// How far a round moves the state towards the next, at most.
const STEP: f64 = 0.8;
const STEP_WITH_HIDDEN_PAIRS: f64 = 0.5;
/// The step shrinks by this factor after an overshoot, and grows by that while it makes headway.
const SHRINK: f64 = 0.7;
const GROW: f64 = 1.1;
/// A state that circles comes no nearer. After so many such rounds the longest step shrinks, down to this.
const PATIENCE: usize = 25;
const SHORTEST_STEP: f64 = 0.05;

/// The distance from the next state that counts as none.
const SETTLED: f64 = 1e-7;
/// What will do after so many rounds. Only a load that barely fits, or barely does not, needs them.
const NEARLY_SETTLED: (usize, f64) = (200, 1e-3);
const MOST_ROUNDS: usize = 2000;
/// Samples never come to rest, so their rounds are counted out.
const SAMPLED_ROUNDS: usize = 10;
const SAMPLED_ROUNDS_WITH_LOADS_OR_HIDDEN_PAIRS: usize = 40;

/// Two solutions whose airtimes differ by more are not the same. Samples differ by more in any case.
const OTHER_SOLUTION: f64 = 0.05;
const OTHER_SAMPLED_SOLUTION: f64 = 0.2;

/// Where the product form's airtimes come from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Airtimes<'a> {
    /// From a solver of the network's graph.
    Exact(&'a Solver),
    /// From [Markov chains](crate::sampled) with this seed.
    Sampled(u64),
}

/// The rounds so far.
struct Iteration<'a> {
    network: &'a Network<'a>,
    state: State,
    step: f64,
    longest_step: f64,
    /// Δ of the round before.
    last_change: Vec<f64>,
    /// The least distance so far, and the rounds since.
    nearest: (f64, usize),
}

impl<'a> Iteration<'a> {
    fn new(network: &'a Network, state: State) -> Self {
        let step = match network.hidden.is_empty() {
            true => STEP,
            false => STEP_WITH_HIDDEN_PAIRS,
        };
        Self {
            network,
            state,
            step,
            longest_step: step,
            last_change: Vec::new(),
            nearest: (f64::INFINITY, 0),
        }
    }

    /// Steps 2 to 8, given step 1. Returns the outcome of the state as it was, and its distance from
    /// the next.
    fn advance(&mut self, airtimes: &[f64], solver: Option<&Solver>) -> (Vec<SenderOutcome>, f64) {
        cancel::checkpoint();
        let (outcomes, next) = Round::new(self.network, &self.state, airtimes, solver).finish();
        let change = self.state.change_to(&next);
        // Not `max`, which would pass over a figure that is no number.
        let distance = change
            .iter()
            .map(|delta| delta.abs())
            .max_by(f64::total_cmp)
            .unwrap_or(0.0);
        self.adapt_step(change, distance);
        self.state.move_to(&next, self.step);
        (outcomes, distance)
    }

    fn adapt_step(&mut self, change: Vec<f64>, distance: f64) {
        self.nearest = match self.nearest {
            (least, _) if distance < least => (distance, 0),
            (least, rounds) if rounds < PATIENCE => (least, rounds + 1),
            _ => {
                self.longest_step = (self.longest_step * SHRINK).max(SHORTEST_STEP);
                (distance, 0)
            }
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let headway = dot(&change, &self.last_change);
        if headway < -dot(&self.last_change, &self.last_change) / 2.0 {
            self.step *= SHRINK;
        } else if headway > 0.0 {
            self.step *= GROW;
        }
        self.step = self.step.min(self.longest_step);
        self.last_change = change;
    }
}

impl Network<'_> {
    /// What each sender gets. The work is bounded by a count, not by a clock.
    ///
    /// Winners collide less, and so win more, which can give the equations several solutions. They are
    /// therefore solved a second time, from a start that favours the first solution's losers.
    pub fn solve(&self, airtimes: Airtimes) -> Result<Vec<SenderOutcome>, FixedPointError> {
        let first = State::first(self);
        let (mut outcomes, others, distinct) = match airtimes {
            Airtimes::Exact(solver) if solver.graph() != self.graph => {
                return Err(FixedPointError::OtherGraph);
            }
            Airtimes::Exact(solver) => {
                let outcomes = self.exactly(first, solver)?;
                let others = self.exactly(State::against(self, &outcomes), solver)?;
                (outcomes, others, OTHER_SOLUTION)
            }
            Airtimes::Sampled(seed) => {
                let outcomes = self.by_sampling(first, seed, Sampler::measure);
                let others =
                    self.by_sampling(State::against(self, &outcomes), !seed, Sampler::glance);
                (outcomes, others, OTHER_SAMPLED_SOLUTION)
            }
        };
        for (outcome, other) in outcomes.iter_mut().zip(&others) {
            if (outcome.airtime() - other.airtime()).abs() > distinct {
                outcome.mix_with(other);
            }
        }
        Ok(outcomes)
    }

    fn exactly(
        &self,
        start: State,
        solver: &Solver,
    ) -> Result<Vec<SenderOutcome>, FixedPointError> {
        let mut iteration = Iteration::new(self, start);
        for round in 0..MOST_ROUNDS {
            let weights = Vec::from_iter(iteration.state.weights().into_iter().map(Wide::new));
            let (outcomes, distance) =
                iteration.advance(&solver.weighted(&weights).airtimes, Some(solver));
            let (many_rounds, near_enough) = NEARLY_SETTLED;
            if distance < SETTLED || (round >= many_rounds && distance < near_enough) {
                return Ok(outcomes);
            }
        }
        Err(FixedPointError::NotSettled)
    }

    /// `last_look` takes the sample that the answer comes from.
    fn by_sampling(
        &self,
        start: State,
        seed: u64,
        last_look: fn(&mut Sampler, &[f64]) -> Vec<SampledLink>,
    ) -> Vec<SenderOutcome> {
        let means = |links: &[SampledLink]| Vec::from_iter(links.iter().map(SampledLink::mean));
        let mut iteration = Iteration::new(self, start);
        let mut sampler = Sampler::new(self.graph, &iteration.state.weights(), seed, 0);
        let mut links = self.senders.iter().flat_map(|sender| &sender.links);
        let is_slow = !self.hidden.is_empty() || links.any(|link| link.offered.is_some());
        let rounds = match is_slow {
            true => SAMPLED_ROUNDS_WITH_LOADS_OR_HIDDEN_PAIRS,
            false => SAMPLED_ROUNDS,
        };
        for _ in 0..rounds {
            iteration.advance(&means(&sampler.glance(&iteration.state.weights())), None);
        }
        let sample = last_look(&mut sampler, &iteration.state.weights());
        let (mut outcomes, _) = iteration.advance(&means(&sample), None);
        for (outcome, link) in outcomes.iter_mut().zip(sample) {
            outcome.sampled = Some(link);
        }
        outcomes
    }
}
