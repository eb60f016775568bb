//! Making a refusal useful: what the file is instead, and which formats would really read it.

use crate::error::{Problem, ReadError};
use crate::places::is_name_heading;
use crate::table::{Table, heading, is_number};
use crate::{Format, Reading};

/// How many bytes at the top are looked at.
const REACH: usize = 1 << 14;
/// A real list may have a title, a header and weights to remark on.
const FEW_NOTES: usize = 3;

/// Whether the text lists networks by their addresses and signals, as the scanners of every system do.
fn is_scan(text: &str) -> bool {
    let top = text[..text.floor_char_boundary(REACH)].to_lowercase();
    let is_byte = |part: &[u8]| part.len() == 2 && part.iter().all(u8::is_ascii_hexdigit);
    let is_address =
        |word: &str| word.len() == 17 && word.as_bytes().split(|&byte| byte == b':').all(is_byte);
    let mut words = top.split(|c: char| !c.is_ascii_hexdigit() && c != ':');
    top.contains("ssid")
        && ["signal", "rssi", "power", "pwr"]
            .iter()
            .any(|word| top.contains(word))
        && words.any(|word| is_address(word.trim_matches(':')))
}

/// The line of a header that has names and what radios have, in any order.
fn inventory_header(text: &str) -> Option<usize> {
    const OF_RADIOS: [&str; 7] = [
        "channel",
        "band",
        "txpower",
        "mac",
        "macaddress",
        "bssid",
        "model",
    ];
    let table = Table::detect(text, |_, _| false);
    let header = table.sample.first()?;
    let has = |test: fn(&str) -> bool| header.cells.iter().any(|cell| test(cell));
    let is_inventory =
        has(is_name_heading) && has(|cell| OF_RADIOS.contains(&&*heading(cell))) && !has(is_number);
    is_inventory.then_some(header.line)
}

/// Those of the `formats` that `fit`. They are three at most.
fn fitting(formats: &'static [Format], fits: impl Fn(Format) -> bool) -> &'static [Format] {
    const WITHOUT_POINTS: &[Format] = &[Format::IndexedEdges, Format::Edges];
    let kept = Vec::from_iter(formats.iter().copied().filter(|&format| fits(format)));
    let runs = (0..formats.len()).filter_map(|first| formats.get(first..first + kept.len()));
    runs.chain([WITHOUT_POINTS])
        .find(|run| *run == kept)
        .unwrap_or_default()
}

/// Titles are skipped above an edge list, and a scan must not pass for one by that rule.
pub(crate) fn check_skipped(reading: Reading, text: &str) -> Result<Reading, ReadError> {
    match reading.format == Format::Edges && reading.notes.len() > FEW_NOTES && is_scan(text) {
        true => Err(Problem::Scan.into()),
        false => Ok(reading),
    }
}

/// The refusal of a `text` whose format was not named. It suggests only formats that it `fits`.
pub(crate) fn explained(error: ReadError, text: &str, fits: impl Fn(Format) -> bool) -> ReadError {
    if error.is_about_a_shape() {
        if is_scan(text) {
            return Problem::Scan.into();
        }
        if let Some(line) = inventory_header(text) {
            return Problem::NoPlaces.at(line);
        }
    }
    let formats = fitting(error.formats(), fits);
    error.settled_by(formats)
}
