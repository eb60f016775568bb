//! The points of a sweep, each checked before anything runs.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use dcf_mac::Bonding;
use rayon::prelude::*;

use super::cache::Layouts;
use super::given::Sheet;
use super::point::{ColumnSet, Point};
use super::resolve::resolve;
use crate::error::{At, Error, Result, refuse};
use crate::scenario::Scenario;
use crate::scenario::key_path::{KeyPath, Owner, SettingPath};
use crate::scenario::keys::{Key, Setting};
use crate::scenario::keyword::Keyword;
use crate::scenario::overlay::Overlay;
use crate::scenario::settings::Settings;
use crate::scenario::sweep::{Step, Sweep};

const MAX_POINTS: f64 = 1e6;

/// One swept key, with each value checked.
#[derive(Debug)]
pub(crate) struct Axis {
    pub key: KeyPath,
    /// Each value as the results show it.
    pub labels: Vec<String>,
    pub(super) overlays: Vec<Overlay>,
}

impl Axis {
    fn new(sweep: &Sweep, base: &Overlay) -> Result<Self> {
        let step = |index| {
            let Step { label, overlay } = sweep.step(index, base.topology.as_deref())?;
            Ok((label, overlay))
        };
        let count = sweep.values.len() as usize;
        // A range passes a limit at its end, and the networks before that may take long to build.
        let last = step(count - 1)?;
        let steps = (0..count - 1).map(step).chain([Ok(last)]);
        let (labels, overlays) = steps.collect::<Result<(Vec<String>, _)>>()?;
        let mut seen = HashSet::new();
        if let Some(label) = labels.iter().find(|&label| !seen.insert(label)) {
            refuse!("{}: the value {label} is given twice; keep one", sweep.key);
        }
        Ok(Self {
            key: sweep.key.clone(),
            labels,
            overlays,
        })
    }

    fn sheet(&self, index: usize) -> Sheet<'_> {
        Sheet {
            overlay: &self.overlays[index],
            brings_own_phy: matches!(self.key, KeyPath::Setting(SettingPath { key: None, .. })),
        }
    }
}

/// A setting that two sweeps both give would make one of their columns a lie.
fn check_overlaps(axes: &[Axis]) -> Result<()> {
    if axes.iter().filter(|axis| axis.key.is_topology()).count() > 1 {
        refuse!("two keys both change the topology; sweep `topology` over whole networks instead");
    }
    let mut givers = BTreeMap::new();
    for axis in axes {
        for overlay in &axis.overlays {
            let own = Owner::WORDS.iter().flat_map(|&(_, owner)| {
                let all = overlay.own(owner).iter();
                all.map(move |(name, settings)| (Some((owner, name)), settings))
            });
            for (whose, settings) in own.chain([(None, &overlay.settings)]) {
                for key in settings.keys() {
                    let giver = *givers.entry((whose, key)).or_insert(&axis.key);
                    if *giver != axis.key {
                        refuse!(
                            "both `{giver}` and `{}` set {key}; keep it in one",
                            axis.key
                        );
                    }
                }
            }
        }
    }
    Ok(())
}

/// The rows of tables have no say in this, as earlier releases ran tables with such columns.
fn asks_for_sharing(overlay: &Overlay) -> bool {
    let asks = |settings: &Settings| {
        settings.get(Key::Bonding).flatten() == Some(&Setting::Bonding(Bonding::Dynamic))
            || settings.get(Key::ObssPd).flatten().is_some()
    };
    asks(&overlay.settings) || overlay.own_settings().any(asks)
}

/// Which value of each axis a point takes. The last changes fastest.
fn coordinates(axes: &[Axis], point: usize) -> Vec<usize> {
    let mut stride: usize = axes.iter().map(|axis| axis.labels.len()).product();
    let along = |axis: &Axis| {
        stride /= axis.labels.len();
        point / stride % axis.labels.len()
    };
    axes.iter().map(along).collect()
}

fn describe(axes: &[Axis], point: usize) -> Vec<String> {
    let picked = axes.iter().zip(coordinates(axes, point));
    picked
        .map(|(axis, at)| format!("{}={}", axis.key, axis.labels[at]))
        .collect()
}

pub(super) fn sheets<'a>(scenario: &'a Scenario, axes: &'a [Axis], point: usize) -> Vec<Sheet<'a>> {
    let base = Sheet {
        overlay: &scenario.base,
        brings_own_phy: false,
    };
    let picked = axes.iter().zip(coordinates(axes, point));
    [base]
        .into_iter()
        .chain(picked.map(|(axis, at)| axis.sheet(at)))
        .collect()
}

fn resolve_point(
    scenario: &Scenario,
    axes: &[Axis],
    layouts: &Layouts,
    point: usize,
) -> Result<Point> {
    let mut resolved = resolve(&sheets(scenario, axes, point), layouts);
    if resolved.is_err() && !axes.is_empty() {
        resolved = resolved.at(format_args!("at {}", describe(axes, point).join(", ")));
    }
    resolved.at(&scenario.origin)
}

/// A scenario whose every sweep point has been checked.
#[derive(Debug)]
pub struct Plan {
    pub(crate) scenario: Scenario,
    pub(crate) axes: Vec<Axis>,
    first: Point,
    layouts: Layouts,
}

impl Plan {
    /// Checks every point of the scenario's sweep.
    pub fn new(scenario: Scenario) -> Result<Self, Error> {
        let Scenario {
            origin,
            sweeps,
            base,
            ..
        } = &scenario;
        let points: f64 = sweeps.iter().map(|sweep| sweep.values.len()).product();
        if points > MAX_POINTS {
            refuse!(
                "{origin}: sweep: {points:.0} points are more than the limit of 1,000,000; use larger steps or fewer keys"
            );
        }
        let axes = sweeps.iter().map(|sweep| Axis::new(sweep, base));
        let axes = axes.collect::<Result<Vec<_>>>().at("sweep").at(origin)?;
        check_overlaps(&axes).at("sweep").at(origin)?;

        let layouts = Layouts::default();
        let mut first = resolve_point(&scenario, &axes, &layouts, 0)?;
        let has_station_columns = AtomicBool::new(first.columns == ColumnSet::Stations);
        let check = |at| {
            let note = |point: Point| {
                has_station_columns
                    .fetch_or(point.columns == ColumnSet::Stations, Ordering::Relaxed)
            };
            resolve_point(&scenario, &axes, &layouts, at)
                .map(note)
                .err()
        };
        // A single point needs no threads, which matters to callers that plan in a loop.
        if points > 1.0
            && let Some(error) = (1..points as usize).into_par_iter().find_map_first(check)
        {
            return Err(error);
        }
        let swept = || axes.iter().flat_map(|axis| &axis.overlays);
        first.columns = match has_station_columns.into_inner() {
            true if swept().chain([base]).any(asks_for_sharing) => ColumnSet::Sharing,
            true => ColumnSet::Stations,
            false => ColumnSet::Links,
        };
        Ok(Self {
            scenario,
            axes,
            first,
            layouts,
        })
    }

    /// The scenario that it was made from.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The number of sweep points.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.labels.len()).product()
    }

    /// The swept keys, in the order of [`Outcome::values`](crate::Outcome::values).
    pub fn swept_keys(&self) -> Vec<String> {
        self.axes.iter().map(|axis| axis.key.to_string()).collect()
    }

    /// The values of each swept key, as the results show them.
    pub fn swept_values(&self) -> Vec<&[String]> {
        self.axes.iter().map(|axis| &axis.labels[..]).collect()
    }

    /// The names of the links at the first point.
    pub fn link_names(&self) -> &[String] {
        &self.first.roster().link_names
    }

    /// What was skipped, ignored or assumed at the first point. Results repeat these.
    pub fn warnings(&self) -> &[String] {
        &self.first.warnings
    }

    pub(crate) fn coordinates(&self, point: usize) -> Vec<usize> {
        coordinates(&self.axes, point)
    }

    pub(crate) fn labels(&self, point: usize) -> Vec<String> {
        let picked = self.axes.iter().zip(self.coordinates(point));
        picked.map(|(axis, at)| axis.labels[at].clone()).collect()
    }

    /// A point as `KEY=VALUE` pairs.
    pub(crate) fn describe(&self, point: usize) -> Vec<String> {
        describe(&self.axes, point)
    }

    pub(crate) fn first(&self) -> &Point {
        &self.first
    }

    pub(crate) fn point(&self, index: usize) -> Result<Cow<'_, Point>> {
        if index >= self.points() {
            refuse!("there is no point {index}; use 0 to {}", self.points() - 1);
        }
        if index == 0 {
            return Ok(Cow::Borrowed(&self.first));
        }
        let mut point = resolve_point(&self.scenario, &self.axes, &self.layouts, index)?;
        point.columns = self.first.columns;
        Ok(Cow::Owned(point))
    }

    /// The only point, for `what` cannot handle a sweep.
    pub(crate) fn single(&self, what: &str) -> Result<&Point> {
        if self.points() > 1 {
            refuse!(
                "{}: {what} takes one point, and the sweep has {}; pick one by setting {}",
                self.scenario.origin,
                self.points(),
                self.describe(0).join(" and ")
            );
        }
        Ok(&self.first)
    }

    pub(super) fn overlays(&self) -> impl Iterator<Item = &Overlay> {
        let swept = self.axes.iter().flat_map(|axis| &axis.overlays);
        [&self.scenario.base].into_iter().chain(swept)
    }

    /// The files that the scenario was read from.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let topologies = self
            .overlays()
            .filter_map(|overlay| overlay.topology.as_ref());
        let mut files = self.scenario.files.clone();
        files.extend(topologies.flat_map(|topology| topology.files()));
        files.dedup();
        files
    }
}
