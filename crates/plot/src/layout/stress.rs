//! Lays out a connected graph so that distances on the page follow distances in hops.
//!
//! Pivot MDS (Brandes and Pich) finds the overall shape, and sparse stress majorization (Ortmann,
//! Klimenta and Brandes) refines it. Both need the distances to a few pivots only, so the time
//! grows linearly. Up to about 1,000 vertices all are pivots, which is plain stress majorization.

use dcf_graph::Graph;

use crate::canvas::{Point, distance};

/// The overall shape needs no more pivots than this, and its cost grows with their square.
const MAX_MDS_PIVOTS: usize = 50;

/// How much work each component gets. It falls as the whole graph grows, to bound the time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    pivots: usize,
    sweeps: usize,
}

impl Effort {
    pub fn for_graph(graph: &Graph) -> Self {
        let pivots = (4_000_000 / (graph.len() + graph.edge_count()).max(1)).clamp(8, 1000);
        let terms = graph.len() * pivots.min(graph.len()) + 2 * graph.edge_count();
        Self {
            pivots,
            sweeps: (20_000_000 / terms.max(1)).clamp(2, 150),
        }
    }
}

struct Pivot {
    vertex: usize,
    hops: Vec<u32>,
    /// By distance, how strongly the pivot holds a vertex: it stands in for the vertices near it.
    weights: Vec<f64>,
}

pub(super) fn layout(graph: &Graph, effort: Effort) -> Vec<Point> {
    let pivots = pivots(graph, effort.pivots.min(graph.len()));
    let mut points = pivot_mds(graph, &pivots[..pivots.len().min(MAX_MDS_PIVOTS)]);
    for _ in 0..effort.sweeps {
        for vertex in 0..graph.len() {
            let far = pivots.iter().filter_map(|pivot| {
                let hops = pivot.hops[vertex];
                (hops > 1).then(|| (pivot.vertex, f64::from(hops), pivot.weights[hops as usize]))
            });
            let terms = graph
                .neighbours(vertex)
                .map(|other| (other, 1.0, 1.0))
                .chain(far);
            points[vertex] = best_place(
                points[vertex],
                terms.map(|(other, length, weight)| (points[other], length, weight)),
            );
        }
    }
    points
}

/// The weighted mean of the places where each `(other point, length, weight)` would put `here`.
fn best_place(here: Point, terms: impl Iterator<Item = (Point, f64, f64)>) -> Point {
    let (x, y, total) = terms.fold((0.0, 0.0, 0.0), |(x, y, total), (other, length, weight)| {
        let stretch = length / distance(here, other).max(1e-9);
        (
            x + weight * (other.0 + stretch * (here.0 - other.0)),
            y + weight * (other.1 + stretch * (here.1 - other.1)),
            total + weight,
        )
    });
    (x / total, y / total)
}

/// Breadth-first distances.
pub(super) fn hops_from(graph: &Graph, source: usize) -> Vec<u32> {
    let mut hops = vec![u32::MAX; graph.len()];
    hops[source] = 0;
    let mut queue = std::collections::VecDeque::from([source]);
    while let Some(vertex) = queue.pop_front() {
        for other in graph.neighbours(vertex) {
            if hops[other] == u32::MAX {
                hops[other] = hops[vertex] + 1;
                queue.push_back(other);
            }
        }
    }
    hops
}

/// Takes as each pivot the vertex farthest from those before it.
fn pivots(graph: &Graph, count: usize) -> Vec<Pivot> {
    let mut pivots = Vec::with_capacity(count);
    // For each vertex, the distance to its nearest pivot and that pivot's index.
    let mut nearest = vec![(u32::MAX, 0); graph.len()];
    for index in 0..count {
        let vertex = (0..graph.len())
            .rev()
            .max_by_key(|&v| nearest[v].0)
            .unwrap_or(0);
        let hops = hops_from(graph, vertex);
        for (best, &hops) in nearest.iter_mut().zip(&hops) {
            *best = (*best).min((hops, index));
        }
        let farthest = hops.iter().copied().max().unwrap_or(0) as usize;
        pivots.push(Pivot {
            vertex,
            hops,
            weights: vec![0.0; farthest + 1],
        });
    }
    // At distance d, a pivot stands for those of its own vertices that lie within d / 2 of it.
    for (hops, index) in nearest {
        if let Some(count) = pivots[index].weights.get_mut(2 * hops as usize) {
            *count += 1.0;
        }
    }
    for pivot in &mut pivots {
        let mut within = 0.0;
        for (hops, weight) in pivot.weights.iter_mut().enumerate() {
            within += *weight;
            *weight = within / (hops.max(1) as f64).powi(2);
        }
    }
    pivots
}

fn pivot_mds(graph: &Graph, pivots: &[Pivot]) -> Vec<Point> {
    let count = graph.len();
    // The squared distances, centred by pivot and then by vertex.
    let mut columns: Vec<Vec<f64>> = pivots
        .iter()
        .map(|pivot| {
            let squares = pivot.hops.iter().map(|&hops| f64::from(hops).powi(2));
            let mean = squares.clone().sum::<f64>() / count as f64;
            squares.map(|square| square - mean).collect()
        })
        .collect();
    for vertex in 0..count {
        let mean = columns.iter().map(|column| column[vertex]).sum::<f64>() / pivots.len() as f64;
        columns.iter_mut().for_each(|column| column[vertex] -= mean);
    }
    let gram: Vec<Vec<f64>> = columns
        .iter()
        .map(|a| columns.iter().map(|b| dot(a, b)).collect())
        .collect();
    let first = eigenvector(&gram, &[], 0);
    let second = eigenvector(&gram, &first, 1);
    let [xs, ys] = [first, second].map(|direction| {
        let along = |vertex: usize| {
            columns
                .iter()
                .zip(&direction)
                .map(|(column, d)| column[vertex] * d)
                .sum()
        };
        let coordinates: Vec<f64> = (0..count).map(along).collect();
        // The projection is as long as its singular value; MDS wants the root of that.
        let shrink = dot(&coordinates, &coordinates).sqrt().sqrt().max(1e-9);
        coordinates
            .into_iter()
            .map(|c| c / shrink)
            .collect::<Vec<f64>>()
    });
    let points: Vec<Point> = xs.into_iter().zip(ys).collect();

    // Scale to the distances from the first pivot, and part vertices that no pivot tells apart.
    let origin = points[pivots[0].vertex];
    let drawn: f64 = points.iter().map(|&point| distance(point, origin)).sum();
    let scale = pivots[0].hops.iter().copied().map(f64::from).sum::<f64>() / drawn.max(1e-9);
    let nudged = |(vertex, (x, y)): (usize, Point)| {
        (
            x * scale + 0.2 * scatter(vertex, 0),
            y * scale + 0.2 * scatter(vertex, 1),
        )
    };
    points.into_iter().enumerate().map(nudged).collect()
}

/// The leading eigenvector at right angles to `known`, by power iteration.
fn eigenvector(matrix: &[Vec<f64>], known: &[f64], sequence: usize) -> Vec<f64> {
    let mut vector: Vec<f64> = (0..matrix.len())
        .map(|index| scatter(index, sequence))
        .collect();
    for _ in 0..60 {
        vector = matrix.iter().map(|row| dot(row, &vector)).collect();
        let shared = dot(&vector, known);
        vector
            .iter_mut()
            .zip(known)
            .for_each(|(v, k)| *v -= shared * k);
        let length = dot(&vector, &vector).sqrt().max(1e-30);
        vector.iter_mut().for_each(|v| *v /= length);
    }
    vector
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// One of two evenly spread sequences in ±½, which stand in for random numbers.
fn scatter(index: usize, sequence: usize) -> f64 {
    const IRRATIONAL_STEPS: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];
    ((index + 1) as f64 * IRRATIONAL_STEPS[sequence]).fract() - 0.5
}
