//! Pictures of sweeps, and their formats.

use std::collections::HashSet;

use crate::Folder;

const PAYLOADS: &str = "--sweep traffic.payload_bytes=100..2100:500";

/// The colour and dashes of each line through the five payloads.
fn looks(svg: &str) -> Vec<&str> {
    let lines = svg
        .lines()
        .filter_map(|line| line.strip_prefix("<polyline")?.split_once("points="));
    let is_curve = |(look, points): &(&str, &str)| {
        look.contains("width=\"18\"") && points.matches(',').count() == 5
    };
    lines.filter(is_curve).map(|(look, _)| look).collect()
}

#[test]
fn each_value_of_the_other_keys_has_a_panel_in_which_no_two_lines_look_alike() {
    let folder = Folder::new();
    let models = "--models dcf,boe,product-form,fixed-point,sampled --set run.seconds=0.1";
    folder.ok(&format!("run path:7 {PAYLOADS} {models} --plot one.svg"));
    let one = folder.read("one.svg");
    assert_eq!(
        (
            looks(&one).len(),
            HashSet::<&str>::from_iter(looks(&one)).len()
        ),
        (40, 40)
    );

    let more = "--sweep phy.data_rate_mbps=2,5.5,11 --sweep mac.rts=false,true";
    folder.ok(&format!(
        "run path:2 {PAYLOADS} {more} --models boe --plot three.svg"
    ));
    let three = folder.read("three.svg");
    assert_eq!(looks(&three).len(), 6 * 3);
    assert_eq!(
        three
            .matches(">phy.data_rate_mbps = 5.5, mac.rts = true<")
            .count(),
        2
    );
    assert_eq!(three.matches(">link 1<").count(), 1);
}

#[test]
fn y_picks_the_column_and_what_is_left_out_is_said() {
    let folder = Folder::new();
    let run = format!("run path:9 {PAYLOADS} --models boe,fixed-point --plot p.svg");
    let said = folder.warnings(&format!("{run} --y fail_probability"));
    let svg = folder.read("p.svg");
    assert!(said.contains("leaves out boe") && svg.contains("attempts that fail"));
    // The highest link, the mean and the lowest, and no sum of probabilities.
    assert_eq!(looks(&svg).len(), 3);

    let many =
        "run path:1 --sweep mac.cw_min=1..40 --sweep mac.cw_max=100..139 --models boe --plot p.svg";
    assert!(folder.warnings(many).contains("first 36 of its 40 panels"));
    folder.refuses(&format!("{run} --y snr_db"), &["--y", "delay_p99_ms"]);
    folder.refuses(
        "run path:1 --models boe --y airtime --plot q.svg",
        &["nothing to plot"],
    );
    folder.refuses("run path:1 --y airtime", &["--plot"]);
}

#[test]
fn a_plot_is_saved_in_the_format_of_its_name_with_its_font() {
    let folder = Folder::with(
        "s.yaml",
        "name: Büro → \u{10FFFD}\ntopology: path:1\nmodels: boe",
    );
    let bytes = |name: &str| {
        let said = folder.warnings(&format!("run s.yaml --plot {name}"));
        assert!(said.contains("boxes for them: \u{10FFFD};"), "{said}");
        std::fs::read(folder.path(name)).unwrap()
    };
    assert!(bytes("p.PNG").starts_with(b"\x89PNG"));
    let pdf = bytes("p.pdf");
    assert!(pdf.starts_with(b"%PDF") && String::from_utf8_lossy(&pdf).contains("DejaVuSans"));
}

#[test]
fn names_that_end_in_a_number_make_a_range() {
    let folder = Folder::new();
    let swept = |values: &str| {
        let mut rows = folder.rows(&format!("path:1 --models boe --sweep topology={values}"));
        rows.retain(|row| row["link"] == "1");
        Vec::from_iter(rows.iter().map(|row| row["topology"].clone())).join(" ")
    };
    assert_eq!(swept("fig2-1..8:3"), "fig2-1 fig2-4 fig2-7");
    assert_eq!(
        swept("fig2-7..fig2-8,figA1-1..2,path:2"),
        "fig2-7 fig2-8 figA1-1 figA1-2 path:2"
    );
    folder.refuses("run path:1 --sweep topology=fig2-1..9", &["fig2-9"]);
    let first =
        folder.ok("run path:1 --models boe --sweep topology=fig2-1..3 --json r.json --csv -");
    assert_eq!(folder.ok("run r.json --csv -"), first);
}
