//! The swept key that a plot has along its x axis.

use dcf_plot::Chart;

use crate::plan::Plan;
use crate::scenario::{yaml, yaml_writer};

/// Fewer points than this make no curve.
const FEWEST_ON_A_CURVE: usize = 3;

pub struct XAxis<'a> {
    plan: &'a Plan,
    /// Its place among the swept keys.
    pub at: usize,
    /// Its values, if they are all numbers.
    numbers: Option<Vec<f64>>,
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

impl<'a> XAxis<'a> {
    /// The key with the most values, and of equals the first. Numbers that make a curve come before
    /// names, such as those of networks.
    pub fn new(plan: &'a Plan) -> Self {
        let merit = |&at: &usize| {
            let labels = &plan.axes[at].labels;
            (
                labels.len() >= FEWEST_ON_A_CURVE && as_numbers(labels).is_some(),
                labels.len(),
            )
        };
        let at = (0..plan.axes.len()).rev().max_by_key(merit).unwrap_or(0);
        Self {
            plan,
            at,
            numbers: as_numbers(&plan.axes[at].labels),
        }
    }

    /// Where the key's value number `along` lies.
    pub fn x(&self, along: usize) -> f64 {
        self.numbers
            .as_ref()
            .map_or(along as f64, |numbers| numbers[along])
    }

    /// An empty chart over it.
    pub fn chart(&self, title: &str) -> Chart {
        let axis = &self.plan.axes[self.at];
        let label = match axis.labels[0]
            .rsplit_once(':')
            .filter(|_| self.numbers.is_some())
        {
            Some((prefix, _)) => format!("N in {prefix}:N"),
            None => axis.key.to_string(),
        };
        let chart = Chart::new(title).x_label(label);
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
}
