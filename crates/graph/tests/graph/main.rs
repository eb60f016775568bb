//! Tests of the public interface, in one binary so that they link once.

mod builtins;
mod damaged;
mod formats;
mod positions;
mod refusals;

use dcf_graph::{Graph, read_graph};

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
