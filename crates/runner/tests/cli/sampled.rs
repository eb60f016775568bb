//! The product form by sampling.

use crate::{Folder, assert_near, column, number};

#[test]
fn it_is_near_the_exact_answer_and_its_intervals_hold_it() {
    let folder = Folder::new();
    let rows = folder.rows("disk:1000:6:1 --models product-form,sampled");
    let (exact, sampled) = rows.split_at(1000);
    assert_near(
        &column(sampled, "normalized"),
        &column(exact, "normalized"),
        0.03,
    );
    let holds = |(exact, sampled): &(&_, &_)| {
        let error = number(exact, "throughput_mbps") - number(sampled, "throughput_mbps");
        error.abs() <= number(sampled, "ci95_mbps") + 1e-9
    };
    let held = exact.iter().zip(sampled).filter(holds).count();
    assert!((930..=975).contains(&held), "{held}");
}

#[test]
fn more_replications_narrow_it_and_threads_do_not_change_it() {
    let folder = Folder::new();
    let run = "run disk:40:4:1 --models sampled --set run.precision=0.004 --csv -";
    let one = folder.ok(&format!("-j1 {run}"));
    assert_eq!(one, folder.ok(&format!("-j3 {run}")));
    let widths = column(&crate::records(&one), "ci95_mbps");
    assert!(widths.iter().all(|&mbps| mbps < 0.004 * 6.07));
}

#[test]
fn it_warns_on_a_grid_however_many_chains_there_are_and_not_on_a_disk() {
    let folder = Folder::new();
    let said = |run: &str| folder.warnings(&format!("run {run} --models sampled"));
    assert!(said("grid:14x14").contains("chains disagree"));
    assert!(said("grid:14x14 --set run.replications=128").contains("chains disagree"));
    assert_eq!(said("disk:200:8:1"), "");
}

#[test]
fn the_exact_models_point_to_it() {
    let run = "run grid:20x20 --models boe --set run.memory_budget_mib=1";
    Folder::new().refuses(
        run,
        &["`sampled`", "`fixed-point`", "run.memory_budget_mib"],
    );
}
