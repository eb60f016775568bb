//! Typed results, progress and cancelling.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use dcfsim::analysis::{self, Channels, DiagnoseOptions, Simulation, TuneOptions};
use dcfsim::{Error, Figure, Monitor, Row, Silent};

use super::*;

const TWO: Channels = Channels::Count(NonZeroUsize::new(2).unwrap());

#[derive(Default)]
struct Log(Mutex<Vec<(String, f64)>>);

impl Monitor for Log {
    fn stage(&self, label: &str) {
        self.0.lock().unwrap().push((label.into(), 0.0));
    }

    fn advance(&self, fraction: f64) {
        self.0.lock().unwrap().last_mut().unwrap().1 += fraction;
    }
}

#[test]
fn the_progress_of_a_run_adds_up_to_one() {
    let log = Log::default();
    let plan = plan(
        "topology: disk:9:2:1\nmodels: [dcf, ideal, boe]\nrun: {seconds: 2}\nsweep: {run.seed: [1, 2, 3]}",
    );
    plan.run_monitored(&log, |_| Ok(())).unwrap();
    let stages = log.0.into_inner().unwrap();
    assert!(
        stages.len() == 1 && (stages[0].1 - 1.0).abs() < 1e-6,
        "{stages:?}"
    );
}

/// Cancels once it has been asked so many times.
struct Impatient(AtomicUsize);

impl Monitor for Impatient {
    fn is_cancelled(&self) -> bool {
        self.0
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| {
                left.checked_sub(1)
            })
            .is_err()
    }
}

#[test]
fn every_long_call_can_be_cancelled() {
    // Any of these would take hours.
    let endless = |models: &str| {
        plan(&format!(
            "topology: grid:16x16\nrun: {{seconds: 1e6}}\nmodels: [{models}]"
        ))
    };
    let dcf = endless("dcf");
    let soon = || Impatient(AtomicUsize::new(3));
    let results = [
        dcf.run_monitored(&soon(), |_| Ok(())),
        endless("ideal").run_monitored(&soon(), |_| Ok(())),
        analysis::boe(&dcf, &soon()).map(drop),
        analysis::diagnose(&dcf, &DiagnoseOptions::default(), &soon()).map(drop),
        analysis::tune(&dcf, &TuneOptions::default(), &soon()).map(drop),
        analysis::channels(&dcf, &TWO, &soon()).map(drop),
        analysis::reproduce(&soon()).map(drop),
        Simulation::new(&dcf).unwrap().step(1e6, &soon()).map(drop),
    ];
    for (at, result) in results.iter().enumerate() {
        assert!(
            matches!(result, Err(Error::Cancelled)),
            "call {at}: {result:?}"
        );
    }
}

#[test]
fn a_remedy_carries_a_scenario_that_gives_its_figures() {
    let planned = analysis::channels(
        &plan("topology: path:3\nrun: {seconds: 1}\nmodels: [dcf]"),
        &TWO,
        &Silent,
    )
    .unwrap();
    let rows = outcomes(&Plan::new(planned.scenario).unwrap())
        .remove(0)
        .rows;
    assert_eq!(
        rows,
        Vec::from_iter(planned.after.links.into_iter().map(|link| link.row))
    );
    assert_eq!(planned.worst_boe_share, Some(1.0));
}

#[test]
fn the_librarys_errors_name_keys_and_no_flags() {
    let swept = plan("topology: path:2\nsweep: {mac.rts: [true, false]}");
    let mut options = TuneOptions::default();
    options.min_window = 2000;
    let errors = [
        analysis::timing(&swept).unwrap_err(),
        analysis::boe(&plan("topology: grid:60x60"), &Silent).unwrap_err(),
        analysis::tune(&plan("topology: path:2"), &options, &Silent).unwrap_err(),
        Scenario::parse("mac: {rts: [true]}").unwrap_err(),
        Scenario::from_bytes(b"0 1\n1 0\n", "two.txt", None).unwrap_err(),
    ];
    for (error, key) in errors.iter().zip([
        "mac.rts",
        "run.memory_budget_mib",
        "min_window",
        "mac.rts",
        "format",
    ]) {
        let text = error.to_string();
        assert!(text.contains(key) && !text.contains("--"), "{text}");
    }
}

fn frames(rows: &[Row], seconds: f64) -> Vec<u64> {
    let of = |row: &Row| (row.get(Figure::FramesPerSecond).unwrap() * seconds).round() as u64;
    rows.iter().map(of).collect()
}

#[test]
fn steps_of_any_lengths_deliver_the_frames_of_a_run() {
    for topology in ["disk:8:2:1", "chain:3", "floor:1x2:2:1"] {
        let plan = plan(&format!(
            "topology: {topology}\nmodels: [dcf]\nrun: {{seconds: 1, warmup_seconds: 0, replications: 1}}"
        ));
        let mut simulation = Simulation::new(&plan).unwrap();
        let mut stepped = vec![0; plan.link_names().len()];
        for seconds in [0.000_001, 0.299_999, 0.01, 0.69] {
            let more = frames(&simulation.step(seconds, &Silent).unwrap(), seconds);
            stepped
                .iter_mut()
                .zip(more)
                .for_each(|(all, more)| *all += more);
        }
        assert_eq!(stepped, frames(&outcomes(&plan)[0].rows, 1.0));
    }
}

#[test]
fn a_stations_window_changes_as_it_runs_and_nothing_else_does() {
    let mut simulation =
        Simulation::new(&plan("topology: cell:1\ntraffic: {direction: both}")).unwrap();
    simulation.set("per_station.AP.mac.cw_min", "511").unwrap();
    let delivered = frames(&simulation.step(5.0, &Silent).unwrap(), 5.0);
    assert!(10 * delivered[0] < delivered[1], "{delivered:?}");
    for (key, value, words) in [
        ("mac.rts", "true", "only mac.cw_min"),
        ("mac.cw_max", "63", "above cw_max"),
    ] {
        assert!(
            simulation
                .set(key, value)
                .unwrap_err()
                .to_string()
                .contains(words)
        );
    }
}
