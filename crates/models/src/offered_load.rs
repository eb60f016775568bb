//! The product form for links that are not all saturated.
//!
//! A link with an empty queue does not count down, which is as if its c were larger. So a link that
//! can carry its load is given the effective c at which it gets just that, and every other link
//! keeps its own c. With rᵢ = −ln cᵢ, these conditions are those for the minimum of the convex
//! function ln Z − Σ demandᵢ·rᵢ with no rᵢ above the link's own, so there is exactly one solution.
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_models::exact::{Budget, Solver};
//! use dcf_models::offered_load::solve;
//!
//! // The middle link of three no longer starves once the first asks for little.
//! let solver = Solver::new(&Graph::numbered(3, [(0, 1), (1, 2)])?, Budget::default())?;
//! let links = solve(&solver, &[0.186; 3], &[Some(0.1), None, None])?;
//! assert_eq!(links[0].airtime, 0.1);
//! assert!(links[1].is_saturated && links[1].airtime > 0.4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::exact::{OverheadError, Solver, check_overheads};
use crate::tuning::descent::Descent;

/// The relative error in a carried load that the search aims for.
const AIMED_ERROR: f64 = 1e-9;
/// The largest that counts as solved.
const ACCEPTED_ERROR: f64 = 1e-5;
/// A smaller demand is solved as this one, which no neighbour can notice.
const LEAST_DEMAND: f64 = 1e-12;

/// What one link gets.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LoadedLink {
    /// The fraction of time in which it sends. Unless it is saturated, this is exactly its demand.
    pub airtime: f64,
    /// The c with which a saturated link would get that airtime. It is never below the link's own.
    pub effective_c: f64,
    /// Whether it always has a frame to send, as it has no demand or gets less than that.
    pub is_saturated: bool,
}

/// Why the product form has no answer for these loads.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The list of c is unusable.
    #[error(transparent)]
    Overhead(#[from] OverheadError),
    /// The list of demands has the wrong length.
    #[error("{given} demands were given for {links} links; give one for each link")]
    WrongLength {
        /// The length of the list.
        given: usize,
        /// The number of links.
        links: usize,
    },
    /// A demand is negative or not a number.
    #[error("link `{link}` demands an airtime of {demand}; give a number of at least 0")]
    BadDemand {
        /// The link's name.
        link: String,
        /// Its demand.
        demand: f64,
    },
    /// The search ended before every link had its due.
    #[error(
        "the product form did not converge for these loads: link `{link}` is still {:.2}% from \
         what it is offered; simulate the network instead",
        100.0 * .error
    )]
    NotConverged {
        /// The link that is furthest off.
        link: String,
        /// Its relative error.
        error: f64,
    },
}

/// Each link's airtime, given its c and its demand: the airtime that its offered load needs, which
/// is its frames a second times its transmission time. A demand of `None` is saturation.
///
/// The work is bounded by a count, not by a clock.
pub fn solve(
    solver: &Solver,
    c: &[f64],
    demands: &[Option<f64>],
) -> Result<Vec<LoadedLink>, LoadError> {
    check_overheads(solver.graph(), c)?;
    let names = solver.graph().names();
    let targets = targets(names, demands)?;
    let own: Vec<f64> = c.iter().map(|c| -c.ln()).collect();
    // Neighbours only take airtime away, so a link needs at least the r that would suffice alone.
    let alone = |&target: &f64| (target / (1.0 - target)).ln();
    let bounds: Vec<(f64, f64)> = targets
        .iter()
        .zip(&own)
        .map(|(target, &own)| (alone(target).min(own), own))
        .collect();
    let mut r: Vec<f64> = bounds.iter().map(|&(least, _)| least).collect();
    let mut silent = |_, _| {};
    let mut descent = Descent::new(solver, bounds, &mut silent);
    let (_, airtimes) = descent.reach(&mut r, &targets, AIMED_ERROR, f64::NEG_INFINITY);

    let is_saturated = |link: usize| r[link] >= own[link] && airtimes[link] <= targets[link];
    let error = |link: usize| (airtimes[link] / targets[link] - 1.0).abs();
    let light = (0..names.len()).filter(|&link| !is_saturated(link));
    if let Some(worst) = light.max_by(|&a, &b| error(a).total_cmp(&error(b)))
        && error(worst) > ACCEPTED_ERROR
    {
        return Err(LoadError::NotConverged {
            link: names[worst].clone(),
            error: error(worst),
        });
    }
    let outcome = |link: usize| match demands[link] {
        Some(demand) if !is_saturated(link) => LoadedLink {
            airtime: demand,
            effective_c: (-r[link]).exp().max(c[link]),
            is_saturated: false,
        },
        _ => LoadedLink {
            airtime: airtimes[link],
            effective_c: c[link],
            is_saturated: true,
        },
    };
    Ok((0..names.len()).map(outcome).collect())
}

/// The demands as airtimes above 0 and at most 1, which is more than any link gets.
pub(crate) fn targets(names: &[String], demands: &[Option<f64>]) -> Result<Vec<f64>, LoadError> {
    if demands.len() != names.len() {
        return Err(LoadError::WrongLength {
            given: demands.len(),
            links: names.len(),
        });
    }
    let target = |(demand, name): (&Option<f64>, &String)| match *demand {
        None => Ok(1.0),
        Some(demand) if demand >= 0.0 => Ok(demand.clamp(LEAST_DEMAND, 1.0)),
        Some(demand) => Err(LoadError::BadDemand {
            link: name.clone(),
            demand,
        }),
    };
    demands.iter().zip(names).map(target).collect()
}
