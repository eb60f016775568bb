//! Steps 1, 3 and 4: what is known of each sender before its collisions are.

use super::neighbourhoods::View;
use super::network::{Network, Sender};
use super::stages::Stages;
use super::state::{State, TINY};
use super::turns::{self, Portion, Surroundings, Times};

/// What its hidden rivals do to a sender's time.
#[derive(Debug, Clone, Copy)]
pub struct Disturbance {
    /// A: the share of its free time that their ACKs leave.
    pub acks_leave: f64,
    /// B: its attempts during their RTSs, for each one in its free time.
    pub blind: f64,
    /// J: how many of their RTSs start between its own and the CTS, and so spoil its data.
    pub late: f64,
}

pub struct Standing {
    /// x: its airtime.
    pub x: f64,
    /// a: the share of the time in which it is free.
    pub a: f64,
    /// Φ: that, over the product form's, in which some idle time counts as airtime.
    pub phi: f64,
    pub stages: Stages,
    /// ν: how often its neighbours start while it is free.
    pub nu: f64,
    /// ℓ: the share of its free time that EIFS takes.
    pub lost: f64,
    pub disturbance: Disturbance,
    /// Its turns in a microsecond.
    pub turns: f64,
    /// Those that it has a use for.
    pub wanted: f64,
    pub portions: Vec<Portion>,
    pub times: Times,
}

/// Step 4: ℓ. EIFS follows when two neighbours that do not hear each other end within a SIFS, so that
/// their ACKs overlap.
fn lost_to_eifs(sender: &Sender, nu: f64, mu: f64) -> f64 {
    let h = sender.sifs_us + sender.sensing_us;
    let wait = (sender.eifs_delay_us - h / 2.0).max(0.0);
    (-h * mu).exp_m1() * (-nu * wait).exp_m1()
}

impl Standing {
    /// That of sender `i`, whose `airtime` in the product form is given.
    pub fn new(
        network: &Network,
        state: &State,
        view: &View,
        i: usize,
        airtime: f64,
        stages: Stages,
        disturbance: Disturbance,
    ) -> Self {
        let (sender, guess) = (&network.senders[i], &state.senders[i]);
        let (mut nu, mut phi) = (TINY, 1.0 + guess.idle);
        for j in network.graph.neighbours(i) {
            let (q, _) = view.between(i, j);
            nu += q * state.senders[j].rate;
            phi += q * state.senders[j].idle;
        }
        let x = airtime * (1.0 - guess.idle / guess.w);
        let a = guess.free(airtime) * phi;

        let around = Surroundings {
            free: a,
            countdown: guess.backlog / (guess.rate * stages.first),
            nu,
            blocked: (1.0 - x - a).max(0.0) / (a * nu),
        };
        let links = sender.links.iter().zip(&guess.msdus);
        let wanted =
            Vec::from_iter(links.map(|(link, &msdus)| turns::wanted(link, msdus, &around)));
        let turns = a * guess.rate * (1.0 + disturbance.blind) * stages.first;
        let portions = turns::share_out(sender, turns, &wanted, &guess.msdus);
        Self {
            x,
            a,
            phi,
            stages,
            nu,
            lost: lost_to_eifs(sender, nu, view.apart(i) / nu),
            disturbance,
            turns,
            wanted: wanted.iter().sum(),
            times: turns::mean_times(sender, &portions),
            portions,
        }
    }

    /// The share of the time in which a neighbour sends.
    pub fn blocked(&self) -> f64 {
        (1.0 - self.x - self.a).max(TINY)
    }
}
