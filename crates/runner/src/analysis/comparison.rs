//! The simulated DCF before or after a change.

use dcf_models::diagnosis::jain_index;
use serde::Serialize;

use super::{need, service};
use crate::error::Result;
use crate::models::{Alone, Row, shares, total_mbps, worst};
use crate::plan::Point;
use crate::progress::{Monitor, Progress};
use crate::scenario::Model;

/// A link's row, with the setting that is being changed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct LinkResult {
    /// What it gets.
    #[serde(flatten)]
    pub row: Row,
    /// Its first contention window, in a tuning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cw_min: Option<u32>,
    /// Its channel, in a channel plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
}

/// The simulated DCF on one version of a scenario.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The link that gets least. One that carries all it is offered counts only if every link does.
    pub worst_link: Option<String>,
    /// Its normalized throughput.
    pub worst_normalized: Option<f64>,
    /// The mean throughput of the tenth of the links that get least, in Mbit/s.
    pub worst_tenth_mbps: f64,
    /// All links together, in Mbit/s.
    pub total_mbps: f64,
    /// Jain's index of the normalized throughputs.
    pub jain_index: Option<f64>,
    /// The links that get under half of an even split with those that they contend with, or on
    /// the radio in dBm under a quarter of what a strong signal and no other cell would give them.
    pub starved: Vec<String>,
    /// Every link.
    pub links: Vec<LinkResult>,
}

impl Snapshot {
    /// The DCF's doubts about the figures are added to `warnings`.
    pub(super) fn measure(
        stage: &str,
        point: &Point,
        monitor: &dyn Monitor,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let progress = Progress::stage(monitor, stage);
        let solved = Model::Dcf.rows(point, &Alone::new(point, progress)?, progress)?;
        for warning in solved.warnings {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let rows = solved.rows;
        let neediest = need::neediest(point, &rows)
            .first()
            .map(|&link| &rows[link]);
        let worst = neediest.or(worst(&rows));
        let verdicts = rows.iter().zip(service::badly_served(point, &rows));
        let badly_served = verdicts.filter(|&(_, is_bad)| is_bad);
        let link = |row| LinkResult {
            row,
            cw_min: None,
            channel: None,
        };
        Ok(Self {
            worst_link: worst.map(|row| row.link.clone()),
            worst_normalized: worst.map(Row::share),
            worst_tenth_mbps: service::worst_tenth(rows.iter().map(Row::mbps).collect()),
            total_mbps: total_mbps(&rows),
            jain_index: jain_index(&shares(&rows)),
            starved: badly_served.map(|(row, _)| row.link.clone()).collect(),
            links: rows.into_iter().map(link).collect(),
        })
    }

    pub(super) fn with_windows(mut self, point: &Point) -> Self {
        for (link, settings) in self.links.iter_mut().zip(&point.links) {
            link.cw_min = Some(settings.mac.cw_min);
        }
        self
    }

    pub(super) fn with_channels(mut self, point: &Point) -> Self {
        for (at, link) in self.links.iter_mut().enumerate() {
            link.channel = Some(point.channel(point.roster().source(at)));
        }
        self
    }

    pub(crate) fn rows(&self) -> Vec<Row> {
        self.links.iter().map(|link| link.row.clone()).collect()
    }
}
