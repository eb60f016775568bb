//! The drawing of the graph.

use std::collections::BTreeMap;

use plotters::style::RGBColor;

use super::keys::{EDGE_PEN, HIDDEN_PEN};
use super::{Format, Keys, Network, names};
use crate::canvas::{Canvas, Pen, Point, Rect, distance};
use crate::layout::{layout, separate};
use crate::palette::MUTED;
use crate::text::{Font, grouped};

/// These bound the size of the file. More would be a blur in any case.
const MAX_VERTICES: usize = 4_000;
const MAX_LINES: usize = 10_000;
const MAP_CELL: f64 = 7.0;
/// A small graph is not stretched beyond this many pixels between its nearest vertices.
const MAX_SPACING: f64 = 130.0;

/// The drawing, and what to call each link beside its bars.
pub(super) fn draw(network: &Network, format: Format, keys: &Keys) -> (Canvas, Vec<String>) {
    let graph = network.graph;
    let (side, max_radius) = match (graph.len(), format) {
        (0..=8, Format::Panel) => (170.0, 11.0),
        (0..=8, Format::Figure) => (320.0, 17.0),
        (9..=20, _) => (400.0, 14.0),
        (21..=super::MAX_NAMED_LINKS, _) => (540.0, 11.0),
        _ => (600.0, 7.0),
    };
    let mut canvas = Canvas::new(side, side);
    let (points, radius) = place(network, &mut canvas, max_radius, format);
    let fills: Vec<RGBColor> = (0..graph.len())
        .map(|link| keys.fill(colour_value(network, link)))
        .collect();
    let mut row_names = graph.names().to_vec();
    let mut notes = Vec::new();

    if graph.len() > MAX_VERTICES {
        draw_map(&mut canvas, network, &points, keys);
        notes.push(format!(
            "{} links. Each square has the mean of the links in it; edges are not drawn.",
            grouped(graph.len())
        ));
    } else {
        let lines = [
            ("edges", graph.edge_count(), EDGE_PEN),
            ("hidden pairs", network.hidden.len(), HIDDEN_PEN),
        ];
        let pairs: [&mut dyn Iterator<Item = (usize, usize)>; 2] =
            [&mut graph.edges(), &mut network.hidden.iter().copied()];
        for ((what, count, pen), pairs) in lines.into_iter().zip(pairs) {
            if count > MAX_LINES {
                notes.push(format!(
                    "The {} {what} are too many to draw.",
                    grouped(count)
                ));
                continue;
            }
            // Thinner lines keep a crowd of them from turning solid.
            let pen = Pen {
                width: pen.width * (80.0 / count as f64).sqrt().clamp(0.25, 1.0),
                ..pen
            };
            for (a, b) in pairs {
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

fn colour_value(network: &Network, link: usize) -> Option<f64> {
    network.colour_values.get(link).copied().flatten()
}

/// The vertices' centres and radius in pixels. Trims the canvas to the height that they need.
fn place(
    network: &Network,
    canvas: &mut Canvas,
    max_radius: f64,
    format: Format,
) -> (Vec<Point>, f64) {
    let named = network.is_named();
    let mut points = network
        .positions
        .clone()
        .unwrap_or_else(|| layout(network.graph));
    let names_outside =
        named && format == Format::Figure && !names::fit_inside(network.graph.names(), max_radius);
    let margin = max_radius + if names_outside { 34.0 } else { 3.0 };
    let room = canvas.width - 2.0 * margin;
    let bounds = Rect::around(&points);
    let mut scale = room / bounds.width().max(bounds.height()).max(1e-150);
    if named {
        let nearest = nearest_distances(&points)
            .into_iter()
            .find(|&apart| apart > 0.0);
        scale = scale.min(MAX_SPACING / nearest.unwrap_or(1.0));
    }
    // Bowed edges and separated vertices need some height even if the graph has none.
    canvas.height = (bounds.height() * scale).max(room / 3.0) + 2.0 * margin;
    let area = Rect::new((margin, margin), (room, canvas.height - 2.0 * margin));
    let (from, to) = (bounds.centre(), area.centre());
    for (x, y) in &mut points {
        (*x, *y) = (to.0 + (*x - from.0) * scale, to.1 + (*y - from.1) * scale);
    }

    let radius = if named {
        // Given positions move only as far as readable vertices require.
        let radius = if network.positions.is_some() {
            let nearest = nearest_distances(&points)
                .first()
                .copied()
                .unwrap_or(f64::MAX);
            (nearest * 0.4).clamp(9.5, max_radius)
        } else {
            max_radius
        };
        let spacing = if network.positions.is_some() {
            2.0 * radius + 3.0
        } else {
            2.9 * radius
        };
        separate(&mut points, spacing, area);
        radius
    } else if points.len() <= MAX_VERTICES {
        (nearest_distances(&points)[points.len() / 2] * 0.45).clamp(2.4, max_radius)
    } else {
        0.0
    };
    (points, radius)
}

/// Each point's distance to its nearest other point, in ascending order.
fn nearest_distances(points: &[Point]) -> Vec<f64> {
    let nearest = |(a, &point): (usize, &Point)| {
        let others = points[..a].iter().chain(&points[a + 1..]);
        others.map(|&other| distance(point, other)).reduce(f64::min)
    };
    let mut distances: Vec<f64> = points.iter().enumerate().filter_map(nearest).collect();
    distances.sort_by(f64::total_cmp);
    distances
}

/// A straight line, or in a small graph a bow if it would pass behind another vertex and so
/// look like two edges.
fn route(points: &[Point], (a, b): (usize, usize), radius: f64) -> Vec<Point> {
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
