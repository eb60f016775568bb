//! Newton's method, with continuation in c to stay on the physical root.

use super::equations::Equations;
use super::gmres::{self, norm};
use super::{Budget, NgLiewError};

/// The largest error in any equation at a root.
const TOLERANCE: f64 = 1e-11;
const MAX_ITERATIONS: usize = 12;
/// The largest and the smallest factor by which one step shortens the countdowns.
const MAX_STRIDE: f64 = 4.0;
const MIN_STRIDE: f64 = 1.001;

/// Follows the root from long countdowns down to `c`; `None` if it is lost on the way.
pub(super) fn follow_root(
    equations: &Equations,
    c: &[f64],
    budget: &mut Budget,
) -> Result<Option<Vec<f64>>, NgLiewError> {
    let stretched = |stretch: f64| c.iter().map(|c| c * stretch).collect::<Vec<_>>();
    let mut stretch = equations.idle_stretch(c);
    let idle = stretched(stretch);
    let Some(mut x) = root_near(equations, &idle, equations.first_guess(&idle), budget)? else {
        return Ok(None);
    };
    let mut stride = MAX_STRIDE;
    while stretch > 1.0 {
        let next = (stretch / stride).max(1.0);
        if let Some(root) = root_near(equations, &stretched(next), x.clone(), budget)? {
            (x, stretch) = (root, next);
            stride = stride.powf(1.25).min(MAX_STRIDE);
        } else {
            stride = (stretch / next).sqrt();
            if stride < MIN_STRIDE {
                return Ok(None);
            }
        }
    }
    Ok(Some(x))
}

/// The valid root that Newton's method reaches from `x` without a step for the worse, if any.
fn root_near(
    equations: &Equations,
    c: &[f64],
    mut x: Vec<f64>,
    budget: &mut Budget,
) -> Result<Option<Vec<f64>>, NgLiewError> {
    let mut last_error = f64::INFINITY;
    for _ in 0..MAX_ITERATIONS {
        budget.spend(equations.cost())?;
        let shortfall = equations.shortfall(c, &x);
        if shortfall.iter().all(|time| time.abs() <= TOLERANCE) {
            return Ok(equations.is_valid(c, &x).then_some(x));
        }
        let error = norm(&shortfall);
        if error.is_nan() || error >= last_error {
            break;
        }
        last_error = error;
        // Dividing by the diagonal keeps the system well scaled when the links' c differ widely.
        let scaled = |v: &[f64]| {
            v.iter()
                .zip(c)
                .map(|(v, c)| v / (1.0 + c))
                .collect::<Vec<_>>()
        };
        let step = gmres::solve(&shortfall, budget, |v, budget| {
            budget.spend(equations.cost())?;
            Ok(equations.derivative(c, &x, &scaled(v)))
        })?;
        gmres::add_multiple(&mut x, 1.0, &scaled(&step));
    }
    Ok(None)
}
