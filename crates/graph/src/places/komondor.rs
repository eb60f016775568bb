//! The node table of the Komondor simulator, in which a WLAN's code ties clients to their AP.

use foldhash::HashMap;

use super::{Column, Lines, Role, StationRow};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::Number;

pub(super) const WLAN_HEADING: &str = "wlancode";

/// The role that a `node_type` stands for.
pub(super) fn role(cell: &str) -> Result<Role, Problem> {
    match Number::parse(cell).map(|number| number.value) {
        Some(0.0) => Ok(Role::Ap),
        Some(1.0) => Ok(Role::Client),
        _ => Role::named(cell).map_err(|_| Problem::NodeType(cell.into())),
    }
}

/// Replaces each row's `ap`, which holds the code of its WLAN, by the name of that WLAN's AP.
pub(super) fn join_wlans(rows: &mut [StationRow], lines: Lines) -> Result<(), ReadError> {
    let refuse = |at, wlan: &str, found| {
        let wlan = wlan.into();
        Problem::WlanAps { wlan, found }.on(lines.of(at))
    };
    let mut aps = HashMap::default();
    for (at, row) in rows.iter().enumerate() {
        if let (Some(Role::Ap), Some(wlan)) = (row.role, &row.ap)
            && aps.insert(wlan.clone(), row.name.clone()).is_some()
        {
            return Err(refuse(at, wlan, "two APs"));
        }
    }
    for (at, row) in rows.iter_mut().enumerate() {
        if let Some(wlan) = &mut row.ap {
            *wlan = aps
                .get(wlan)
                .ok_or_else(|| refuse(at, wlan, "no AP"))?
                .clone();
        }
    }
    Ok(())
}

/// Takes out the columns that a caller would mistake for settings. Komondor's `cw_min` and
/// `cw_max` bound the first draw, as 0 and 16, and not the window as it doubles.
pub(super) fn withhold_settings(
    columns: &mut Vec<Column>,
    header: Option<usize>,
    notes: &mut Notes,
) {
    let is_window = |column: &mut Column| matches!(&*column.key(), "cw_min" | "cw_max");
    let windows: Vec<Column> = columns.extract_if(.., is_window).collect();
    if !windows.is_empty() {
        let headings = windows.iter().map(Column::heading);
        notes.add(header, Remark::KomondorWindows(headings.collect()));
    }
    let find = |key: &str| columns.iter().find(|column| column.key() == key);
    if find("primary_channel").is_some_and(Column::varies) && find("channel").is_none() {
        notes.add(header, Remark::KomondorChannels);
    }
}
