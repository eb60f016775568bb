//! The `dcf` model: replications of the engine, pooled into rows.

use std::ops::Range;

use dcf_mac::{Counters, Delays, Network, Simulation};
use dcf_phy::{Duration, Instant};
use rayon::prelude::*;

use super::parts::{self, Part};
use super::replicate::{self, Sample};
use super::{Alone, Model, Progress};
use crate::error::Result;
use crate::plan::Point;
use crate::plan::layers::Run;
use crate::{Figure, Row};

/// Progress is reported about this often, in links times simulated seconds.
const LINK_SECONDS_PER_STEP: f64 = 2000.0;

/// One link's counters over all replications.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    pub delivered: Sample,
    /// Frames in order, successes, failures, retry drops, queue drops and nanoseconds of airtime.
    sums: [u128; 6],
    longest_gap: Duration,
    delays: Delays,
}

impl From<Counters> for Tally {
    fn from(c: Counters) -> Self {
        let airtime = c.airtime.nanos() as u64;
        let sums = [
            c.delivered_in_order,
            c.successes,
            c.failures,
            c.retry_drops,
            c.queue_drops,
            airtime,
        ];
        Self {
            delivered: Sample::of(c.delivered),
            sums: sums.map(u128::from),
            longest_gap: c.longest_gap,
            delays: c.delays,
        }
    }
}

fn merged(mut all: Vec<Tally>, more: Vec<Tally>) -> Vec<Tally> {
    if all.is_empty() {
        return more;
    }
    for (tally, other) in all.iter_mut().zip(&more) {
        tally.delivered.merge(&other.delivered);
        tally
            .sums
            .iter_mut()
            .zip(other.sums)
            .for_each(|(sum, other)| *sum += other);
        tally.longest_gap = tally.longest_gap.max(other.longest_gap);
        tally.delays.merge(&other.delays);
    }
    all
}

/// A simulation that has been through its warm-up, and the instant at which that ended.
pub fn warmed_up<'a>(
    network: &'a Network,
    run: &Run,
    replication: u64,
) -> (Simulation<'a>, Instant) {
    let mut simulation = Simulation::new(network, run.seed, replication);
    let start = Instant::ZERO + run.warmup;
    simulation.run_until(start);
    simulation.take_counters();
    (simulation, start)
}

/// `progress` is told of fractions of one replication.
pub fn tallies(
    network: &Network,
    run: &Run,
    replications: Range<u64>,
    progress: Progress,
) -> Vec<Tally> {
    let steps = (network.links() as f64 * run.length.seconds() / LINK_SECONDS_PER_STEP).ceil();
    let replicate = |replication| {
        let (mut simulation, start) = warmed_up(network, run, replication);
        for step in 1..steps as u64 {
            let so_far = run.length.seconds() * step as f64 / steps;
            simulation.run_until(start + Duration::from_seconds(so_far));
            progress(1.0 / steps);
        }
        simulation.run_until(start + run.length);
        progress(1.0 / steps);
        simulation
            .take_counters()
            .into_iter()
            .map(Tally::from)
            .collect()
    };
    replications
        .into_par_iter()
        .map(replicate)
        .reduce(Vec::new, merged)
}

fn row(point: &Point, alone: &Alone, link: usize, tally: &Tally, student: Option<f64>) -> Row {
    let mac = &point.links[link].mac;
    let seconds = point.run.length.seconds();
    let all_seconds = seconds * tally.delivered.count() as f64;
    let [
        in_order,
        successes,
        failures,
        retry_drops,
        queue_drops,
        airtime,
    ] = tally.sums.map(|sum| sum as f64);
    let mbps = |frames: f64| frames * f64::from(8 * mac.msdu_bytes) / (seconds * 1e6);
    let goodput_bits = in_order * f64::from(8 * mac.transport_payload_bytes());
    let throughput = mbps(tally.delivered.mean());
    Row::new(Model::Dcf, point.name(link))
        .with(Figure::Throughput, throughput)
        .with(Figure::Ci95, tally.delivered.half_width(student).map(mbps))
        .with(Figure::Normalized, throughput / alone.in_dcf(link))
        .with(Figure::Airtime, airtime / (all_seconds * 1e9))
        .with(Figure::FramesPerSecond, tally.delivered.mean() / seconds)
        .with(Figure::Goodput, goodput_bits / (all_seconds * 1e6))
        .with(Figure::FailProbability, failures / (successes + failures))
        .with(Figure::RetryDrops, retry_drops / all_seconds)
        .with(Figure::QueueDrops, queue_drops / all_seconds)
        .with(Figure::DelayMean, tally.delays.mean().map(Duration::millis))
        .with(
            Figure::DelayP99,
            tally.delays.quantile(0.99).map(Duration::millis),
        )
        .with(Figure::LongestGap, tally.longest_gap.millis())
}

fn part_rows(
    point: &Point,
    alone: &Alone,
    part: &Part,
    progress: Progress,
) -> Result<Vec<(usize, Row)>> {
    let run = &point.run;
    let weight = part.links.len() as f64 / (point.links.len() as f64 * run.replications as f64);
    let (mut all, mut rows) = (Vec::new(), Vec::new());
    replicate::until_precise(run, |replications| {
        let weight = if replications.start == 0 { weight } else { 0.0 };
        let student = replicate::student(replications.end);
        let more = tallies(&part.network, run, replications, &|done| {
            progress(done * weight)
        });
        all = merged(std::mem::take(&mut all), more);
        let links = part.links.iter().zip(&all);
        rows = links
            .map(|(&link, tally)| (link, row(point, alone, link, tally, student)))
            .collect();
        Ok(replicate::widest(rows.iter().map(|(_, row)| row)))
    })
    .map(|()| rows)
}

pub fn rows(point: &Point, alone: &Alone, progress: Progress) -> Result<Vec<Row>> {
    let parts = parts::split(point)?;
    let by_part = parts
        .par_iter()
        .map(|part| part_rows(point, alone, part, progress));
    let mut rows: Vec<_> = by_part
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    rows.sort_by_key(|&(link, _)| link);
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}

/// The frames that each link delivers in each of `bins` spans of the first replication.
pub fn over_time(point: &Point, bin: Duration, bins: u32) -> Result<Vec<Vec<u32>>> {
    let series = |part: &Part| {
        let (mut simulation, start) = warmed_up(&part.network, &point.run, 0);
        let mut series: Vec<_> = part.links.iter().map(|&link| (link, Vec::new())).collect();
        for done in 1..=bins {
            simulation.run_until(start + bin * done);
            let counted = series.iter_mut().zip(simulation.take_counters());
            counted.for_each(|((_, frames), counters)| frames.push(counters.delivered as u32));
        }
        series
    };
    let mut all: Vec<_> = parts::split(point)?
        .par_iter()
        .flat_map_iter(series)
        .collect();
    all.sort_by_key(|&(link, _)| link);
    Ok(all.into_iter().map(|(_, frames)| frames).collect())
}
