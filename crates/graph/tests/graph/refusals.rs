use std::fmt::Write;

use dcf_graph::{MAX_FILE_BYTES, MAX_LINKS, TextError, decode_text};

use crate::{assert_starts, outcome};

fn assert_refused(cases: &[(&str, &str)]) {
    assert_starts(|file| outcome(file), cases);
}

#[test]
fn a_self_loop_is_refused_on_its_line_in_every_format() {
    let files = [
        "1 2\n\n2 2\n",
        "from,to\n1,2\n2,2\n",
        ",1,2,3\n1,0,1,0\n2,1,1,0\n3,0,0,0\n",
        "graph {\n1 -- 2\n2 -- 2\n\n}",
        "<graphml><graph>\n<node id='2'/>\n<edge source='2' target='2'/></graph></graphml>",
    ];
    assert_refused(&files.map(|file| (file, "line 3: an edge joins link `2` to itself")));
}

#[test]
fn a_wrong_matrix_is_refused_with_the_place() {
    assert_refused(&[
        (
            "NaN,1,0,0\n1,0,1,1\n0,1,0,1\n0,1,1,0\n",
            "line 1: the matrix cell `NaN`",
        ),
        (
            ",a,b,c\na,n/a,1,0\nb,1,0,0\nc,0,0,0\n",
            "line 2: the matrix cell `n/a`",
        ),
        (
            "0 1 0\n1 0 1\n0 0 0\n",
            "line 2: the matrix is not symmetric: row `2` has 1 for `3`, but row `3` (line 3) has 0",
        ),
        (
            "0 1 0 0\n1 0 1 1\n0 1 0 1\n",
            "line 3: the matrix has 4 columns but 3 rows",
        ),
        (
            "0 1 0 0\n1 0 1\n0 1 0 1\n0 1 1 0\n",
            "line 2: the matrix row has 3 cells where 4",
        ),
        (
            "0 7 0 0\n7 0 1 1\n0 1 0 1\n0 1 1 0\n",
            "line 1: the matrix cell `7` is neither",
        ),
        (
            ",a,b,c\na,0,1,0\nb,1,0,0\nd,0,0,0\n",
            "line 4: row `d` has no column",
        ),
        (
            ",a,b,c\na,0,1,0\nb,1,0,0\nb,1,0,0\n",
            "line 4: two links are named `b`",
        ),
    ]);
}

#[test]
fn an_ambiguous_list_is_refused_rather_than_guessed() {
    assert_refused(&[
        ("0 1\n1 0\n", "line 1: this could be a 2×2 matrix"),
        ("Network\n1 2\n2 3\n", "line 1: `Network` could be a title"),
        (
            "Figure 1\n1 2\n2 3\n",
            "line 1: `Figure 1` could be a title",
        ),
        (
            "Talker,Hearer\nann,bob\nbob,cy\n",
            "line 1: `Talker,Hearer` could be a title",
        ),
        (
            "1 2\n2 3 4\n3 4\n",
            "line 2: `4` could be a weight or a second neighbour",
        ),
        ("a b c\nb c\n", "line 1: `a b c` is not two links"),
        ("1 2 3 4\n2 3\n3 4\n", "line 1: `1 2 3 4` is not two links"),
        (
            "1 2\n2 3\n3 4\n4,5\n",
            "line 4: `4,5` could be one name or several",
        ),
        (
            "1,2\n2,3\n3 4\n",
            "line 3: `3 4` could be one name or several",
        ),
        ("c d\n1 2\n2 3\n", "line 1: `c d` could be a title"),
        ("target\na\nb\n", "line 1: `target` could be a title"),
        ("1-2\n2-3\n", "line 1: `1-2` could be one name or several"),
        ("a b 1\nb c 0\n", "line 2: a weight of 0"),
        ("from,to\n#1,#2\n", "line 2: `#1,#2` could be a comment"),
        ("from,to\na,b,c\n", "line 2: the row has 3 cells"),
        (
            "from,to\na,b\nTotal,1\n",
            "line 3: `Total,1` could be a summary",
        ),
        ("from,to\na,\"b\nc,d\n", "line 2: a quote is never closed"),
    ]);
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_refused(&[
        ("", "there are no links"),
        ("source,target\n", "there are no links"),
        (
            "PK\x03\x04",
            "this is a spreadsheet (.xlsx, .ods) or a zip archive, not plain text; save",
        ),
        (
            "a b\nc\0 d e f g h i j k l m\n",
            "line 2: the file holds binary data",
        ),
        ("[[1, 2], [2, 3]]", "this looks like JSON"),
        ("graph [\n node [ id 1 ]\n]", "this looks like GML"),
        (
            "<?xml version='1.0'?>\n<gexf/>",
            "line 2: this looks like GEXF",
        ),
        (
            "link,tx_x,tx_y,rx_x,rx_y\n",
            "line 1: this is a table of positions, not a graph; name it in a scenario with `topology: {positions: FILE}`",
        ),
    ]);
    assert!(outcome(b"a b\n\xCC\xE8\xF0\xE0 a\n").starts_with("line 2: the text is not UTF-8"));
    assert!(outcome(b"caf\xC3\xA9 a\nb\xFC a\n").starts_with("line 2: the file is UTF-8 but"));
}

#[test]
fn broken_or_runaway_markup_is_refused() {
    assert_refused(&[
        (
            "graph {\na -- \n}",
            "line 3: not valid DOT: expected a name",
        ),
        ("graph { a -- b", "line 1: not valid DOT"),
        (
            "graph { AP-1 -- b }",
            "line 1: not valid DOT: expected `--`, or quotes",
        ),
        (
            "graph { a }\ngraph { b }",
            "line 2: not valid DOT: expected the end",
        ),
        (
            &format!("graph {}", "{".repeat(100_000)),
            "line 1: the nesting is deeper",
        ),
        (
            &format!("<graphml>{}", "<a>".repeat(100_000)),
            "line 1: the nesting is deeper",
        ),
        (
            "<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>",
            "line 1: an XML entity declaration",
        ),
        (
            "<graphml><graph>\n<node id='a'/>",
            "line 2: not valid GraphML: the file ends",
        ),
        (
            "<graphml><graph><node id='a'/>\n<edge source='a' target='b'/></graph></graphml>",
            "line 2: an edge uses `b`, which no <node> declares",
        ),
    ]);
}

#[test]
fn each_limit_is_refused_by_name() {
    let names = |range: std::ops::Range<usize>| {
        range.fold(String::new(), |mut text, link| {
            writeln!(text, "{link}").unwrap();
            text
        })
    };
    let edges = format!(
        "graph {{ {{{}}} -- {{{}}} }}",
        names(0..2237),
        names(3000..5237)
    );
    assert!(outcome(edges).contains("limit of 5,000,000 edges"));
    let links = outcome(names(0..MAX_LINKS + 1));
    assert!(links.starts_with("line 100001: more than the limit of 100,000 links"));
    assert!(outcome(names(0..MAX_LINKS)).ends_with("|99999:"));
    let zeros = vec![0; MAX_FILE_BYTES as usize + 1];
    assert_eq!(decode_text(&zeros), Err(TextError::TooLarge));
}

#[test]
fn rows_that_could_pass_for_a_title_or_for_edges_are_refused() {
    let points = "line 1: this table has one point a row";
    assert_refused(&[
        (
            "Meeting A Lab\nLab Office\n",
            "line 1: `Meeting A Lab` is not two links",
        ),
        ("ap,x,y\nHall,4,10\nLab,14,4\n", points),
        ("id x y z\n1 4 10 3\n2 14 4 3\n", points),
    ]);
}

#[test]
fn a_file_that_keeps_repeating_lone_words_is_no_list_under_any_name() {
    let log = "start\nok\nload a\nok\nok\nstop\nok\nok\nstop\nok\n";
    for name in ["x.txt", "x.csv", "x.edges", "x.adjlist", "x"] {
        let error = dcf_graph::read(log.as_bytes(), name, None).unwrap_err();
        assert!(
            error.to_string().contains("stands alone"),
            "{name}: {error}"
        );
    }
    let isolated = String::from_iter((3..500).map(|link| format!("{link}\n")));
    let graph = dcf_graph::read_graph(format!("1 2\n{isolated}7\n").as_bytes(), "x.txt");
    assert_eq!(graph.unwrap().len(), 499);
}

#[test]
fn a_format_is_suggested_only_if_the_file_fits_it() {
    let formats = |file: &str| {
        dcf_graph::read(file.as_bytes(), "x.txt", None)
            .unwrap_err()
            .formats()
    };
    let adjacency_list = [dcf_graph::Format::AdjacencyList];
    assert_eq!(
        formats("hall lab office\nlab hall\noffice hall\n"),
        adjacency_list
    );
    assert_eq!(formats("hall: lab\nlab: office\noffice:\n"), adjacency_list);
    assert_eq!(
        formats("Bring the spare cable\nAsk about ceiling mounts\n"),
        []
    );
    assert_eq!(formats("country: DE\nmode: ap\nwidth: wide\n"), []);
}
