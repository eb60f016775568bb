//! Goals that raise a common level: given ratios, and max-min fairness by progressive filling.

use dcf_graph::Graph;

use super::descent::Descent;

/// The relative precision of the highest common level.
const LEVEL_PRECISION: f64 = 1e-5;
/// Enough to reach that precision at levels down to 10⁻²⁵.
const MOST_BISECTIONS: usize = 100;
/// A link further than this fraction from its target has missed it.
const SLACK: f64 = 1e-3;
/// Filling raises the level by at least this fraction at a time.
const SMALLEST_RISE: f64 = 0.005;
/// The evaluations set aside for each rise, with its retries.
const EVALUATIONS_PER_RISE: usize = 150;

impl Descent<'_> {
    /// Aims at `targets`, and returns the links that stay short of them by more than `slack`.
    fn short_of(&mut self, r: &mut Vec<f64>, targets: &[f64], slack: f64) -> Vec<usize> {
        let (_, found) = self.reach(r, targets, slack / 10.0, f64::NEG_INFINITY);
        let is_short = |&link: &usize| found[link] < targets[link] * (1.0 - slack);
        (0..r.len()).filter(is_short).collect()
    }

    /// For each link, the level that it would reach alone with its least c.
    fn ceilings(&self, units: &[f64]) -> Vec<f64> {
        let ceiling = |(&(_, high), unit): (&(f64, f64), _)| 1.0 / (1.0 + (-high).exp()) / unit;
        self.bounds.iter().zip(units).map(ceiling).collect()
    }

    /// The highest level at which every link gets `level` × its unit, found by bisection.
    fn highest_level(&mut self, r: &mut Vec<f64>, units: &[f64]) -> f64 {
        let (mut low, mut high) = (
            0.0,
            self.ceilings(units).into_iter().fold(f64::MAX, f64::min),
        );
        for _ in 0..MOST_BISECTIONS {
            if high - low <= LEVEL_PRECISION * high || self.evaluations_left() == 0 {
                break;
            }
            let level = (low + high) / 2.0;
            let targets: Vec<f64> = units.iter().map(|unit| unit * level).collect();
            let mut trial = r.clone();
            if self
                .short_of(&mut trial, &targets, LEVEL_PRECISION)
                .is_empty()
            {
                (low, *r) = (level, trial);
            } else {
                high = level;
            }
        }
        low
    }
}

/// Sets `r` for the highest throughputs in `ratios`, and returns the links that get too much.
pub(super) fn in_ratio(
    descent: &mut Descent,
    r: &mut Vec<f64>,
    units: &[f64],
    ratios: &[f64],
) -> Vec<usize> {
    let largest = ratios.iter().copied().fold(0.0, f64::max);
    let units = units.iter().zip(ratios).map(|(u, r)| u * (r / largest));
    let units: Vec<f64> = units.collect();
    let level = descent.highest_level(r, &units);
    let found = super::objective::product_form(descent.solver, r).airtimes;
    let is_over = |&link: &usize| found[link] > level * units[link] * (1.0 + SLACK);
    (0..r.len()).filter(is_over).collect()
}

/// Raises all links together. When one falls short, it and the nearest rising links keep the
/// level they had, and the rest go on; otherwise one crowded spot would throttle a whole network.
pub(super) fn fill(descent: &mut Descent, r: &mut Vec<f64>, units: &[f64]) {
    let mut level = descent.highest_level(r, units);
    let top = descent.ceilings(units).into_iter().fold(0.0, f64::max);
    let mut kept: Vec<Option<f64>> = vec![None; r.len()];
    while level > 0.0 && level < top && kept.contains(&None) && descent.evaluations_left() > 0 {
        let rises = (descent.evaluations_left() / EVALUATIONS_PER_RISE).max(1);
        let next = level
            * (top / level)
                .powf(1.0 / rises as f64)
                .max(1.0 + SMALLEST_RISE);
        let mut trial = r.clone();
        loop {
            let targets = kept.iter().zip(units);
            let targets: Vec<f64> = targets.map(|(k, unit)| k.unwrap_or(next) * unit).collect();
            let short = descent.short_of(&mut trial, &targets, SLACK);
            if short.is_empty() {
                break;
            }
            let stopped = nearest_rising(descent.solver.graph(), &short, &kept);
            if stopped.is_empty() || descent.evaluations_left() == 0 {
                return;
            }
            for link in stopped {
                kept[link] = Some(level);
            }
        }
        (level, *r) = (next, trial);
    }
}

/// For each short link, the rising links within the fewest hops, one at least, that hold any.
fn nearest_rising(graph: &Graph, short: &[usize], kept: &[Option<f64>]) -> Vec<usize> {
    let mut seen_from = vec![usize::MAX; graph.len()];
    let mut nearest = Vec::new();
    for &link in short {
        let before = nearest.len();
        let mut ring = vec![link];
        while !ring.is_empty() && nearest.len() == before {
            let around = ring.iter().flat_map(|&l| graph.neighbours(l).chain([l]));
            let is_new = |&l: &usize| std::mem::replace(&mut seen_from[l], link) != link;
            ring = around.filter(is_new).collect();
            nearest.extend(ring.iter().filter(|&&l| kept[l].is_none()));
        }
    }
    nearest
}
