//! Advancing a simulation in steps short enough to show progress and to be cancelled.

use std::time;

use dcf_mac::Simulation;
use dcf_phy::{Duration, Instant};

use crate::error::Result;
use crate::progress::Progress;

/// Steps grow until they take this long. Their length has no effect on results.
const STEP_TIME: time::Duration = time::Duration::from_millis(20);
/// The first step, in links times simulated seconds. It is short even on the dearest radio.
const FIRST_LINK_SECONDS: f64 = 1.0;
const GROWTH: u32 = 4;

/// Simulates everything before `end`. `progress` stands for that stretch.
pub fn run_until(simulation: &mut Simulation, end: Instant, progress: Progress) -> Result<()> {
    let length = end - simulation.now();
    let mut step = Duration::from_seconds(FIRST_LINK_SECONDS / simulation.network().links() as f64);
    while simulation.now() < end {
        let from = simulation.now();
        let started = time::Instant::now();
        simulation.run_until(end.min(from + step));
        if started.elapsed() < STEP_TIME && step < length {
            step = step * GROWTH;
        }
        progress.advance((simulation.now() - from).seconds() / length.seconds())?;
    }
    Ok(())
}
