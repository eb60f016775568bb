//! What a light link's queue does to its neighbours.
//!
//! The product form has a link start evenly over its free time. A light one's frames pile up while it
//! is blocked, so it tends to start just after a neighbour's turn. That neighbour then loses its place
//! to those whom it had been keeping out.

use super::neighbourhoods::View;
use super::network::Network;
use super::standing::Standing;
use super::state::{State, TINY};

/// A first-order term says nothing beyond this.
const MOST: f64 = 1.0;

/// η for each sender: the share of its attempts that are displaced.
pub fn displaced(network: &Network, state: &State, view: &View, all: &[Standing]) -> Vec<f64> {
    let mut displaced = vec![0.0; all.len()];
    for (j, light) in all.iter().enumerate() {
        let backlog = state.senders[j].backlog;
        // One that aggregates sends all that has piled up in one turn, which `turns` allows for.
        if backlog >= 1.0
            || network.senders[j]
                .links
                .iter()
                .any(|link| link.full.msdus > 1)
        {
            continue;
        }
        let delayed_starts = light.turns / light.stages.first * (1.0 - backlog) * light.blocked();
        let blockers: f64 = network.graph.neighbours(j).map(|k| all[k].x).sum();
        for i in network.graph.neighbours(j) {
            let own = &all[i];
            let surge = delayed_starts / blockers.max(TINY) * view.after_blocking(j, i) / own.a;
            // Each such start takes i's free time until it would have been blocked anyway.
            let forgetting = own.nu * (1.0 + own.a / own.blocked());
            displaced[i] += surge * -(-forgetting * light.times.success).exp_m1() / forgetting;
        }
    }
    displaced
        .into_iter()
        .map(|share: f64| share.clamp(-MOST, MOST))
        .collect()
}
