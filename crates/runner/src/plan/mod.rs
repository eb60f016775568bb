//! A scenario's sweep, laid out as points and checked before anything runs.

pub(crate) mod layers;
pub(crate) mod layout;
mod pipeline;
pub(crate) mod point;
mod record;

use std::collections::HashSet;

use rayon::prelude::*;
use serde_json::Value;

use crate::Scenario;
use crate::error::{At, Error, Result, refuse};
use crate::scenario::overlay::{KeyPath, Overlay};
use crate::scenario::sweep::Sweep;
use crate::scenario::{typed, yaml};
use layout::Layouts;
pub(crate) use point::Point;

const MAX_POINTS: f64 = 1e6;

/// One swept key, with each value checked.
#[derive(Debug)]
pub(crate) struct Axis {
    pub key: KeyPath,
    /// Each value as the results show it.
    pub labels: Vec<String>,
    overlays: Vec<Overlay>,
}

impl Axis {
    fn new(sweep: &Sweep, base: &Overlay) -> Result<Self> {
        let entry = |index| {
            let (value, mut overlay) = (sweep.values.get(index), Overlay::default());
            overlay.assign(&sweep.key, &value, base.topology.as_deref(), &sweep.folder)?;
            overlay.settings.0.shrink_to_fit();
            Ok((label(&sweep.key, &value, &overlay), overlay))
        };
        let count = sweep.values.len() as usize;
        // A range passes a limit at its end, and the networks before that may take long to build.
        let last = entry(count - 1)?;
        let entries = (0..count - 1).map(entry).chain([Ok(last)]);
        let (labels, overlays) = entries.collect::<Result<(Vec<String>, _)>>()?;
        let mut seen = HashSet::new();
        if let Some(label) = labels.iter().find(|&label| !seen.insert(label)) {
            refuse!("{}: the value {label} is given twice; keep one", sweep.key);
        }
        let key = sweep.key.clone();
        Ok(Self {
            key,
            labels,
            overlays,
        })
    }
}

/// A swept value in its one spelling, so that `11B` and `802.11b` give the same results.
fn label(key: &KeyPath, typed: &Value, overlay: &Overlay) -> String {
    let written = Value::from(overlay.written());
    let value = match key.top() {
        "topology" => Some(typed),
        _ => key
            .0
            .iter()
            .try_fold(&written, |value, part| value.get(part)),
    };
    let builtin = overlay
        .topology
        .as_ref()
        .filter(|_| key.0.len() == 1 && typed.is_string());
    let builtin = builtin
        .filter(|topology| topology.file.is_none())
        .map(|t| t.written());
    let value = builtin.as_ref().or(value).unwrap_or(&Value::Null);
    typed::text(value).unwrap_or_else(|| yaml::inline(value))
}

/// A scenario whose every sweep point has been checked.
#[derive(Debug)]
pub struct Plan {
    pub(crate) scenario: Scenario,
    pub(crate) axes: Vec<Axis>,
    layouts: Layouts,
}

impl Plan {
    /// Checks every point of the scenario's sweep.
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let (origin, sweeps) = (&scenario.origin, &scenario.sweeps);
        let points: f64 = sweeps.iter().map(|sweep| sweep.values.len()).product();
        if points > MAX_POINTS {
            refuse!(
                "{origin}: sweep: {points:.0} points are more than the limit of 1,000,000; use larger steps or fewer keys"
            );
        }
        if sweeps
            .iter()
            .filter(|sweep| sweep.key.top() == "topology")
            .count()
            > 1
        {
            refuse!(
                "{origin}: sweep: two keys both change the topology; sweep `topology` over whole networks instead"
            );
        }
        let axes = sweeps.iter().map(|sweep| Axis::new(sweep, &scenario.base));
        let axes = axes.collect::<Result<_>>().at("sweep").at(origin)?;
        let plan = Self {
            scenario,
            axes,
            layouts: Layouts::default(),
        };
        plan.check_overlaps().at(&plan.scenario.origin)?;
        let first_error = (0..plan.points())
            .into_par_iter()
            .find_map_first(|at| plan.point(at).err());
        first_error.map_or(Ok(plan), Err)
    }

    /// A setting that two sweeps both give would make one of their columns a lie.
    fn check_overlaps(&self) -> Result<()> {
        let mut owners = std::collections::BTreeMap::new();
        for axis in &self.axes {
            for overlay in &axis.overlays {
                let own = overlay
                    .per_link
                    .iter()
                    .map(|(link, settings)| (Some(link), settings));
                for (link, settings) in own.chain([(None, &overlay.settings)]) {
                    for (key, _) in &settings.0 {
                        let owner = *owners.entry((link, key)).or_insert(&axis.key);
                        if *owner != axis.key {
                            refuse!(
                                "sweep: both `{owner}` and `{}` set {key}; keep it in one",
                                axis.key
                            );
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The number of sweep points.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.labels.len()).product()
    }

    /// The swept keys, in the order of [`Outcome::values`](crate::Outcome::values).
    pub fn swept_keys(&self) -> Vec<String> {
        self.axes.iter().map(|axis| axis.key.to_string()).collect()
    }

    /// Which value of each axis a point takes.
    pub(crate) fn coordinates(&self, point: usize) -> Vec<usize> {
        let mut stride = self.points();
        let along = |axis: &Axis| {
            stride /= axis.labels.len();
            point / stride % axis.labels.len()
        };
        self.axes.iter().map(along).collect()
    }

    pub(crate) fn labels(&self, point: usize) -> Vec<String> {
        let picked = self.axes.iter().zip(self.coordinates(point));
        picked.map(|(axis, at)| axis.labels[at].clone()).collect()
    }

    /// A point as `KEY=VALUE` pairs.
    pub(crate) fn describe(&self, point: usize) -> Vec<String> {
        let pairs = self.axes.iter().zip(self.labels(point));
        pairs
            .map(|(axis, label)| format!("{}={label}", axis.key))
            .collect()
    }

    pub(crate) fn point(&self, point: usize) -> Result<Point> {
        let mut overlays = vec![(&self.scenario.base, false)];
        let picked = self.axes.iter().zip(self.coordinates(point));
        overlays.extend(picked.map(|(axis, at)| (&axis.overlays[at], axis.key.0.len() == 1)));
        Point::resolve(&overlays, &self.layouts).map_err(|error| {
            let error = match self.describe(point).join(", ") {
                place if place.is_empty() => error,
                place => error.at(format_args!("at {place}")),
            };
            error.at(&self.scenario.origin)
        })
    }

    /// The only point, for `what` cannot handle a sweep.
    pub(crate) fn single(&self, what: &str) -> Result<Point> {
        if self.points() > 1 {
            let quoted = |pair: String| match pair.contains([' ', '[', '{']) {
                true => format!("--set '{pair}'"),
                false => format!("--set {pair}"),
            };
            let flags: Vec<_> = self.describe(0).into_iter().map(quoted).collect();
            refuse!(
                "{}: {what} takes one point, and the sweep has {}; pick one, as in {}",
                self.scenario.origin,
                self.points(),
                flags.join(" ")
            );
        }
        self.point(0)
    }
}
