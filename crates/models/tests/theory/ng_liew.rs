use dcf_graph::Graph;
use dcf_models::ng_liew::{NgLiewError, solve};

use crate::{C, assert_within, chain, fig1, product_form};

fn normalized(graph: &Graph) -> Vec<f64> {
    let airtime = solve(graph, &vec![C; graph.len()]).unwrap();
    airtime.iter().map(|x| x * (1.0 + C)).collect()
}

#[test]
fn the_three_rows_of_appendix_a_come_out() {
    assert_within(0.006, &normalized(&fig1()), &[0.93, 0.08, 0.51, 0.51]);
    assert_within(
        0.006,
        &normalized(&chain(5, 1)),
        &[0.82, 0.21, 0.73, 0.21, 0.82],
    );
    assert_within(
        0.006,
        &normalized(&chain(6, 2)),
        &[0.52, 0.25, 0.33, 0.33, 0.25, 0.52],
    );
}

#[test]
fn the_method_is_exact_on_a_forest_with_unequal_links() {
    let edges = [
        (0, 1),
        (0, 2),
        (0, 3),
        (0, 4),
        (4, 5),
        (4, 6),
        (6, 7),
        (8, 9),
    ];
    let forest = Graph::numbered(11, edges).unwrap();
    let c = [0.01, 0.2, 3.0, 0.5, 0.05, 1.0, 0.186, 0.4, 0.1, 20.0, 0.7];
    assert_within(
        1e-8,
        &solve(&forest, &c).unwrap(),
        &product_form(&forest, &c),
    );
}

#[test]
fn a_tiny_c_is_reached() {
    let (path, c) = (chain(6, 1), [1e-6; 6]);
    assert_within(1e-5, &solve(&path, &c).unwrap(), &product_form(&path, &c));
}

#[test]
fn a_clique_of_1000_shares_the_channel_equally() {
    let airtime = solve(&chain(1000, 1000), &[C; 1000]).unwrap();
    assert_within(1e-10, &airtime, &[1.0 / (1000.0 + C); 1000]);
}

#[test]
fn the_middle_of_a_long_path_has_the_density_of_an_endless_one() {
    let airtime = solve(&chain(2000, 1), &[C; 2000]).unwrap();
    let density = (1.0 - 1.0 / (1.0 + 4.0 / C).sqrt()) / 2.0;
    assert_within(1e-8, &airtime[999..1001], &[density; 2]);
}

/// With equal shares the equation is (3 + c)x − x²/(1 − 2x) = 1, whose discriminant is
/// c² + 2c − 3. It has a real root only for c ≥ 1.
#[test]
fn a_ring_of_four_has_a_solution_only_with_long_countdowns() {
    let ring = Graph::numbered(4, [(0, 1), (1, 2), (2, 3), (3, 0)]).unwrap();
    let none = NgLiewError::NoSolution { link: "1".into() };
    assert_eq!(solve(&ring, &[C; 4]), Err(none));
    assert_within(
        1e-9,
        &solve(&ring, &[2.0; 4]).unwrap(),
        &[(7.0 - 5f64.sqrt()) / 22.0; 4],
    );
}

#[test]
fn a_star_with_too_many_overlaps_is_declined() {
    let star = Graph::numbered(1000, (1..1000).map(|leaf| (0, leaf))).unwrap();
    assert_eq!(solve(&star, &[C; 1000]), Err(NgLiewError::TooLarge));
}

#[test]
fn bad_overheads_are_refused() {
    let miscounted = NgLiewError::OverheadCount {
        links: 4,
        values: 1,
    };
    assert_eq!(solve(&fig1(), &[C]), Err(miscounted));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let error = solve(&fig1(), &[C, C, bad, C]).unwrap_err();
        assert!(matches!(error, NgLiewError::Overhead { link, .. } if link == "3"));
    }
}
