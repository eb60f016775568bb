//! Received powers from a survey, and the table `from,to,rssi_dbm`.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::column::is_blank;
use super::stations::{MAX_STATIONS, TOO_MANY};
use crate::error::{Problem, ReadError};
use crate::name::check_station_name;
use crate::note::{Noted, Notes, Remark};
use crate::table::{DecimalMarks, Number, Row, Sheet, Table, heading, heading_and_unit, is_number};
use crate::text::decode;

/// The most signals a survey may have.
pub const MAX_SIGNALS: usize = 5_000_000;

const NEEDED: &str = "from,to,rssi_dbm";
const SENDERS: [&str; 7] = ["from", "tx", "sender", "transmitter", "source", "src", "ap"];
const RECEIVERS: [&str; 11] = [
    "to",
    "rx",
    "receiver",
    "target",
    "destination",
    "dst",
    "client",
    "sta",
    "station",
    "neighbour",
    "neighbor",
];
/// Headings of the power, before any unit. `rssi` must come before `rss`.
const POWERS: [&str; 9] = [
    "rssi",
    "rss",
    "signalstrength",
    "signallevel",
    "signal",
    "rxpower",
    "receivedpower",
    "power",
    "level",
];

/// What may stand before such a heading.
const AVERAGES: [&str; 4] = ["mean", "average", "avg", "median"];
/// No receiver reports less: thermal noise alone is −101 dBm in 20 MHz.
const FAINTEST_DBM: f64 = -200.0;

/// One signal, as it is given to [`Signals::from_rows`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SignalRow {
    /// The sender's name.
    pub from: String,
    /// The receiver's name.
    pub to: String,
    /// The received power.
    pub rssi_dbm: f64,
}

impl SignalRow {
    /// What `to` receives of `from`.
    pub fn new(from: impl Into<String>, to: impl Into<String>, rssi_dbm: f64) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            rssi_dbm,
        }
    }
}

/// One of [`Signals`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// The sender's index in [`Signals::names`].
    pub from: usize,
    /// The receiver's index, which is another.
    pub to: usize,
    /// The received power, which is finite and negative.
    pub rssi_dbm: f64,
}

/// A checked survey: at least one signal, and at most one for each direction of a pair.
#[derive(Debug, Clone, PartialEq)]
pub struct Signals {
    names: Vec<String>,
    signals: Vec<Signal>,
}

impl Signals {
    /// Checks signals given as values, with the errors and notes that a file of them would get.
    /// A signal that is given several times gets their mean, with a note.
    ///
    /// # Errors
    ///
    /// If there are none or too many, one goes to its sender, or a power cannot be in dBm.
    pub fn from_rows(rows: Vec<SignalRow>) -> Result<Noted<Self>, ReadError> {
        let mut survey = Survey::default();
        let mut notes = Notes::default();
        for row in rows {
            check_power(row.rssi_dbm, &format!("{:?}", row.rssi_dbm))?;
            survey.add([&row.from, &row.to], row.rssi_dbm, None, &mut notes)?;
        }
        Ok(notes.on(survey.finish()?))
    }

    /// The stations' names, in order of first appearance.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The signals, in the order given.
    pub fn as_slice(&self) -> &[Signal] {
        &self.signals
    }
}

/// `shown` is the power as the user wrote it.
fn check_power(rssi_dbm: f64, shown: &str) -> Result<(), Problem> {
    if !rssi_dbm.is_finite() {
        Err(Problem::NotASignal(shown.into()))
    } else if rssi_dbm > 0.0 && rssi_dbm < 1.0 {
        Err(Problem::Milliwatts(shown.into()))
    } else if rssi_dbm >= 0.0 {
        Err(Problem::SignalTooStrong(shown.into()))
    } else {
        Ok(())
    }
}

#[derive(Default)]
struct Survey {
    names: Vec<String>,
    indices: HashMap<String, usize>,
    signals: Vec<Signal>,
    readings: HashMap<(usize, usize), Readings>,
}

/// Where a pair's signal is, and of how many readings it is the mean.
struct Readings {
    signal: usize,
    count: u32,
}

impl Survey {
    fn station(&mut self, name: &str) -> Result<usize, Problem> {
        if let Some(&index) = self.indices.get(name) {
            return Ok(index);
        }
        check_station_name(name)?;
        if self.names.len() == MAX_STATIONS {
            return Err(TOO_MANY);
        }
        self.indices.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        Ok(self.names.len() - 1)
    }

    fn add(
        &mut self,
        [sender, receiver]: [&str; 2],
        rssi_dbm: f64,
        line: Option<usize>,
        notes: &mut Notes,
    ) -> Result<(), Problem> {
        let from = self.station(sender)?;
        let to = self.station(receiver)?;
        if from == to {
            return Err(Problem::SignalToItself(sender.into()));
        }
        if rssi_dbm < FAINTEST_DBM {
            notes.add(line, Remark::FaintSignal(sender.into(), receiver.into()));
        }
        match self.readings.entry((from, to)) {
            Entry::Occupied(entry) => {
                let readings = entry.into_mut();
                readings.count += 1;
                let mean = &mut self.signals[readings.signal].rssi_dbm;
                *mean += (rssi_dbm - *mean) / f64::from(readings.count);
                if readings.count == 2 {
                    notes.add(line, Remark::RepeatedSignal(sender.into(), receiver.into()));
                }
            }
            Entry::Vacant(_) if self.signals.len() == MAX_SIGNALS => {
                return Err(Problem::OverLimit("5,000,000 signals"));
            }
            Entry::Vacant(entry) => {
                let signal = self.signals.len();
                entry.insert(Readings { signal, count: 1 });
                self.signals.push(Signal { from, to, rssi_dbm });
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Signals, Problem> {
        if self.signals.is_empty() {
            return Err(Problem::NoSignals);
        }
        Ok(Signals {
            names: self.names,
            signals: self.signals,
        })
    }
}

/// Reads a table with the columns `from,to,rssi_dbm`. A row without a power is skipped.
///
/// # Errors
///
/// If a column is missing or in another unit, or [`Signals::from_rows`] would refuse the rows.
pub fn read_signals(bytes: &[u8]) -> Result<Noted<Signals>, ReadError> {
    let text = decode(bytes)?;
    let table = Table::detect_headed(&text, is_header);
    let mut notes = Notes::default();
    let sheet = sheet(&table, &mut notes)?;
    let missing = |column| missing(column).on(sheet.line);
    let from = sheet.column(&SENDERS)?.ok_or_else(|| missing("from"))?;
    let to = sheet.column(&RECEIVERS)?.ok_or_else(|| missing("to"))?;
    let power = power_column(&sheet).map_err(|problem| problem.on(sheet.line))?;

    let mut survey = Survey::default();
    let mut marks = DecimalMarks::new(table.usual_decimal_mark());
    sheet.for_each(&mut notes, |row, notes| {
        row.check_not_summary()?;
        let ends = [row.cell(from), row.cell(to)];
        let cell = row.cell(power);
        if is_blank(cell) {
            notes.add(row.line, Remark::NoSignal(ends[0].into(), ends[1].into()));
            return Ok(());
        }
        let Some(rssi_dbm) = marks.read(cell, "dBm", row.line) else {
            let is_in_watts = cell.ends_with(['W', 'w']);
            let problem = if is_in_watts {
                Problem::Milliwatts
            } else {
                Problem::NotASignal
            };
            return Err(problem(cell.into()));
        };
        check_power(rssi_dbm, cell)?;
        survey.add(ends, rssi_dbm, Some(row.line), notes)
    })?;
    marks.settle()?;
    sheet.note_unused(&[from, to, power], &mut notes);
    Ok(notes.on(survey.finish()?))
}

fn missing(column: &'static str) -> Problem {
    let needed = NEEDED;
    Problem::MissingColumn { column, needed }
}

/// Whether the row heads at least two of the three columns, and holds no number as data does.
fn is_header(row: &Row) -> bool {
    let heads = |names: &[&str]| {
        row.cells
            .iter()
            .any(|cell| names.contains(&&*heading(cell)))
    };
    let heads_power = row.cells.iter().any(|cell| is_power_heading(cell));
    let headed = [heads(&SENDERS), heads(&RECEIVERS), heads_power];
    headed.into_iter().filter(|&is_headed| is_headed).count() >= 2
        && !row.cells.iter().any(|cell| is_number(cell))
}

fn sheet<'t, 'a>(table: &'t Table<'a>, notes: &mut Notes) -> Result<Sheet<'t, 'a>, ReadError> {
    let is_signal = |row: &Row| row.cells.len() == 3 && is_number(row.cell(2));
    // A title such as `Signal from the survey` can pass for a header, but not for a full one.
    let is_full_header = |row: &Row| is_header(row) && row.cells.len() > 2;
    match table.find(is_full_header).or_else(|| table.find(is_header)) {
        Some(at) => Sheet::headed(table, at),
        None => match table.first_below_titles(is_signal) {
            Some(at) => Ok(Sheet::assumed(
                table,
                at,
                &["from", "to", "rssi_dbm"],
                notes,
            )),
            None => Err(missing("from").into()),
        },
    }
}

/// Whether the cell is a number that a receiver could report in dBm.
pub(crate) fn could_be_dbm(cell: &str) -> bool {
    const STRONGEST_DBM: f64 = -10.0;
    Number::parse(cell).is_some_and(|power| (FAINTEST_DBM..=STRONGEST_DBM).contains(&power.value))
}

pub(crate) fn is_power_heading(cell: &str) -> bool {
    power_unit(cell).is_some()
}

/// The unit of a heading of powers, which is empty if it gives none.
fn power_unit(cell: &str) -> Option<String> {
    let (name, bracketed) = heading_and_unit(cell);
    let averaged = AVERAGES.iter().find_map(|word| name.strip_prefix(word));
    let name = averaged.unwrap_or(&name);
    let suffix = POWERS.iter().find_map(|power| name.strip_prefix(power));
    let suffix = suffix.or((name == "dbm").then_some(""))?;
    let is_unit = matches!(
        suffix,
        "" | "dbm" | "db" | "dbw" | "mw" | "w" | "percent" | "pct"
    );
    is_unit.then(|| format!("{suffix}{bracketed}"))
}

fn power_column(sheet: &Sheet) -> Result<usize, Problem> {
    let typed = |column: usize| (&sheet.headings[column]).into();
    let units = sheet
        .headings
        .iter()
        .map(|cell| power_unit(cell))
        .enumerate();
    let (in_dbm, in_others): (Vec<_>, Vec<_>) = units
        .filter_map(|(column, unit)| Some((column, unit?)))
        .partition(|(_, unit)| matches!(&**unit, "" | "dbm" | "db"));
    match (&in_dbm[..], in_others.first()) {
        ([(column, _)], _) => Ok(*column),
        ([(a, _), (b, _), ..], _) => Err(Problem::RivalColumns(typed(*a), typed(*b), "rssi_dbm")),
        ([], Some((column, unit))) if unit == "mw" => Err(Problem::Milliwatts(typed(*column))),
        ([], Some((column, _))) => Err(Problem::SignalUnit(typed(*column))),
        ([], None) => Err(missing("rssi_dbm")),
    }
}
