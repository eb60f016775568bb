//! Families of graphs. Each checks the limits before it allocates.

use std::f64::consts::{PI, SQRT_2, TAU};

use crate::draws::Draws;
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS, pairs_within};

/// A graph and where to draw its links.
pub(crate) type Drawn = (Graph, Vec<(f64, f64)>);

pub(crate) fn path(links: usize) -> Result<Drawn, GraphError> {
    grid(1, links)
}

pub(crate) fn ring(links: usize) -> Result<Drawn, GraphError> {
    let graph = Graph::numbered(links, (0..links).map(|a| (a, (a + 1) % links)))?;
    Ok((graph, circle(links).collect()))
}

pub(crate) fn star(links: usize) -> Result<Drawn, GraphError> {
    let graph = Graph::numbered(links, (1..links).map(|leaf| (0, leaf)))?;
    let hub = std::iter::once((0.0, 0.0));
    Ok((graph, hub.chain(circle(links - 1)).collect()))
}

pub(crate) fn clique(links: usize) -> Result<Drawn, GraphError> {
    check_size(links, links.saturating_sub(1) as f64)?;
    let graph = Graph::numbered(links, (0..links).flat_map(|b| (0..b).map(move |a| (a, b))))?;
    Ok((graph, circle(links).collect()))
}

pub(crate) fn grid(rows: usize, columns: usize) -> Result<Drawn, GraphError> {
    let links = rows.saturating_mul(columns);
    let across = (0..links).filter(|b| b % columns > 0).map(|b| (b - 1, b));
    let down = (columns..links).map(|b| (b - columns, b));
    let graph = Graph::numbered(links, across.chain(down))?;
    let place = |link| ((link % columns) as f64, (link / columns) as f64);
    Ok((graph, (0..links).map(place).collect()))
}

/// Uniform points in a square, joined within the range that gives `mean_degree` on average.
pub(crate) fn disk(links: usize, mean_degree: f64, seed: u64) -> Result<Drawn, GraphError> {
    check_size(links, mean_degree)?;
    let mut draws = Draws::new(seed);
    let points: Vec<_> = (0..links).map(|_| (draws.unit(), draws.unit())).collect();
    let range = range_for(mean_degree / (links.max(2) - 1) as f64);
    let pairs = pairs_within(&points, range, MAX_EDGES).ok_or(GraphError::TooManyEdges)?;
    let edges = pairs.into_iter().map(|(a, b)| (a as usize, b as usize));
    Ok((Graph::numbered(links, edges)?, points))
}

/// The distance within which two uniform points of the unit square lie with this probability.
fn range_for(probability: f64) -> f64 {
    let within = |r: f64| {
        let r2 = r * r;
        if r <= 1.0 {
            PI * r2 - 8.0 / 3.0 * r2 * r + r2 * r2 / 2.0
        } else {
            let side = (r2 - 1.0).sqrt();
            1.0 / 3.0 + (PI - 2.0 - 4.0 * side.atan()) * r2 - r2 * r2 / 2.0
                + 4.0 / 3.0 * (2.0 * r2 + 1.0) * side
        }
    };
    if probability >= 1.0 {
        return SQRT_2;
    }
    let (mut low, mut high) = (0.0, SQRT_2);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = f64::midpoint(low, high);
        if within(middle) < probability {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

fn check_size(links: usize, mean_degree: f64) -> Result<(), GraphError> {
    if links > MAX_LINKS {
        Err(GraphError::TooManyLinks)
    } else if links as f64 * mean_degree / 2.0 > MAX_EDGES as f64 {
        Err(GraphError::TooManyEdges)
    } else {
        Ok(())
    }
}

fn circle(count: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..count).map(move |step| {
        let (sin, cos) = (TAU * step as f64 / count as f64).sin_cos();
        (-cos, -sin)
    })
}
