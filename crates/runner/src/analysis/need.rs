//! Which links want more than they get, and which of those are short of their due.

use crate::models::Row;
use crate::plan::Point;

/// A link that delivers this share of its load, beyond the noise of counting, carries it.
const CARRIED: f64 = 0.98;
/// How many standard deviations of a Poisson count that noise may be.
const NOISE: f64 = 3.0;
/// A link starves under this part of an even split.
pub const STARVING: f64 = 0.5;

/// The frames that a link is offered in one replication, unless it is never short of them.
pub fn frames_offered(point: &Point, link: usize) -> Option<f64> {
    let settings = &point.links[link];
    Some(
        settings.offered_mbps()? * point.run.length.micros()
            / f64::from(8 * settings.mac.msdu_bytes),
    )
}

pub fn wants_more(point: &Point, link: usize, row: &Row) -> bool {
    let (Some(offered), Some(frames)) = (
        point.links[link].offered_mbps(),
        frames_offered(point, link),
    ) else {
        return true;
    };
    let noise = NOISE / (frames * point.run.replications as f64).sqrt();
    row.mbps() < offered * (CARRIED - noise)
}

/// The links that want more than they get, those with least first.
pub fn neediest(point: &Point, rows: &[Row]) -> Vec<usize> {
    let mut links: Vec<_> = (0..rows.len())
        .filter(|&link| wants_more(point, link, &rows[link]))
        .collect();
    links.sort_by(|&a, &b| rows[a].share().total_cmp(&rows[b].share()));
    links
}

/// A link's normalized throughput if it split the medium evenly with all that it contends with.
pub fn even_split(point: &Point, link: usize) -> f64 {
    let layout = &point.layout;
    let own = layout.sender_of(link);
    let others = layout
        .graph
        .neighbours(own)
        .chain(layout.hidden_from(own).iter().copied());
    let links: usize = others
        .chain([own])
        .map(|sender| layout.senders[sender].links.len())
        .sum();
    1.0 / links as f64
}

/// The links that starve, by the plain rule.
pub fn starving(point: &Point, rows: &[Row]) -> Vec<usize> {
    let starves = |&link: &usize| {
        rows[link].share() < STARVING * even_split(point, link)
            && wants_more(point, link, &rows[link])
    };
    (0..rows.len()).filter(starves).collect()
}

/// Each link's normalized throughput. One that carries all it is offered wants no more, however
/// little that is, and counts as having the medium to itself.
pub fn satisfaction(point: &Point, rows: &[Row]) -> Vec<f64> {
    let of = |(link, row): (usize, &Row)| match wants_more(point, link, row) {
        true => row.share(),
        false => row.share().max(1.0),
    };
    rows.iter().enumerate().map(of).collect()
}
