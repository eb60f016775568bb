//! One round of the equations: from a state and its airtimes to the next state.

use super::collisions::{Collisions, Neighbours};
use super::displacement::displaced;
use super::hidden::HiddenPairs;
use super::neighbourhoods::View;
use super::network::{Link, Network};
use super::outcome::{LinkOutcome, SenderOutcome};
use super::stages::Stages;
use super::standing::Standing;
use super::state::{Guess, State, TINY};
use super::turns::{Portion, Times};
use crate::exact::Solver;

/// Two RTSs that overlap at random are on the air for this many times the length of one.
const OVERLAPPING: f64 = 1.5;
/// In one round a sender's backlog changes by no more than this factor.
const LONGEST_LEAP: f64 = 16.0;

pub struct Round<'a> {
    network: &'a Network<'a>,
    state: &'a State,
    view: View<'a>,
    standings: Vec<Standing>,
}

impl<'a> Round<'a> {
    /// `airtimes` are the product form's for the state's weights. A `solver` may give q exactly.
    pub fn new(
        network: &'a Network,
        state: &'a State,
        airtimes: &[f64],
        solver: Option<&Solver>,
    ) -> Self {
        let guesses = &state.senders;
        let x = Vec::from_iter(airtimes.iter().map(|x| x.max(TINY)));
        let a = Vec::from_iter(guesses.iter().zip(&x).map(|(guess, &x)| guess.free(x)));
        let rates = Vec::from_iter(guesses.iter().map(|guess| guess.rate));
        let neighbourhoods = &network.neighbourhoods;
        let q = match solver.filter(|solver| neighbourhoods.can_solve_q(solver)) {
            Some(solver) => neighbourhoods.exact_q(solver, &state.weights()),
            None => neighbourhoods.estimated_q(&x, &a, &state.weights()),
        };
        let view = neighbourhoods.view(q, &x, &rates);
        let senders = network.senders.iter().zip(guesses);
        let stages = Vec::from_iter(senders.map(|(sender, guess)| Stages::new(sender, &guess.f)));
        let hidden = HiddenPairs {
            network,
            state,
            view: &view,
        };
        let disturbances = hidden.disturbances(&stages);
        let standing =
            |(i, stages)| Standing::new(network, state, &view, i, x[i], stages, disturbances[i]);
        let standings = stages.into_iter().enumerate().map(standing).collect();
        Self {
            network,
            state,
            view,
            standings,
        }
    }

    /// The ρ at which it would get just the turns that it wants, were the others to stay as they are.
    fn next_backlog(&self, i: usize) -> f64 {
        let own = &self.standings[i];
        let growth = own.wanted / own.turns;
        let factor = match own.x * growth {
            ..1.0 => growth * (1.0 - own.x) / (1.0 - own.x * growth),
            _ => LONGEST_LEAP,
        };
        (self.state.senders[i].backlog * factor.clamp(1.0 / LONGEST_LEAP, LONGEST_LEAP)).min(1.0)
    }

    /// Steps 6 and 7.
    fn next_guess(
        &self,
        i: usize,
        collisions: &Collisions,
        displaced: f64,
        escapes: &[f64],
    ) -> Guess {
        let (sender, own) = (&self.network.senders[i], &self.standings[i]);
        let (stages, rivals, times) = (&own.stages, own.disturbance, own.times);
        let f = escapes.iter().map(|e| 1.0 - (1.0 - collisions.kappa) * e);

        let counting = (1.0 - own.lost) * rivals.acks_leave * (-displaced).exp();
        // Under EDCA, a slot in which another starts counts too.
        let slots = match sender.is_edca {
            true => stages.b * collisions.alone,
            false => stages.b,
        };
        // A pause costs free time only until a neighbour starts.
        let pause = -(-own.nu * times.pause).exp_m1() / own.nu;
        let mut countdown = (sender.slot_us * slots).max(TINY) / counting.max(TINY) + pause;
        let together = stages.g * (1.0 - collisions.alone);
        let mut held = (1.0 - together) * times.success + collisions.shared_time;
        if rivals.blind > 0.0 {
            // An RTS that gets no CTS is over soon, and its sender then waits out the timeout.
            let answered = (1.0 + rivals.blind) * (1.0 - stages.p) * rivals.late.exp();
            let unanswered = (1.0 - together - answered).max(0.0);
            held -= unanswered * (times.success - OVERLAPPING * times.opening - sender.difs_us);
            countdown += (stages.p - collisions.kappa).max(0.0) * sender.timeout_us;
        }
        let backlog = self.next_backlog(i);
        let rate = (backlog / countdown).max(TINY);
        Guess {
            f: f.collect(),
            rate,
            w: (rate * held * own.phi + collisions.idle).max(TINY),
            idle: collisions.idle,
            backlog,
            msdus: own.portions.iter().map(|portion| portion.msdus).collect(),
        }
    }

    fn outcome(&self, i: usize, next: &Guess) -> SenderOutcome {
        let (sender, own) = (&self.network.senders[i], &self.standings[i]);
        let Stages { first, p, .. } = own.stages;
        let outcome = |(link, portion): (&Link, &Portion)| {
            let is_carried = portion.is_carried || next.backlog < 1.0;
            let sent = match link.offered.filter(|_| is_carried) {
                Some(offered) => offered,
                None => own.turns * portion.share * portion.msdus,
            };
            let times = Times::of(link, portion.msdus);
            let failure = times.opening + sender.difs_us;
            LinkOutcome {
                msdus_per_us: sent * (1.0 - p) / first,
                msdus_per_turn: portion.msdus,
                airtime: sent / portion.msdus / first * ((1.0 - p) * times.success + p * failure),
                is_carried,
            }
        };
        SenderOutcome {
            fail_probability: p,
            links: sender
                .links
                .iter()
                .zip(&own.portions)
                .map(outcome)
                .collect(),
            sampled: None,
            is_ambiguous: false,
        }
    }

    /// What each sender gets in this state, and the next state.
    pub fn finish(self) -> (Vec<SenderOutcome>, State) {
        let all = 0..self.standings.len();
        let (network, state, view) = (self.network, self.state, &self.view);
        let neighbours = Neighbours {
            network,
            state,
            view,
            standings: &self.standings,
        };
        let collisions = Vec::from_iter(all.clone().map(|i| neighbours.collisions(i)));
        let displaced = displaced(network, state, view, &self.standings);
        let hidden = HiddenPairs {
            network,
            state,
            view,
        };
        let pairs = hidden.next(
            &self.standings,
            &Vec::from_iter(collisions.iter().map(|all| all.kappa)),
        );
        let escapes = hidden.escapes(&pairs);
        let senders = Vec::from_iter(
            all.clone()
                .map(|i| self.next_guess(i, &collisions[i], displaced[i], &escapes[i])),
        );
        let outcomes = all.map(|i| self.outcome(i, &senders[i])).collect();
        (outcomes, State { senders, pairs })
    }
}
