//! Small files of the kinds that are easily read as another network. They are in `tests/cases`.

use std::path::Path;

use crate::{is_told_as, told_of};

const HALL_LAB_OFFICE: &str = "points hall@10,5,0 lab@30,5,0 office@50,5,0";

/// A file, what it is read as, and how each of its notes starts.
#[rustfmt::skip]
const READ: [(&str, &str, &[&str]); 17] = [
    ("dimacs-ring5.col", "dimacs 1|2|3|4|5: 1-2 1-5 2-3 3-4 4-5", &[]),
    ("count-header-path3.txt", "counted-edges 0|1|2: 0-1 1-2", &["line 1: `3 2` is read as counts"]),
    ("metis-path3.graph", "metis 1|2|3: 1-2 2-3", &[]),
    ("snap-isolated.txt", "edges 0|1|2: 0-1 1-2", &["line 1: 4 links are declared, but 3 appear"]),
    ("r-edgelist-rownames.csv", "edges 5|6|7|8: 5-6 6-7 7-8", &["line 1: the first column has no heading"]),
    ("pandas-index.csv", "indexed-edges 101|102|103|104: 101-102 102-103 103-104",
        &["line 1: the links are taken from the columns `ap1`, `ap2`", "line 1: the first column has no heading"]),
    ("pandas-default-header.csv", "edges Hall|Lab|Office: Hall-Lab Lab-Office", &["line 1: `0,1` is skipped as a header"]),
    ("r-matrix-default-names.csv", "matrix 1|2|3: 1-2 2-3", &[]),
    ("upper-triangle.txt", "matrix 1|2|3: 1-2 2-3", &["line 1: only the upper triangle"]),
    ("named-first-row.txt", "edges 1|2|3: 1-2 2-3", &["line 1: `Hall Lab` is skipped"]),
    ("reopened-subgraph.dot", "dot a|b|c|d: a-c b-c c-d", &[]),
    ("points-map-xy.csv", HALL_LAB_OFFICE, &[]),
    ("points-other-header.txt", "points 1@10.5,4,0 2@30.5,4,0 3@50.5,4,0", &[]),
    ("ap-inventory.csv", "points hall@10,5,0 lab@30,5,0 office@50,5,0 +band24_chan +map_id", &[]),
    ("node-rows-by-wlan.csv", "stations ap1@0,0,0:ap s1@0,3,0:client>ap1 ap2@9,0,0:ap s2@9,3,0:client>ap2", &[]),
    ("positions-channel-column.csv", "positions hall lab office +channel", &[]),
    ("ap-down-up.csv", "positions down1 down2 down3 down4 up", &["line 3: links `down1` and `down2` have an end in the same place"]),
];

fn told_of_case(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/cases")
        .join(name);
    told_of(&std::fs::read(path).unwrap(), name, None)
}

#[test]
fn each_case_is_read_as_the_network_that_it_holds() {
    for (name, contents, notes) in READ {
        let told = told_of_case(name);
        assert!(is_told_as(&told, contents, notes), "{name}: {told}");
    }
}

#[test]
fn the_other_cases_are_refused_by_name() {
    assert!(told_of_case("path3.lgl").starts_with("this looks like LGL"));
    assert!(told_of_case("multiline-adjacency.txt").contains("multi-line adjacency list"));
}
