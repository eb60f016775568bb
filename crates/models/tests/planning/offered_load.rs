//! The product form with offered load.

use dcf_models::offered_load::{LoadError, solve};
use proptest::prelude::*;

use crate::graphs::{assert_close, cases, named, random, solver};

#[test]
fn a_saturated_neighbour_gets_what_a_light_link_leaves() {
    let links = solve(&solver(&named("clique:2")), &[0.25; 2], &[Some(0.2), None]).unwrap();
    assert_close(
        &[links[0].airtime, links[1].airtime],
        &[0.2, 0.8 / 1.25],
        1e-8,
    );
    assert!(!links[0].is_saturated && links[1].is_saturated);
}

#[test]
fn a_link_that_is_offered_more_than_its_share_is_saturated() {
    let solver = solver(&named("path:3"));
    let links = solve(&solver, &[0.186; 3], &[Some(7.0), Some(0.3), None]).unwrap();
    let airtimes: Vec<f64> = links.iter().map(|link| link.airtime).collect();
    assert_eq!(airtimes, solver.product_form(&[0.186; 3]).unwrap().airtimes);
    assert!(links.iter().all(|link| link.is_saturated));
}

#[test]
fn a_link_that_is_offered_nothing_takes_nothing() {
    let links = solve(&solver(&named("clique:2")), &[0.25; 2], &[Some(0.0), None]).unwrap();
    assert_close(&[links[0].airtime, links[1].airtime], &[0.0, 0.8], 1e-9);
}

#[test]
fn unusable_demands_are_refused() {
    let refusal = |demands: &[_]| solve(&solver(&named("path:2")), &[0.2; 2], demands).unwrap_err();
    assert!(matches!(refusal(&[None]), LoadError::WrongLength { .. }));
    for bad in [-0.1, f64::NAN] {
        assert!(
            matches!(refusal(&[None, Some(bad)]), LoadError::BadDemand { link, .. } if link == "2")
        );
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn every_link_has_its_demand_or_its_own_c(
        graph in random(14),
        ln_c in prop::collection::vec(-7.0..1.0_f64, 14),
        roots in prop::collection::vec(prop::option::weighted(0.8, 0.0..1.0_f64), 14),
    ) {
        let c: Vec<f64> = ln_c[..graph.len()].iter().map(|ln| ln.exp()).collect();
        let demands: Vec<_> = roots[..graph.len()].iter().map(|root| root.map(|r| r * r)).collect();
        let solver = solver(&graph);
        let links = solve(&solver, &c, &demands).unwrap();
        let effective: Vec<f64> = links.iter().map(|link| link.effective_c).collect();
        let airtimes: Vec<f64> = links.iter().map(|link| link.airtime).collect();
        assert_close(&solver.product_form(&effective).unwrap().airtimes, &airtimes, 1e-6);
        for ((link, c), demand) in links.iter().zip(c).zip(demands) {
            if link.is_saturated {
                prop_assert!(link.effective_c == c && link.airtime <= demand.unwrap_or(1.0));
            } else {
                prop_assert!(link.effective_c >= c && Some(link.airtime) == demand);
            }
        }
    }
}
