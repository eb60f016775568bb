use dcf_graph::Graph;
use dcf_models::tuning::{Goal, Outcome, OverheadRange, TuneError, Tuned, solve_shares, tune};
use proptest::prelude::*;

use crate::graphs::{self, assert_close, named, solver};

const UNTUNED: f64 = 0.186;
const LEAST: f64 = 0.09;
const MOST: f64 = 6.0;

fn try_tuning(graph: &Graph, goal: Goal) -> Result<Tuned, TuneError> {
    let ranges = vec![OverheadRange::new(UNTUNED, LEAST, MOST)?; graph.len()];
    tune(&solver(graph), &goal, &ranges, &mut |_, _| {})
}

fn worst(shares: &[f64]) -> f64 {
    shares.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn airtimes_that_no_schedule_gives_are_infeasible() {
    // The ring obeys every pair's limit, but at most two of its five links send at once.
    for (name, asked) in [("clique:3", &[0.34; 3][..]), ("ring:5", &[0.401; 5])] {
        let result = solve_shares(&solver(&named(name)), asked);
        assert!(matches!(result, Err(TuneError::Infeasible(_))), "{name}");
    }
    assert!(solve_shares(&solver(&named("ring:5")), &[0.3999; 5]).is_ok());
}

#[test]
fn bad_requests_are_refused_by_name() {
    let pair = named("path:2");
    let bad_share = TuneError::BadShare("2".into(), 1.0);
    assert_eq!(solve_shares(&solver(&pair), &[0.1, 1.0]), Err(bad_share));
    let with_ratios = |ratios| try_tuning(&pair, Goal::Ratios(ratios)).unwrap_err();
    let bad_ratio = TuneError::BadRatio("1".into(), 0.0);
    assert_eq!(with_ratios(vec![0.0, 1.0]), bad_ratio);
    assert!(with_ratios(vec![1.0]).to_string().contains("for 2 links"));
    assert!(OverheadRange::new(0.2, 0.5, 0.1).is_err());
}

#[test]
fn max_min_on_a_path_of_three_has_the_level_of_the_closed_form() {
    // The middle link has weight w = 1/LEAST, and equal shares need v(1 + v) = w at the ends.
    let w = 1.0 / LEAST;
    let v = ((1.0 + 4.0 * w).sqrt() - 1.0) / 2.0;
    let level = (1.0 + UNTUNED) * w / (w + (1.0 + v).powi(2));
    let tuned = try_tuning(&named("path:3"), Goal::MaxMin).unwrap();
    assert_eq!(tuned.outcome, Outcome::Met);
    assert_close(&tuned.normalized, &[level; 3], 1e-4);
    assert_close(&tuned.c, &[1.0 / v, LEAST, 1.0 / v], 1e-3);
}

#[test]
fn max_min_does_not_hold_other_links_down_to_the_worst() {
    // A clique of four, a tail of three on it, and a lone link.
    let clique = named("clique:4");
    let edges = clique.edges().chain([(3, 4), (4, 5), (5, 6)]);
    let tuned = try_tuning(&Graph::numbered(8, edges).unwrap(), Goal::MaxMin).unwrap();
    assert!(worst(&tuned.normalized) > 0.27, "{tuned:?}");
    assert!(worst(&tuned.normalized[5..]) > 0.5, "{tuned:?}");
    assert!(tuned.normalized[7] > 1.0, "{tuned:?}");
}

#[test]
fn ratios_are_met_or_the_link_that_gets_too_much_is_named() {
    let path = named("path:3");
    let tuned = try_tuning(&path, Goal::Ratios(vec![1.0, 2.0, 1.0])).unwrap();
    let unit = tuned.normalized[0];
    assert_eq!(tuned.outcome, Outcome::Met);
    assert_close(&tuned.normalized, &[unit, 2.0 * unit, unit], 1e-4);
    assert_close(&[tuned.c[1]], &[LEAST], 1e-4);

    let tuned = try_tuning(&path, Goal::Ratios(vec![1.0, 500.0, 100.0])).unwrap();
    assert_eq!(tuned.outcome, Outcome::TooStrong(vec![0]));
    assert_eq!(tuned.c[0], MOST);
}

proptest! {
    #![proptest_config(graphs::cases(100))]

    #[test]
    fn solved_overheads_give_the_asked_airtimes(
        graph in graphs::random(20),
        c in prop::collection::vec((-6.0..4.0f64).prop_map(f64::exp), 20),
    ) {
        let solver = solver(&graph);
        let asked = solver.product_form(&c[..graph.len()]).unwrap().airtimes;
        let solved = solve_shares(&solver, &asked).unwrap();
        assert_close(&solver.product_form(&solved).unwrap().airtimes, &asked, 1e-6);
    }

    #[test]
    fn no_single_change_of_c_improves_proportional_fairness(graph in graphs::random(10)) {
        let (solver, tuned) = (solver(&graph), try_tuning(&graph, Goal::Proportional).unwrap());
        let airtimes = |c: &[f64]| solver.product_form(c).unwrap().airtimes;
        let utility = |c: &[f64]| airtimes(c).iter().map(|x| x.ln()).sum::<f64>();
        for (link, factor) in (0..graph.len()).flat_map(|link| [(link, 0.95), (link, 1.05)]) {
            let mut c = tuned.c.clone();
            c[link] = (c[link] * factor).clamp(LEAST, MOST);
            assert!(utility(&c) <= utility(&tuned.c) + 1e-6);
        }
    }

    #[test]
    fn max_min_gives_the_worst_link_no_less_than_proportional_fairness(graph in graphs::random(8)) {
        let [fair, proportional] = [Goal::MaxMin, Goal::Proportional]
            .map(|goal| try_tuning(&graph, goal).unwrap());
        assert_eq!(fair.outcome, Outcome::Met);
        assert!(fair.c.iter().all(|c| (LEAST..=MOST).contains(c)));
        assert!(worst(&fair.normalized) >= 0.998 * worst(&proportional.normalized));
    }
}
