//! The `bianchi` model, for networks whose every part is a clique of equal, saturated links.

use dcf_models::bianchi::{self, Backoff, Timing};

use super::{Alone, Model};
use crate::error::{Result, refuse};
use crate::plan::Point;
use crate::plan::layers::Link;
use crate::{Error, Figure, Row};

/// The share of frames reaching the retry limit above which the model's neglect of it is warned of.
const NOTABLE_DROPS: f64 = 0.005;

fn solve(link: &Link, stations: usize) -> Result<(f64, f64)> {
    let (exchange, table) = (link.nominal(), link.mac.phy.standard().timing());
    let first_frame = if link.mac.rts {
        exchange.rts
    } else {
        exchange.data
    };
    let rate = link.mac.phy.data_rate().mbps();
    let timing = Timing {
        slot_us: table.slot.micros(),
        success_us: exchange.transmission_time.micros(),
        // Nobody locks onto a same-slot collision, so DIFS follows it rather than EIFS.
        collision_us: (first_frame.airtime + table.difs).micros(),
        payload_us: f64::from(8 * link.mac.msdu_bytes) / rate,
    };
    let solution = Backoff::from_cw(link.mac.cw_min, link.mac.cw_max)
        .and_then(|backoff| bianchi::solve(stations, backoff, timing))
        .map_err(Error::input)?;
    Ok((
        solution.throughput * rate / stations as f64,
        solution.collision_probability,
    ))
}

pub fn rows(point: &Point, alone: &Alone) -> Result<Vec<Row>> {
    let graph = &point.layout.graph;
    if !point.layout.hidden.is_empty() {
        refuse!("it has no hidden pairs, and this network does; use dcf");
    }
    let mut solved = vec![(0.0, 0.0); graph.len()];
    for part in graph.components() {
        let first = &point.links[part[0]];
        if part
            .iter()
            .any(|&link| graph.degree(link) + 1 != part.len())
        {
            refuse!(
                "it needs a clique, in which every link senses every other; use product-form or dcf"
            );
        }
        if part.iter().any(|&link| point.links[link].mac != first.mac) {
            refuse!("it needs links with equal settings; use product-form or dcf");
        }
        if first.is_tcp() || first.mac.frame_error_rate > 0.0 {
            refuse!("it has neither TCP nor frame errors; use dcf");
        }
        let solution = solve(first, part.len())?;
        part.iter().for_each(|&link| solved[link] = solution);
    }
    let row = |(link, (mbps, p))| {
        alone
            .row(Model::Bianchi, point, link, mbps)
            .with(Figure::FailProbability, p)
    };
    Ok(solved.into_iter().enumerate().map(row).collect())
}

pub fn retry_warning(point: &Point, rows: &[Row]) -> Option<String> {
    let drops_many = |(row, link): (&Row, &Link)| {
        let p = row
            .get(Figure::FailProbability)
            .filter(|_| row.model == Model::Bianchi);
        p.is_some_and(|p| p.powf(f64::from(link.mac.short_retry_limit)) > NOTABLE_DROPS)
    };
    rows.iter().zip(&point.links).any(drops_many).then(|| {
        "bianchi assumes no retry limit, which matters in a clique this large; to compare it with \
         dcf, set mac.short_retry_limit=1000"
            .into()
    })
}
