//! Columns of lengths, whose unit may stand in the heading or in each cell.

use crate::error::{Problem, ReadError};
use crate::note::{Notes, Remark};
use crate::table::{DecimalMarks, Number, Row, Sheet, heading_and_unit};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Unit {
    /// None is given, which means metres.
    Unstated,
    Metres,
    /// Its name, and its length in metres.
    Other(&'static str, f64),
    Pixels,
    Degrees,
    Unknown,
}

#[rustfmt::skip]
const UNITS: [(&[&str], Unit); 9] = [
    (&["m", "metre", "metres", "meter", "meters"], Unit::Metres),
    (&["cm", "centimetres", "centimeters"], Unit::Other("centimetres", 0.01)),
    (&["mm", "millimetres", "millimeters"], Unit::Other("millimetres", 0.001)),
    (&["km", "kilometres", "kilometers"], Unit::Other("kilometres", 1000.0)),
    (&["ft", "feet", "foot"], Unit::Other("feet", 0.3048)),
    (&["in", "inch", "inches"], Unit::Other("inches", 0.0254)),
    (&["yd", "yards"], Unit::Other("yards", 0.9144)),
    (&["px", "pix", "pixel", "pixels"], Unit::Pixels),
    (&["deg", "degrees", "°", "lat", "lon", "lng", "latitude", "longitude"], Unit::Degrees),
];

impl Unit {
    /// Reads `m` or `in m`, in lower case and without spaces.
    fn named(word: &str) -> Self {
        let find = |word: &str| {
            UNITS
                .iter()
                .find(|(spellings, _)| spellings.contains(&word))
        };
        match find(word).or_else(|| find(word.strip_prefix("in")?)) {
            Some(&(_, unit)) => unit,
            None if word.is_empty() => Self::Unstated,
            None => Self::Unknown,
        }
    }

    /// The unit of a heading such as `x`, `x_ft` or `X (ft)`, if `is_name` accepts the rest of it.
    fn of_heading(cell: &str, is_name: impl Fn(&str) -> bool) -> Option<Self> {
        let (name, bracketed) = heading_and_unit(cell);
        if is_name(&name) {
            return Some(if cell.contains('°') {
                Self::Degrees
            } else {
                Self::named(&bracketed)
            });
        }
        let splits = name.char_indices().map(|(at, _)| name.split_at(at));
        let mut units = splits
            .filter(|(name, _)| is_name(name))
            .map(|(_, unit)| Self::named(unit));
        units.find(|&unit| unit != Self::Unknown)
    }

    /// Refuses a unit that cannot be converted. `text` is where it stands.
    fn check(self, text: &str) -> Result<Self, Problem> {
        match self {
            Self::Pixels => Err(Problem::Pixels(text.into())),
            Self::Degrees => Err(Problem::Degrees(text.into())),
            Self::Unknown => Err(Problem::UnknownUnit(text.into())),
            Self::Unstated | Self::Metres | Self::Other(..) => Ok(self),
        }
    }
}

/// Whether a cell of the row heads a length, in any unit, whose name `is_name` accepts.
pub(super) fn heads_length(row: &Row, is_name: impl Fn(&str) -> bool) -> bool {
    const REACH: usize = 256;
    let mut cells = row.cells.iter().take(REACH);
    cells.any(|cell| Unit::of_heading(cell, &is_name).is_some())
}

/// Where a sheet keeps one coordinate.
#[derive(Clone, Copy)]
pub(super) struct LengthColumn {
    pub index: usize,
    name: &'static str,
    unit: Unit,
}

impl LengthColumn {
    /// The column whose heading `is_name` accepts. Of several, it is the one that says it is in
    /// metres, since planning tools export pixels beside them.
    pub fn find(
        sheet: &Sheet,
        name: &'static str,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<Option<Self>, ReadError> {
        let column = |(index, cell): (usize, &str)| {
            let unit = Unit::of_heading(cell, &is_name)?;
            Some(Self { index, name, unit })
        };
        let headings = sheet.headings.iter().map(|cell| &**cell);
        let mut found: Vec<Self> = headings.enumerate().filter_map(column).collect();
        if found.iter().any(|column| column.unit == Unit::Metres) {
            found.retain(|column| column.unit == Unit::Metres);
        }
        let typed = |column: &Self| &*sheet.headings[column.index];
        let checked = match &found[..] {
            [] => Ok(None),
            [only] => only.unit.check(typed(only)).map(|_| Some(*only)),
            [a, b, ..] if typed(a).eq_ignore_ascii_case(typed(b)) => {
                Err(Problem::RepeatedColumn(name.into()))
            }
            [a, b, ..] => Err(Problem::RivalColumns(
                typed(a).into(),
                typed(b).into(),
                name,
            )),
        };
        checked.map_err(|problem| problem.on(sheet.line))
    }

    /// As [`find`](Self::find), for a column that the header `needed` has.
    pub fn require(
        sheet: &Sheet,
        name: &'static str,
        needed: &'static str,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<Self, ReadError> {
        let missing = Problem::MissingColumn {
            column: name,
            needed,
        };
        Self::find(sheet, name, is_name)?.ok_or_else(|| missing.on(sheet.line))
    }
}

/// Reads a sheet's lengths in metres.
pub(super) struct Lengths {
    pub marks: DecimalMarks,
    converted: Vec<&'static str>,
}

impl Lengths {
    pub fn new(sheet: &Sheet) -> Self {
        Self {
            marks: DecimalMarks::new(sheet.table.usual_decimal_mark()),
            converted: Vec::new(),
        }
    }

    /// The length in a row's cell. `owner` says whose it is.
    pub fn read(
        &mut self,
        row: &Row,
        column: LengthColumn,
        owner: impl Fn() -> String,
    ) -> Result<f64, Problem> {
        let cell = row.cell(column.index);
        let digits = cell.trim_end_matches(|c: char| c.is_alphabetic() || c == '°');
        let Some(number) = Number::parse(digits.trim_end()) else {
            return Err(Problem::NotACoordinate {
                column: column.name,
                owner: owner(),
                value: cell.into(),
            });
        };
        self.marks.observe(number, cell, row.line);
        let unit = match Unit::named(&cell[digits.len()..].to_lowercase()) {
            Unit::Unstated => column.unit,
            own => own.check(cell)?,
        };
        let Unit::Other(name, metres) = unit else {
            return Ok(number.value);
        };
        if !self.converted.contains(&name) {
            self.converted.push(name);
        }
        Ok(number.value * metres)
    }

    /// The sheet's decimal mark, unless it uses both.
    pub fn finish(self, notes: &mut Notes) -> Result<Option<char>, ReadError> {
        for unit in self.converted {
            notes.add(None, Remark::Converted(unit));
        }
        self.marks.settle()
    }
}
