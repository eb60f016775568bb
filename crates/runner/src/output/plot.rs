//! A run as a picture: the network for one point, and curves for a sweep.

use std::collections::BTreeMap;

use dcf_plot::{Chart, ChartGrid, Curve, Estimate};

use super::file::OutputFile;
use super::picture;
use super::sink::Sink;
use crate::error::{Error, Result, refuse};
use crate::models::{Figure, Outcome, Row, total_mbps, worst};
use crate::plan::Plan;
use crate::scenario::{Model, yaml, yaml_writer};

/// More curves than this cannot be told apart.
const MOST_CURVES: usize = 24;
const MOST_LINKS: usize = 8;

/// Draws outcomes of `plan` as SVG: the network for one point, and curves for a sweep.
pub fn plot(plan: &Plan, outcomes: &[Outcome]) -> Result<String, Error> {
    let mut plot = Plot::new(plan);
    for outcome in outcomes {
        let is_incomplete =
            |rows: &[Row]| plan.points() == 1 && rows.len() != plan.link_names().len();
        if outcome.point >= plan.points() || outcome.by_model().any(is_incomplete) {
            refuse!("these outcomes are not of this plan; pass those that its run gave");
        }
        plot.add(outcome);
    }
    plot.svg()
}

/// The curves of one model at one setting of the keys that are not on the x axis.
#[derive(Default)]
struct Family {
    total: Vec<(f64, f64)>,
    worst: Vec<(f64, Estimate)>,
    /// Empty unless the links are few and the same throughout.
    links: Vec<(String, Vec<(f64, Estimate)>)>,
}

/// Collects what a plot needs, and no more.
pub struct Plot<'a> {
    plan: &'a Plan,
    /// The swept key with the most values.
    x_axis: usize,
    /// Its values, if they are all numbers.
    numbers: Option<Vec<f64>>,
    families: BTreeMap<(Vec<usize>, Model), Family>,
    left_out: bool,
    single: Option<Outcome>,
}

/// `clique:5, clique:10` is a number of links, and plots as one.
fn as_numbers(labels: &[String]) -> Option<Vec<f64>> {
    let prefix = labels[0]
        .rsplit_once(':')
        .map_or(0, |(prefix, _)| prefix.len() + 1);
    labels
        .iter()
        .map(|label| label.strip_prefix(&labels[0][..prefix])?.parse().ok())
        .collect()
}

/// Sections that all give the same keys, as those keys and each section's values.
fn without_keys(labels: &[String]) -> Option<(String, Vec<String>)> {
    let split = |label: &String| {
        let section = yaml::parse(label).ok()?;
        let (keys, values): (Vec<_>, Vec<_>) = section
            .as_object()?
            .iter()
            .map(|(key, value)| (key.as_str(), yaml_writer::inline(value)))
            .unzip();
        Some((keys.join(", "), values.join(", ")))
    };
    let (keys, values): (Vec<_>, Vec<_>) = labels.iter().map(split).collect::<Option<_>>()?;
    keys.iter()
        .all(|other| *other == keys[0])
        .then(|| (keys[0].clone(), values))
}

impl<'a> Plot<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let x_axis = (0..plan.axes.len())
            .rev()
            .max_by_key(|&axis| plan.axes[axis].labels.len());
        Self {
            plan,
            x_axis: x_axis.unwrap_or(0),
            numbers: x_axis.and_then(|axis| as_numbers(&plan.axes[axis].labels)),
            families: BTreeMap::new(),
            left_out: false,
            single: None,
        }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        if self.plan.points() == 1 {
            self.single = Some(outcome.clone());
            return;
        }
        let mut others = self.plan.coordinates(outcome.point);
        let along = std::mem::take(&mut others[self.x_axis]);
        let x = self
            .numbers
            .as_ref()
            .map_or(along as f64, |numbers| numbers[along]);
        let estimate = |row: &Row| (x, Estimate::from((row.mbps(), row.get(Figure::Ci95))));
        for rows in outcome.by_model() {
            let key = (others.clone(), rows[0].model);
            if self.families.len() == MOST_CURVES && !self.families.contains_key(&key) {
                self.left_out = true;
                continue;
            }
            let family = self.families.entry(key).or_default();
            if family.total.is_empty() && rows.len() <= MOST_LINKS {
                family.links = rows
                    .iter()
                    .map(|row| (row.link.clone(), Vec::new()))
                    .collect();
            }
            if !rows
                .iter()
                .map(|row| &row.link)
                .eq(family.links.iter().map(|link| &link.0))
            {
                family.links.clear();
            }
            family
                .links
                .iter_mut()
                .zip(rows)
                .for_each(|(link, row)| link.1.push(estimate(row)));
            family.total.push((x, total_mbps(rows)));
            family.worst.extend(worst(rows).map(estimate));
        }
    }

    fn chart(&self, title: &str) -> Chart {
        let axis = &self.plan.axes[self.x_axis];
        let label = match axis.labels[0]
            .rsplit_once(':')
            .filter(|_| self.numbers.is_some())
        {
            Some((prefix, _)) => format!("N in {prefix}:N"),
            None => axis.key.to_string(),
        };
        let chart = Chart::new(title)
            .x_label(label)
            .y_label("Throughput (Mbit/s)")
            .y_from_zero();
        let Some(numbers) = &self.numbers else {
            return match without_keys(&axis.labels) {
                Some((keys, values)) => chart
                    .x_label(format!("{}: {keys}", axis.key))
                    .categories(values),
                None => chart.categories(axis.labels.iter().cloned()),
            };
        };
        let mut sorted = numbers.clone();
        sorted.sort_by(f64::total_cmp);
        // Values that crowd the low end were chosen in ratios.
        let (least, middle, most) = (
            sorted[0],
            sorted[sorted.len() / 2],
            sorted[sorted.len() - 1],
        );
        if least > 0.0 && most > 100.0 * least && most > 5.0 * middle {
            chart.log_x()
        } else {
            chart
        }
    }

    /// Curves that differ only in their model share a colour.
    fn curve<Y: Into<Estimate> + Copy>(
        &self,
        key: &(Vec<usize>, Model),
        of: Option<String>,
        points: &[(f64, Y)],
    ) -> Curve {
        let axes = self.plan.axes.iter().zip(&key.0).enumerate();
        let varied = axes.filter(|(at, (axis, _))| *at != self.x_axis && axis.labels.len() > 1);
        let mut parts: Vec<_> = of.into_iter().collect();
        parts.extend(varied.map(|(_, (axis, &at))| format!("{} = {}", axis.key, axis.labels[at])));
        let group = parts.join(", ");
        parts.push(key.1.name().into());
        let mut points = points.to_vec();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut curve = Curve::new(parts.join(", "), points);
        if self.plan.scenario.models.len() == 2 && !group.is_empty() {
            curve = curve.group(group);
        }
        if key.1 == self.plan.scenario.models[0] {
            curve
        } else {
            curve.dashed()
        }
    }

    fn sweep(&self) -> String {
        let families = || self.families.iter();
        let link_curves: usize = families().map(|(_, family)| family.links.len()).sum();
        let each_link =
            link_curves <= MOST_CURVES && families().all(|(_, family)| !family.links.is_empty());
        let mut detail = self.chart(if each_link {
            "Each link"
        } else {
            "The worst link"
        });
        let mut total = self.chart("All links together");
        for (key, family) in families() {
            total =
                total.curve(self.curve(key, each_link.then(|| "all links".into()), &family.total));
            if each_link {
                let curves = family
                    .links
                    .iter()
                    .map(|(link, points)| self.curve(key, Some(format!("link {link}")), points));
                detail = curves.fold(detail, Chart::curve);
            } else {
                detail = detail.curve(self.curve(key, None, &family.worst));
            }
        }
        let mut note =
            "Intervals are 95%, over the replications, for single links of simulated models."
                .to_owned();
        if self.left_out {
            note +=
                &format!(" Only the first {MOST_CURVES} curves are drawn; the CSV has them all.");
        }
        let grid = ChartGrid::new(&self.plan.scenario.name, 1)
            .note(note)
            .chart(detail);
        let one_link = each_link && link_curves == self.families.len();
        if one_link { grid } else { grid.chart(total) }.to_svg()
    }

    pub fn svg(&self) -> Result<String> {
        match &self.single {
            Some(outcome) => {
                picture::of_point(&self.plan.scenario.name, self.plan.first(), outcome)
            }
            None if self.plan.points() == 1 => {
                refuse!("there is nothing to plot; run the plan first")
            }
            None => Ok(self.sweep()),
        }
    }
}

impl Sink for (Plot<'_>, OutputFile) {
    fn take(&mut self, outcome: &Outcome) -> Result<()> {
        self.0.add(outcome);
        Ok(())
    }

    fn finish(self: Box<Self>, _: &[String]) -> Result<()> {
        self.1.save(self.0.svg()?)
    }
}
