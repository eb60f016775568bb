//! A sweep as curves: over one key, with a panel for each setting of the others.
//!
//! A colour stands for a link, and a kind of line for a model, so no two lines of a panel look alike.

use std::collections::BTreeMap;

use dcf_plot::{ChartGrid, Curve, Estimate};

use super::quantity::Quantity;
use super::x_axis::XAxis;
use crate::models::{Outcome, Row};
use crate::plan::Plan;
use crate::scenario::Model;
use crate::scenario::key_path::KeyPath;

/// With the total, as many as there are colours.
const MOST_LINKS: usize = 7;
const MOST_PANELS: usize = 36;
const MOST_COLUMNS: usize = 4;
/// As a share of a panel's height.
const LINE_WIDTH: f64 = 0.01;

type Points = Vec<(f64, Estimate)>;

/// The curves of one model in one panel.
#[derive(Default)]
struct Family {
    /// By the link's place among [`Sweep::links`].
    links: BTreeMap<usize, Points>,
    highest: Points,
    mean: Points,
    lowest: Points,
    total: Points,
}

pub struct Sweep<'a> {
    plan: &'a Plan,
    quantity: Quantity,
    x_axis: XAxis<'a>,
    /// By the values of the other keys, and by the model's place in `models`.
    panels: BTreeMap<Vec<usize>, BTreeMap<usize, Family>>,
    models: Vec<Model>,
    /// The links so far. `None` once they are too many to draw, or not the same along a curve.
    links: Option<Vec<String>>,
    has_intervals: bool,
    has_more_panels: bool,
}

impl<'a> Sweep<'a> {
    pub fn new(plan: &'a Plan, quantity: Quantity) -> Self {
        Self {
            plan,
            quantity,
            x_axis: XAxis::new(plan),
            panels: BTreeMap::new(),
            models: plan.scenario.models.clone(),
            links: Some(Vec::new()),
            has_intervals: false,
            has_more_panels: false,
        }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        let mut panel = self.plan.coordinates(outcome.point);
        let x = self.x_axis.x(std::mem::take(&mut panel[self.x_axis.at]));
        if self.panels.len() == MOST_PANELS && !self.panels.contains_key(&panel) {
            self.has_more_panels = true;
            return;
        }
        let varies_network = self.plan.axes[self.x_axis.at].key.is_topology();
        let families = self.panels.entry(panel).or_default();
        for rows in outcome.by_model() {
            let family = families
                .entry(place_in(&mut self.models, &rows[0].model))
                .or_default();
            self.has_intervals |= rows.iter().any(|row| self.quantity.interval(row).is_some());
            let links = self.links.take();
            self.links = links
                .and_then(|links| family.add_links(x, rows, self.quantity, links, varies_network));
            family.add_summary(x, rows, self.quantity);
        }
    }

    /// The swept keys that differ between panels, by their places.
    fn panel_keys(&self) -> impl Iterator<Item = usize> {
        let varies = |&at: &usize| at != self.x_axis.at && self.plan.axes[at].labels.len() > 1;
        (0..self.plan.axes.len()).filter(varies)
    }

    pub fn left_out(&self) -> Option<String> {
        let all: usize = self
            .panel_keys()
            .map(|at| self.plan.axes[at].labels.len())
            .product();
        self.has_more_panels.then(|| format!("all but the first {MOST_PANELS} of its {all} panels; sweep fewer values, or plot from the table"))
    }

    /// A built-in name is that of one network, which would mislead above many.
    fn heading(&self) -> &str {
        let name = &self.plan.scenario.name;
        let sweeps_network = self
            .plan
            .axes
            .iter()
            .any(|axis| axis.key == KeyPath::Topology(None));
        match sweeps_network && dcf_graph::builtin(name).is_ok_and(|found| found.is_some()) {
            true => "Networks compared",
            false => name,
        }
    }

    fn title(&self, panel: &[usize]) -> String {
        let axes = &self.plan.axes;
        let setting = |at: usize| format!("{} = {}", axes[at].key, axes[at].labels[panel[at]]);
        Vec::from_iter(self.panel_keys().map(setting)).join(", ")
    }

    /// With two keys for the panels, one goes across and the other down, if that fits.
    fn columns(&self) -> usize {
        let sizes = Vec::from_iter(self.panel_keys().map(|at| self.plan.axes[at].labels.len()));
        match (&sizes[..], self.panels.len()) {
            (&[_, .., last], _) if last <= MOST_COLUMNS => last,
            (_, panels @ ..=MOST_COLUMNS) => panels,
            (_, 5 | 6 | 9) => 3,
            _ => MOST_COLUMNS,
        }
    }

    /// Adds a chart for each panel, with the named curves that `pick` takes from each family.
    fn add_section(
        &self,
        mut grid: ChartGrid,
        title: &str,
        pick: impl Fn(&Family) -> Vec<(String, &Points)>,
    ) -> ChartGrid {
        let is_alone = self.panel_keys().next().is_none();
        grid = grid.section(if is_alone { "" } else { title });
        for (panel, families) in &self.panels {
            let title = if is_alone {
                title.into()
            } else {
                self.title(panel)
            };
            let mut chart = self
                .x_axis
                .chart(&title)
                .y_label(self.quantity.label())
                .y_from_zero();
            let has_values = |(_, family): &(&usize, &Family)| {
                family.mean.iter().any(|(_, y)| y.value().is_some())
            };
            for (&model, family) in families.iter().filter(has_values) {
                for (name, points) in pick(family) {
                    chart = chart.curve(
                        Curve::new(name, points.iter().copied())
                            .pattern(model, self.models[model].name()),
                    );
                }
            }
            grid = grid.chart(chart);
        }
        grid
    }

    pub fn svg(&self, left_out: &[String]) -> String {
        let intervals = self
            .has_intervals
            .then(|| "Intervals are 95%, over the replications, for single links.".to_owned());
        let mut families = self.panels.values().flat_map(BTreeMap::values);
        let overlap = (self.links.is_some() && families.any(Family::has_equal_links))
            .then(|| "Some links get the same, so one line covers another.".to_owned());
        let notes = intervals
            .into_iter()
            .chain(overlap)
            .chain(left_out.iter().map(|what| format!("Left out: {what}.")));
        let grid = ChartGrid::new(self.heading(), self.columns())
            .note(Vec::from_iter(notes).join(" "))
            .shared_y();
        let grid = match &self.links {
            Some(links) => self.add_section(grid, "Each link", |family| {
                let curves = family.links.iter();
                curves
                    .map(|(&link, points)| (format!("link {}", links[link]), points))
                    .collect()
            }),
            None => self.add_section(grid, "The range of the links", |family| {
                vec![
                    ("highest link".into(), &family.highest),
                    ("mean".into(), &family.mean),
                    ("lowest link".into(), &family.lowest),
                ]
            }),
        };
        if !self.quantity.adds_up() || self.links.as_ref().is_some_and(|links| links.len() == 1) {
            return grid.to_svg();
        }
        self.add_section(grid, "The links together", |family| {
            vec![("together".into(), &family.total)]
        })
        .to_svg()
    }
}

/// The item is added if it is new.
fn place_in<T: PartialEq + Clone>(all: &mut Vec<T>, item: &T) -> usize {
    all.iter()
        .position(|other| other == item)
        .unwrap_or_else(|| {
            all.push(item.clone());
            all.len() - 1
        })
}

impl Family {
    /// Returns the `links` with those of the `rows`, if each can still have a curve.
    fn add_links(
        &mut self,
        x: f64,
        rows: &[Row],
        quantity: Quantity,
        mut links: Vec<String>,
        varies_network: bool,
    ) -> Option<Vec<String>> {
        let before = self.links.len();
        for row in rows.iter().take(MOST_LINKS + 1) {
            let points = self
                .links
                .entry(place_in(&mut links, &row.link))
                .or_default();
            points.push((x, quantity.of(row)));
        }
        let is_same_network = before == 0 || (before == rows.len() && before == self.links.len());
        (links.len() <= MOST_LINKS && (is_same_network || !varies_network)).then_some(links)
    }

    /// Whether two links' curves lie on top of each other.
    fn has_equal_links(&self) -> bool {
        let values = |points: &Points| Vec::from_iter(points.iter().filter_map(|(_, y)| y.value()));
        let width = LINE_WIDTH * values(&self.highest).into_iter().fold(0.0, f64::max);
        let curves = Vec::from_iter(self.links.values().map(values));
        let cover = |a: &[f64], b: &[f64]| {
            !a.is_empty()
                && a.len() == b.len()
                && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= width)
        };
        (0..curves.len()).any(|at| curves[..at].iter().any(|other| cover(other, &curves[at])))
    }

    fn add_summary(&mut self, x: f64, rows: &[Row], quantity: Quantity) {
        let values = || {
            rows.iter()
                .filter_map(|row| Some((row.get(quantity.0)?, row)))
        };
        let by_value = |a: &(f64, &Row), b: &(f64, &Row)| a.0.total_cmp(&b.0);
        let estimate = |found: Option<(f64, &Row)>| {
            found.map_or(Estimate::from(None::<f64>), |(_, row)| quantity.of(row))
        };
        let total = values().map(|(value, _)| value).reduce(|a, b| a + b);
        self.highest.push((x, estimate(values().max_by(by_value))));
        self.mean
            .push((x, total.map(|total| total / values().count() as f64).into()));
        self.lowest.push((x, estimate(values().min_by(by_value))));
        self.total.push((x, total.into()));
    }
}
