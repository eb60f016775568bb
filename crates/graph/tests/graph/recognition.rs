//! Which reader takes a graph file, and what it says of it.

use dcf_graph::{Format, NoteKind, read};

use crate::{assert_starts, assert_told, outcome, told, told_as, told_of};

/// A path of three links and one without neighbours, in each numbered format.
pub const FORMS: [&str; 9] = [
    "p 4 2\ne 1 2\ne 2 3\n",
    "c a path\nc\np edge 4 2\ne 1 2\ne 3 2\n",
    "p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
    "c PACE\np tw 4 2\n1 2\n2 3\n",
    "% a path\n4 2\n2\n1 3\n2\n\n",
    "4 2 011 2\n5 5 2 9\n5 5 1 9 3 9\n5 5 2 9\n5 5\n",
    "4\n2\n1 2\n2 3\n",
    "0\n1 0\n0 1 0\n0 0 0 0\n",
    "#list.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n2 1 3\n1\n3\n4\n",
];

const PATH: &str = "edges 1|2|3: 1-2 2-3";

#[test]
fn a_link_without_neighbours_survives_in_every_numbered_format() {
    for form in FORMS {
        assert_eq!(outcome(form), "1|2|3|4: 1-2 2-3", "{form}");
    }
}

#[test]
fn ordinary_files_get_no_note() {
    let files = [
        "1 2\n2 3\n",
        "1,2\n2,3\n",
        "3 2\n2 1\n",
        "u v\n1 2\n2 3\n",
        "# edges\n1 2 {}\n2 3 {}\n",
        "Source,Target\n1,2\n2,3\n",
        "| from | to |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n",
        "# Undirected graph: a.txt\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "# Directed graph: a.txt\n# Nodes: 3 Edges: 4\n3\t2\n1\t2\n2\t1\n2\t3\n",
        "% sym unweighted\n% 2 3 3\n1 2 \n2 3 \n",
        "%sym unweighted undirected\n%2 3 3 3\n1 2\n2 3\n",
    ];
    assert_told(&files.map(|file| (file, PATH, &[][..])));
    assert_told(&[("0 1\n1 2\n", "edges 0|1|2: 0-1 1-2", &[])]);
}

#[test]
fn whatever_is_skipped_or_ignored_is_named() {
    assert_told(&[
        (
            "Links of floor two\n1 2\n2 3\n",
            PATH,
            &["line 1: `Links of floor two` is skipped"],
        ),
        (
            "7,8\nfrom,to\n1,2\nfrom,to\n2,3\n",
            PATH,
            &["line 1: `7,8` is skipped", "line 4: the header is repeated"],
        ),
        (
            "a,b\n1,2\n2,3\n",
            PATH,
            &["line 1: `a,b` is skipped as a header"],
        ),
        (
            "from,to,rssi,\n1,2,-60,\n2,3,-70,x\n",
            PATH,
            &[
                "line 1: column 4 has no heading",
                "line 1: ignored column: `rssi`",
                "line 1: every row is read as an edge, however weak",
            ],
        ),
        (
            "1 2 0.5\n2 3 0.7\n",
            PATH,
            &["line 1: the numbers after an edge's two links are ignored"],
        ),
        (
            "1 2 {}\n2 3 {'weight': 2}\n",
            PATH,
            &["line 2: the attributes in braces are ignored"],
        ),
        (
            "% asym positive\n1 2 1 99\n2 3 1 99\n",
            PATH,
            &[
                "line 1: directions are ignored",
                "line 2: the numbers after",
            ],
        ),
        (
            "# Nodes: 3 Edges: 9\n1 2\n2 3\n",
            PATH,
            &["line 1: 9 edges are declared, but 2 appear"],
        ),
        (
            "p edge 2 3\ne 1 2\n",
            "dimacs 1|2: 1-2",
            &["line 1: 3 edges are declared, but 1 appear"],
        ),
        (
            "p max 2 1\nn 1 s\na 1 2 7\n",
            "dimacs 1|2: 1-2",
            &[
                "line 2: this and other lines",
                "line 3: directions",
                "line 3: weights",
            ],
        ),
        (
            "digraph {\na -> b [weight=0.1] }",
            "dot a|b: a-b",
            &["line 1: directions", "line 2: weights"],
        ),
        (
            "<graphml><key id='d' for='edge' attr.name='rssi'/><graph edgedefault='directed'><node id='a'/><node id='b'/><edge source='a' target='b'/></graph></graphml>",
            "graphml a|b: a-b",
            &["line 1: directions", "the edges' data (`rssi`) are ignored"],
        ),
        (
            "Floor two\n0 1 0\n1 0 1\n0 1 0\n",
            "matrix 1|2|3: 1-2 2-3",
            &["line 1: `Floor two` is skipped"],
        ),
        (
            "alpha\nbeta\n",
            "edges alpha|beta:",
            &["no row has two names"],
        ),
    ]);
}

#[test]
fn a_first_row_is_counts_only_if_the_rest_bears_it_out() {
    let counts = ["line 1: `"];
    assert_told(&[
        ("4 2\n0 1\n1 2\n", "counted-edges 0|1|2|3: 0-1 1-2", &counts),
        ("3 2\n1 2\n3 1\n", "counted-edges 1|2|3: 1-2 1-3", &counts),
        ("3 3 2\n2 1\n3 1\n", "counted-edges 1|2|3: 1-2 1-3", &counts),
        ("3\n0 1\n1 2\n", "counted-edges 0|1|2: 0-1 1-2", &counts),
        ("3 2\na b\nb c\n", "counted-edges a|b|c: a-b b-c", &counts),
        (
            "3 1\n1 2\n",
            "counted-edges 1|2|3: 1-2",
            &[
                "line 1: `3 1` is read as counts",
                "line 1: the links are taken to be numbered from 1",
            ],
        ),
        (
            "3 9\n0 1\n1 2\n",
            "edges 0|1|2|3|9: 0-1 1-2 3-9",
            &["line 1: `3 9` is read as links, but looks like counts"],
        ),
        (
            "7\n1 2\n2 3\n",
            "edges 1|2|3|7: 1-2 2-3",
            &["line 1: `7` is read as links"],
        ),
        (
            "3 2\n2\n1 3\n2\n",
            "metis 1|2|3: 1-2 2-3",
            &["line 1: the file is read as METIS"],
        ),
    ]);
}

#[test]
fn a_triangle_is_mirrored() {
    let path = "matrix 1|2|3|4: 1-2 2-3 3-4";
    let with = ["line 1: the rows are read as a triangular matrix of 4 links, with its"];
    let without = ["line 1: the rows are read as a triangular matrix of 4 links, without its"];
    assert_told(&[
        (
            "0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 0\n",
            path,
            &["line 1: only the lower triangle"],
        ),
        ("0 1 0 0\n0 1 0\n0 1\n0\n", path, &with),
        ("0,,,\n1,0,,\n0,1,0,\n0,0,1,0\n", path, &with),
        ("1\n0 1\n0 0 1\n", path, &without),
        ("1 0 0\n1 0\n1\n", path, &without),
        (
            ",a,b,c\na,,1,0\nb,,,1\nc,,,\n",
            "matrix a|b|c: a-b b-c",
            &["line 2: only the upper triangle"],
        ),
        (
            "a b c\na 0\nb 1 0\nc 0 1 0\n",
            "matrix a|b|c: a-b b-c",
            &["line 2: the rows are read as a triangular"],
        ),
    ]);
}

#[test]
fn damaged_dimacs_and_metis_are_refused_as_such() {
    assert_starts(
        told,
        &[
            (
                "e 1 2\ne 2 3\n",
                "line 1: not valid DIMACS: expected `p edge LINKS EDGES`",
            ),
            (
                "p edge 2 1\ne 0 1\n",
                "line 2: `0` is not one of the 2 links declared",
            ),
            (
                "p edge 2 1\ne 1\n",
                "line 2: not valid DIMACS: expected `e A B`",
            ),
            (
                "p edge 100001 0\n",
                "line 1: more than the limit of 100,000 links",
            ),
            (
                "4 3\n2 3 4\n1\n1\n2\n",
                "line 2: not valid METIS: link 1 names 4, which does not name it",
            ),
            (
                "4 4\n2 3 4\n1\n1\n1\n",
                "line 1: not valid METIS: 4 edges are declared",
            ),
            (
                "4 3\n2 3 5\n1\n1\n1\n",
                "line 2: not valid METIS: expected a link from 1 to 4 at `5`",
            ),
        ],
    );
}

#[test]
fn naming_a_format_settles_each_doubt_that_offers_it() {
    let settled = [
        ("0 1\n1 0\n", Format::Matrix, "matrix 1|2: 1-2"),
        ("0 1\n1 0\n", Format::Edges, "edges 0|1: 0-1"),
        (
            "3 2\n0 1\n1 2\n",
            Format::Edges,
            "edges 0|1|2|3: 0-1 1-2 2-3",
        ),
        (
            "3 2\n0 1\n1 2\n",
            Format::CountedEdges,
            "counted-edges 0|1|2: 0-1 1-2",
        ),
        ("3 2\n2\n1 3\n2\n", Format::Metis, "metis 1|2|3: 1-2 2-3"),
        ("0,1\n1,2\n", Format::Edges, "edges 0|1|2: 0-1 1-2"),
        (
            "Hall Lab\n1 2\n",
            Format::Edges,
            "edges Hall|Lab|1|2: Hall-Lab 1-2\nline 1: `Hall Lab` is read as links",
        ),
        (
            "0,0,1\n1,1,2\n",
            Format::IndexedEdges,
            "indexed-edges 0|1|2: 0-1 1-2\nthe first column is ignored",
        ),
        (
            "1 2\n2 3 4\n",
            Format::AdjacencyList,
            "adjlist 1|2|3|4: 1-2 2-3 2-4",
        ),
        (
            "a: b, c\nb: a\nc: a\n",
            Format::AdjacencyList,
            "adjlist a|b|c: a-b a-c",
        ),
        (
            "hall,10,5\nlab,30,5\n",
            Format::Points,
            "points hall@10,5,0 lab@30,5,0\n",
        ),
        ("x1,y1,x2,y2\n0,0,0,5\n", Format::Positions, "positions 1\n"),
        ("# links\na\nb\n", Format::Edges, "edges a|b:"),
    ];
    for (file, format, start) in settled {
        let offered = match read(file.as_bytes(), "a", None) {
            Ok(reading) => reading.notes[0].formats(),
            Err(error) => error.formats(),
        };
        assert!(offered.contains(&format), "{file:?} offers {offered:?}");
        assert!(
            told_as(file, format).starts_with(start),
            "{file:?}: {}",
            told_as(file, format)
        );
        let notes = read(file.as_bytes(), "a", Some(format)).unwrap().notes;
        assert!(
            notes.iter().all(|note| note.formats().is_empty()),
            "{notes:?}"
        );
    }
}

#[test]
fn a_note_gives_its_line_and_its_kind() {
    let notes = read(b"# a\nHall Lab\n1 2 5\n3 2 5\n", "a", None)
        .unwrap()
        .notes;
    let found: Vec<_> = notes
        .iter()
        .map(|note| (note.line(), note.kind()))
        .collect();
    assert_eq!(
        found,
        [(Some(2), NoteKind::Skipped), (Some(3), NoteKind::Ignored)]
    );
}

#[test]
fn a_format_is_found_by_its_name_in_any_spelling() {
    for &format in Format::ALL {
        assert_eq!(format.name().to_uppercase().parse(), Ok(format));
    }
    assert_eq!("edge_list".parse(), Ok(Format::Edges));
    let unknown = "pajek".parse::<Format>().unwrap_err().to_string();
    assert!(unknown.starts_with("`pajek` is not a format that is read; write one of edges, "));
}

#[test]
fn a_subgraph_is_reopened_only_within_its_parent() {
    assert_eq!(
        outcome("graph { subgraph s {a}; subgraph s {b} -- c }"),
        "a|b|c: a-c b-c"
    );
    assert_eq!(
        outcome("graph { subgraph t { subgraph s {a} }; c -- subgraph s {b} }"),
        "a|c|b: c-b"
    );
    assert_eq!(
        outcome("graph { subgraph t { subgraph s {a} }; subgraph t { c -- subgraph s {b} } }"),
        "a|c|b: a-c c-b"
    );
}

#[test]
fn graphml_is_read_in_the_encoding_that_it_declares() {
    let read = |encoding: &str, name: &[u8]| {
        let start =
            format!("<?xml version='1.0' encoding='{encoding}'?><graphml><graph><node id='");
        told_of(
            &[start.as_bytes(), name, b"'/></graph></graphml>"].concat(),
            "a",
            None,
        )
    };
    assert_eq!(read("ISO-8859-2", b"\xA3\xF3d\xBC"), "graphml Łódź:");
    assert_eq!(read("windows-1251", b"\xCC\xE8\xF0\xE0"), "graphml Мира:");
    assert_eq!(read("Shift_JIS", b"\x93\x8C\x8B\x9E"), "graphml 東京:");
    assert_eq!(read("latin-1", "Café".as_bytes()), "graphml Café:");
    assert!(
        read("cp437", b"Caf\x82").starts_with("the file declares an encoding that is not read")
    );
}
