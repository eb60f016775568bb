//! Walls and surveyed signals, from a file or from rows.

use std::path::Path;

use dcf_graph::{Noted, ReadError, Signal, SignalRow, Signals, Wall, Walls};
use serde_json::Value;

use super::columns::Fields;
use super::source::Loaded;
use crate::error::{At, Error, Result};
use crate::scenario::file::{path_in, read_file};
use crate::scenario::value::{from_name, from_number};

/// A table that a scenario gives as a file or as rows.
pub trait Table: Sized {
    type Row;
    const KEY: &str;
    /// The values that a row takes to write.
    const PER_ROW: usize;

    fn from_file(bytes: &[u8]) -> Result<Noted<Self>, ReadError>;

    fn from_rows(rows: Vec<Self::Row>) -> Result<Noted<Self>, ReadError>;

    fn read_row(row: &Value) -> Result<Self::Row>;

    fn written_rows(&self) -> impl ExactSizeIterator<Item = Value>;

    fn read(value: &Value, folder: &Path) -> Result<Loaded<Self>> {
        if let Some(rows) = value.as_array() {
            let rows = rows.iter().map(Self::read_row).collect::<Result<_>>()?;
            let table = Self::from_rows(rows).map_err(Error::input)?;
            return Ok(Loaded::noted(table, Self::KEY));
        }
        let path = path_in(folder, value)?;
        let table = Self::from_file(&read_file(&path)?).at(path.display())?;
        let loaded = Loaded::noted(table, path.display());
        Ok(Loaded {
            file: Some(path),
            ..loaded
        })
    }
}

impl Table for Walls {
    type Row = Wall;
    const KEY: &str = "topology.walls";
    const PER_ROW: usize = 6;

    fn from_file(bytes: &[u8]) -> Result<Noted<Self>, ReadError> {
        dcf_graph::read_walls(bytes)
    }

    fn from_rows(rows: Vec<Wall>) -> Result<Noted<Self>, ReadError> {
        Self::from_rows(rows)
    }

    fn read_row(row: &Value) -> Result<Wall> {
        let names: &[&[&str]] = &[&["x1"], &["y1"], &["x2"], &["y2"], &["loss_db"]];
        let fields = Fields::read_either(row, names, 4)?.without_settings()?;
        let end = |x, y| Ok::<_, Error>((fields.number(x)?, fields.number(y)?));
        let ends = [end("x1", "y1")?, end("x2", "y2")?];
        Ok(Wall::new(ends, fields.optional_number("loss_db")?))
    }

    fn written_rows(&self) -> impl ExactSizeIterator<Item = Value> {
        self.as_slice().iter().map(|wall| {
            let [a, b] = wall.ends;
            let numbers = [a.0, a.1, b.0, b.1].into_iter().chain(wall.loss_db);
            numbers.map(from_number).collect()
        })
    }
}

impl Table for Signals {
    type Row = SignalRow;
    const KEY: &str = "topology.signals";
    const PER_ROW: usize = 5;

    fn from_file(bytes: &[u8]) -> Result<Noted<Self>, ReadError> {
        dcf_graph::read_signals(bytes)
    }

    fn from_rows(rows: Vec<SignalRow>) -> Result<Noted<Self>, ReadError> {
        Self::from_rows(rows)
    }

    fn read_row(row: &Value) -> Result<SignalRow> {
        let fields = Fields::read_either(row, &[&["from"], &["to"], &["rssi_dbm"]], 3)?
            .without_settings()?;
        Ok(SignalRow::new(
            fields.name("from")?,
            fields.name("to")?,
            fields.number("rssi_dbm")?,
        ))
    }

    fn written_rows(&self) -> impl ExactSizeIterator<Item = Value> {
        let name = |station: usize| from_name(&self.names()[station]);
        let row = move |signal: &Signal| {
            vec![
                name(signal.from),
                name(signal.to),
                from_number(signal.rssi_dbm),
            ]
            .into()
        };
        self.as_slice().iter().map(row)
    }
}
