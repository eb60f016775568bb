//! The product form's windows, corrected on the fixed point. That knows of collisions and hidden
//! pairs, and its trials cost next to nothing.

use super::feedback::{Feedback, NOTABLE_GAIN};
use super::start::Start;
use super::trials::Trial;
use super::windows;
use crate::analysis::need;
use crate::error::{Error, Result};
use crate::models::{Alone, fixed_point};
use crate::plan::Point;
use crate::progress::Progress;
use crate::scenario::Model;

/// Past this many entries in the solver's tables, the model's trials would outlast the DCF's.
const MOST_ENTRIES: usize = 300_000;
/// The entries that a hidden pair costs as much as.
const ENTRIES_OF_HIDDEN_PAIR: usize = 2000;

fn is_worth_it(point: &Point) -> bool {
    let hidden = point.layout.hidden.len() * ENTRIES_OF_HIDDEN_PAIR;
    let is_quick = point
        .layout
        .solver()
        .is_ok_and(|solver| solver.table_entries() + hidden <= MOST_ENTRIES);
    is_quick && fixed_point::is_like_a_graph(point)
}

/// The best windows at floors that double for as long as that helps.
fn best_windows(feedback: &Feedback, start: &Start, progress: Progress) -> Result<Vec<u32>> {
    let alone = Alone::new(feedback.point, progress)?;
    let try_out = |windows: Vec<u32>, _round| {
        let point = windows::given(feedback.point, &windows);
        let rows = Model::FixedPoint.rows(&point, &alone, progress)?.rows;
        let shares = need::satisfaction(&point, &rows);
        Ok(Trial { windows, shares })
    };
    let judge = |windows: &[f64]| {
        try_out(
            windows.iter().map(|window| window.round() as u32).collect(),
            0,
        )
    };

    let mut floor = start.floor;
    let mut windows = feedback.correct(start.windows.clone(), floor, try_out)?;
    let mut best = judge(&windows)?;
    while 2.0 * floor < f64::from(feedback.allowed.most) {
        floor = 2.0 * floor + 1.0;
        windows
            .iter_mut()
            .for_each(|window| *window = 2.0 * *window + 1.0);
        windows = feedback.correct(windows, floor, try_out)?;
        if !feedback.keep_if_ahead(&mut best, &judge(&windows)?, NOTABLE_GAIN) {
            break;
        }
    }
    Ok(best.windows)
}

/// `start` as it is, where the fixed point declines.
pub fn refine(feedback: &Feedback, start: &Start, progress: Progress) -> Result<Start> {
    if !is_worth_it(feedback.point) {
        return Ok(start.clone());
    }
    let windows = match best_windows(feedback, start, progress) {
        Ok(windows) => Vec::from_iter(windows.into_iter().map(f64::from)),
        Err(Error::Input(_)) => return Ok(start.clone()),
        Err(other) => return Err(other),
    };
    Ok(Start {
        floor: windows.iter().copied().fold(f64::INFINITY, f64::min),
        windows,
        ..start.clone()
    })
}
