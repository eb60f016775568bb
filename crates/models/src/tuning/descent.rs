//! Minimising within bounds: projected L-BFGS, with one allowance of work for all its calls.

use std::collections::VecDeque;

use crate::exact::Solver;

/// The allowance, in the units of `Plan::work`.
const WORK: usize = 600_000_000;
/// The fewest and the most evaluations allowed, whatever each one costs.
const EVALUATIONS: (usize, usize) = (300, 100_000);
/// How many past steps shape the next one.
const MEMORY: usize = 16;
/// The most that any r moves in one step.
const LONGEST_STEP: f64 = 4.0;
const HALVINGS: i32 = 30;

/// An objective's value and gradient at a point, and the airtimes there.
pub(super) struct Sample {
    pub(super) value: f64,
    pub(super) gradient: Vec<f64>,
    pub(super) airtimes: Vec<f64>,
}

/// When a search is done, and how its variables are scaled.
pub(super) struct Scales {
    /// Roughly the objective's second derivative in each variable.
    pub(super) curvature: Vec<f64>,
    /// The gradient that counts as zero, for each variable.
    pub(super) tolerance: Vec<f64>,
    /// A value below this ends the search.
    pub(super) floor: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Minimum,
    BelowFloor,
    /// Rounding errors hide any further gain.
    Stalled,
    WorkLimit,
}

/// A past step, and the change of gradient along it.
type Secant = (Vec<f64>, Vec<f64>);

pub(crate) struct Descent<'a> {
    pub(super) solver: &'a Solver,
    pub(super) bounds: Vec<(f64, f64)>,
    used: usize,
    allowed: usize,
    progress: &'a mut dyn FnMut(usize, usize),
}

impl<'a> Descent<'a> {
    pub(crate) fn new(
        solver: &'a Solver,
        bounds: Vec<(f64, f64)>,
        progress: &'a mut dyn FnMut(usize, usize),
    ) -> Self {
        let each = solver.plan().work() + MEMORY * bounds.len() + 1;
        Self {
            solver,
            bounds,
            used: 0,
            allowed: (WORK / each).clamp(EVALUATIONS.0, EVALUATIONS.1),
            progress,
        }
    }

    pub(super) fn evaluations_left(&self) -> usize {
        self.allowed - self.used
    }

    /// Completes the progress report, and says whether the allowance sufficed.
    pub(super) fn finish(self) -> bool {
        (self.progress)(self.allowed, self.allowed);
        self.used < self.allowed
    }

    pub(super) fn confine(&self, r: &mut [f64]) {
        for (r, &(low, high)) in r.iter_mut().zip(&self.bounds) {
            *r = r.max(low).min(high);
        }
    }

    fn count_evaluation(&mut self) {
        self.used = self.allowed.min(self.used + 1);
        (self.progress)(self.used, self.allowed);
    }

    /// Moves `r` to a minimum of `objective`, and returns the airtimes there.
    pub(super) fn minimise(
        &mut self,
        r: &mut Vec<f64>,
        scales: &Scales,
        objective: impl Fn(&[f64]) -> Sample,
    ) -> (Stop, Vec<f64>) {
        self.confine(r);
        self.count_evaluation();
        let mut here = objective(r);
        let mut secants = VecDeque::<Secant>::new();
        let stop = loop {
            let is_free = |i: usize| match (self.bounds[i], here.gradient[i]) {
                ((low, _), slope) if slope > 0.0 => r[i] > low,
                ((_, high), _) => r[i] < high,
            };
            let free: Vec<usize> = (0..r.len()).filter(|&i| is_free(i)).collect();
            let is_flat = |&i: &usize| here.gradient[i].abs() <= scales.tolerance[i];
            if free.iter().all(is_flat) {
                break Stop::Minimum;
            } else if here.value < scales.floor {
                break Stop::BelowFloor;
            } else if self.evaluations_left() == 0 {
                break Stop::WorkLimit;
            }
            let direction = direction(&here.gradient, &free, &scales.curvature, &secants);
            match self.search_line(r, &direction, &here, &objective) {
                Some((next, there)) => {
                    let change = difference(&there.gradient, &here.gradient);
                    secants.push_front((difference(&next, r), change));
                    secants.truncate(MEMORY);
                    (*r, here) = (next, there);
                }
                None if secants.is_empty() => break Stop::Stalled,
                None => secants.clear(),
            }
        };
        (stop, here.airtimes)
    }

    fn search_line(
        &mut self,
        r: &[f64],
        direction: &[f64],
        here: &Sample,
        objective: impl Fn(&[f64]) -> Sample,
    ) -> Option<(Vec<f64>, Sample)> {
        let longest = direction.iter().fold(LONGEST_STEP, |m, d| d.abs().max(m));
        let rounding = 1e-13 * r.iter().map(|r| 1.0 + r.abs()).sum::<f64>();
        for halvings in 0..HALVINGS {
            let length = LONGEST_STEP / longest * 0.5f64.powi(halvings);
            let moved = r.iter().zip(direction).map(|(r, d)| r + length * d);
            let mut next: Vec<f64> = moved.collect();
            self.confine(&mut next);
            let step = difference(&next, r);
            let slope = dot(&here.gradient, &step);
            if slope >= 0.0 || slope.is_nan() || self.evaluations_left() == 0 {
                continue;
            }
            self.count_evaluation();
            let there = objective(&next);
            // Near the minimum the gain drowns in rounding, but the slopes still show it.
            let mut gain = there.value - here.value;
            if gain.abs() < rounding {
                gain = (slope + dot(&there.gradient, &step)) / 2.0;
            }
            if gain <= 1e-4 * slope {
                return Some((next, there));
            }
        }
        None
    }
}

/// The two-loop recursion, on the free variables alone.
fn direction(
    gradient: &[f64],
    free: &[usize],
    curvature: &[f64],
    secants: &VecDeque<Secant>,
) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| free.iter().map(|&i| a[i] * b[i]).sum::<f64>();
    let add = |to: &mut [f64], k: f64, v: &[f64]| free.iter().for_each(|&i| to[i] += k * v[i]);
    let mut direction = vec![0.0; gradient.len()];
    add(&mut direction, -1.0, gradient);
    let mut convex = Vec::new();
    for (step, change) in secants {
        let bend = dot(step, change);
        if bend > 0.0 {
            let along = dot(step, &direction) / bend;
            add(&mut direction, -along, change);
            convex.push((step, change, bend, along));
        }
    }
    let scale = convex.first().map_or(1.0, |&(_, change, bend, _)| {
        let squares = free.iter().map(|&i| change[i].powi(2) / curvature[i]);
        bend / squares.sum::<f64>()
    });
    for &i in free {
        direction[i] *= scale / curvature[i];
    }
    for (step, change, bend, along) in convex.into_iter().rev() {
        let back = dot(change, &direction) / bend;
        add(&mut direction, along - back, step);
    }
    direction
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
