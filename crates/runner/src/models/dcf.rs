//! The `dcf` model: replications of the engine, pooled into rows.

use dcf_mac::Counters;
use dcf_phy::Duration;
use rayon::prelude::*;

use super::alone::Alone;
use super::parts::{self, Part};
use super::replication::{tallies, warmed_up};
use super::row::{Figure, Row, Solved};
use super::tally::{self, Tally};
use super::{drift, intervals, stepping};
use crate::error::Result;
use crate::plan::Point;
use crate::progress::Progress;
use crate::scenario::Model;

/// What the DCF gives beside its rows.
pub struct Measured {
    pub solved: Solved,
    /// For each link, the frames that each of its relays drops in a second.
    pub relay_drops: Vec<Vec<f64>>,
}

/// A link's row for one span of one replication.
pub fn row_of_span(
    point: &Point,
    alone: &Alone,
    link: usize,
    counters: Counters,
    span: Duration,
) -> Row {
    row(
        point,
        alone,
        link,
        &Tally::new(counters, 0, Vec::new()),
        span,
        None,
    )
}

fn row(
    point: &Point,
    alone: &Alone,
    link: usize,
    tally: &Tally,
    span: Duration,
    student: Option<f64>,
) -> Row {
    let mac = &point.links[link].mac;
    let seconds = span.seconds();
    let all_seconds = seconds * tally.delivered.count() as f64;
    let mbps = |frames: f64| frames * f64::from(8 * mac.msdu_bytes) / (seconds * 1e6);
    let goodput_bits = tally.in_order as f64 * f64::from(8 * mac.transport_payload_bytes());
    let throughput = mbps(tally.delivered.mean());
    let attempts = (tally.successes + tally.failures) as f64;
    let ppdus = tally.data_ppdus as f64;
    Row::of(Model::Dcf, point, link)
        .with(Figure::Throughput, throughput)
        .with(Figure::Ci95, tally.delivered.half_width(student).map(mbps))
        .with(Figure::Normalized, throughput / alone.in_dcf(link))
        .with(
            Figure::Airtime,
            tally.airtime_nanos as f64 / (all_seconds * 1e9),
        )
        .with(Figure::FramesPerSecond, tally.delivered.mean() / seconds)
        .with(Figure::Goodput, goodput_bits / (all_seconds * 1e6))
        .with(Figure::FailProbability, tally.failures as f64 / attempts)
        .with(Figure::RetryDrops, tally.retry_drops as f64 / all_seconds)
        .with(Figure::QueueDrops, tally.queue_drops as f64 / all_seconds)
        .with(Figure::DelayMean, tally.delays.mean().map(Duration::millis))
        .with(
            Figure::DelayP99,
            tally.delays.quantile(0.99).map(Duration::millis),
        )
        .with(Figure::LongestGap, tally.longest_gap.millis())
        .with(Figure::PhyRate, tally.kbps_sum as f64 / ppdus / 1e3)
        .with(Figure::FramesPerPpdu, tally.data_msdus as f64 / ppdus)
        .with_sharing(Figure::MeanWidth, tally.mhz_sum as f64 / ppdus)
        .with_sharing(Figure::LowPowerShare, tally.low_power_ppdus as f64 / ppdus)
}

/// What is kept of one link's replications.
struct Pooled {
    link: usize,
    row: Row,
    drift: Option<f64>,
    relay_drops: Vec<f64>,
}

fn pool(point: &Point, alone: &Alone, part: &Part, progress: Progress) -> Result<Vec<Pooled>> {
    let run = &point.run;
    let mut all = Vec::new();
    let mut rows = Vec::new();
    intervals::until_precise(run, |replications| -> Result<f64> {
        let progress = if replications.start == 0 {
            progress
        } else {
            progress.uncounted()
        };
        let student = intervals::student(replications.end);
        let more = tallies(&part.network, run, replications, progress)?;
        all = tally::merged(std::mem::take(&mut all), more);
        let links = part.links.iter().zip(&all);
        rows = links
            .map(|(&link, tally)| row(point, alone, link, tally, run.length, student))
            .collect();
        Ok(intervals::widest(rows.iter()))
    })?;
    let pooled = |((&link, row), tally): ((&usize, Row), Tally)| {
        let frame_bits = f64::from(8 * point.links[link].mac.msdu_bytes);
        let frame_in_half = frame_bits / (run.length.micros() / 2.0) / alone.in_dcf(link);
        let all_seconds = run.length.seconds() * tally.delivered.count() as f64;
        Pooled {
            link,
            row,
            drift: tally.changes.drift(frame_in_half, point.links.len()),
            relay_drops: tally
                .relay_drops
                .iter()
                .map(|&drops| drops as f64 / all_seconds)
                .collect(),
        }
    };
    Ok(part.links.iter().zip(rows).zip(all).map(pooled).collect())
}

pub fn simulate(point: &Point, alone: &Alone, progress: Progress) -> Result<Measured> {
    let of_part = |part: &Part| {
        let share = part.links.len() as f64 / point.links.len() as f64;
        pool(point, alone, part, progress.part(share))
    };
    let by_part: Vec<_> = parts::split(point)?
        .par_iter()
        .map(of_part)
        .collect::<Result<_>>()?;
    let mut links: Vec<Pooled> = by_part.into_iter().flatten().collect();
    links.sort_by_key(|pooled| pooled.link);

    let drift = drift::warning(Model::Dcf, point, links.iter().map(|pooled| pooled.drift));
    let (rows, relay_drops): (Vec<_>, _) = links
        .into_iter()
        .map(|pooled| (pooled.row, pooled.relay_drops))
        .unzip();
    let warnings = intervals::width_warning(&rows, &point.run)
        .into_iter()
        .chain(drift)
        .collect();
    Ok(Measured {
        solved: Solved { rows, warnings },
        relay_drops,
    })
}

/// The frames that each link delivers in each of `bins` spans of the first replication.
pub fn over_time(
    point: &Point,
    bin: Duration,
    bins: u32,
    progress: Progress,
) -> Result<Vec<Vec<u32>>> {
    let of_part = |part: &Part| {
        let progress = progress.part(part.links.len() as f64 / point.links.len() as f64);
        let mut simulation = warmed_up(&part.network, &point.run, 0, progress.uncounted())?;
        let mut series: Vec<_> = part.links.iter().map(|&link| (link, Vec::new())).collect();
        for _ in 0..bins {
            let end = simulation.now() + bin;
            stepping::run_until(&mut simulation, end, progress.part(1.0 / f64::from(bins)))?;
            for ((_, frames), counters) in series.iter_mut().zip(simulation.take_counters()) {
                frames.push(counters.delivered as u32);
            }
        }
        Ok(series)
    };
    let by_part: Vec<_> = parts::split(point)?
        .par_iter()
        .map(of_part)
        .collect::<Result<_>>()?;
    let mut all: Vec<_> = by_part.into_iter().flatten().collect();
    all.sort_by_key(|&(link, _)| link);
    Ok(all.into_iter().map(|(_, frames)| frames).collect())
}
