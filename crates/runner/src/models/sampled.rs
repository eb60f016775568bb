//! The `sampled` model: the product form by Markov chains, whose groups are its replications.

use std::sync::LazyLock;

use dcf_models::sampled::{self, GROUPS, SampledLink};
use rayon::prelude::*;

use super::alone::Alone;
use super::analytic::Demands;
use super::intervals::{self, Sample, WIDE};
use super::row::{Figure, Row, Solved};
use super::split::Split;
use crate::error::{Error, Result};
use crate::plan::Point;
use crate::progress::Progress;
use crate::prose::counted;
use crate::scenario::Model;
use crate::scenario::keys::Key;

/// Airtime is pooled in whole parts of this many, so that the order of the groups has no effect.
const PARTS: f64 = 1e12;
static STUDENT_OF_A_BATCH: LazyLock<Option<f64>> =
    LazyLock::new(|| intervals::student(GROUPS as u64));

/// One sender's airtime over the groups of chains.
#[derive(Clone, Copy, Default)]
pub struct Pooled {
    airtime: Sample,
    is_stuck: bool,
}

impl Pooled {
    pub fn of(sampled: &SampledLink) -> Self {
        let mut airtime = Sample::default();
        for group in sampled.airtimes {
            airtime.merge(&Sample::of((group * PARTS).round() as u64));
        }
        Self {
            airtime,
            is_stuck: sampled.is_stuck,
        }
    }

    /// The half-width of the interval that one batch gives, as a share of the mean. More batches
    /// narrow the interval, but not this.
    pub fn spread(&self) -> f64 {
        let batches = self.airtime.count() as f64 / GROUPS as f64;
        let half_width = self
            .airtime
            .half_width(*STUDENT_OF_A_BATCH)
            .unwrap_or_default();
        half_width * batches.sqrt() / self.airtime.mean().max(1.0)
    }
}

fn merged(mut all: Vec<Pooled>, more: Vec<Pooled>) -> Vec<Pooled> {
    for (pooled, other) in all.iter_mut().zip(&more) {
        pooled.airtime.merge(&other.airtime);
        pooled.is_stuck |= other.is_stuck;
    }
    all
}

/// The warning, if the chains disagree on the `senders` of some `rows`.
pub fn disagreement(point: &Point, rows: &[Row], senders: &[Pooled]) -> Option<String> {
    let is_disputed = |&link: &usize| {
        let sender = senders[point.layout.sender_of(link)];
        sender.is_stuck || sender.spread() * rows[link].share() > WIDE
    };
    let disputed = Vec::from_iter((0..rows.len()).filter(is_disputed));
    let model = rows[*disputed.first()?].model.name();
    Some(format!(
        "{model}: its chains disagree on {}: {}. They stay long in different island states, as on a grid, so these figures can be \
         off by more than their intervals. The exact product form has no such error, if {} lets it run",
        counted(disputed.len(), "link"),
        point.listed(disputed),
        Key::MemoryBudget
    ))
}

pub fn rows(point: &Point, alone: &Alone, progress: Progress) -> Result<Solved> {
    let (graph, run) = (&point.layout.graph, &point.run);
    let demands = Demands::new(point, alone);
    let estimate = |c: &[f64], batch: u64| {
        let estimate = || sampled::estimate(graph, c, &demands.of_senders, run.seed, batch);
        progress.interruptible(|| estimate().map_err(Error::input))
    };
    let mut c = Split::saturated(point).overheads(point);
    // The c of a sender with light links depends on how its airtime is split, so that is found first.
    let mut shared = point
        .layout
        .senders
        .iter()
        .filter(|sender| sender.links.len() > 1);
    if shared.any(|sender| {
        sender
            .links
            .iter()
            .any(|&link| demands.of_links[link].is_some())
    }) {
        let airtimes = Vec::from_iter(estimate(&c, u64::MAX)?.iter().map(SampledLink::mean));
        c = Split::loaded(point, &airtimes, &demands.of_links).overheads(point);
    }

    let batches = |replications: u64| replications.div_ceil(GROUPS as u64);
    let pool = |batch: u64| {
        let senders = estimate(&c, batch)?;
        if batch < batches(run.replications) {
            progress.advance(1.0 / batches(run.replications) as f64)?;
        }
        Ok::<_, Error>(senders.iter().map(Pooled::of).collect())
    };
    let none = || vec![Pooled::default(); graph.len()];
    let mut pooled = none();
    let mut rows = Vec::new();
    intervals::until_precise(run, |replications| -> Result<f64> {
        let more = (batches(replications.start)..batches(replications.end)).into_par_iter();
        let more = more
            .map(pool)
            .try_reduce(none, |all, more| Ok(merged(all, more)))?;
        pooled = merged(more, std::mem::take(&mut pooled));
        let student = intervals::student(pooled[0].airtime.count());
        let airtimes = Vec::from_iter(pooled.iter().map(|sender| sender.airtime.mean() / PARTS));
        let split = Split::loaded(point, &airtimes, &demands.of_links);
        let row = |link| {
            let sender = point.layout.sender_of(link);
            let row_at = |airtime: f64| {
                alone.airtime_row(Model::Sampled, point, link, airtime * split.part(link))
            };
            let half_width = pooled[sender].airtime.half_width(student);
            row_at(airtimes[sender]).with(
                Figure::Ci95,
                half_width.map(|width| row_at(width / PARTS).mbps()),
            )
        };
        rows = (0..point.links.len()).map(row).collect();
        Ok(intervals::widest(rows.iter()))
    })?;

    let is_imprecise = |precision: &f64| intervals::widest(rows.iter()) > *precision;
    let imprecise = run.precision.filter(is_imprecise).map(|precision| {
        format!(
            "sampled: some intervals stay wider than ±{precision} normalized; raise {}",
            Key::MaxReplications
        )
    });
    let warnings = disagreement(point, &rows, &pooled)
        .into_iter()
        .chain(imprecise)
        .collect();
    Ok(Solved { rows, warnings })
}
