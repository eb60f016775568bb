use dcf_graph::Graph;
use dcf_models::channels::{Assignment, assign};
use dcf_models::exact::Budget;
use proptest::prelude::*;

use crate::graphs::{self, assert_close, named, solver};

fn assigned(graph: &Graph, count: usize) -> Assignment {
    let count = count.try_into().unwrap();
    assign(graph, count, 1, Budget::default(), &mut |_, _| {}).unwrap()
}

fn same_channel(graph: &Graph, channels: &[usize]) -> Graph {
    let edges = graph.edges().filter(|&(a, b)| channels[a] == channels[b]);
    Graph::numbered(graph.len(), edges).unwrap()
}

/// The worst share in billionths, and the total.
fn merit(shares: &[f64]) -> (u64, u64) {
    let worst = shares.iter().map(|s| (s * 1e9).round() as u64).min();
    (worst.unwrap(), shares.iter().sum::<f64>().round() as u64)
}

#[test]
fn three_channels_free_every_link_of_figure_1() {
    let assignment = assigned(&named("fig2-3"), 3);
    assert_eq!(assignment.shares, [1.0; 4]);
    assert!(assignment.optimal);
}

#[test]
fn a_clique_is_split_evenly() {
    let assignment = assigned(&named("clique:9"), 3);
    assert_close(&assignment.shares, &[1.0 / 3.0; 9], 1e-12);
}

#[test]
fn a_large_graph_left_without_conflicts_is_known_to_be_optimal() {
    for (name, count) in [("grid:70x70", 2), ("disk:500:9:1", usize::MAX)] {
        let graph = named(name);
        let assignment = assigned(&graph, count);
        assert!(assignment.optimal);
        assert_eq!(same_channel(&graph, &assignment.channels).edge_count(), 0);
    }
}

#[test]
fn the_local_search_matches_the_proven_optimum_and_does_not_claim_a_proof() {
    // A tail of two links is too long for the exhaustive search, yet can always be left free.
    let core = named("disk:16:7:1");
    let tailed = Graph::numbered(18, core.edges().chain([(0, 16), (16, 17)])).unwrap();
    let (proven, searched) = (assigned(&core, 2), assigned(&tailed, 2));
    assert_eq!((proven.optimal, searched.optimal), (true, false));
    let (worst, total) = merit(&proven.shares);
    assert!(merit(&searched.shares) >= (worst, total + 2));
    let boe = solver(&same_channel(&tailed, &searched.channels)).boe();
    assert_close(&searched.shares, &boe.shares, 1e-12);
    assert_eq!(assigned(&tailed, 2), searched);
}

proptest! {
    #![proptest_config(graphs::cases(80))]

    #[test]
    fn small_graphs_equal_brute_force(graph in graphs::random(8), count in 1..=3usize) {
        let shares = |channels: &[usize]| graphs::boe_shares(&same_channel(&graph, channels));
        let channels = |code: usize| -> Vec<usize> {
            (0..graph.len() as u32).map(|link| code / count.pow(link) % count).collect()
        };
        // Channels are alike, so the last link may stay on the first.
        let codes = 0..count.pow(graph.len() as u32 - 1);
        let best = codes.map(|code| merit(&shares(&channels(code)))).max().unwrap();
        let assignment = assigned(&graph, count);
        assert!(assignment.optimal && assignment.channels.iter().all(|&k| k < count));
        assert_close(&assignment.shares, &shares(&assignment.channels), 1e-12);
        assert_eq!(merit(&assignment.shares), best);
    }
}
