use dcf_graph::Graph;
use dcf_models::exact::{Budget, Solver};
use dcf_models::offered_load;
use dcf_models::sampled::{SampledLink, estimate};

use crate::{C, assert_within, chain, fig1, product_form};

fn means(graph: &Graph, c: &[f64], demands: &[Option<f64>]) -> Vec<f64> {
    let links = estimate(graph, c, demands, 1, 0).unwrap();
    links.iter().map(SampledLink::mean).collect()
}

#[test]
fn the_chains_visit_states_as_the_product_form_weighs_them() {
    let c = [0.02, 0.5, 0.1, 3.0];
    assert_within(
        0.01,
        &means(&fig1(), &c, &[None; 4]),
        &product_form(&fig1(), &c),
    );
    // Without swaps, neither of two links that hardly ever stop would give way.
    assert_within(
        0.01,
        &means(&chain(2, 1), &[1e-6, 3e-6], &[None; 2]),
        &[0.75, 0.25],
    );
}

#[test]
fn light_links_get_their_load_and_their_neighbours_the_rest() {
    let graph = chain(30, 2);
    let demands = Vec::from_iter((0..30).map(|link| [None, Some(0.1), Some(0.6)][link % 3]));
    let solver = Solver::new(&graph, Budget::default()).unwrap();
    let exact = offered_load::solve(&solver, &[C; 30], &demands).unwrap();
    let sampled = means(&graph, &[C; 30], &demands);
    assert_within(
        0.02,
        &sampled,
        &Vec::from_iter(exact.iter().map(|link| link.airtime)),
    );
    assert_within(1e-12, &sampled[1..2], &[0.1]);
}

#[test]
fn chains_that_cannot_leave_their_states_say_so() {
    let two_camps =
        Graph::numbered(20, (0..10).flat_map(|a| (10..20).map(move |b| (a, b)))).unwrap();
    let stuck = |graph| {
        let links = estimate(graph, &[C; 20], &[None; 20], 1, 0).unwrap();
        links.iter().filter(|link| link.is_stuck).count()
    };
    assert_eq!([stuck(&two_camps), stuck(&chain(20, 2))], [20, 0]);
}

#[test]
fn only_the_seed_and_the_batch_change_the_figures() {
    let of = |seed, batch| estimate(&fig1(), &[C; 4], &[None; 4], seed, batch).unwrap();
    assert!(of(1, 0) == of(1, 0) && of(1, 0) != of(1, 1) && of(1, 1) != of(2, 0));
    assert!(estimate(&fig1(), &[C, 0.0, C, C], &[None; 4], 1, 0).is_err());
}
