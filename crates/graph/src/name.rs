//! What may name a link or a station.

use crate::error::Problem;

pub(crate) const MAX_NAME_BYTES: usize = 4096;

/// Refuses what is more likely the work of a stray quote than a name.
pub(crate) fn check_name(name: &str) -> Result<(), Problem> {
    if name.len() > MAX_NAME_BYTES || name.contains('\n') {
        return Err(Problem::UnusableName(name.into()));
    }
    Ok(())
}

/// As [`check_name`], for a station.
pub(crate) fn check_station_name(name: &str) -> Result<(), Problem> {
    if name.is_empty() {
        return Err(Problem::UnnamedStation);
    }
    check_name(name)
}
