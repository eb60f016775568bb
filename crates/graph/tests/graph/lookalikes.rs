//! Files that could pass for a list of edges, and are none or may be none.

use dcf_graph::{Format, read};

use crate::{assert_starts, assert_told, told, told_as, told_of};

#[test]
fn a_table_that_only_looks_like_edges_is_refused_or_noted() {
    assert_starts(
        told,
        &[
            ("hall,10,5\nlab,30,5\n", "line 1: the rows look like points"),
            (
                "1 21.5 23\n2 24.5 20\n",
                "line 1: the rows look like points",
            ),
            (
                "spot,e,n\nhall,10,5\nlab,30,5\n",
                "line 2: the rows look like points",
            ),
            (
                "0.1 0.7\n0.4 0.2\n0.9 0.3\n0.5 0.8\n",
                "line 1: the rows look like points",
            ),
            (
                "1 37 52\n2 49 48\n3 52 64\n",
                "line 1: the first column counts the rows",
            ),
            (
                "0,0,1\n1,1,2\n2,1,3\n",
                "line 1: the first column counts the rows",
            ),
            (
                "Id,Label\n0,7\n1,8\n",
                "line 1: each row has a name and a number",
            ),
            (
                "hall 1\nlab 6\n",
                "line 1: each row has a name and a number",
            ),
            (
                "a: b\nb: a c\nc: b\n",
                "line 1: each row starts with a name and a colon",
            ),
            ("3 4 5 6\n4 5 6 7\n", "there are two long rows"),
            (
                "x1,y1,x2,y2\n0,0,0,5\n",
                "line 1: each row has two points, as walls do",
            ),
            (
                ",0,1,2\n0,0,2,0\n1,2,0,3\n2,0,3,0\n",
                "line 2: the matrix cell `2` is neither 0 nor 1",
            ),
            (
                "Lab Room 1 {}\nLab Room 2 {}\n",
                "line 1: `Lab Room 1 {}` is not two links",
            ),
        ],
    );
    assert_told(&[
        (
            "10 5\n30 5\n50 5\n",
            "edges 5|10|30|50: 5-10 5-30 5-50",
            &["line 1: the rows are read as edges, but their numbers look like coordinates"],
        ),
        (
            "hall 1\nlab 1\n",
            "edges hall|1|lab: hall-1 1-lab",
            &["line 1: the rows are read as edges, but one column has names"],
        ),
        (
            "0,1\n1,2\n",
            "edges 0|1|2: 0-1 1-2",
            &["line 1: `0,1` is read as an edge; if it is the header"],
        ),
    ]);
}

#[test]
fn other_formats_are_refused_by_name() {
    let files = [
        (
            "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
            "Matrix Market",
        ),
        (
            "% A network\n% of two\n% nodes\n*Vertices 2\n1 \"a\"\n*Edges\n1 2\n",
            "Pajek",
        ),
        ("% bip unweighted\n1 2\n2 3\n", "a bipartite KONECT network"),
        (
            "NAME : a\nTYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 3 4\n2 5 6\nEOF\n",
            "TSPLIB",
        ),
        ("# a\nb 0.5\nc 1\n# b\nc 2\n", "LGL"),
        ("1 Hall\n2 Lab\n#\n1 2\n", "the Trivial Graph Format"),
        ("DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ("nodedef>name VARCHAR\na\nb\n", "GDF"),
        ("Ci\n", "graph6"),
        ("graph TD\nA-->B\n", "Mermaid"),
        ("(1, 2)\n(2, 3)\n", "pairs in brackets"),
        ("[1, 2]\n[2, 3]\n", "JSON or program text"),
        ("$node_(0) set X_ 5.0\n", "an ns-2 script"),
        (":Cdv\n", "sparse6"),
        ("a:\n- b\n- c\n", "YAML"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 1\n", "gSpan"),
        (
            "0 1 0 1 0\n1 0 1 0\n",
            "a matrix that R's `write` has wrapped",
        ),
        (
            "3 2\n0 40 15\n1 75 20\n2 12 90\n0 1 35\n1 2 94\n",
            "an Inet topology",
        ),
        ("p cnf 2 1\n1 -2 0\n", "a DIMACS formula"),
    ];
    for (file, format) in files {
        let told = told(file);
        assert!(
            told.contains(&format!("this looks like {format}")),
            "{told}"
        );
    }
}

#[test]
fn a_refusal_gives_the_true_cause() {
    const NETWORKX: &str = "#list.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n";
    #[rustfmt::skip]
    let cases = [
        ("ap,x_real,y_real\n1,4,5\n2,7,3\n", "line 1: the columns `x_real` and `y_real` look like coordinates"),
        ("name,mac,model,channel\nhall,aa:bb,M4,1\nlab,aa:bc,M4,6\n", "line 1: the header names stations, but no columns x and y"),
        ("ap,floor,channel\nhall,1,1\nlab,1,6\n", "line 1: the header names stations, but no columns x and y"),
        ("#name,serial,map_x,map_y\nhall,s1,,\nlab,s2,,\n", "line 2: station `hall` has no place"),
        ("0 0\n10 0\n20 0\n", "line 1: the rows look like points"),
        ("0,0,5,0\n30,0,35,0\n70,0,75,0\n90,0,95,0\n99,0,94,0\n", "line 3: `70,0,75,0` is not two links and an optional weight, but could be"),
        (",a,b,c\na,,-60,-90\nb,-60,,-70\nc,-90,-70,\n", "line 2: the matrix cell `-60`"),
        ("0 0 1 1 2\n1 3 2 4 3\n", "there are two long rows"),
        ("hall,30,0\nlab,0,0\nattic,?,?\n", "line 1: the rows look like points"),
        ("X Y\n1.5,2\n4.5,2\n1.5,8\n", "line 1: `X Y` heads coordinates, but is not separated"),
        ("hall,-48,10.5\nlab,-71,10.5\nhall,-50,12.5\n", "line 1: each row has a name and a power in dBm"),
        ("name,model,channel\nhall,M4,1\nlab,M4,6\n", "line 1: the header names stations, but no columns x and y"),
        ("AP,Channel\nhall,1\nlab,1\n", "line 1: the header names stations, but no columns x and y"),
        ("SSID,BSSID,RSSI\nguest,aa:01,-60\nguest,aa:02,-70\n", "line 1: the header names stations, but no columns x and y"),
        ("v 1\nv 2\ne 1 2\n", "line 1: not valid DIMACS"),
        (&format!("{NETWORKX}Room 1 Room 2\nRoom 2\n"), "line 5: `Room` does not start exactly one row"),
        (&format!("{NETWORKX}Main Hall Lab\nLab\n"), "line 4: `Hall` does not start exactly one row"),
    ];
    assert_starts(told, &cases);
}

#[test]
fn a_list_whose_names_do_not_hang_together_is_noted() {
    #[rustfmt::skip]
    let cases = [
        ("12 45\n33 71\n45 18\n80 64\n", "the rows are read as edges, but their numbers look like coordinates"),
        ("12 45 3\n33 71 3\n47 18 3\n", "the rows are read as edges, but their numbers look like coordinates"),
        ("Hello world\nGood morning\nSee you\n", "no name is in two of them"),
        ("0 1\n1 4\n4 5\n", "the links' numbers leave out 2 and 1 more"),
        ("5 4\n1 2\n2 3\n3 4\n", "line 1: `5 4` is read as links, but looks like counts"),
        ("tx,rx,loss\na,b,60\nb,c,99\n", "line 1: `tx,rx,loss` is skipped as a header, and the links are taken from its first two"),
    ];
    for (file, note) in cases {
        assert!(told(file).contains(note), "{file:?}: {}", told(file));
    }
    assert_told(&[
        ("1 2\n3 4\n5 6\n", "edges 1|2|3|4|5|6: 1-2 3-4 5-6", &[]),
        ("a b\nc d\ne f\n", "edges a|b|c|d|e|f: a-b c-d e-f", &[]),
        (
            "101 102\n102 201\n201 305\n",
            "edges 101|102|201|305: 101-102 102-201 201-305",
            &[],
        ),
    ]);
}

#[test]
fn a_commented_header_or_the_extension_vouches_for_edges() {
    let weights = ["line 2: the numbers after"];
    assert_told(&[(
        "# source, target, weight\n0,1,2\n1,2,3\n",
        "edges 0|1|2: 0-1 1-2",
        &weights,
    )]);
    let timed = told_of(b"2 1 1 1082040961\n3 1 1 1082155839\n", "calls.edges", None);
    assert!(
        timed.starts_with("edges 1|2|3: 1-2 1-3\nline 1: the numbers after"),
        "{timed}"
    );
}

#[test]
fn weights_that_are_all_received_powers_are_noted_as_signals() {
    let weights = "line 1: the numbers after";
    let signals = "line 1: every row is read as an edge, however weak its signal";
    assert_told(&[
        (
            "1 2 -55.0\n1 3 -108.5\n",
            "edges 1|2|3: 1-2 1-3",
            &[weights, signals],
        ),
        ("1 2 -1\n1 3 -55\n", "edges 1|2|3: 1-2 1-3", &[weights]),
    ]);
}

#[test]
fn numbers_parted_by_a_space_above_rows_with_tabs_are_no_title() {
    assert_told(&[
        (
            "4 2\n1\t2\n2\t4\n",
            "counted-edges 1|2|3|4: 1-2 2-4",
            &["line 1: `4 2` is read as counts"],
        ),
        ("1 2\n2\t3\n3\t4\n", "edges 1|2|3|4: 1-2 2-3 3-4", &[]),
    ]);
}

#[test]
fn a_metis_file_numbered_from_0_is_refused_as_metis() {
    let told = told_of(b"5 1 0\n2\n\n0\n", "pair.graph", None);
    assert!(
        told.contains("expected a link from 1 to 5 at `0`"),
        "{told}"
    );
    assert_eq!(
        told_of(b"2 1\n3\n4\n", "pair.graph", None),
        "edges 1|2|3|4: 1-2"
    );
}

#[test]
fn a_refusal_offers_only_formats_that_could_fit() {
    let offered = |file: &str| {
        read(file.as_bytes(), "input.txt", None)
            .unwrap_err()
            .formats()
    };
    assert_eq!(
        offered("7,mote,2.5,4,east\n9,mote,6.5,4,east\n4,mote,2.5,9,west\n"),
        []
    );
    assert_eq!(
        offered("a b d\nb a c\nc b d\nd a c\n"),
        [Format::AdjacencyList]
    );

    let sparse = "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n4 2\n";
    assert_eq!(offered(sparse), [Format::CountedEdges]);
    assert_eq!(
        told_as(sparse, Format::CountedEdges),
        "counted-edges 1|2|3|4: 1-2 2-4"
    );
    assert_eq!(
        offered("%%MatrixMarket matrix array real general\n1 1\n0\n"),
        []
    );
}

#[test]
fn a_pair_that_a_column_marks_with_0_is_noted() {
    let ignored = "line 1: ignored column";
    let unmarked = "line 3: `conflict` is 0 or false here";
    let path = "edges a|b|c: a-b b-c";
    assert_told(&[
        (
            "from,to,conflict\na,b,1\nb,c,0\n",
            path,
            &[ignored, unmarked],
        ),
        (
            "from,to,conflict\na,b,TRUE\nb,c,FALSE\n",
            path,
            &[ignored, unmarked],
        ),
        ("from,to,conflict\na,b,1\nb,c,\n", path, &[ignored]),
        ("from,to,time\na,b,0\nb,c,7\n", path, &[ignored]),
        ("from,to,Id\na,b,0\nb,c,1\n", path, &[ignored]),
    ]);
}
