//! What if one link were taken away, or moved to a channel of its own?

use crate::exact::semiring::{Best, Semiring, Wide};
use crate::exact::{OverheadError, Solver};

/// Shares and airtimes that differ by less than this fraction are equal.
const TIE: f64 = 1e-9;

/// The removal that helps a link most, and what that link then gets.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Removal {
    /// The link to remove. It need not be a neighbour.
    pub removed: usize,
    /// The helped link's BoE share afterwards.
    pub share: f64,
    /// The helped link's product-form airtime afterwards.
    pub airtime: f64,
}

/// Why no removal can be looked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RemovalError {
    /// The index is past the last link.
    #[error("there is no link with index {0}; give the index of one of the graph's links")]
    UnknownLink(usize),
    /// The overheads cannot be used.
    #[error(transparent)]
    Overhead(#[from] OverheadError),
}

/// The link whose removal gives `link` the highest BoE share; `None` if none helps.
///
/// Often no single removal gives a starved link any BoE share, so ties go to the highest airtime
/// in the product form with overheads `c`. Every removal is judged, exactly, in four passes.
pub fn best_removal(
    solver: &Solver,
    link: usize,
    c: &[f64],
) -> Result<Option<Removal>, RemovalError> {
    let graph = solver.graph();
    let Some(component) = graph.components().into_iter().find(|c| c.contains(&link)) else {
        return Err(RemovalError::UnknownLink(link));
    };
    let senders = vec![Best::<Wide>::sender(); graph.len()];
    let shares = after_each_removal(solver, link, senders, Best::over);
    let airtimes = after_each_removal(solver, link, solver.weights(c)?, Wide::over);
    // With its neighbours silent a link is still counting down for part of the time.
    let sending = 1.0 / (1.0 + c[link]);
    let exceeds = |a: f64, b: f64| a > b * (1.0 + TIE);
    let mut best = link;
    for other in component.into_iter().filter(|&other| other != link) {
        let is_level = !exceeds(shares[best], shares[other]);
        if exceeds(shares[other], shares[best])
            || is_level && exceeds(airtimes[other], airtimes[best])
        {
            best = other;
        }
    }
    Ok((best != link).then(|| Removal {
        removed: best,
        share: shares[best],
        airtime: airtimes[best] * sending,
    }))
}

/// For each other link of its component, the fraction of the sets without that link in which
/// `link` has no sending neighbour. At `link` itself, that fraction of all sets.
fn after_each_removal<S: Semiring>(
    solver: &Solver,
    link: usize,
    mut weights: Vec<S>,
    fraction: fn(S, S) -> f64,
) -> Vec<f64> {
    let all = solver.plan().marginals(&weights).splits;
    for other in solver.graph().neighbours(link) {
        weights[other] = S::zero();
    }
    let clear = solver.plan().marginals(&weights).splits;
    let splits = clear.into_iter().zip(all).enumerate();
    let fractions = splits.map(|(other, (clear, all))| match other == link {
        true => fraction(clear.on.plus(&clear.off), all.on.plus(&all.off)),
        false => fraction(clear.off, all.off),
    });
    fractions.collect()
}
