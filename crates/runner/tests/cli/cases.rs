//! Small files of the kinds that are easily read as another network.

use super::*;

/// Each link with its BoE share, and the warnings.
fn shares(folder: &Folder, input: &str) -> (String, String) {
    let (csv, warnings) = folder.exits(0, &format!("run {input} --models boe --csv -"));
    let link = |row: &Record| format!("{}={:.2}", row["link"], number(row, "normalized"));
    (
        Vec::from_iter(records(&csv).iter().map(link)).join(" "),
        warnings,
    )
}

#[test]
fn graph_files_are_read_as_the_graphs_that_they_are() {
    let folder = Folder::with_cases();
    for (file, expected) in [
        ("dimacs-ring5.col", "1=0.40 2=0.40 3=0.40 4=0.40 5=0.40"),
        ("count-header-path3.txt", "0=1.00 1=0.00 2=1.00"),
        ("metis-path3.graph", "1=1.00 2=0.00 3=1.00"),
        ("r-edgelist-rownames.csv", "5=0.67 6=0.33 7=0.33 8=0.67"),
        ("pandas-index.csv", "101=0.67 102=0.33 103=0.33 104=0.67"),
        (
            "pandas-default-header.csv",
            "Hall=1.00 Lab=0.00 Office=1.00",
        ),
        ("upper-triangle.txt", "1=1.00 2=0.00 3=1.00"),
        ("r-matrix-default-names.csv", "1=1.00 2=0.00 3=1.00"),
        ("reopened-subgraph.dot", "a=1.00 b=1.00 c=0.00 d=1.00"),
        ("names-like-numbers.yaml", "1.10=1.00 0x10=1.00 1e3=1.00"),
    ] {
        let (read, _) = shares(&folder, file);
        let mut links: Vec<_> = read.split(' ').collect();
        let mut expected: Vec<_> = expected.split(' ').collect();
        links.sort();
        expected.sort();
        assert_eq!(links, expected, "{file}");
    }
}

#[test]
fn what_cannot_be_read_for_sure_is_said() {
    let folder = Folder::with_cases();
    let (links, warnings) = shares(&folder, "snap-isolated.txt");
    assert!(links.split(' ').count() == 4 || (warnings.contains('4') && warnings.contains('3')));
    let (links, warnings) = shares(&folder, "named-first-row.txt");
    assert!(links.split(' ').count() == 5 || warnings.contains("line 1"));
    folder.refuses("run path3.lgl", &["LGL"]);
    folder.refuses("run multiline-adjacency.txt", &["adjacency list"]);
}

#[test]
fn a_format_settles_a_doubt() {
    let folder = Folder::with("two.txt", "0 1\n1 0\n");
    folder.write("s.yaml", "topology: {file: two.txt}");
    folder.refuses("run two.txt", &["--format", "matrix"]);
    folder.refuses("run s.yaml", &["topology.format"]);
    assert_eq!(
        shares(&folder, "two.txt --format matrix").0,
        "1=0.50 2=0.50"
    );
    folder.write("s.yaml", "topology: {file: two.txt, format: edges}");
    assert_eq!(shares(&folder, "s.yaml").0, "0=0.50 1=0.50");
}

#[test]
fn tables_of_points_are_access_points_and_their_other_columns_are_named() {
    let folder = Folder::with_cases();
    for file in [
        "points-map-xy.csv",
        "points-other-header.txt",
        "ap-inventory.csv",
    ] {
        let (links, warnings) = shares(&folder, file);
        assert!(
            links.split(' ').count() == 3 && warnings.contains("3 access points"),
            "{file}: {warnings}"
        );
    }
    let (_, warnings) = shares(&folder, "ap-inventory.csv");
    assert!(
        warnings.contains("`band24_chan`") && warnings.contains("map_id"),
        "{warnings}"
    );
    assert_eq!(
        shares(&folder, "node-rows-by-wlan.csv").0,
        "ap1>s1=0.50 ap2>s2=0.50"
    );
}

#[test]
fn a_column_with_a_settings_name_sets_it_for_its_row() {
    let folder = Folder::with_cases();
    let rows = folder.rows("positions-channel-column.csv --models dcf --set run.seconds=10");
    assert_near(&column(&rows, "throughput_mbps"), &[6.07; 3], 0.02);

    folder.write(
        "a.csv",
        "link,tx_x,tx_y,rx_x,rx_y,kind,channel\na,0,0,5,0,laptop,1\nb,9,0,9,5,phone,six\n",
    );
    folder.refuses("run a.csv", &["line 3", "radio.channel", "`six`"]);
    folder.write("a.csv", folder.read("a.csv").replace("six", "6"));
    let (links, warnings) = shares(&folder, "a.csv");
    assert!(
        links == "a=1.00 b=1.00" && warnings.contains("`kind` is ignored"),
        "{warnings}"
    );
}

#[test]
fn an_access_point_is_one_station_once_it_is_named() {
    let folder = Folder::with_cases();
    assert!(shares(&folder, "ap-down-up.csv").1.contains("`from`"));
    let ends = ["from,to", "AP,a", "AP,b", "AP,c", "AP,d", "e,AP"];
    let unnamed = folder.read("ap-down-up.csv");
    let named = unnamed
        .lines()
        .zip(ends)
        .map(|(row, ends)| format!("{row},{ends}\n"));
    folder.write("named.csv", String::from_iter(named));
    // As in ns-2, whose power falls with the square of these short distances. At the default of
    // the fourth power, the two far clients capture their frames in a collision.
    let rows = folder.rows("named.csv --models dcf --set radio.path_loss_exponent=2");
    assert_near(
        &column(&rows, "throughput_mbps"),
        &[0.79, 0.79, 0.79, 0.79, 3.15],
        0.04,
    );
}

#[test]
fn links_that_only_sense_each_other_share_the_medium() {
    let rows = Folder::with_cases()
        .rows("sensed-pair.csv --set phy.standard=802.11g --set run.seconds=10 --models dcf");
    assert_near(&column(&rows, "throughput_mbps"), &[17.6; 2], 0.2);
}

#[test]
fn a_null_override_survives_a_result() {
    let folder = Folder::with_cases();
    let first = folder.ok("run null-override.yaml --json o.json --shard 1/1 --csv -");
    assert_eq!(folder.ok("run o.json --shard 1/1 --csv -"), first);
    assert_near(
        &column(&records(&first), "throughput_mbps"),
        &[0.60, 5.53],
        0.05,
    );
    folder.write(
        "null-override.yaml",
        folder
            .read("null-override.yaml")
            .replace("cw_min: null", ""),
    );
    let without = folder.ok("run null-override.yaml --shard 1/1 --csv -");
    assert_ne!(without.lines().next(), first.lines().next());
}

#[test]
fn names_like_numbers_stay_names_under_dotted_keys_and_in_flags() {
    let folder = Folder::with(
        "s.yaml",
        "topology.edges: [[1.10, 0x10], [0x10, 1e3]]\nper_link.1.10.mac.cw_min: 0x1f",
    );
    let expected = "1.10=1.00 0x10=0.00 1e3=1.00";
    assert_eq!(shares(&folder, "s.yaml").0, expected);
    assert_eq!(
        shares(
            &folder,
            "path:1 --set topology.edges=[[1.10,0x10],[0x10,1e3]]"
        )
        .0,
        expected
    );
}

#[test]
fn links_of_802_11b_and_g_share_the_channel_with_protection() {
    let folder = Folder::with_cases();
    let (csv, warnings) = folder.exits(
        0,
        "run mixed-b-g.yaml --models dcf --set run.seconds=2 --csv - --trace t.csv",
    );
    assert!(
        warnings.contains("long slot")
            && column(&records(&csv), "throughput_mbps")
                .iter()
                .all(|&mbps| mbps > 2.0)
    );
    let trace = records(&folder.read("t.csv"));
    let first_frames = |link: &str| {
        let sent = trace
            .iter()
            .filter(|line| line["link"] == link && line["event"] == "transmit");
        Vec::from_iter(sent.take(2).map(|line| line["rate_mbps"].as_str()))
    };
    assert_eq!(
        (first_frames("1"), first_frames("2")[0]),
        (vec!["1", "54"], "11")
    );
}
