//! The goals of `tune`: how they are written, scored and judged.

use std::fmt;
use std::str::FromStr;

use dcf_models::tuning::Goal as Kind;

use super::search::Windows;
use crate::commands::diagnose::short_links;
use crate::output::document::fixed;
use crate::plan::Point;
use crate::scenario::typed;

/// Ratios count as met while no link is further from its own than this factor allows.
const RATIO_SLACK: f64 = 1.1;
/// Keeps the logarithm of a link that delivers nothing finite.
pub const FLOOR: f64 = 1e-4;

#[derive(Debug, Clone)]
pub struct Goal(pub Kind);

impl FromStr for Goal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, numbers) = text.split_once(':').unwrap_or((text, ""));
        let name = typed::word(&name.into(), &["max-min", "proportional", "ratios"]);
        let ratio = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|r: &f64| r.is_finite() && *r > 0.0)
        };
        Ok(Self(match name.map_err(|error| error.to_string())? {
            "ratios" => Kind::Ratios(
                (numbers.split([',', ':']).map(ratio).collect::<Option<_>>())
                    .ok_or("give a number above 0 for each link, as in ratios:1,2,1")?,
            ),
            _ if !numbers.is_empty() => {
                return Err("only ratios takes numbers; leave them out".into());
            }
            "max-min" => Kind::MaxMin,
            _ => Kind::Proportional,
        }))
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Ratios(ratios) => {
                let ratios: Vec<_> = ratios.iter().map(f64::to_string).collect();
                write!(f, "ratios:{}", ratios.join(","))
            }
            Kind::Proportional => f.write_str("proportional"),
            _ => f.write_str("max-min"),
        }
    }
}

/// The mean of `values` to this power. With a large negative one it is a minimum that still
/// notices the second worst.
fn power_mean(values: impl ExactSizeIterator<Item = f64>, power: i32) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value.powi(power)).sum::<f64>() / count).ln() / f64::from(power)
}

impl Goal {
    pub fn ratios(&self) -> Option<&[f64]> {
        match &self.0 {
            Kind::Ratios(ratios) => Some(ratios),
            _ => None,
        }
    }

    /// Each link's share, over its ratio if the goal has any.
    pub fn levels(&self, shares: &[f64]) -> Vec<f64> {
        let ratios = self.ratios().unwrap_or_default();
        let largest = ratios.iter().copied().fold(0.0, f64::max);
        let weight = |link: usize| {
            ratios
                .get(link)
                .map_or(1.0, |ratio| (ratio / largest).max(1e-6))
        };
        shares
            .iter()
            .enumerate()
            .map(|(link, share)| share.max(FLOOR) / weight(link))
            .collect()
    }

    /// How well some links' levels meet the goal, as a logarithm: 0.01 is one per cent.
    pub fn score(&self, levels: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
        let least = power_mean(levels.clone(), -24);
        match self.0 {
            Kind::Proportional => levels.clone().map(f64::ln).sum::<f64>() / levels.len() as f64,
            Kind::Ratios(_) => least - 2.0 * (power_mean(levels, 24) - least),
            _ => least,
        }
    }

    /// Why the shares after tuning do not meet the goal, if they do not.
    pub fn shortfall(
        &self,
        point: &Point,
        [before, after]: [Vec<f64>; 2],
        allowed: Windows,
    ) -> Option<String> {
        let levels = self.levels(&after);
        let by_level = |a: &usize, b: &usize| levels[*a].total_cmp(&levels[*b]);
        let (low, high) = (
            (0..levels.len()).min_by(by_level)?,
            (0..levels.len()).max_by(by_level)?,
        );
        let (least, most) = (allowed.least, allowed.most);
        let fix = format!(
            "Widen --min-window {least} or --max-window {most}{}, or try `dcfsim channels`.",
            if allowed.power_of_two {
                ", drop --power-of-two"
            } else {
                ""
            }
        );
        if point.is_out_of_range(low) {
            let name = point.name(low);
            return Some(format!(
                "The goal cannot be met: link {name} is longer than the decode range, which no window mends."
            ));
        }
        if self.ratios().is_some() {
            let spread = levels[high] / levels[low];
            return (spread > RATIO_SLACK).then(|| {
                let (high, low, spread) = (point.name(high), point.name(low), fixed(spread, 2));
                format!("The goal cannot be met: link {high} gets {spread} times its due relative to link {low}. {fix}")
            });
        }
        let score = |shares: &[f64]| self.score(self.levels(shares).into_iter());
        let starved = short_links(point, &after);
        if score(&after) < score(&before) - 0.02 {
            Some(format!(
                "The goal cannot be met: the present windows do better than any that were found. {fix}"
            ))
        } else if self.0 == Kind::MaxMin && !starved.is_empty() {
            Some(format!(
                "The goal cannot be met in full: these links still starve: {}. {fix}",
                point.listed(&starved)
            ))
        } else {
            None
        }
    }
}
