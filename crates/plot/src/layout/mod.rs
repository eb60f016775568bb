//! Coordinates for a graph that has none, in units of about one edge.

mod stress;

use std::f64::consts::TAU;

use dcf_graph::Graph;

use crate::canvas::{Point, Rect, distance};

/// A longer chain than this is folded, since a straight one would be all length and no height.
const MAX_STRAIGHT_CHAIN: usize = 7;

/// Lays out each component, and packs them into about a square.
pub(crate) fn layout(graph: &Graph) -> Vec<Point> {
    packed(graph, component)
}

/// As [`layout`], but the leaves of a star stand in order on one circle, like an AP's clients.
pub(crate) fn layout_with_stars(graph: &Graph) -> Vec<Point> {
    packed(graph, |part, effort| {
        star(part).unwrap_or_else(|| component(part, effort))
    })
}

fn star(graph: &Graph) -> Option<Vec<Point>> {
    let leaves = graph.edge_count();
    if leaves < 3 || leaves + 1 != graph.len() {
        return None;
    }
    let hub = (0..graph.len()).find(|&vertex| graph.degree(vertex) == leaves)?;
    let radius = (leaves as f64 / 2.0 / TAU).max(1.0);
    let angles = (0..leaves).map(|leaf| TAU * leaf as f64 / leaves as f64);
    let mut points: Vec<Point> = angles
        .map(|angle| (radius * angle.sin(), -radius * angle.cos()))
        .collect();
    points.insert(hub, (0.0, 0.0));
    Some(points)
}

fn packed(graph: &Graph, component: impl Fn(&Graph, stress::Effort) -> Vec<Point>) -> Vec<Point> {
    let effort = stress::Effort::for_graph(graph);
    let mut parts: Vec<(Vec<usize>, Vec<Point>, Rect)> = graph
        .components()
        .into_iter()
        .map(|links| {
            let points = component(&graph.subgraph(&links), effort);
            let bounds = Rect::around(&points);
            (links, points, bounds)
        })
        .collect();
    parts.sort_by(|a, b| b.2.height().total_cmp(&a.2.height()));

    // Edges are hard to see in a large graph, so there the gap must show what is not joined.
    let gap = (1.0 + graph.len() as f64 / 500.0).min(2.0);
    let area: f64 = parts
        .iter()
        .map(|(.., b)| (b.width() + gap) * (b.height() + gap))
        .sum();
    let shelf_width = parts
        .iter()
        .map(|(.., b)| b.width())
        .fold(area.sqrt() - gap / 2.0, f64::max);
    let mut placed = vec![(0.0, 0.0); graph.len()];
    let (mut left, mut top, mut next_top) = (0.0, 0.0, 0.0_f64);
    for (links, points, bounds) in parts {
        if left > 0.0 && left + bounds.width() > shelf_width {
            (left, top) = (0.0, next_top);
        }
        for (link, (x, y)) in links.into_iter().zip(points) {
            placed[link] = (left + x - bounds.left, top + y - bounds.top);
        }
        left += bounds.width() + gap;
        next_top = next_top.max(top + bounds.height() + gap);
    }
    placed
}

fn component(graph: &Graph, effort: stress::Effort) -> Vec<Point> {
    let count = graph.len();
    let is_chain =
        graph.edge_count() + 1 == count && (0..count).all(|link| graph.degree(link) <= 2);
    if is_chain {
        chain(graph)
    } else if graph.is_clique() {
        let radius = (count as f64).sqrt() / 2.6;
        let angles = (0..count).map(|link| TAU * link as f64 / count as f64);
        angles
            .map(|angle| (radius * angle.sin(), -radius * angle.cos()))
            .collect()
    } else {
        stress::layout(graph, effort)
    }
}

/// Rows that run to and fro.
fn chain(graph: &Graph) -> Vec<Point> {
    let count = graph.len();
    let row_length = if count <= MAX_STRAIGHT_CHAIN {
        count
    } else {
        count.isqrt() + 1
    };
    let end = (0..count).find(|&link| graph.degree(link) < 2).unwrap_or(0);
    let place = |hops: u32| {
        let (row, along) = (hops as usize / row_length, hops as usize % row_length);
        let column = if row % 2 == 0 {
            along
        } else {
            row_length - 1 - along
        };
        (column as f64, row as f64)
    };
    stress::hops_from(graph, end)
        .into_iter()
        .map(place)
        .collect()
}

/// Pushes points apart until they are about `spacing` from each other, within `area`.
pub(crate) fn separate(points: &mut [Point], spacing: f64, area: Rect) {
    let mut order: Vec<usize> = (0..points.len()).collect();
    for _ in 0..(200_000 / points.len().max(1)).min(200) {
        // Sweeping from left to right, a point meets only those within `spacing` of its x.
        order.sort_by(|&a, &b| points[a].0.total_cmp(&points[b].0));
        let mut moved = false;
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                let (p, q) = (points[a], points[b]);
                if q.0 - p.0 > spacing {
                    break;
                }
                let apart = distance(p, q);
                if apart < spacing - 0.5 {
                    let (dx, dy) = if apart > 0.0 {
                        ((p.0 - q.0) / apart, (p.1 - q.1) / apart)
                    } else {
                        (a as f64).sin_cos()
                    };
                    let push = (spacing - apart) / 2.0;
                    points[a] = area.nearest((p.0 + dx * push, p.1 + dy * push));
                    points[b] = area.nearest((q.0 - dx * push, q.1 - dy * push));
                    moved = true;
                }
            }
        }
        if !moved {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(side: usize) -> Graph {
        dcf_graph::builtin(&format!("grid:{side}x{side}"))
            .unwrap()
            .unwrap()
            .graph
    }

    #[test]
    fn a_grid_with_far_fewer_pivots_than_vertices_is_still_a_square() {
        let points = layout(&grid(100));
        let [a, b, c, d] = [0, 99, 9999, 9900].map(|corner| points[corner]);
        let side = distance(a, b);
        for other in [
            distance(b, c),
            distance(c, d),
            distance(d, a),
            distance(a, c) / 2f64.sqrt(),
        ] {
            assert!((other / side - 1.0).abs() < 0.05, "{other} against {side}");
        }
    }

    #[test]
    fn a_grid_is_recovered_from_its_edges() {
        let graph = grid(30);
        let points = layout(&graph);
        for a in 0..graph.len() {
            let by_distance = |&b: &usize, &c: &usize| {
                distance(points[a], points[b]).total_cmp(&distance(points[a], points[c]))
            };
            let nearest = (0..graph.len())
                .filter(|&b| b != a)
                .min_by(by_distance)
                .unwrap();
            assert!(graph.has_edge(a, nearest), "{a} lies next to {nearest}");
        }
    }

    #[test]
    fn many_components_are_packed_apart_into_about_a_square() {
        let triangles = (0..40).flat_map(|t| {
            [
                (3 * t, 3 * t + 1),
                (3 * t, 3 * t + 2),
                (3 * t + 1, 3 * t + 2),
            ]
        });
        let points = layout(&Graph::numbered(200, triangles).unwrap());
        let bounds = Rect::around(&points);
        assert!((0.7..1.4).contains(&(bounds.width() / bounds.height())));
        for (a, &p) in points.iter().enumerate() {
            assert!(points[..a].iter().all(|&q| distance(p, q) > 0.99));
        }
    }
}
