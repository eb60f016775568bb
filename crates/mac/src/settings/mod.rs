//! What can be set for a link, a contender and a station, and the ranges allowed.

mod beacons;
mod contention;
mod link;
mod link_checks;
mod station;

pub use beacons::Beacons;
pub(crate) use contention::check_windows;
pub use contention::{Access, Contention};
pub use link::{Bonding, LinkSettings, Protection, RateControl, Traffic};
pub use station::{PauseAfter, RadioSettings, Scheduler, StationSettings};

/// A setting that is out of range.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct SettingsError {
    /// The field that is at fault; or `slot` or `sifs`, for those intervals of the PHY.
    pub field: &'static str,
    /// The cause and the fix.
    pub problem: String,
}

pub(crate) type Checked = Result<(), SettingsError>;

pub(crate) fn require(holds: bool, field: &'static str, problem: impl Fn() -> String) -> Checked {
    if holds {
        return Ok(());
    }
    let problem = problem();
    Err(SettingsError { field, problem })
}

fn within(field: &'static str, value: u32, least: u32, most: u32) -> Checked {
    require((least..=most).contains(&value), field, || {
        format!("{value} is out of range; use {least} to {most}")
    })
}
