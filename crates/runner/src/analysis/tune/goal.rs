//! The goals of tuning: how they are written and scored.

use std::fmt;
use std::str::FromStr;

use crate::error::{At, Error, Result, refuse};
use crate::scenario::keyword::{Keyword, keywords};

/// Keeps the logarithm of a link that delivers nothing finite.
pub const LEAST_SHARE: f64 = 1e-4;
/// Keeps a level finite however small its ratio.
const LEAST_RATIO: f64 = 1e-6;
/// A power mean of this order is an extreme that still notices the runner-up.
const NEARLY_EXTREME: i32 = 24;
/// How much more a miss of the ratios counts than the throughput that they are met at.
const RATIO_WEIGHT: f64 = 2.0;

/// What to tune for, in normalized throughput. Its text is that of the variants' examples.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// `max-min`: lift the worst link, then the next.
    #[default]
    MaxMin,
    /// `proportional`: the largest sum of logarithms.
    Proportional,
    /// `ratios:1,2,1`: a number for each link.
    Ratios(Vec<f64>),
}

keywords! {
    Name {
        MaxMin "max-min",
        Proportional "proportional",
        Ratios "ratios",
    }
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, numbers) = text.split_once(':').unwrap_or((text, ""));
        match Name::read(&name.into())? {
            Name::Ratios => {
                let ratios = numbers
                    .split([',', ':'])
                    .map(|ratio| ratio.trim().parse().unwrap_or(f64::NAN));
                let goal = Self::Ratios(ratios.collect());
                goal.check_numbers().map(|()| goal)
            }
            _ if !numbers.is_empty() => refuse!("only ratios takes numbers; leave them out"),
            Name::MaxMin => Ok(Self::MaxMin),
            Name::Proportional => Ok(Self::Proportional),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MaxMin => f.write_str(Name::MaxMin.word()),
            Self::Proportional => f.write_str(Name::Proportional.word()),
            Self::Ratios(ratios) => {
                let ratios: Vec<_> = ratios.iter().map(f64::to_string).collect();
                write!(f, "{}:{}", Name::Ratios.word(), ratios.join(","))
            }
        }
    }
}

impl serde::Serialize for Goal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The logarithm of the mean of `values` to this power.
fn ln_power_mean(values: impl ExactSizeIterator<Item = f64>, power: i32) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value.powi(power)).sum::<f64>() / count).ln() / f64::from(power)
}

impl Goal {
    pub(super) fn ratios(&self) -> Option<&[f64]> {
        match self {
            Self::Ratios(ratios) => Some(ratios),
            Self::MaxMin | Self::Proportional => None,
        }
    }

    fn check_numbers(&self) -> Result<()> {
        if self
            .ratios()
            .unwrap_or_default()
            .iter()
            .any(|ratio| !(ratio.is_finite() && *ratio > 0.0))
        {
            refuse!("give a number above 0 for each link, as in ratios:1,2,1");
        }
        Ok(())
    }

    pub(super) fn check(&self, links: usize) -> Result<()> {
        if let Some(ratios) = self.ratios().filter(|ratios| ratios.len() != links) {
            refuse!(
                "goal: {} ratios were given for {links} links; give one for each link",
                ratios.len()
            );
        }
        self.check_numbers().at("goal")
    }

    /// Each link's share, over its ratio if the goal has any.
    pub(super) fn levels(&self, shares: &[f64]) -> Vec<f64> {
        let ratios = self.ratios().unwrap_or_default();
        let largest = ratios.iter().copied().fold(0.0, f64::max);
        let weight = |link: usize| {
            ratios
                .get(link)
                .map_or(1.0, |ratio| (ratio / largest).max(LEAST_RATIO))
        };
        let level = |(link, share): (usize, &f64)| share.max(LEAST_SHARE) / weight(link);
        shares.iter().enumerate().map(level).collect()
    }

    /// How well some links' levels meet the goal, as a logarithm: 0.01 is one per cent.
    pub(super) fn score(&self, levels: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
        let least = ln_power_mean(levels.clone(), -NEARLY_EXTREME);
        match self {
            Self::MaxMin => least,
            Self::Proportional => levels.clone().map(f64::ln).sum::<f64>() / levels.len() as f64,
            Self::Ratios(_) => {
                least - RATIO_WEIGHT * (ln_power_mean(levels, NEARLY_EXTREME) - least)
            }
        }
    }
}
