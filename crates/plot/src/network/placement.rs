//! Fits a graph's coordinates to the page, so that its vertices do not overlap.

use dcf_graph::Graph;

use super::{Format, MAX_NAMED_LINKS, MAX_VERTICES, names};
use crate::canvas::{Point, Rect, distance};
use crate::layout::separate;

/// A small graph is not stretched beyond this many pixels between its nearest vertices.
const MAX_SPACING: f64 = 130.0;
/// The smallest vertex that holds two digits.
const MIN_NAMED_RADIUS: f64 = 9.5;
const MIN_RADIUS: f64 = 2.2;
/// Just more than it takes to part two named vertices that coincide.
const MAX_MEAN_NUDGE: f64 = 1.2 * MIN_NAMED_RADIUS;

/// Where coordinates come from. Given ones mean something, so they are moved as little as can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Given,
    Layout,
}

/// The square that a graph may fill.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub side: f64,
    margin: f64,
    max_radius: f64,
}

/// The vertices in pixels, and the height of the frame that they use.
#[derive(Debug)]
pub(super) struct Placement {
    pub points: Vec<Point>,
    pub radius: f64,
    pub height: f64,
    /// How far the vertices were nudged, on average.
    pub mean_nudge: f64,
}

impl Frame {
    pub fn new(graph: &Graph, format: Format) -> Self {
        let (side, max_radius) = match (graph.len(), format) {
            (0..=8, Format::Panel) => (170.0, 11.0),
            (0..=8, Format::Figure) => (320.0, 17.0),
            (9..=20, _) => (400.0, 14.0),
            (21..=MAX_NAMED_LINKS, _) => (540.0, 11.0),
            _ => (660.0, 7.0),
        };
        let names_outside = graph.len() <= MAX_NAMED_LINKS
            && format == Format::Figure
            && !names::fit_inside(graph.names(), max_radius);
        let margin = max_radius + if names_outside { 34.0 } else { 3.0 };
        Self {
            side,
            margin,
            max_radius,
        }
    }

    pub fn fit(self, graph: &Graph, mut points: Vec<Point>, source: Source) -> Placement {
        let named = points.len() <= MAX_NAMED_LINKS;
        let room = self.side - 2.0 * self.margin;
        let bounds = Rect::around(&points);
        let mut scale = room / bounds.width().max(bounds.height()).max(1e-150);
        if named {
            let nearest = nearest_distances(&points)
                .into_iter()
                .find(|&apart| apart > 0.0);
            scale = scale.min(MAX_SPACING / nearest.unwrap_or(1.0));
        }
        // Bowed edges and separated vertices need some height even if the graph has none.
        let area = Rect::new(
            (self.margin, self.margin),
            (room, (bounds.height() * scale).max(room / 3.0)),
        );
        let (from, to) = (bounds.centre(), area.centre());
        for (x, y) in &mut points {
            (*x, *y) = (to.0 + (*x - from.0) * scale, to.1 + (*y - from.1) * scale);
        }
        let exact = points.clone();
        let mut radius = 0.0;
        if points.len() <= MAX_VERTICES {
            radius = self.radius(graph, &points, area, source);
            let spacing = if source == Source::Given { 2.3 } else { 2.9 };
            separate(&mut points, spacing * radius, area);
        }
        let nudges = exact.iter().zip(&points).map(|(&a, &b)| distance(a, b));
        Placement {
            mean_nudge: nudges.sum::<f64>() / points.len().max(1) as f64,
            points,
            radius,
            height: area.bottom + self.margin,
        }
    }

    fn radius(self, graph: &Graph, points: &[Point], area: Rect, source: Source) -> f64 {
        if points.len() > MAX_NAMED_LINKS {
            // The spacing that the vertices would have if they covered the area evenly.
            let even = (area.width() * area.height() / points.len() as f64).sqrt();
            let total: f64 = graph
                .edges()
                .map(|(a, b)| distance(points[a], points[b]))
                .sum();
            let edge = if total > 0.0 {
                total / graph.edge_count() as f64
            } else {
                even
            };
            (0.18 * even)
                .min(0.25 * edge)
                .clamp(MIN_RADIUS, self.max_radius)
        } else if source == Source::Given {
            let nearest = nearest_distances(points)
                .first()
                .copied()
                .unwrap_or(f64::MAX);
            (0.4 * nearest).clamp(MIN_NAMED_RADIUS, self.max_radius)
        } else {
            self.max_radius
        }
    }
}

impl Placement {
    /// Whether named vertices still overlap, or nudging has lost the shape, as with a long line.
    pub fn is_crowded(&self) -> bool {
        let overlap = || {
            nearest_distances(&self.points)
                .first()
                .is_some_and(|&apart| apart < 2.0 * self.radius)
        };
        self.mean_nudge > MAX_MEAN_NUDGE || (self.points.len() <= MAX_NAMED_LINKS && overlap())
    }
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
