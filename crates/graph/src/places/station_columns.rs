//! Which column of a table of stations holds what.

use foldhash::HashSet;

use super::column::is_blank;
use super::lengths::{LengthColumn, heads_length};
use super::{Role, komondor};
use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{Row, Sheet, heading, heading_and_unit, is_number};

pub(super) const NEEDED: &str = "station,x,y, in metres, and may have z, role and ap";

/// Headings of names, the surest first.
const NAMES: [&str; 13] = [
    "station",
    "stationname",
    "name",
    "nodecode",
    "nodename",
    "hostname",
    "devicename",
    "client",
    "sta",
    "node",
    "device",
    "label",
    "code",
];
/// These head the names, unless another column does and these name each station's AP.
const APS: [&str; 7] = [
    "ap",
    "apname",
    "accesspoint",
    "accesspointname",
    "apid",
    "associatedap",
    "servingap",
];
const IDS: [&str; 6] = ["id", "stationid", "nodeid", "staid", "clientid", "deviceid"];
/// These head roles only if their cells are roles: an inventory's `type` is often a model.
const KINDS: [&str; 6] = [
    "nodetype",
    "type",
    "stationtype",
    "devicetype",
    "kind",
    "mode",
];

/// What may stand before or after the letter of an axis.
const AXIS_WORDS: [&str; 18] = [
    "map",
    "plan",
    "floor",
    "local",
    "pos",
    "position",
    "loc",
    "location",
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "axis",
    "ap",
    "sta",
    "station",
    "node",
    "point",
];

fn is_axis(name: &str, letter: char) -> bool {
    fn is_made_of_axis_words(text: &str) -> bool {
        let mut rests = AXIS_WORDS.iter().filter_map(|word| text.strip_prefix(word));
        text.is_empty() || rests.any(is_made_of_axis_words)
    }
    name.match_indices(letter)
        .any(|(at, _)| is_made_of_axis_words(&name[..at]) && is_made_of_axis_words(&name[at + 1..]))
}

fn is_x(name: &str) -> bool {
    is_axis(name, 'x') || matches!(name, "easting" | "east")
}

fn is_y(name: &str) -> bool {
    is_axis(name, 'y') || matches!(name, "northing" | "north")
}

fn is_z(name: &str) -> bool {
    is_axis(name, 'z')
}

fn is_height(name: &str) -> bool {
    matches!(
        name,
        "height" | "apheight" | "mountingheight" | "antennaheight"
    )
}

pub(super) fn heads_places(row: &Row) -> bool {
    heads_length(row, is_x) && heads_length(row, is_y)
}

/// Whether the row heads one axis, so that the other one is missing rather than left out.
pub(super) fn heads_an_axis(row: &Row) -> bool {
    heads_length(row, is_x) || heads_length(row, is_y)
}

/// The heading of the latitudes, if the row also has one of longitudes.
pub(super) fn latitude_heading<'r>(row: &'r Row) -> Option<&'r str> {
    let find = |spellings: &[&str]| {
        let is_it = |cell: &&str| {
            let (name, _) = heading_and_unit(cell);
            let name = name.trim_end_matches("deg");
            let name = ["gps", "geo", "ap", "current", "location"]
                .iter()
                .fold(name, |name, word| name.trim_start_matches(word));
            spellings.contains(&name)
        };
        row.cells.iter().map(|cell| &**cell).find(is_it)
    };
    find(&["lon", "lng", "long", "longitude"])?;
    find(&["lat", "latitude"])
}

pub(super) fn heads_names(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_name_heading(cell))
}

pub(crate) fn is_name_heading(cell: &str) -> bool {
    let name = heading(cell);
    [&NAMES[..], &APS, &IDS]
        .iter()
        .any(|names| names.contains(&&*name))
}

/// Whether the row heads names and roles, as only a table of stations does.
pub(super) fn heads_roles(row: &Row) -> bool {
    heads_names(row) && row.cells.iter().any(|cell| heading(cell) == "role")
}

/// Whether the cell is one of `things`, alone or with a word such as `id` after it.
fn heads_one_of(things: &[&str], cell: &str) -> bool {
    const SUFFIXES: [&str; 8] = ["", "id", "name", "no", "num", "number", "index", "level"];
    let name = heading(cell);
    let mut rests = things.iter().filter_map(|thing| name.strip_prefix(thing));
    rests.any(|rest| SUFFIXES.contains(&rest))
}

pub(super) fn heads_floors(cell: &str) -> bool {
    heads_one_of(
        &["floor", "floorplan", "level", "storey", "story", "map"],
        cell,
    )
}

pub(super) fn heads_sites(cell: &str) -> bool {
    heads_one_of(&["building", "site"], cell)
}

/// Whether the cell heads the rows' own ids, as `moteid` does.
fn heads_ids(cell: &str) -> bool {
    heading(cell).ends_with("id") && !heads_floors(cell) && !heads_sites(cell)
}

pub(super) struct Axes {
    pub x: LengthColumn,
    pub y: LengthColumn,
    pub z: Option<LengthColumn>,
}

impl Axes {
    pub fn find(sheet: &Sheet) -> Result<Self, ReadError> {
        let x = LengthColumn::require(sheet, "x", NEEDED, is_x)?;
        let y = LengthColumn::require(sheet, "y", NEEDED, is_y)?;
        let z = match LengthColumn::find(sheet, "z", is_z)? {
            None => LengthColumn::find(sheet, "z", is_height)?,
            z => z,
        };
        Ok(Self { x, y, z })
    }
}

#[derive(Default)]
pub(super) struct StationColumns {
    pub name: Option<usize>,
    pub axes: Option<Axes>,
    pub role: Option<usize>,
    /// In Komondor's table, the column of the WLANs' codes.
    pub ap: Option<usize>,
    pub is_komondor: bool,
}

impl StationColumns {
    /// Without `with_roles`, the columns of roles and APs are not looked for.
    pub fn find(
        sheet: &Sheet,
        axes: Option<Axes>,
        with_roles: bool,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        let mut columns = Self {
            axes,
            ..Self::default()
        };
        let ap = sheet.column(&APS)?;
        let id = sheet.column(&IDS)?;
        let name = sheet
            .column(&NAMES)?
            .filter(|&name| !sheet.sample_of(name).all(is_blank));
        // Beside row ids, a column of APs names the rows unless it refers to those ids.
        let id_that_ap_refers_to = id.filter(|&id| ap.is_none_or(|ap| refers_to(sheet, ap, id)));
        columns.name = name.or(id_that_ap_refers_to).or(ap);
        if with_roles {
            columns.find_roles(sheet, ap)?;
        }
        if columns.name.is_none() {
            columns.guess_names(sheet, notes)?;
        }
        Ok(columns)
    }

    fn find_roles(&mut self, sheet: &Sheet, ap: Option<usize>) -> Result<(), ReadError> {
        let kind = sheet.column(&KINDS)?;
        let wlan = sheet.column(&[komondor::WLAN_HEADING])?;
        self.is_komondor = kind.is_some() && wlan.is_some();
        if self.is_komondor {
            self.role = kind;
            self.ap = wlan;
        } else {
            let holds_roles = |&column: &usize| {
                sheet
                    .sample_of(column)
                    .any(|cell| Role::named(cell).is_ok())
            };
            self.role = sheet.column(&["role"])?.or(kind.filter(holds_roles));
            self.ap = ap.filter(|&ap| Some(ap) != self.name);
        }
        Ok(())
    }

    /// Takes the names from the first column that is not used, if it holds distinct words or ids.
    fn guess_names(&mut self, sheet: &Sheet, notes: &mut Notes) -> Result<(), ReadError> {
        let used = self.used();
        let holds_names = |column: &usize| {
            let mut seen = HashSet::default();
            let mut cells = sheet.sample_of(*column);
            let are_ids = heads_ids(&sheet.headings[*column]);
            cells.all(|cell| !is_blank(cell) && (are_ids || !is_number(cell)) && seen.insert(cell))
        };
        self.name = (0..sheet.headings.len())
            .find(|column| !used.contains(column))
            .filter(holds_names);
        match self.name.map(|column| &sheet.headings[column]) {
            Some(heading) if heading.is_empty() => {}
            Some(heading) => notes.add(sheet.line, Remark::NamesFrom(heading.into())),
            None if self.axes.is_some() => notes.add(sheet.line, Remark::Numbered),
            None => return Err(missing("station").on(sheet.line)),
        }
        Ok(())
    }

    pub fn used(&self) -> Vec<usize> {
        let axes = self
            .axes
            .iter()
            .flat_map(|axes| [Some(axes.x), Some(axes.y), axes.z]);
        let axes = axes.flatten().map(|axis| axis.index);
        axes.chain([self.name, self.role, self.ap].into_iter().flatten())
            .collect()
    }
}

pub(super) fn missing(column: &'static str) -> Problem {
    let needed = NEEDED;
    Problem::MissingColumn { column, needed }
}

/// Whether the cells of `column` are references to those of `target`, and so not names: some are
/// empty or repeated, or are found there.
fn refers_to(sheet: &Sheet, column: usize, target: usize) -> bool {
    let mut seen: HashSet<&str> = sheet.sample_of(target).collect();
    sheet
        .sample_of(column)
        .any(|cell| is_blank(cell) || !seen.insert(cell))
}
