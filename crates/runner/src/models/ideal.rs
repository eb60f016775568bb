//! The `ideal` model: replications of the ideal CSMA network, pooled into rows.

use dcf_models::ideal::{LinkTiming, Network, Run};
use rayon::prelude::*;

use super::replicate::{self, Sample};
use super::{Alone, Model, Progress};
use crate::error::Result;
use crate::plan::Point;
use crate::plan::layers::Link;
use crate::{Error, Figure, Row};

/// Airtime is pooled in whole parts of this many, so that the order of replications has no effect.
const PARTS: f64 = 1e12;

pub fn rows(point: &Point, alone: &Alone, progress: Progress) -> Result<Vec<Row>> {
    // The unit of time is the millisecond.
    let timing = |link: &Link| {
        LinkTiming::new(link.c()).transmission(link.nominal().transmission_time.millis())
    };
    let timings: Vec<_> = point.links.iter().map(timing).collect();
    let network = Network::new(
        &point.layout.graph,
        &timings,
        &point.countdown,
        &point.transmission,
    );
    let (network, run) = (network.map_err(Error::input)?, &point.run);
    let first = Run::new(run.length.millis())
        .warmup(run.warmup.millis())
        .seed(run.seed);

    let replicate = |replication| {
        let links = network
            .simulate(first.replication(replication))
            .map_err(Error::input)?;
        if replication < run.replications {
            progress(1.0 / run.replications as f64);
        }
        Ok(links
            .iter()
            .map(|link| Sample::of((link.airtime * PARTS).round() as u64))
            .collect())
    };
    let none = || vec![Sample::default(); timings.len()];
    let merged = |mut all: Vec<Sample>, more: Vec<Sample>| {
        all.iter_mut()
            .zip(&more)
            .for_each(|(sample, other)| sample.merge(other));
        all
    };
    let (mut samples, mut rows) = (none(), Vec::new());
    replicate::until_precise(run, |replications| {
        let student = replicate::student(replications.end);
        let more = replications.into_par_iter().map(replicate);
        let more = more.try_reduce(none, |all, more| Ok::<_, Error>(merged(all, more)))?;
        samples = merged(more, std::mem::take(&mut samples));
        let row = |(link, sample): (usize, &Sample)| {
            let at = |parts: f64| alone.airtime_row(Model::Ideal, point, link, parts / PARTS);
            at(sample.mean()).with(
                Figure::Ci95,
                sample.half_width(student).map(|width| at(width).mbps()),
            )
        };
        rows = samples.iter().enumerate().map(row).collect();
        Ok(replicate::widest(rows.iter()))
    })
    .map(|()| rows)
}
