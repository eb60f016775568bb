//! One round of the equations: from a state and its airtimes to the next state.

use super::hidden::{Disturbance, HiddenPairs, Standing};
use super::neighbourhoods::View;
use super::network::{Link, Network, Sender};
use super::outcome::{LinkOutcome, SenderOutcome};
use super::stages::Stages;
use super::state::{Guess, State, TINY};
use super::turns::{self, Portion, Surroundings, Times};

/// Two RTSs that overlap at random are on the air for this many times the length of one.
const OVERLAPPING: f64 = 1.5;
/// In one round a sender's backlog changes by no more than this factor.
const LONGEST_LEAP: f64 = 16.0;
/// The positive nodes and their weights for Gauss–Legendre quadrature with 8 points.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// What is known of a sender before its collisions are.
struct Own {
    /// x: its airtime.
    x: f64,
    /// a: the share of the time in which it is free.
    a: f64,
    stages: Stages,
    /// ν: how often its neighbours start while it is free.
    nu: f64,
    /// ℓ: the share of its free time that EIFS takes.
    lost: f64,
    rivals: Disturbance,
    /// Its turns in a microsecond.
    turns: f64,
    /// Those that it has a use for.
    wanted: f64,
    portions: Vec<Portion>,
    times: Times,
}

/// What neighbours that start in the same slot do to a sender.
struct Collisions {
    /// P: the chance that no neighbour starts in the same slot.
    alone: f64,
    /// κ: the chance that one does, and spoils its frame.
    kappa: f64,
    /// Its part of the time of attempts that start together.
    shared_time: f64,
}

/// Step 4: ℓ. EIFS follows when two neighbours that do not hear each other end within a SIFS, so that
/// their ACKs overlap.
fn lost_to_eifs(sender: &Sender, nu: f64, mu: f64) -> f64 {
    let h = sender.sifs_us + sender.sensing_us;
    let wait = (sender.eifs_delay_us - h / 2.0).max(0.0);
    (-h * mu).exp_m1() * (-nu * wait).exp_m1()
}

pub struct Round<'a> {
    network: &'a Network<'a>,
    state: &'a State,
    view: View<'a>,
    own: Vec<Own>,
}

impl<'a> Round<'a> {
    /// `x` are the product form's airtimes for the state's weights.
    pub fn new(network: &'a Network, state: &'a State, x: &[f64]) -> Self {
        let guesses = &state.senders;
        let a = Vec::from_iter(
            x.iter()
                .zip(guesses)
                .map(|(x, guess)| (x / guess.w).max(TINY)),
        );
        let x = Vec::from_iter(x.iter().map(|x| x.max(TINY)));
        let rates = Vec::from_iter(guesses.iter().map(|guess| guess.rate));
        let view = network.neighbourhoods.view(&x, &a, &rates);
        let stages = network.senders.iter().zip(guesses);
        let stages = Vec::from_iter(stages.map(|(sender, guess)| Stages::new(sender, &guess.f)));
        let rivals = HiddenPairs {
            network,
            state,
            view: &view,
        }
        .disturbances(&stages);

        let own = |(i, stages): (usize, Stages)| {
            let sender = &network.senders[i];
            let r = |j: usize| view.between(i, j).0 * rates[j];
            let nu = network.graph.neighbours(i).map(r).sum::<f64>().max(TINY);

            let turns = a[i] * rates[i] * (1.0 + rivals[i].blind) * stages.first;
            let guess = &guesses[i];
            let around = Surroundings {
                free: a[i],
                countdown: guess.backlog / (guess.rate * stages.first),
                nu,
                blocked: (1.0 - x[i] - a[i]).max(0.0) / (a[i] * nu),
            };
            let links = sender.links.iter().zip(&guess.msdus);
            let wanted =
                Vec::from_iter(links.map(|(link, &msdus)| turns::wanted(link, msdus, &around)));
            let portions = turns::share_out(sender, turns, &wanted, &guess.msdus);
            Own {
                x: x[i],
                a: a[i],
                stages,
                nu,
                lost: lost_to_eifs(sender, nu, view.apart(i) / nu),
                rivals: rivals[i],
                turns,
                wanted: wanted.iter().sum(),
                times: turns::mean_times(sender, &portions),
                portions,
            }
        };
        let own = stages.into_iter().enumerate().map(own).collect();
        Self {
            network,
            state,
            view,
            own,
        }
    }

    /// How long i's attempt holds the medium if j starts with it.
    fn held(&self, i: usize, j: usize) -> f64 {
        match self.network.survives(i, j) {
            true => self.own[i].times.success,
            false => self.own[i].times.opening + self.network.senders[i].difs_us,
        }
    }

    /// Step 5, and the sums of steps 6 and 7.
    fn collisions(&self, i: usize) -> Collisions {
        let network = self.network;
        let sender = &network.senders[i];
        let near_miss = (2.0 * sender.sensing_us / sender.slot_us).min(1.0);
        let (mut alone, mut unspoilt) = (1.0, 1.0);
        let (mut all_t, mut all_time) = (TINY, 0.0);
        let mut products = [[1.0; 2]; GAUSS.len()];
        for j in network
            .graph
            .neighbours(i)
            .filter(|&j| !network.is_hidden(i, j))
        {
            let (q, alpha) = self.view.between(i, j);
            let tau = self.own[j].stages.tau * self.state.senders[j].backlog;
            let t = q * tau * (1.0 - self.own[j].lost) * (alpha + (1.0 - alpha) * near_miss);
            alone *= 1.0 - t;
            unspoilt *= if network.survives(i, j) { 1.0 } else { 1.0 - t };
            all_t += t;
            all_time += t * self.held(i, j).max(self.held(j, i));
            for (product, (node, _)) in products.iter_mut().zip(GAUSS) {
                product[0] *= 1.0 - t * (1.0 - node) / 2.0;
                product[1] *= 1.0 - t * (1.0 + node) / 2.0;
            }
        }
        // The mean of 1 / (1 + the number that start with it), which is ∫ Π (1 − u t) du.
        let terms = products.iter().zip(GAUSS);
        let part: f64 = terms
            .map(|([low, high], (_, weight))| weight * (low + high) / 2.0)
            .sum();
        let g = self.own[i].stages.g;
        Collisions {
            alone,
            kappa: g * (1.0 - unspoilt),
            shared_time: g * (part - alone).max(0.0) * all_time / all_t,
        }
    }

    /// The ρ at which it would get just the turns that it wants, were the others to stay as they are.
    fn next_backlog(&self, i: usize) -> f64 {
        let own = &self.own[i];
        let growth = own.wanted / own.turns;
        let factor = match own.x * growth {
            ..1.0 => growth * (1.0 - own.x) / (1.0 - own.x * growth),
            _ => LONGEST_LEAP,
        };
        (self.state.senders[i].backlog * factor.clamp(1.0 / LONGEST_LEAP, LONGEST_LEAP)).min(1.0)
    }

    /// Steps 6 and 7.
    fn next_guess(&self, i: usize, collisions: &Collisions, escapes: &[f64]) -> Guess {
        let (sender, own) = (&self.network.senders[i], &self.own[i]);
        let Own {
            stages,
            rivals,
            times,
            ..
        } = own;
        let f = escapes.iter().map(|e| 1.0 - (1.0 - collisions.kappa) * e);

        let counting = (1.0 - own.lost) * rivals.acks_leave;
        let slots = stages.b
            * if sender.is_edca {
                collisions.alone
            } else {
                1.0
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
            w: (rate * held).max(TINY),
            backlog,
            msdus: own.portions.iter().map(|portion| portion.msdus).collect(),
        }
    }

    fn outcome(&self, i: usize, next: &Guess) -> SenderOutcome {
        let (sender, own) = (&self.network.senders[i], &self.own[i]);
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
        }
    }

    /// What each sender gets in this state, and the next state.
    pub fn finish(self) -> (Vec<SenderOutcome>, State) {
        let all = 0..self.own.len();
        let collisions = Vec::from_iter(all.clone().map(|i| self.collisions(i)));
        let standing = |i: usize| {
            let own = &self.own[i];
            Standing {
                stages: &own.stages,
                times: own.times,
                dilation: ((1.0 - own.x) / own.a).max(1.0),
                kappa: collisions[i].kappa,
            }
        };
        let hidden = HiddenPairs {
            network: self.network,
            state: self.state,
            view: &self.view,
        };
        let pairs = hidden.next(&Vec::from_iter(all.clone().map(standing)));
        let escapes = hidden.escapes(&pairs);
        let senders = Vec::from_iter(
            all.clone()
                .map(|i| self.next_guess(i, &collisions[i], &escapes[i])),
        );
        let outcomes = all.map(|i| self.outcome(i, &senders[i])).collect();
        (outcomes, State { senders, pairs })
    }
}
