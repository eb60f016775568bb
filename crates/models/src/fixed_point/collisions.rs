//! Step 5, and the sums over a sender's neighbours that steps 6 and 7 need.

use super::neighbourhoods::View;
use super::network::Network;
use super::standing::Standing;
use super::state::{State, TINY};

/// The positive nodes and their weights for Gauss–Legendre quadrature with 8 points.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// What its neighbours' starts do to a sender.
pub struct Collisions {
    /// P: the chance that no neighbour starts in the same slot.
    pub alone: f64,
    /// κ: the chance that one does, and spoils its frame.
    pub kappa: f64,
    /// Its part of the time of attempts that start together.
    pub shared_time: f64,
    /// ε′.
    pub idle: f64,
}

pub struct Neighbours<'a> {
    pub network: &'a Network<'a>,
    pub state: &'a State,
    pub view: &'a View<'a>,
    pub standings: &'a [Standing],
}

impl Neighbours<'_> {
    /// θ: the chance that j starts in a slot in which it is free.
    fn eagerness(&self, j: usize) -> f64 {
        let own = &self.standings[j];
        own.stages.tau * self.state.senders[j].backlog * (1.0 - own.lost)
    }

    /// How long i's attempt holds the medium if j starts with it.
    fn held(&self, i: usize, j: usize) -> f64 {
        let times = self.standings[i].times;
        match self.network.survives(i, j) {
            true => times.success,
            false => times.opening + self.network.senders[i].difs_us,
        }
    }

    pub fn collisions(&self, i: usize) -> Collisions {
        let (network, own) = (self.network, &self.standings[i]);
        let sender = &network.senders[i];
        let near_miss = (2.0 * sender.sensing_us / sender.slot_us).min(1.0);
        let (mut alone, mut unspoilt) = (1.0, 1.0);
        let (mut all_starts, mut all_t, mut all_time) = (TINY, TINY, 0.0);
        let mut products = [[1.0; 2]; GAUSS.len()];
        for j in network
            .graph
            .neighbours(i)
            .filter(|&j| !network.is_hidden(i, j))
        {
            let (q, alpha) = self.view.between(i, j);
            let starts = q * self.eagerness(j);
            let t = starts * (alpha + (1.0 - alpha) * near_miss);
            alone *= 1.0 - t;
            unspoilt *= if network.survives(i, j) { 1.0 } else { 1.0 - t };
            all_starts += starts;
            all_t += t;
            // The one that is free less often takes more of the time, as it blocks more of the others.
            let share = 2.0 * self.standings[j].a / (own.a + self.standings[j].a);
            all_time += t * share * self.held(i, j).max(self.held(j, i));
            for (product, (node, _)) in products.iter_mut().zip(GAUSS) {
                product[0] *= 1.0 - t * (1.0 - node) / 2.0;
                product[1] *= 1.0 - t * (1.0 + node) / 2.0;
            }
        }
        // The mean of 1 / (1 + the number that start with it), which is ∫ Π (1 − y t) dy.
        let terms = products.iter().zip(GAUSS);
        let part: f64 = terms
            .map(|([low, high], (_, weight))| weight * (low + high) / 2.0)
            .sum();
        let g = own.stages.g;
        let together = g * (1.0 - alone);
        Collisions {
            alone,
            kappa: g * (1.0 - unspoilt),
            shared_time: g * (part - alone).max(0.0) * all_time / all_t,
            idle: match sender.is_edca {
                true => 0.0,
                false => self.eagerness(i) / all_starts * together / (1.0 - together),
            },
        }
    }
}
