//! Site surveys, whose rows are the places at which signals were measured, and not stations.

use foldhash::HashSet;

use super::column::is_blank;
use super::signals::{could_be_dbm, is_power_heading};
use super::station_columns::{Axes, StationColumns};
use crate::note::Notes;
use crate::table::{Sheet, Table, is_number};

/// A fingerprint has a column of powers for each AP. Fewer could be a station's thresholds.
const FEWEST_APS: usize = 3;

/// Whether the table whose header is row `at` has places and received powers, but neither roles
/// nor a name for each row. A fault in its header is left for the reader of stations to report.
pub(crate) fn is_site_survey(table: &Table, at: usize) -> bool {
    let Ok(sheet) = Sheet::headed(table, at) else {
        return false;
    };
    let columns = Axes::find(&sheet)
        .and_then(|axes| StationColumns::find(&sheet, Some(axes), true, &mut Notes::default()));
    columns.is_ok_and(|columns| {
        columns.role.is_none()
            && columns.ap.is_none()
            && !columns.name.is_some_and(|name| holds_names(&sheet, name))
            && has_powers(&sheet, &columns.used())
    })
}

/// Numbers do not count, since a survey numbers its points too.
fn holds_names(sheet: &Sheet, column: usize) -> bool {
    let mut seen = HashSet::default();
    let mut cells = sheet.sample_of(column);
    cells.all(|cell| !is_number(cell) && seen.insert(cell))
}

fn has_powers(sheet: &Sheet, used: &[usize]) -> bool {
    let holds_powers = |&column: &usize| {
        let mut filled = sheet.sample_of(column).filter(|cell| !is_blank(cell));
        filled.next().is_some_and(could_be_dbm) && filled.all(could_be_dbm)
    };
    let others = (0..sheet.headings.len()).filter(|column| !used.contains(column));
    let powers: Vec<usize> = others.filter(holds_powers).collect();
    let is_headed = |&column: &usize| is_power_heading(&sheet.headings[column]);
    powers.len() >= FEWEST_APS || powers.iter().any(is_headed)
}
