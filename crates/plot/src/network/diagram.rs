//! The drawing of the graph.

use std::collections::BTreeMap;

use super::keys::{EDGE_PEN, HIDDEN_PEN};
use super::placement::{Frame, Placement, Source};
use super::{Format, Keys, MAX_VERTICES, Network, names};
use crate::canvas::{Canvas, Pen, Point, Rect, distance};
use crate::layout::layout;
use crate::palette::{Colour, MUTED};
use crate::text::{Font, grouped};

/// This bounds the size of the file. More would be a blur in any case.
pub(super) const MAX_LINES: usize = 10_000;
const MAP_CELL: f64 = 8.0;

/// The drawing, and what to call each link beside its bars.
pub(super) fn draw(network: &Network, format: Format, keys: &Keys) -> (Canvas, Vec<String>) {
    let graph = network.graph;
    let frame = Frame::new(graph, format);
    let side = frame.side;
    let mut notes = Vec::new();
    let given = network
        .positions
        .clone()
        .map(|points| frame.fit(graph, points, Source::Given));
    if given.as_ref().is_some_and(Placement::is_crowded) {
        notes.push(
            "Laid out from the edges: at their own positions the links would overlap.".to_owned(),
        );
    }
    let Placement {
        points,
        radius,
        height,
        ..
    } = given
        .filter(|placement| !placement.is_crowded())
        .unwrap_or_else(|| frame.fit(graph, layout(graph), Source::Layout));
    let mut canvas = Canvas::new(side, height);
    let fills: Vec<Colour> = (0..graph.len())
        .map(|link| keys.fill(colour_value(network, link)))
        .collect();
    let mut row_names = graph.names().to_vec();

    if graph.len() > MAX_VERTICES {
        draw_map(&mut canvas, network, &points, keys);
        notes.push(format!(
            "{} links. Each square has the mean of the links in it; edges are not drawn.",
            grouped(graph.len())
        ));
    } else {
        let edges: Vec<(usize, usize)> = graph.edges().collect();
        let lines = [
            ("edges", &edges, EDGE_PEN),
            ("hidden pairs", &network.hidden, HIDDEN_PEN),
        ];
        for (what, pairs, pen) in lines {
            let count = pairs.len();
            if count > MAX_LINES {
                notes.push(format!(
                    "The {} {what} are too many to draw.",
                    grouped(count)
                ));
                continue;
            }
            // Thinner lines keep a crowd of them from turning solid.
            let pen = Pen {
                width: pen.width * (80.0 / count as f64).sqrt().clamp(0.4, 1.0),
                ..pen
            };
            for &(a, b) in pairs {
                let line = if network.is_named() {
                    route(&points, (a, b), radius)
                } else {
                    vec![points[a], points[b]]
                };
                canvas.line(line, pen);
            }
        }
        for (&point, &fill) in points.iter().zip(&fills) {
            // The rim shows yellow against white.
            canvas.disc(point, radius + (radius / 10.0).clamp(0.3, 1.0), MUTED);
            canvas.disc(point, radius, fill);
        }
        if network.is_named() {
            row_names = names::draw(&mut canvas, graph, &points, radius, &fills);
        }
    }
    canvas.append(
        Canvas::paragraph(&notes.join(" "), Font::NOTE, side, 3),
        4.0,
    );
    (canvas, row_names)
}

pub(super) fn colour_value(network: &Network, link: usize) -> Option<f64> {
    network.colour_values.get(link).copied().flatten()
}

/// A straight line, or in a small graph a bow if it would pass behind another vertex and so
/// look like two edges.
pub(super) fn route(points: &[Point], (a, b): (usize, usize), radius: f64) -> Vec<Point> {
    const MAX_BOWED_LINKS: usize = 20;
    const SEGMENTS: u8 = 16;
    let (from, to) = (points[a], points[b]);
    let length = distance(from, to).max(1e-9);
    let (ux, uy) = ((to.0 - from.0) / length, (to.1 - from.1) / length);
    let in_the_way = |&(x, y): &Point| {
        let (dx, dy) = (x - from.0, y - from.1);
        (radius..length - radius).contains(&(dx * ux + dy * uy))
            && (dx * uy - dy * ux).abs() < 0.7 * radius
    };
    if points.len() > MAX_BOWED_LINKS || !points.iter().any(in_the_way) {
        return vec![from, to];
    }
    // Neighbouring bows alternate sides, unless that would leave the picture.
    let depth = if a % 2 == 0 {
        2.0 * radius
    } else {
        -2.0 * radius
    };
    let bounds = Rect::around(points);
    let (middle, centre) = (Rect::around(&[from, to]).centre(), bounds.centre());
    let inward = (centre.0 - middle.0) * uy - (centre.1 - middle.1) * ux;
    let depth = if inward.abs() > radius {
        depth.copysign(inward)
    } else {
        depth
    };
    (0..=SEGMENTS)
        .map(|step| {
            let t = f64::from(step) / f64::from(SEGMENTS);
            let aside = 4.0 * depth * t * (1.0 - t);
            (
                from.0 + t * length * ux + aside * uy,
                from.1 + t * length * uy - aside * ux,
            )
        })
        .collect()
}

fn draw_map(canvas: &mut Canvas, network: &Network, points: &[Point], keys: &Keys) {
    let mut cells: BTreeMap<(u32, u32), (f64, u32)> = BTreeMap::new();
    for (link, (x, y)) in points.iter().enumerate() {
        let (sum, count) = cells
            .entry(((x / MAP_CELL) as u32, (y / MAP_CELL) as u32))
            .or_default();
        if let Some(value) = colour_value(network, link) {
            *sum += value;
            *count += 1;
        }
    }
    for ((column, row), (sum, count)) in cells {
        let corner = (f64::from(column) * MAP_CELL, f64::from(row) * MAP_CELL);
        let mean = (count > 0).then(|| sum / f64::from(count));
        // The overlap hides seams.
        canvas.rect(
            Rect::new(corner, (MAP_CELL + 0.5, MAP_CELL + 0.5)),
            keys.fill(mean),
        );
    }
}
