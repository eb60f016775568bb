//! Formats that are not read, and would otherwise pass for lists of oddly named links.

use foldhash::HashSet;

use crate::MAX_LINKS;
use crate::error::{Problem, ReadError};
use crate::table::{counts_up, is_number};

/// How many lines at the top are looked at.
const REACH: usize = 400;
/// How many of those, comments apart, may hold a format's signature.
const SIGNATURE_REACH: usize = 3;

/// A format, its extensions, and how one of its first lines starts, in lower case without spaces.
#[rustfmt::skip]
const FORMATS: [(&str, &[&str], &[&str]); 24] = [
    ("Matrix Market", &[], &["%%matrixmarket", "%matrixmarket"]),
    ("Pajek", &[], &["*vertices", "*network", "*edges", "*arcs"]),
    ("GML", &["gml"], &["graph[", "creator\""]),
    ("LEDA", &["gw"], &["leda.graph"]),
    ("LGL", &["lgl"], &[]),
    ("graph6 or sparse6", &["g6", "s6", "d6"], &[">>graph6<<", ">>sparse6<<", ">>digraph6<<"]),
    ("the Trivial Graph Format", &["tgf"], &[]),
    ("an hMETIS hypergraph", &["hgr"], &[]),
    ("UCINET", &["dl", "vna"], &["dln=", "dl,n=", "dlnr=", "format=", "*nodedata", "*tiedata"]),
    ("GDF", &["gdf"], &["nodedef>", "edgedef>"]),
    ("Tulip", &["tlp"], &["(tlp"]),
    ("SteinLib", &["stp"], &["33d32945"]),
    ("Ligra", &[], &["adjacencygraph", "weightedadjacencygraph"]),
    ("Scotch", &["grf"], &[]),
    ("gSpan", &[], &["t#0", "t#1"]),
    ("GraphStream's DGS", &["dgs"], &["dgs00"]),
    ("Cytoscape's SIF", &["sif"], &[]),
    ("a BonnMotion trace", &["movements"], &[]),
    ("Mermaid", &["mmd"], &["flowchartlr", "flowcharttd", "flowcharttb", "```mermaid"]),
    ("an ns-2 script", &["tcl"], &["$node_(", "$ns_", "setns[", "setval("]),
    ("a typeset table", &["html", "tex"], &["<table", "<svg", "\\begin{"]),
    ("a graph as networkx or igraph prints it", &[], &["╙", "╟", "igraphu-", "igraphun", "igraphd-", "igraphdn"]),
    ("a matrix as R or SciPy prints it", &[], &["[,1]", "[1,]", "<compressedsparse", "<coordinatesparse"]),
    ("a scenario", &[], &["topology:"]),
];

/// Refuses, by name, a text in a format that is known but not read.
pub(super) fn check(text: &str, extension: &str) -> Result<(), ReadError> {
    if is_drawing(text) || extension == "dxf" {
        return Err(Problem::Drawing.into());
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines: Vec<&str> = lines.take(REACH).collect();
    if lines
        .first()
        .is_some_and(|line| is_sparse_matrix_banner(line))
    {
        return Err(Problem::MatrixMarket.into());
    }
    if let Some(format) = by_signature(&lines, extension).or_else(|| by_structure(&lines)) {
        return Err(Problem::ForeignFormat(format).into());
    }
    if is_inet(text) {
        let format = "an Inet topology, with its nodes' places above its edges";
        return Err(Problem::ForeignFormat(format).into());
    }
    if is_lgl(&lines) {
        return Err(Problem::LglOrComments.into());
    }
    Ok(())
}

/// DXF has a code and a value on alternate lines. After any comments, it opens a section.
pub(crate) fn is_drawing(text: &str) -> bool {
    let mut lines = text.trim_start().lines().map(str::trim);
    let mut groups = std::iter::from_fn(|| lines.next().zip(lines.next()));
    groups.find(|&(code, _)| code != "999") == Some(("0", "SECTION"))
}

fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("% ") || line == "%"
}

fn squeezed(line: &str) -> String {
    let start = line.chars().take(80).filter(|c| !c.is_whitespace());
    start.flat_map(char::to_lowercase).collect()
}

fn by_signature(lines: &[&str], extension: &str) -> Option<&'static str> {
    let first = lines
        .iter()
        .filter(|line| !is_comment(line))
        .take(SIGNATURE_REACH);
    let first: Vec<String> = first.map(|line| squeezed(line)).collect();
    let starts = |signature: &&str| first.iter().any(|line| line.starts_with(signature));
    let signed = FORMATS
        .iter()
        .find(|(.., signatures)| signatures.iter().any(starts));
    let named = || {
        FORMATS
            .iter()
            .find(|(_, extensions, _)| extensions.contains(&extension))
    };
    if let Some(&(format, ..)) = signed.or_else(named) {
        return Some(format);
    }
    if first.starts_with(&["graph".to_owned(), "[".to_owned()]) {
        return Some("GML");
    }
    if first.iter().any(|line| is_list_literal(line)) {
        return Some("JSON or program text");
    }
    first
        .iter()
        .any(|line| is_printed_pair(line))
        .then_some("pairs in brackets, as a program prints them")
}

/// `[[1,2]]`, `{"nodes":` or `edges=[(1,2)]`.
fn is_list_literal(line: &str) -> bool {
    let literal = line.split_once('=').map_or(line, |(_, value)| value);
    let opens_list = |rest: &str| {
        let is_numbers =
            rest.starts_with(|c: char| c.is_ascii_digit()) && rest.contains([',', ':']);
        rest.is_empty() || rest.starts_with(['[', '(', '{', '"', '\'', '0']) || is_numbers
    };
    literal.strip_prefix(['[', '{']).is_some_and(opens_list)
}

/// `(1,2)` or `('a','b')`, perhaps with a value.
fn is_printed_pair(line: &str) -> bool {
    let pair = line.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    pair.is_some_and(|(pair, after)| pair.contains(',') && !after.contains('('))
}

fn by_structure(lines: &[&str]) -> Option<&'static str> {
    let has = |test: fn(&str) -> bool| lines.iter().any(|line| test(line));
    if has(|line| {
        matches!(
            line.trim_end_matches([' ', ':']),
            "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "EDGE_DATA_SECTION"
        )
    }) {
        Some("TSPLIB")
    } else if has(is_bipartite_banner) {
        Some("a bipartite KONECT network, whose two sides share their numbers")
    } else if is_multiline_adjacency(lines) {
        Some("networkx's multi-line adjacency list")
    } else if is_tgf(lines) {
        Some("the Trivial Graph Format")
    } else if lines.iter().all(|line| is_graph6(line)) && !lines.is_empty() {
        Some("graph6")
    } else if lines.iter().all(|line| is_sparse6(line)) && !lines.is_empty() {
        Some("sparse6")
    } else if is_yaml(lines) {
        Some("YAML")
    } else if is_wrapped_matrix(lines) {
        Some("a matrix that R's `write` has wrapped at five cells a line")
    } else if is_mermaid(lines) {
        Some("Mermaid")
    } else {
        None
    }
}

fn is_sparse_matrix_banner(line: &str) -> bool {
    let banner = squeezed(line);
    banner.starts_with('%')
        && banner
            .trim_start_matches('%')
            .starts_with("matrixmarketmatrixcoordinate")
}

/// A line `NODES EDGES`, a line `NODE X Y` for each node, and then a line for each edge.
fn is_inet(text: &str) -> bool {
    let lines = text.lines().map(str::trim);
    let mut rows = lines
        .filter(|line| !line.is_empty() && !is_comment(line))
        .map(|line| line.split_whitespace().take(4).collect::<Vec<_>>());
    let counts = rows.next().unwrap_or_default();
    let counts: Vec<Option<usize>> = counts.iter().map(|word| word.parse().ok()).collect();
    let [Some(nodes @ ..=MAX_LINKS), Some(edges @ 1..)] = counts[..] else {
        return false;
    };
    let places: Vec<_> = rows
        .by_ref()
        .take(nodes)
        .take_while(|row| row.len() == 3)
        .collect();
    let is_node = |word: &str| word.parse().is_ok_and(|node: usize| node <= nodes);
    places.len() == nodes
        && counts_up(places.iter().map(|row| row[0]))
        && !places.iter().all(|row| is_node(row[1]))
        && rows.count() == edges
}

fn is_bipartite_banner(line: &str) -> bool {
    line.strip_prefix('%')
        .is_some_and(|rest| rest.split_whitespace().next() == Some("bip"))
}

/// A byte for the number of nodes, then six bits a byte for their pairs, padded with zeros.
fn is_graph6(line: &str) -> bool {
    let sextets = line
        .bytes()
        .map(|byte| byte.checked_sub(63).filter(|&sextet| sextet < 64));
    let sextets: Option<Vec<u8>> = sextets.collect();
    let Some([nodes, pairs @ ..]) = sextets.as_deref() else {
        return false;
    };
    let nodes = usize::from(*nodes);
    let bits = nodes * nodes.saturating_sub(1) / 2;
    let is_padded = |last: &u8| last.trailing_zeros() as usize >= bits.next_multiple_of(6) - bits;
    pairs.len() == bits.div_ceil(6) && pairs.last().is_some_and(is_padded)
}

fn is_sparse6(line: &str) -> bool {
    let is_sextet = |byte: u8| (63..127).contains(&byte);
    line.strip_prefix(':')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(is_sextet))
}

/// A key, and then the first item of its list.
fn is_yaml(lines: &[&str]) -> bool {
    let starts_list = |pair: &[&str]| pair[0].ends_with(':') && pair[1].starts_with("- ");
    lines.windows(2).take(SIGNATURE_REACH).any(starts_list)
}

fn is_wrapped_matrix(lines: &[&str]) -> bool {
    const PER_LINE: usize = 5;
    let Some((last, full)) = lines.split_last() else {
        return false;
    };
    let width = |line: &str| line.split(' ').count();
    let is_bits = |line: &&str| line.split(' ').all(|cell| matches!(cell, "0" | "1"));
    if !full.iter().all(|line| width(line) == PER_LINE) || !lines.iter().all(is_bits) {
        return false;
    }
    let cells = PER_LINE * full.len() + width(last);
    let size = cells.isqrt();
    size * size == cells && size > 2 && size != PER_LINE && width(last) <= PER_LINE
}

fn is_mermaid(lines: &[&str]) -> bool {
    let is_arrow = |line: &&str| line.contains("--");
    matches!(lines.first(), Some(&("graph TD" | "graph LR" | "graph TB")))
        && lines.iter().any(is_arrow)
}

/// A line `node degree`, then a line `neighbour {…}` for each neighbour.
fn is_multiline_adjacency(lines: &[&str]) -> bool {
    let is_from_networkx = lines.iter().any(|line| line.starts_with("# GMT "));
    if is_from_networkx && lines.iter().any(|line| line.ends_with('}')) {
        return true;
    }
    let mut rows = lines.iter().filter(|line| !is_comment(line)).peekable();
    let degree = |line: &str| {
        line.rsplit_once(char::is_whitespace)?
            .1
            .parse::<usize>()
            .ok()
    };
    while rows.next_if(|line| degree(line) == Some(0)).is_some() {}
    match rows.next() {
        Some(node) => {
            degree(node).is_some() && rows.next().is_some_and(|line| is_neighbour_line(line))
        }
        // Without edges, only networkx's own comment tells it from a star round link 0.
        None => is_from_networkx && !lines.iter().all(|line| is_comment(line)),
    }
}

fn is_neighbour_line(line: &str) -> bool {
    line.ends_with('}')
        && line
            .split_once(" {")
            .is_some_and(|(name, _)| !name.contains([',', ';', '\t', ' ']))
}

/// Numbered nodes, a lone `#`, and then the edges.
fn is_tgf(lines: &[&str]) -> bool {
    let Some(divider) = lines.iter().position(|line| line.starts_with('#')) else {
        return false;
    };
    let is_labelled_node = |line: &&str| {
        line.split_once(' ')
            .is_some_and(|(id, label)| is_number(id) && !label.split(' ').all(is_number))
    };
    divider > 0 && lines[divider] == "#" && lines[..divider].iter().all(is_labelled_node)
}

/// `# node`, and then a line for each neighbour with perhaps a weight.
fn is_lgl(lines: &[&str]) -> bool {
    let (heads, rows): (Vec<&str>, Vec<&str>) =
        lines.iter().partition(|line| line.starts_with('#'));
    let is_one_word = |text: &str| !text.is_empty() && !text.contains([' ', '\t', ',', ';', '|']);
    let nodes = heads
        .iter()
        .map(|line| line.strip_prefix("# ").filter(|name| is_one_word(name)));
    let Some(nodes) = nodes.collect::<Option<HashSet<&str>>>() else {
        return false;
    };
    let is_weighted = |row: &&str| {
        row.split_once(' ')
            .is_some_and(|(_, weight)| is_number(weight))
    };
    let names_a_node = |row: &&str| {
        row.split(' ')
            .next()
            .is_some_and(|name| nodes.contains(name))
    };
    let has_lgl_rows = rows.iter().all(|row| is_one_word(row))
        || rows.iter().all(is_weighted) && rows.iter().any(names_a_node);
    lines.first().is_some_and(|line| line.starts_with('#')) && !rows.is_empty() && has_lgl_rows
}
