//! Choosing a countdown overhead c for each link, so that the product form meets a goal.
//!
//! The work is done on rᵢ = −ln cᵢ. The gradient of ln Z with respect to r is the vector of
//! airtimes, and ln Z is convex, so the r that gives asked airtimes t minimises ln Z − t·r.

pub(crate) mod descent;
mod levels;
mod objective;

use crate::exact::Solver;
use descent::{Descent, Stop};

/// [`solve_shares`] keeps r in this range, where c is a normal float.
const WIDEST_RANGE: (f64, f64) = (-700.0, 200.0);
/// The relative error that [`solve_shares`] aims for, and the largest that it returns.
const SHARE_TOLERANCE: (f64, f64) = (1e-9, 1e-6);

/// What to tune for. Goals are about normalized throughput, xᵢ · (1 + untuned cᵢ).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Lift all links together as far as they go, then those that can go further without cost
    /// to the rest. The later stages may cost the worst link 0.1%, and their steps grow coarse
    /// on graphs of many thousand links.
    MaxMin,
    /// The largest sum of logarithms that is reached by climbing from the untuned network.
    Proportional,
    /// The highest throughputs that stand in these ratios, one for each link.
    Ratios(Vec<f64>),
}

/// The values that one link's c may take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OverheadRange {
    untuned: f64,
    least: f64,
    most: f64,
}

impl OverheadRange {
    /// `untuned` is the link's present c; `least` and `most` are those of the smallest and the
    /// largest contention window allowed.
    pub fn new(untuned: f64, least: f64, most: f64) -> Result<Self, TuneError> {
        let is_usable = |c: &f64| c.is_normal() && *c > 0.0;
        if ![untuned, least, most].iter().all(is_usable) || least > most {
            return Err(TuneError::BadRange {
                untuned,
                least,
                most,
            });
        }
        Ok(Self {
            untuned,
            least,
            most,
        })
    }
}

/// How far a [`Goal`] was reached.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The goal was reached.
    Met,
    /// The ratios cannot be met: these links get too much even with their largest c.
    TooStrong(Vec<usize>),
    /// The work bound ended the search; the result is the best found by then.
    WorkLimit,
}

/// A c for each link, and what the product form predicts for it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Tuned {
    /// Each link's c. A link held by a limit of its range has exactly that limit.
    pub c: Vec<f64>,
    /// Each link's airtime × (1 + its untuned c).
    pub normalized: Vec<f64>,
    /// Whether the goal was reached.
    pub outcome: Outcome,
}

/// Why there is no tuning.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TuneError {
    /// A list has the wrong length.
    #[error("{given} {what} were given for {links} links; give one for each link")]
    WrongLength {
        /// What the list holds.
        what: &'static str,
        /// The length of the list.
        given: usize,
        /// The number of links.
        links: usize,
    },
    /// An asked airtime is not strictly between 0 and 1.
    #[error("link `{0}` asks for an airtime of {1}; ask for more than 0 and less than 1")]
    BadShare(String, f64),
    /// A ratio is zero, negative or not finite.
    #[error("the ratio of link `{0}` is {1}; give a finite number above 0")]
    BadRatio(String, f64),
    /// A range of c is empty, or has a value that is not a positive number.
    #[error(
        "c = {untuned} cannot be tuned from {least} to {most}; give finite numbers above 0, \
         with the smallest window no larger than the largest"
    )]
    BadRange {
        /// The untuned c.
        untuned: f64,
        /// The least c.
        least: f64,
        /// The most c.
        most: f64,
    },
    /// No schedule gives the asked airtimes. Names the link that fell furthest short.
    #[error("no schedule gives these airtimes; ask less for link `{0}` or its neighbours")]
    Infeasible(String),
    /// The work bound ended the search. Names the link that fell furthest short.
    #[error(
        "these airtimes were not reached within the work bound, and may be just out of reach; \
         ask less for link `{0}` or its neighbours"
    )]
    Unsolved(String),
}

fn check_length<T>(solver: &Solver, what: &'static str, list: &[T]) -> Result<(), TuneError> {
    let (given, links) = (list.len(), solver.graph().len());
    if given != links {
        return Err(TuneError::WrongLength { what, given, links });
    }
    Ok(())
}

/// The c for each link that gives it the asked airtime, to one part in a million or better.
pub fn solve_shares(solver: &Solver, airtimes: &[f64]) -> Result<Vec<f64>, TuneError> {
    check_length(solver, "airtimes", airtimes)?;
    let name = |link: usize| solver.graph().names()[link].clone();
    if let Some(link) = airtimes.iter().position(|&x| !(x > 0.0 && x < 1.0)) {
        return Err(TuneError::BadShare(name(link), airtimes[link]));
    }
    let mut r: Vec<f64> = airtimes.iter().map(|x| (x / (1.0 - x)).ln()).collect();
    let mut silent = |_, _| {};
    let mut descent = Descent::new(solver, vec![WIDEST_RANGE; r.len()], &mut silent);
    // For feasible airtimes the minimum is an entropy, so a negative value disproves them.
    let (stop, found) = descent.reach(&mut r, airtimes, SHARE_TOLERANCE.0, -1e-6);
    let error = |link: usize| found[link] / airtimes[link] - 1.0;
    if (0..r.len()).all(|link| error(link).abs() <= SHARE_TOLERANCE.1) {
        return Ok(r.iter().map(|r| (-r).exp()).collect());
    }
    let worst = (0..r.len()).min_by(|&a, &b| error(a).total_cmp(&error(b)));
    let worst = name(worst.unwrap_or(0));
    Err(match stop {
        Stop::Minimum | Stop::BelowFloor => TuneError::Infeasible(worst),
        Stop::Stalled | Stop::WorkLimit => TuneError::Unsolved(worst),
    })
}

/// Tunes each link's c within its range. The work is bounded by a count, not by a clock.
pub fn tune(
    solver: &Solver,
    goal: &Goal,
    ranges: &[OverheadRange],
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Tuned, TuneError> {
    check_length(solver, "ranges of c", ranges)?;
    let bounds = ranges.iter().map(|c| (-c.most.ln(), -c.least.ln()));
    let mut descent = Descent::new(solver, bounds.collect(), progress);
    let mut r: Vec<f64> = ranges.iter().map(|c| -c.untuned.ln()).collect();
    descent.confine(&mut r);
    // The airtime that is one normalized unit.
    let units: Vec<f64> = ranges.iter().map(|c| 1.0 / (1.0 + c.untuned)).collect();
    let mut too_strong = Vec::new();
    match goal {
        Goal::MaxMin => levels::fill(&mut descent, &mut r, &units),
        Goal::Proportional => descent.proportional(&mut r),
        Goal::Ratios(ratios) => {
            check_length(solver, "ratios", ratios)?;
            if let Some(link) = ratios.iter().position(|&r| !(r > 0.0 && r.is_finite())) {
                let name = solver.graph().names()[link].clone();
                return Err(TuneError::BadRatio(name, ratios[link]));
            }
            too_strong = levels::in_ratio(&mut descent, &mut r, &units, ratios);
        }
    }
    let outcome = match descent.finish() {
        false => Outcome::WorkLimit,
        true if too_strong.is_empty() => Outcome::Met,
        true => Outcome::TooStrong(too_strong),
    };
    let airtimes = objective::product_form(solver, &r).airtimes;
    let overhead = |(&r, range): (&f64, &OverheadRange)| match r {
        r if r >= -range.least.ln() => range.least,
        r if r <= -range.most.ln() => range.most,
        r => (-r).exp().clamp(range.least, range.most),
    };
    Ok(Tuned {
        c: r.iter().zip(ranges).map(overhead).collect(),
        normalized: airtimes.iter().zip(units).map(|(x, u)| x / u).collect(),
        outcome,
    })
}
