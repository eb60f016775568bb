//! The `ideal` model: replications of the ideal CSMA network, pooled into rows.

use dcf_models::ideal::{LinkOutcome, LinkTiming, Network, Run};
use rayon::prelude::*;

use super::alone::Alone;
use super::drift::{self, Changes};
use super::intervals::{self, Sample};
use super::row::{Figure, Solved};
use super::split::Split;
use crate::error::{Error, Result};
use crate::plan::{Point, Sender};
use crate::progress::Progress;
use crate::scenario::Model;

/// Airtime is pooled in whole parts of this many, so that the order of replications has no effect.
const PARTS: f64 = 1e12;

/// One sender's airtime over the replications.
#[derive(Clone, Copy, Default)]
struct Pooled {
    airtime: Sample,
    changes: Changes,
}

impl Pooled {
    fn of(outcome: &LinkOutcome) -> Self {
        let parts = |airtime: f64| (airtime * PARTS).round() as u64;
        let second_half = 2.0 * outcome.airtime - outcome.first_half_airtime;
        Self {
            airtime: Sample::of(parts(outcome.airtime)),
            changes: Changes::of(parts(outcome.first_half_airtime), parts(second_half)),
        }
    }
}

fn merged(mut all: Vec<Pooled>, more: Vec<Pooled>) -> Vec<Pooled> {
    for (pooled, other) in all.iter_mut().zip(&more) {
        pooled.airtime.merge(&other.airtime);
        pooled.changes.merge(&other.changes);
    }
    all
}

/// The unit of time is the millisecond.
fn network(point: &Point, split: &Split) -> Result<Network> {
    let millis = |link: usize| point.links[link].nominal().transmission_time.millis();
    let timing = |(sender, c): (&Sender, f64)| {
        LinkTiming::new(c).transmission(match sender.links[..] {
            [only] => millis(only),
            _ => 1.0 / split.mean(sender, |link| 1.0 / millis(link)),
        })
    };
    let senders = point.layout.senders.iter().zip(split.overheads(point));
    let timings: Vec<_> = senders.map(timing).collect();
    Network::new(
        &point.layout.graph,
        &timings,
        &point.countdown,
        &point.transmission,
    )
    .map_err(Error::input)
}

pub fn rows(point: &Point, alone: &Alone, progress: Progress) -> Result<Solved> {
    let split = Split::saturated(point);
    let network = network(point, &split)?;
    let run = &point.run;
    let first = Run::new(run.length.millis())
        .warmup(run.warmup.millis())
        .seed(run.seed);
    let replicate = |replication| {
        let simulate = || {
            network
                .simulate(first.replication(replication))
                .map_err(Error::input)
        };
        let senders = progress.interruptible(simulate)?;
        if replication < run.replications {
            progress.advance(1.0 / run.replications as f64)?;
        }
        Ok::<_, Error>(senders.iter().map(Pooled::of).collect())
    };
    let row_at = |link, parts: f64| {
        alone.airtime_row(Model::Ideal, point, link, parts / PARTS * split.part(link))
    };

    let none = || vec![Pooled::default(); point.layout.senders.len()];
    let mut pooled = none();
    let mut rows = Vec::new();
    intervals::until_precise(run, |replications| -> Result<f64> {
        let student = intervals::student(replications.end);
        let more = replications.into_par_iter().map(replicate);
        let more = more.try_reduce(none, |all, more| Ok(merged(all, more)))?;
        pooled = merged(more, std::mem::take(&mut pooled));
        let row = |link| {
            let airtime = pooled[point.layout.sender_of(link)].airtime;
            let ci95 = airtime
                .half_width(student)
                .map(|width| row_at(link, width).mbps());
            row_at(link, airtime.mean()).with(Figure::Ci95, ci95)
        };
        rows = (0..point.links.len()).map(row).collect();
        Ok(intervals::widest(rows.iter()))
    })?;

    let drift_of = |link| {
        let changes = pooled[point.layout.sender_of(link)].changes;
        changes.drift(row_at(link, 1.0).share(), pooled.len())
    };
    let drift = drift::warning(Model::Ideal, point, (0..point.links.len()).map(drift_of));
    let warnings = intervals::width_warning(&rows, run)
        .into_iter()
        .chain(drift)
        .collect();
    Ok(Solved { rows, warnings })
}
