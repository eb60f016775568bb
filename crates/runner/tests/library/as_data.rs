//! Scenarios and rows that leave the library as data, and come back.

use dcfsim::analysis::Simulation;
use dcfsim::{Error, Monitor, Outcome, Plan, Row, Scenario, Silent};
use serde_json::json;

use crate::{outcomes, plan};

const SWEEP: &str = "topology: path:3\nrun: {seconds: 0.2}\nsweep: {mac.cw_min: [15, 31, 63]}";

#[test]
fn a_scenario_built_from_data_equals_its_yaml_and_survives_as_data() {
    let mut scenario = Scenario::from_value(&json!({"topology": "path:3"})).unwrap();
    scenario.set_value("run", &json!({"seconds": 0.2})).unwrap();
    scenario
        .sweep_value("mac.cw_min", &json!([15, 31, 63]))
        .unwrap();
    let again = Scenario::from_value(&scenario.to_value().unwrap()).unwrap();
    assert_eq!(outcomes(&Plan::new(again).unwrap()), outcomes(&plan(SWEEP)));
}

#[test]
fn some_points_give_what_they_give_among_all() {
    let plan = plan(SWEEP);
    let mut some = Vec::new();
    let keep = |outcome| {
        some.push(outcome);
        Ok(())
    };
    plan.run_some(1..3, &Silent, keep).unwrap();
    assert_eq!(some, outcomes(&plan)[1..]);
    let beyond = plan.run_some(3..4, &Silent, |_| Ok(())).unwrap_err();
    assert_eq!(beyond.to_string(), "there is no point 3; use 0 to 2");
}

#[test]
fn serialised_rows_regroup_in_any_order_unless_one_is_repeated() {
    let plan = plan(SWEEP);
    let all = outcomes(&plan);
    let mut rows: Vec<(usize, Row)> = Vec::new();
    for outcome in all.iter().rev() {
        for row in outcome.rows.iter().rev() {
            rows.push((outcome.point, serde_json::from_value(json!(row)).unwrap()));
        }
    }
    let regrouped = plan.regroup(rows.clone()).unwrap();
    let table = |all: &[Outcome]| Vec::from_iter(all.iter().map(|outcome| json!(outcome.rows)));
    assert_eq!(table(&regrouped), table(&all));
    rows.pop();
    assert!(plan.regroup(rows.clone()).is_ok());
    rows.push(rows[0].clone());
    assert!(matches!(plan.regroup(rows), Err(Error::Input(_))));
}

#[test]
fn a_cancelled_step_ends_where_it_got_to_and_its_frames_are_in_no_rows() {
    struct AtOnce;
    impl Monitor for AtOnce {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    for (topology, seconds) in [("path:3", 1e6), ("path:3", 0.01), ("{links: 3}", 1e6)] {
        let mut cancelled = Simulation::new(&plan(&format!("topology: {topology}"))).unwrap();
        let mut plain = cancelled.clone();
        assert!(matches!(
            cancelled.step(seconds, &AtOnce),
            Err(Error::Cancelled)
        ));
        assert!(cancelled.seconds() <= 1.0);
        plain.step(cancelled.seconds(), &Silent).unwrap();
        assert_eq!(
            cancelled.step(0.1, &Silent).unwrap(),
            plain.step(0.1, &Silent).unwrap()
        );
    }
}
