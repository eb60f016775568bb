//! Choosing real channels, which may overlap in part, for cells that defer to and disturb each other.
//!
//! Plans are ranked by a quick estimate of what each cell gets, in which the worst cells weigh most.
//! It knows nothing of rates or frames, so the search returns several plans for a simulation to
//! choose from.
//!
//! ```
//! use dcf_models::cell_plan::{Cell, Coupling, Planner};
//!
//! // Three cells in a row, and two channels that do not overlap.
//! let cells = vec![Cell::new(vec![0, 1]); 3];
//! let overlap = [vec![Some(0), None], vec![None, Some(0)]];
//! let couplings = [(0, 1), (1, 0), (1, 2), (2, 1)].map(|(a, b)| Coupling::new(a, b).deferral(1.0));
//! let plans = Planner::new(&cells, &overlap, &couplings)?.search(3, 1, &mut |_, _| {});
//! assert_eq!(plans[0].shares, [1.0; 3]);
//! # Ok::<(), dcf_models::cell_plan::PlanError>(())
//! ```

mod annealing;
mod estimate;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use estimate::Estimate;

/// Searches made for each plan asked for, as some end in the same plan.
const SEARCHES_PER_PLAN: usize = 2;
/// Searches made with the couplings as given. The others vary them, to find different good plans.
const PLAIN_SEARCHES: usize = 3;
/// The most plans that one search returns.
pub const MAX_PLANS: usize = 32;

/// An AP and its clients, which change channel together.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Cell {
    channels: Vec<usize>,
    load: f64,
    weight: f64,
    /// For each of its channels. Empty if they are all alike.
    gains: Vec<f64>,
}

impl Cell {
    /// A saturated cell that may use these `channels`, which are rows of the matrix of overlaps.
    pub fn new(channels: Vec<usize>) -> Self {
        Self {
            channels,
            load: 1.0,
            weight: 1.0,
            gains: Vec::new(),
        }
    }

    /// The share of time that the cell's traffic needs. From 1 up, it is saturated.
    pub fn load(self, load: f64) -> Self {
        Self { load, ..self }
    }

    /// How much the cell's shortfall counts beside the others'; 1 by default. A cell whose clients
    /// get half as much as another's with the channel to themselves deserves twice the weight.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// For each of its channels, what the cell gets alone there as a share of what it gets on the best,
    /// for which its load and weight hold. A narrower channel gains less.
    pub fn gains(self, gains: Vec<f64>) -> Self {
        Self { gains, ..self }
    }

    fn gain_on(&self, channel: usize) -> f64 {
        let mut all = self.gains.iter().zip(&self.channels);
        let found = all.find(|&(_, &own)| own == channel);
        found.map_or(1.0, |(&gain, _)| gain)
    }
}

/// What one cell suffers from another when their channels overlap in one way.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Coupling {
    victim: usize,
    source: usize,
    overlap: usize,
    deferral: f64,
    interference: f64,
}

impl Coupling {
    /// No effect yet of cell `source` on cell `victim`. The other direction is another coupling.
    pub fn new(victim: usize, source: usize) -> Self {
        Self {
            victim,
            source,
            overlap: 0,
            deferral: 0.0,
            interference: 0.0,
        }
    }

    /// The kind of overlap that this holds for, as the matrix of overlaps numbers them; 0 by default.
    pub fn overlap(self, overlap: usize) -> Self {
        Self { overlap, ..self }
    }

    /// The share of the source's transmissions that the victim waits for, from 0 to 1.
    pub fn deferral(self, deferral: f64) -> Self {
        Self { deferral, ..self }
    }

    /// The share of its throughput that the victim loses, from 0 to 1, to transmissions of a
    /// saturated source that it does not wait for.
    pub fn interference(self, interference: f64) -> Self {
        Self {
            interference,
            ..self
        }
    }
}

/// A channel for each cell.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CellPlan {
    /// Each cell's channel, as a row of the matrix of overlaps.
    pub channels: Vec<usize>,
    /// The estimate of what each cell could get, as a share of what it gets alone.
    pub shares: Vec<f64>,
    /// About the weighted mean of load ÷ share. It is 1 if no cell is hindered; lower is better.
    pub cost: f64,
}

/// Why channels cannot be planned. Cells and couplings count from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The matrix of overlaps is not square, or has more kinds than entries.
    #[error("the overlaps must be a square matrix whose kinds are numbered from 0")]
    Overlaps,
    /// A cell has no channel, or one that the matrix lacks.
    #[error("cell {0} has no channel to use, or an unknown one; give it rows of the overlaps")]
    Channels(usize),
    /// A cell's load or weight is out of range.
    #[error("cell {0} needs a load of at least 0 and a finite weight above 0")]
    LoadOrWeight(usize),
    /// A coupling is out of range, or repeats an earlier one.
    #[error(
        "coupling {0} must be the only one of its overlap from one cell to another, with shares from 0 to 1"
    )]
    Coupling(usize),
    /// A plan does not have a known channel for each cell.
    #[error("the plan must give each cell a row of the overlaps")]
    Plan,
    /// A cell's gains are out of range, or not one for each of its channels.
    #[error("cell {0} needs a gain above 0 and at most 1 for each of its channels, or none at all")]
    Gains(usize),
}

/// Cells, the channels on offer and the couplings, checked.
#[derive(Debug, Clone)]
pub struct Planner {
    estimate: Estimate,
}

impl Planner {
    /// `overlap[a][b]` is the kind of overlap between a victim on channel `a` and a source on
    /// channel `b`, or none if they are apart. Each kind has couplings of its own, since half the
    /// spectrum is far from half the harm: the power hardly falls, and the preamble is lost.
    pub fn new(
        cells: &[Cell],
        overlap: &[Vec<Option<usize>>],
        couplings: &[Coupling],
    ) -> Result<Self, PlanError> {
        let estimate = Estimate::new(cells, overlap, couplings)?;
        Ok(Self { estimate })
    }

    /// The cells that have a coupling to `victim`, in ascending order.
    pub fn sources(&self, victim: usize) -> impl Iterator<Item = usize> {
        self.estimate.sources(victim)
    }

    /// The estimate for a given plan, such as the present one.
    pub fn evaluate(&self, channels: &[usize]) -> Result<CellPlan, PlanError> {
        if !self.estimate.is_plan(channels) {
            return Err(PlanError::Plan);
        }
        Ok(self.estimate.plan(channels.to_vec()))
    }

    /// Up to `wanted` good plans, best first: at least one, and at most [`MAX_PLANS`]. No two differ
    /// only in the names of their channels. `seed` fixes the result, as the work is bounded by a
    /// count, not by a clock.
    pub fn search(
        &self,
        wanted: usize,
        seed: u64,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Vec<CellPlan> {
        let wanted = wanted.clamp(1, MAX_PLANS);
        let searches = PLAIN_SEARCHES + SEARCHES_PER_PLAN * (wanted - 1);
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut plans: Vec<CellPlan> = Vec::new();
        for search in 0..searches {
            progress(search, searches);
            let varied = (search >= PLAIN_SEARCHES).then(|| self.estimate.varied(&mut rng));
            let estimate = varied.as_ref().unwrap_or(&self.estimate);
            let channels = annealing::search(estimate, searches, &mut rng);
            let is_known = |plan: &CellPlan| self.estimate.are_alike(&plan.channels, &channels);
            if !plans.iter().any(is_known) {
                plans.push(self.estimate.plan(channels));
            }
        }
        progress(searches, searches);
        plans.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        plans.truncate(wanted);
        plans
    }
}
