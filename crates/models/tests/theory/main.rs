//! The ideal network, its theorems, the fixed point, the sampler and the two baseline models, through the public API.

mod bianchi;
mod bonding;
mod fixed_point;
mod ideal;
mod ng_liew;
mod sampled;
mod theorems;

use dcf_graph::Graph;

/// The countdown overhead of 802.11b.
const C: f64 = 0.186;

fn fig1() -> Graph {
    Graph::numbered(4, [(0, 1), (1, 2), (1, 3), (2, 3)]).unwrap()
}

/// Links in a row, each sensing those up to `reach` places away.
fn chain(links: usize, reach: usize) -> Graph {
    let edges = (0..links).flat_map(|b| (b.saturating_sub(reach)..b).map(move |a| (a, b)));
    Graph::numbered(links, edges).unwrap()
}

/// The airtime shares of equation (4), by trying every state.
fn product_form(graph: &Graph, c: &[f64]) -> Vec<f64> {
    let mut shares = vec![0.0; graph.len()];
    let mut total = 0.0;
    for state in 0..1u32 << graph.len() {
        let on = |link: &usize| state >> link & 1 == 1;
        if !graph.edges().any(|(a, b)| on(&a) && on(&b)) {
            let links = (0..graph.len()).filter(on);
            let weight: f64 = links.clone().map(|link| 1.0 / c[link]).product();
            links.for_each(|link| shares[link] += weight);
            total += weight;
        }
    }
    shares.iter().map(|share| share / total).collect()
}

#[track_caller]
fn assert_within(tolerance: f64, found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close, "{found:?} is not within {tolerance} of {expected:?}");
}
