//! Stopping solvers from outside.

use std::cell::Cell;
use std::num::NonZeroUsize;

use dcf_models::cancel::{Cancelled, unless};
use dcf_models::exact::{Budget, Solver};
use dcf_models::ideal::{Distribution::Fixed, LinkTiming, Network, Run};
use dcf_models::{channels, diagnosis, ng_liew};

use crate::graphs::{named, solver};

/// Lets `work` pass a few checks, and expects it to stop at the next.
#[track_caller]
fn assert_stops<T>(work: impl FnOnce() -> T) {
    let checks = Cell::new(0);
    let is_cancelled = || checks.replace(checks.get() + 1) >= 5;
    assert_eq!(unless(is_cancelled, work).err(), Some(Cancelled));
    assert_eq!(checks.get(), 6);
}

#[test]
fn long_computations_stop_when_asked_and_leave_the_solver_usable() {
    let graph = named("grid:6x6");
    let solver = solver(&graph);
    let before = solver.boe();
    let two = NonZeroUsize::new(2).unwrap();
    let network = Network::new(&graph, &[LinkTiming::new(0.2); 36], &Fixed, &Fixed).unwrap();
    assert_stops(|| Solver::new(&graph, Budget::default()));
    assert_stops(|| solver.product_form(&[0.2; 36]));
    assert_stops(|| diagnosis::islands(&solver, &mut |_, _| {}));
    assert_stops(|| ng_liew::solve(&graph, &[0.2; 36]));
    assert_stops(|| network.simulate(Run::new(1e9)));
    assert_stops(|| channels::assign(&named("ring:31"), two, 1, Budget::default(), &mut |_, _| {}));
    assert_eq!(solver.boe(), before);
    assert_eq!(unless(|| false, || solver.boe()), Ok(before));
}

#[test]
#[should_panic(expected = "not a cancellation")]
fn a_panic_passes_through() {
    let _ = unless(|| false, || panic!("not a cancellation"));
}
