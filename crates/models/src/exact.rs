//! Exact BoE shares and the exact product form, for graphs of thousands of links.
//!
//! Both are sums over the independent sets of the contention graph, which are far too many to
//! list. A [`Solver`] sums links out one at a time, and keeps a table over only those links that
//! separate the finished part of the graph from the rest. A table has an entry for each
//! *independent* subset of its separator, so the cost depends on how easily the graph is cut, and
//! hardly on its size or density.

mod listing;
mod min_fill;
mod order;
mod passes;
mod plan;
pub(crate) mod semiring;
mod separators;
mod subsets;
mod sweep;

use dcf_graph::Graph;
pub use num_bigint::BigUint;

pub use listing::{Listing, State, maximal_sets};
pub(crate) use plan::{Plan, twins};
use semiring::{Best, Semiring, Wide};

const MIB: f64 = (1u64 << 20) as f64;

/// The memory that a [`Solver`] may use for its tables: 2 GiB by default.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    bytes: u64,
}

impl Budget {
    /// A budget of so many bytes.
    pub const fn from_bytes(bytes: u64) -> Self {
        Self { bytes }
    }

    /// The budget in bytes.
    pub const fn bytes(self) -> u64 {
        self.bytes
    }

    fn admit(self, estimated_bytes: f64) -> Result<(), TooWide> {
        if estimated_bytes <= self.bytes as f64 {
            return Ok(());
        }
        Err(TooWide {
            estimated_bytes,
            budget: self,
        })
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::from_bytes(2 << 30)
    }
}

/// The graph's tables would not fit in the [`Budget`].
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error(
    "the graph is too wide to solve exactly: its tables need about {} or more, and the memory \
     budget is {}; raise the budget, or estimate the shares with the `sampled` model",
    readable(*.estimated_bytes),
    readable(.budget.bytes as f64)
)]
#[non_exhaustive]
pub struct TooWide {
    /// The memory needed by the best order tried. Counting stops early on hopeless graphs, so
    /// the true need may be larger.
    pub estimated_bytes: f64,
    /// The budget that was passed.
    pub budget: Budget,
}

fn readable(bytes: f64) -> String {
    match bytes / MIB {
        mib if mib < 1.0 => format!("{bytes:.0} bytes"),
        mib if mib < 1024.0 => format!("{mib:.1} MiB"),
        mib if mib < MIB => format!("{:.1} GiB", mib / 1024.0),
        mib => format!("{:.1e} GiB", mib / 1024.0),
    }
}

/// Why a list of countdown overheads cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OverheadError {
    /// The list has the wrong length.
    #[error("{given} values of c were given for {links} links; give one for each link")]
    WrongLength {
        /// The length of the list.
        given: usize,
        /// The number of links.
        links: usize,
    },
    /// A value is zero, negative or not finite.
    #[error("c of link `{link}` is {c}; give a finite number above 0")]
    NotPositive {
        /// The link's name.
        link: String,
        /// The value.
        c: f64,
    },
}

/// The back-of-the-envelope result: all maximum independent sets get equal time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Boe {
    /// The most links that can send at once.
    pub mis_size: usize,
    /// The number of independent sets of that size.
    pub mis_count: BigUint,
    /// For each link, the fraction of those sets that contain it: exactly 0 or 1 for a link in
    /// none or all of them.
    pub shares: Vec<f64>,
}

/// The stationary distribution of the ideal CSMA network, equation (4) with a c for each link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ProductForm {
    /// For each link, the fraction of time in which it sends: the paper's xᵢ.
    pub airtimes: Vec<f64>,
    /// The logarithm of Z, the summed weight of all states. The paper's B is 1/Z.
    pub ln_z: f64,
}

/// A graph with its plan of elimination, which is made once and serves every question.
#[derive(Debug, Clone)]
pub struct Solver {
    graph: Graph,
    budget: Budget,
    plan: Plan,
}

impl Solver {
    /// Plans the elimination of `graph`, or declines if its tables would pass the budget.
    pub fn new(graph: &Graph, budget: Budget) -> Result<Self, TooWide> {
        Ok(Self {
            plan: Plan::new(graph, budget)?,
            graph: graph.clone(),
            budget,
        })
    }

    /// The graph that was planned.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The number of entries in all tables, to which the time of each question is proportional.
    pub fn table_entries(&self) -> usize {
        self.plan.entries()
    }

    pub(crate) fn budget(&self) -> Budget {
        self.budget
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The maximum independent sets' size and number, and each link's share of them.
    pub fn boe(&self) -> Boe {
        let best: Best<BigUint> = self.plan.total(&vec![Best::sender(); self.graph.len()]);
        Boe {
            mis_size: best.size(),
            mis_count: best.count,
            shares: self.plan.boe_shares(),
        }
    }

    /// For each link, the exact number of maximum independent sets that contain it.
    ///
    /// This keeps a big integer in every table entry, so it can pass a budget that
    /// [`boe`](Self::boe) fits in.
    pub fn boe_counts(&self) -> Result<Vec<BigUint>, TooWide> {
        let senders = vec![Best::<BigUint>::sender(); self.graph.len()];
        let total = self.plan.total(&senders);
        let numbers = 2 * (self.plan.entries() + self.graph.len());
        let each = order::big_number_bytes(total.count.bits() as f64);
        self.budget.admit(numbers as f64 * each)?;
        let splits = self.plan.marginals(&senders).splits;
        let counts = splits.iter().map(|split| {
            let component = split.on.plus(&split.off);
            if split.on.size() < component.size() {
                return BigUint::ZERO;
            }
            &total.count / component.count * &split.on.count
        });
        Ok(counts.collect())
    }

    /// The number of independent sets of all sizes, the empty one included.
    pub fn independent_set_count(&self) -> BigUint {
        self.plan.total(&vec![BigUint::one(); self.graph.len()])
    }

    /// The product form, in which a state weighs the product of 1/cᵢ over its senders.
    pub fn product_form(&self, c: &[f64]) -> Result<ProductForm, OverheadError> {
        Ok(self.weighted(&self.weights(c)?))
    }

    pub(crate) fn weighted(&self, weights: &[Wide]) -> ProductForm {
        let marginals = self.plan.marginals(weights);
        let airtimes = marginals.splits.iter();
        ProductForm {
            airtimes: airtimes.map(|s| s.on.over(s.on.plus(&s.off))).collect(),
            ln_z: marginals.total.ln(),
        }
    }

    /// Checks `c` and turns it into the weights 1/cᵢ.
    pub(crate) fn weights(&self, c: &[f64]) -> Result<Vec<Wide>, OverheadError> {
        check_overheads(&self.graph, c)?;
        Ok(c.iter().map(|&c| Wide::new(c).reciprocal()).collect())
    }
}

pub(crate) fn check_overheads(graph: &Graph, c: &[f64]) -> Result<(), OverheadError> {
    if c.len() != graph.len() {
        return Err(OverheadError::WrongLength {
            given: c.len(),
            links: graph.len(),
        });
    }
    match c.iter().position(|&c| !(c > 0.0 && c.is_finite())) {
        Some(link) => Err(OverheadError::NotPositive {
            link: graph.names()[link].clone(),
            c: c[link],
        }),
        None => Ok(()),
    }
}
