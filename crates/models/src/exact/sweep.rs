//! Sweep orders, which move one front across a connected graph.
//!
//! The front matters: a row of a grid is a path and has about 1.6ⁿ independent subsets, but a
//! diagonal has 2ⁿ. Links carry no coordinates, so directions come from hop distances to four
//! "corners". The difference of the distances to two corners is constant along a front.

use std::collections::VecDeque;

use dcf_graph::Graph;

/// Sweeps along both sides and both diagonals, and one that spreads from a corner.
pub(super) fn orders(graph: &Graph) -> Vec<Vec<usize>> {
    let links = 0..graph.len();
    let from_farthest = |hops: &[i32], among: &[usize]| {
        let farthest = among.iter().max_by_key(|&&link| hops[link]);
        distances(graph, farthest.copied().unwrap_or(0))
    };
    let all: Vec<usize> = links.clone().collect();
    let a = from_farthest(&distances(graph, 0), &all);
    let opposite_a = from_farthest(&a, &all);
    let midway: Vec<usize> = links
        .filter(|&link| (a[link] - opposite_a[link]).abs() <= 1)
        .collect();
    let rim = from_farthest(&from_farthest(&a, &midway), &midway);
    let b = from_farthest(&rim, &all);
    let opposite_b = from_farthest(&b, &all);
    let sweep = |from: &[i32], to: &[i32]| {
        let mut order = all.clone();
        order.sort_by_key(|&link| (from[link] - to[link], from[link], b[link]));
        order
    };
    vec![
        sweep(&a, &b),
        sweep(&a, &opposite_b),
        sweep(&a, &opposite_a),
        sweep(&b, &opposite_b),
        sweep(&a, &a),
    ]
}

fn distances(graph: &Graph, from: usize) -> Vec<i32> {
    let mut hops = vec![-1; graph.len()];
    hops[from] = 0;
    let mut queue = VecDeque::from([from]);
    while let Some(link) = queue.pop_front() {
        for other in graph.neighbours(link) {
            if hops[other] < 0 {
                hops[other] = hops[link] + 1;
                queue.push_back(other);
            }
        }
    }
    hops
}
