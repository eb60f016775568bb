//! What a result keeps of its network, to be put into words later.

use crate::plan::{Plan, Point};

#[derive(Debug, Clone)]
pub struct Network {
    /// The scenario's.
    pub name: String,
    /// One line on its size and settings.
    pub description: String,
    pub has_named_stations: bool,
    pub has_backticks: bool,
    /// Whether its radio is the one in dBm.
    pub has_sinr: bool,
}

impl Network {
    pub fn of(plan: &Plan, point: &Point) -> Self {
        let name = plan.scenario.name.clone();
        Self {
            description: point.describe(&name),
            name,
            has_named_stations: point.roster().has_named_stations,
            has_backticks: point.has_backticks(),
            has_sinr: point.layout.air.sinr().is_some(),
        }
    }

    /// What the vertices of its contention graph are called.
    pub fn vertex(&self) -> &'static str {
        if self.has_named_stations {
            "sender"
        } else {
            "link"
        }
    }
}
