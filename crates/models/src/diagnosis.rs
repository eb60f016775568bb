//! Finding out which links starve, why, and what would help.

mod islands;
mod lockout;
mod removal;
mod starvation;

pub use islands::{Island, IslandRegion, Islands, UnlistedRegion, islands};
pub use removal::{Removal, RemovalError, best_removal};
pub use starvation::{Starved, starved_links};

/// Jain's fairness index: 1 when all are equal, 1/n when one of n has everything.
///
/// `None` if nothing is shared out, or if a throughput is negative or not finite.
pub fn jain_index(throughputs: &[f64]) -> Option<f64> {
    let largest = throughputs.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 || throughputs.iter().any(|x| *x < 0.0 || !x.is_finite()) {
        return None;
    }
    let scaled = throughputs.iter().map(|x| x / largest);
    let (sum, squares) = scaled.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
    Some(sum * sum / (throughputs.len() as f64 * squares))
}
