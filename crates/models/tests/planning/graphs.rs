//! Graphs to test on, and the brute force to test against.

use dcf_graph::Graph;
use dcf_models::exact::{Budget, Solver};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn named(name: &str) -> Graph {
    dcf_graph::builtin(name).unwrap().unwrap().graph
}

pub fn solver(graph: &Graph) -> Solver {
    Solver::new(graph, Budget::default()).unwrap()
}

pub fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Graphs of every density, connected or not.
pub fn random(most_links: usize) -> impl Strategy<Value = Graph> {
    (1..=most_links, 0.05..0.95).prop_flat_map(|(links, density)| {
        let joined = prop::collection::vec(prop::bool::weighted(density), links * links);
        joined.prop_map(move |joined| {
            let pairs = (0..links).flat_map(|a| (0..a).map(move |b| (a, b)));
            Graph::numbered(links, pairs.filter(|(a, b)| joined[a * links + b])).unwrap()
        })
    })
}

/// Every independent set, smaller ones first.
pub fn independent_sets(graph: &Graph) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = (0..1u32 << graph.len())
        .filter(|mask| graph.edges().all(|(a, b)| mask >> a & mask >> b & 1 == 0))
        .map(|mask| (0..graph.len()).filter(|l| mask >> l & 1 == 1).collect())
        .collect();
    sets.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    sets
}

pub fn maximum_sets(graph: &Graph) -> Vec<Vec<usize>> {
    let mut sets = independent_sets(graph);
    let most = sets.last().unwrap().len();
    sets.retain(|set| set.len() == most);
    sets
}

pub fn boe_shares(graph: &Graph) -> Vec<f64> {
    let sets = maximum_sets(graph);
    let share = |link| sets.iter().filter(|s| s.contains(&link)).count() as f64 / sets.len() as f64;
    (0..graph.len()).map(share).collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    let all_close = found.iter().zip(expected).all(close);
    assert!(all_close, "{found:?} is not {expected:?}");
}
