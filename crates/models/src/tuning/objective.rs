//! The two functions of r that tuning minimises, each with its exact gradient.

use super::descent::{Descent, Sample, Scales, Stop, difference, dot};
use crate::exact::semiring::{Semiring, Wide};
use crate::exact::{ProductForm, Solver};

/// The slope of Σ ln xᵢ in any r at which proportional fairness counts as reached.
const PROPORTIONAL_TOLERANCE: f64 = 1e-5;

pub(super) fn product_form(solver: &Solver, r: &[f64]) -> ProductForm {
    solver.weighted(&r.iter().map(|r| Wide::new(r.exp())).collect::<Vec<_>>())
}

impl Descent<'_> {
    /// Minimises ln Z − t·r. At the minimum a link has its target to within the relative
    /// `tolerance`, or has less at its upper bound, or more at its lower bound.
    pub(crate) fn reach(
        &mut self,
        r: &mut Vec<f64>,
        targets: &[f64],
        tolerance: f64,
        floor: f64,
    ) -> (Stop, Vec<f64>) {
        let variance = |t: &f64| (t * (1.0 - t).max(0.01)).max(f64::MIN_POSITIVE);
        let scales = Scales {
            curvature: targets.iter().map(variance).collect(),
            tolerance: targets.iter().map(|t| t * tolerance).collect(),
            floor,
        };
        let solver = self.solver;
        self.minimise(r, &scales, |r| {
            let ProductForm { airtimes, ln_z } = product_form(solver, r);
            Sample {
                value: ln_z - dot(targets, r),
                gradient: difference(&airtimes, targets),
                airtimes,
            }
        })
    }

    /// Minimises −Σ ln xᵢ. Its slope in rⱼ is minus the covariance of link j's state with the
    /// sum of 1/xᵢ over the senders, which one more pass gives for all j.
    pub(super) fn proportional(&mut self, r: &mut Vec<f64>) {
        let scales = Scales {
            curvature: vec![1.0; r.len()],
            tolerance: vec![PROPORTIONAL_TOLERANCE; r.len()],
            floor: f64::NEG_INFINITY,
        };
        let solver = self.solver;
        self.minimise(r, &scales, |r| {
            let airtimes = product_form(solver, r).airtimes;
            let scored = r.iter().zip(&airtimes).map(|(r, x)| Scored {
                weight: Wide::new(r.exp()),
                mean: 1.0 / x,
            });
            let splits = solver.plan().marginals(&scored.collect::<Vec<_>>()).splits;
            let links = splits.iter().zip(&airtimes);
            let gradient = links.map(|(s, x)| x * (1.0 - x) * (s.off.mean - s.on.mean));
            Sample {
                value: -airtimes.iter().map(|x| x.ln()).sum::<f64>(),
                gradient: gradient.collect(),
                airtimes,
            }
        });
    }
}

/// The weight of some sets, and the weighted mean of a score that adds up over a set's links.
#[derive(Clone, Copy)]
struct Scored {
    weight: Wide,
    mean: f64,
}

impl Semiring for Scored {
    fn zero() -> Self {
        let weight = Wide::zero();
        Self { weight, mean: 0.0 }
    }

    fn one() -> Self {
        let weight = Wide::one();
        Self { weight, mean: 0.0 }
    }

    fn add(&mut self, other: &Self) {
        let sum = self.weight.plus(&other.weight);
        self.mean = self.mean * self.weight.over(sum) + other.mean * other.weight.over(sum);
        self.weight = sum;
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            weight: self.weight.times(&other.weight),
            mean: self.mean + other.mean,
        }
    }
}
