//! Ng and Liew's approximation, the baseline of the paper's appendix A.
//!
//! Each link i divides all time into its own transmissions xᵢ, its countdown cᵢxᵢ, and the time
//! in which some neighbour transmits. That last part is expanded by inclusion and exclusion.
//! Links that sense each other never overlap. A set of k links that do not is taken to be
//! independent outside the airtime of the neighbours that all k have in common:
//!
//! ```text
//! overlap = ∏ xⱼ ÷ (1 − Σ common neighbours' x)^(k − 1)
//! ```
//!
//! The appendix works out only k = 2 with one common neighbour. This extension of it gives
//! all three published rows, and is exact on a tree.
//!
//! ```
//! let fig1 = dcf_graph::Graph::numbered(4, [(0, 1), (1, 2), (1, 3), (2, 3)])?;
//! let airtime = dcf_models::ng_liew::solve(&fig1, &[0.186; 4])?;
//! assert!((airtime[0] * 1.186 - 0.93).abs() < 0.005);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod equations;
mod gmres;
mod newton;

use dcf_graph::Graph;

use equations::Equations;

use crate::cancel;

/// Why the method gives no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NgLiewError {
    /// The values of c do not match the links one for one.
    #[error("{values} values of c were given for {links} links; give one for each link")]
    OverheadCount {
        /// The number of links in the graph.
        links: usize,
        /// The number of values given.
        values: usize,
    },
    /// A c is out of range.
    #[error("link `{link}` has c = {c:?}; give a c between 1e-9 and 1e9")]
    Overhead {
        /// The link's name.
        link: String,
        /// Its countdown overhead.
        c: f64,
    },
    /// The solution ends, or stops being a set of airtime shares, before c is reached.
    #[error(
        "found no valid solution of Ng and Liew's equations for the links connected to `{link}`; \
         use the product form or the ideal simulation for this network"
    )]
    NoSolution {
        /// The first link of the connected part that has none.
        link: String,
    },
    /// The equations have too many terms, or take too many steps to solve.
    #[error(
        "Ng and Liew's equations for this network are too large to solve within the work limit; \
         use the product form or the ideal simulation"
    )]
    TooLarge,
}

/// What is left of the limit on work, counted in visits to a link so as to be deterministic.
#[derive(Debug)]
struct Budget(usize);

impl Budget {
    /// A few seconds.
    const FULL: Self = Self(2_000_000_000);

    fn spend(&mut self, work: usize) -> Result<(), NgLiewError> {
        cancel::checkpoint();
        self.0 = self.0.checked_sub(work).ok_or(NgLiewError::TooLarge)?;
        Ok(())
    }
}

/// Each link's airtime share xᵢ, given each link's countdown overhead `c`. The paper's
/// normalized throughput is xᵢ (1 + cᵢ).
///
/// The equations can have several roots. This is the one that grows continuously from an almost
/// idle network as the countdowns shrink to `c`. On many graphs with short cycles it ends or
/// turns negative on the way, which is [`NgLiewError::NoSolution`].
pub fn solve(graph: &Graph, c: &[f64]) -> Result<Vec<f64>, NgLiewError> {
    if c.len() != graph.len() {
        return Err(NgLiewError::OverheadCount {
            links: graph.len(),
            values: c.len(),
        });
    }
    let name = |link: usize| graph.names()[link].clone();
    if let Some(link) = c.iter().position(|c| !(1e-9..=1e9).contains(c)) {
        return Err(NgLiewError::Overhead {
            link: name(link),
            c: c[link],
        });
    }
    let mut budget = Budget::FULL;
    let mut airtime = vec![0.0; graph.len()];
    for links in graph.components() {
        let equations = Equations::new(graph.subgraph(&links), &mut budget)?;
        let c: Vec<f64> = links.iter().map(|&link| c[link]).collect();
        let shares = newton::follow_root(&equations, &c, &mut budget)?.ok_or_else(|| {
            NgLiewError::NoSolution {
                link: name(links[0]),
            }
        })?;
        for (link, share) in links.into_iter().zip(shares) {
            airtime[link] = share.max(0.0);
        }
    }
    Ok(airtime)
}
