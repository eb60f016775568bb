//! Why each link's frames are lost on the radio in dBm, and to whom, as the engine counts it.

use dcf_mac::{FrameKind, LossCause, Simulation};
use dcf_phy::Duration;
use rayon::prelude::*;

use super::parts::{self, Part};
use super::replication::warmed_up;
use super::stepping;
use crate::error::Result;
use crate::plan::Point;
use crate::progress::Progress;

/// Enough to name whoever takes a notable share. They are the run's own first ones.
const MOST_REPLICATIONS: u64 = 2;

/// Frames that a link lost to one station in one way. Stations go by their places in the point.
#[derive(Debug, Clone, Copy)]
pub struct Lost {
    /// The sender and the receiver of the hop.
    pub hop: (usize, usize),
    pub frame: FrameKind,
    pub cause: LossCause,
    /// The station whose PPDU did the harm.
    pub transmitter: usize,
    /// The sender whose exchange that PPDU belonged to.
    pub initiator: usize,
    pub ppdus: u64,
    pub airtime: Duration,
}

/// What a link tried on all its hops, and what it lost to other stations. Noise is left out.
#[derive(Debug, Clone, Default)]
pub struct LinkLosses {
    pub attempts: u64,
    pub airtime: Duration,
    pub lost: Vec<Lost>,
}

/// By the part's links.
fn take(part: &Part, simulation: &mut Simulation) -> Vec<LinkLosses> {
    let counters = simulation.take_counters().into_iter();
    let mut links = Vec::from_iter(counters.map(|counters| LinkLosses {
        attempts: counters.successes + counters.failures,
        airtime: counters.airtime,
        lost: Vec::new(),
    }));
    for loss in simulation.take_losses() {
        let hop = &part.network.hops()[loss.hop];
        links[hop.link]
            .lost
            .extend(loss.culprit.map(|culprit| Lost {
                hop: (part.station(hop.from), part.station(hop.to)),
                frame: loss.frame,
                cause: loss.cause,
                transmitter: part.station(culprit.station),
                initiator: part.station(culprit.initiator),
                ppdus: loss.ppdus,
                airtime: loss.airtime,
            }));
    }
    links
}

/// For each link of the point.
pub fn count(point: &Point, progress: Progress) -> Result<Vec<LinkLosses>> {
    let (run, parts) = (&point.run, parts::split(point)?);
    let replications = run.replications.min(MOST_REPLICATIONS);
    let jobs = parts
        .iter()
        .flat_map(|part| (0..replications).map(move |number| (part, number)));
    let jobs = Vec::from_iter(jobs);
    let simulate = |&(part, replication): &(&Part, u64)| {
        let share = part.links.len() as f64 / (point.links.len() as f64 * replications as f64);
        let mut simulation = warmed_up(&part.network, run, replication, progress.uncounted())?;
        simulation.count_losses();
        let end = simulation.now() + run.length;
        stepping::run_until(&mut simulation, end, progress.part(share))?;
        Ok(take(part, &mut simulation))
    };
    let counted: Vec<_> = jobs.par_iter().map(simulate).collect::<Result<_>>()?;

    let mut all = vec![LinkLosses::default(); point.links.len()];
    for ((part, _), links) in jobs.iter().zip(counted) {
        for (&link, more) in part.links.iter().zip(links) {
            all[link].attempts += more.attempts;
            all[link].airtime += more.airtime;
            all[link].lost.extend(more.lost);
        }
    }
    Ok(all)
}
