//! Tests of the public interface, in one binary so that they link once.

mod builtins;
mod cases;
mod damaged;
mod drawn;
mod formats;
mod komondor;
mod layouts;
mod lookalikes;
mod positions;
mod recognition;
mod refusals;
mod station_networks;
mod stations;
mod surveys;

use dcf_graph::{Column, Contents, Format, Graph, Note, Positions, Stations, read, read_graph};

/// The names in order, then the edges: `a|b|c: a-b`.
fn describe(graph: &Graph) -> String {
    let names = graph.names();
    let edges = graph
        .edges()
        .map(|(a, b)| format!(" {}-{}", names[a], names[b]));
    format!("{}:{}", names.join("|"), edges.collect::<String>())
}

/// The description of a file's graph, or the error's message.
fn outcome(file: impl AsRef<[u8]>) -> String {
    read_graph(file.as_ref(), "input.txt").map_or_else(|e| e.to_string(), |g| describe(&g))
}

/// Checks that what `read` gives for each file starts as expected, and lists all that do not.
fn assert_starts(read: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    let found = cases.iter().map(|&(file, start)| (file, start, read(file)));
    let wrong: Vec<_> = found
        .filter(|(_, start, got)| !got.starts_with(start))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each station as `name@x,y,z:role>ap`, then the other columns.
fn describe_stations(stations: &Stations) -> String {
    let all = stations.as_slice();
    let described = all.iter().map(|station| {
        let place = station.place.map(|p| format!("@{},{},{}", p.x, p.y, p.z));
        let role = station.role.map(|role| format!(":{}", role.name()));
        let ap = station.ap.map(|ap| format!(">{}", all[ap].name));
        [Some(station.name.clone()), place, role, ap]
            .into_iter()
            .flatten()
            .collect()
    });
    with_columns(described.collect(), stations.columns())
}

/// Each link as `name` or `name=from>to`, then the other columns.
fn describe_positions(positions: &Positions) -> String {
    let mut links = positions.names().to_vec();
    for (link, [from, to]) in links
        .iter_mut()
        .zip(positions.stations().unwrap_or_default())
    {
        *link = format!("{link}={from}>{to}");
    }
    with_columns(links, positions.columns())
}

fn with_columns(mut rows: Vec<String>, columns: &[Column]) -> String {
    rows.extend(
        columns
            .iter()
            .map(|column| format!("+{}", column.heading())),
    );
    rows.join(" ")
}

fn with_notes(description: String, notes: &[Note]) -> String {
    notes
        .iter()
        .fold(description, |text, note| format!("{text}\n{note}"))
}

/// The format and the contents of a file, then a line for each note; or the error's message.
fn told_of(file: &[u8], name: &str, format: Option<Format>) -> String {
    let reading = match read(file, name, format) {
        Ok(reading) => reading,
        Err(error) => return error.to_string(),
    };
    let contents = match &reading.contents {
        Contents::Graph(graph) => describe(graph),
        Contents::Positions(positions) => describe_positions(positions),
        Contents::Stations(stations) => describe_stations(stations),
    };
    with_notes(format!("{} {contents}", reading.format), &reading.notes)
}

fn told(file: &str) -> String {
    told_of(file.as_bytes(), "input.txt", None)
}

fn told_as(file: &str, format: Format) -> String {
    told_of(file.as_bytes(), "input.txt", Some(format))
}

/// Whether a file was told as exactly these contents, with notes that start so and no others.
fn is_told_as(told: &str, contents: &str, notes: &[&str]) -> bool {
    let lines: Vec<&str> = told.lines().collect();
    lines[0] == contents
        && lines.len() == 1 + notes.len()
        && lines[1..]
            .iter()
            .zip(notes)
            .all(|(line, start)| line.starts_with(start))
}

/// Checks each file's contents and notes, and lists all files that differ.
fn assert_told(cases: &[(&str, &str, &[&str])]) {
    let found = cases.iter().map(|case| (case, told(case.0)));
    let wrong: Vec<_> = found
        .filter(|((_, contents, notes), got)| !is_told_as(got, contents, notes))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
