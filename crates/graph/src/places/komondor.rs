//! The node table of the Komondor simulator, in which a WLAN's code ties clients to their AP.

use foldhash::HashMap;

use super::{Column, Lines, Role, StationRow, Stations, komondor_radio};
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

/// Headings of the power with which a node sends, in dBm, through the table's generations.
const TX_POWERS: [&str; 3] = ["txpower", "tpcdefaultdbm", "tpcdefault"];
const TX_POWER_KEY: &str = "tx_power_dbm";

/// Leaves the columns so that a caller who takes them for settings gets what Komondor meant.
pub(super) fn translate_settings(
    stations: &mut Stations,
    header: Option<usize>,
    notes: &mut Notes,
) -> Result<(), ReadError> {
    let roles = stations.as_slice().iter().map(|station| station.role);
    let aps = Vec::from_iter(
        (0..)
            .zip(roles)
            .filter_map(|(row, role)| (role == Some(Role::Ap)).then_some(row)),
    );
    let columns = &mut stations.columns;
    withhold_windows(columns, header, notes);
    name_power(columns, header, notes);
    komondor_radio::translate_channels(columns, &aps, header, notes)?;
    komondor_radio::translate_colors(columns, &aps)
}

fn name_power(columns: &mut [Column], header: Option<usize>, notes: &mut Notes) {
    if !columns
        .iter()
        .any(|column| column.is_headed(&["txpowerdbm", "radiotxpowerdbm"]))
        && let Some(power) = columns
            .iter_mut()
            .find(|column| column.is_headed(&TX_POWERS))
    {
        notes.add(
            header,
            Remark::TakenAs(power.heading().into(), TX_POWER_KEY),
        );
        power.set_key(TX_POWER_KEY);
    }
}

/// Komondor's `cw_min` and `cw_max` bound the first draw, as 0 and 16, and not the window as it
/// doubles. Its older `Cwmin` counts the slots, and so is one more than the standard's.
fn withhold_windows(columns: &mut Vec<Column>, header: Option<usize>, notes: &mut Notes) {
    let is_window = |column: &mut Column| column.is_headed(&["cwmin", "cwmax"]);
    let windows: Vec<Column> = columns.extract_if(.., is_window).collect();
    if !windows.is_empty() {
        let headings = windows.iter().map(Column::heading);
        notes.add(header, Remark::KomondorWindows(headings.collect()));
    }
}
