//! Running the engine: a warm-up, then the span that is counted.

use std::ops::Range;

use dcf_mac::{Network, Simulation};
use dcf_phy::{Duration, Instant};
use rayon::prelude::*;

use super::stepping;
use super::tally::{self, Tally};
use crate::error::Result;
use crate::plan::Run;
use crate::progress::Progress;

/// A simulation that has been through its warm-up.
pub fn warmed_up<'a>(
    network: &'a Network,
    run: &Run,
    replication: u64,
    progress: Progress,
) -> Result<Simulation<'a>> {
    let mut simulation = Simulation::new(network, run.seed, replication);
    stepping::run_until(&mut simulation, Instant::ZERO + run.warmup, progress)?;
    simulation.take_counters();
    Ok(simulation)
}

fn replicate_once(
    network: &Network,
    run: &Run,
    replication: u64,
    progress: Progress,
) -> Result<Vec<Tally>> {
    let share_of =
        |span: Duration| progress.part(span.seconds() / (run.warmup + run.length).seconds());
    let mut simulation = warmed_up(network, run, replication, share_of(run.warmup))?;
    let start = simulation.now();
    let half = Duration::from_nanos(run.length.nanos() / 2);
    stepping::run_until(&mut simulation, start + half, share_of(half))?;
    let in_first_half: Vec<u64> = simulation.delivered().collect();
    stepping::run_until(&mut simulation, start + run.length, share_of(half))?;

    let of_hops = simulation.take_hop_counters();
    let mut relay_drops = vec![Vec::new(); network.links()];
    for (hop, counters) in network.hops().iter().zip(&of_hops) {
        if hop.step > 0 && !hop.is_reverse {
            relay_drops[hop.link].push(counters.queue_drops + counters.retry_drops);
        }
    }
    let links = network
        .by_link(of_hops)
        .into_iter()
        .zip(in_first_half)
        .zip(relay_drops);
    Ok(links
        .map(|((counters, half), drops)| Tally::new(counters, half, drops))
        .collect())
}

/// `progress` stands for all the `replications`.
pub fn tallies(
    network: &Network,
    run: &Run,
    replications: Range<u64>,
    progress: Progress,
) -> Result<Vec<Tally>> {
    let each = progress.part(1.0 / (replications.end - replications.start) as f64);
    replications
        .into_par_iter()
        .map(|replication| replicate_once(network, run, replication, each))
        .try_reduce(Vec::new, |all, more| Ok(tally::merged(all, more)))
}
