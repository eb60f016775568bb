//! The fixed point against the DCF, and where it declines.

use crate::{Folder, assert_near, column};

const ON_A: &str = "--set phy.standard=802.11a --set run.seconds=5 --set run.replications=4";
const LIGHT: &str = "--set traffic.kind=poisson --set traffic.rate_mbps";

/// Holds a column of the fixed point, which must not warn, against the DCF's.
#[track_caller]
fn agrees(folder: &Folder, run: &str, columns: &[(&str, f64)]) {
    let rows = folder.rows(&format!("{run} --models dcf,fixed-point"));
    let (dcf, ours) = rows.split_at(rows.len() / 2);
    assert_eq!(ours[0]["model"], "fixed-point");
    for &(name, tolerance) in columns {
        assert_near(&column(ours, name), &column(dcf, name), tolerance);
    }
    assert_eq!(
        folder.warnings(&format!("run {run} --models fixed-point")),
        ""
    );
}

#[test]
fn it_has_the_collisions_that_the_product_form_misses() {
    let folder = Folder::new();
    let close = [
        ("normalized", 0.025),
        ("airtime", 0.025),
        ("fail_probability", 0.04),
    ];
    agrees(&folder, &format!("path:3 {ON_A}"), &close);
    agrees(
        &folder,
        &format!("clique:10 {ON_A} --set mac.rts=true"),
        &close,
    );
    agrees(
        &folder,
        &format!("path:3 {ON_A} --set radio.capture=true"),
        &close,
    );
    agrees(
        &folder,
        &format!("disk:12:4:1 {ON_A}"),
        &[("normalized", 0.06)],
    );
}

#[test]
fn hidden_senders_get_little_until_they_use_rts() {
    let folder = Folder::with(
        "h.yaml",
        "topology: {links: 3, hidden: [[1, 2], [1, 3], [2, 3]]}",
    );
    for rts in [false, true] {
        let run = format!("h.yaml {ON_A} --set mac.rts={rts}");
        agrees(
            &folder,
            &run,
            &[("normalized", 0.06), ("fail_probability", 0.07)],
        );
    }
}

#[test]
fn a_rival_that_never_gets_through_stays_at_its_longest_window() {
    let folder = Folder::with(
        "h.yaml",
        "topology: {links: 2, hidden: [[1, 2]]}\nper_link: {1: {mac: {short_retry_limit: 1}}}",
    );
    agrees(
        &folder,
        &format!("h.yaml {ON_A} --set mac.short_retry_limit=50"),
        &[("normalized", 0.02)],
    );
}

#[test]
fn on_a_grid_it_takes_no_side_and_says_when_it_could() {
    let folder = Folder::new();
    agrees(
        &folder,
        &format!("grid:3x3 {ON_A}"),
        &[("normalized", 0.06)],
    );
    let (csv, said) = folder.exits(
        0,
        &format!("run grid:10x10 {ON_A} --models fixed-point --csv -"),
    );
    let shares = column(&crate::records(&csv), "normalized");
    assert_near(&shares[..1], &shares[9..10], 0.01);
    assert!(said.contains("two solutions"), "{said}");
}

#[test]
fn light_links_send_short_aggregates() {
    let run = format!("clique:3 --set phy.standard=802.11ac --set run.seconds=10 {LIGHT}=15");
    agrees(
        &Folder::new(),
        &run,
        &[("normalized", 0.005), ("airtime", 0.04)],
    );
}

#[test]
fn each_exchange_of_a_txop_is_an_attempt() {
    let run = format!("clique:3 {ON_A} --set mac.access=edca --set mac.txop_limit_us=3000");
    agrees(
        &Folder::new(),
        &run,
        &[("normalized", 0.02), ("fail_probability", 0.01)],
    );
}

#[test]
fn a_senders_links_share_its_turns_as_its_scheduler_has_it() {
    let folder = Folder::with(
        "cell.yaml",
        "topology: cell:3\nper_station: {1: {phy: {data_rate_mbps: 9}}, 2: {traffic: {kind: poisson, rate_mbps: 15}}}",
    );
    let in_txop = "--set traffic.access_category=VI";
    for scheduler in [
        "round-robin",
        "airtime",
        "bytes",
        "fifo",
        &format!("round-robin {in_txop}"),
        &format!("fifo {in_txop}"),
    ] {
        let run = format!("cell.yaml {ON_A} --set mac.scheduler={scheduler}");
        let rows = folder.rows(&format!(
            "{run} --models dcf,fixed-point,product-form,sampled"
        ));
        let shares = column(&rows, "normalized");
        assert_near(&shares, &shares[..3].repeat(4), 0.02);
    }
}

#[test]
fn it_declines_by_name_and_the_other_models_still_run() {
    let folder = Folder::with(
        "h.yaml",
        "topology: {links: 3, edges: [[2, 3]], hidden: [[1, 2]]}",
    );
    for (run, reason) in [
        ("path:2 --set traffic.kind=tcp", "TCP"),
        ("path:2 --set radio.frame_error_rate=0.1", "frame errors"),
        ("path:2 --set mac.cw_min=1", "window of 1"),
        (
            "path:2 --set per_link.1.traffic.access_category=BK",
            "`1` and `2` differ in their DIFS or AIFS",
        ),
        ("h.yaml --set phy.standard=802.11ax", "A-MPDUs"),
        ("h.yaml --set per_link.1.mac.rts=true", "RTS, or neither"),
        ("h.yaml --set mac.rts=true", "drown the CTS"),
        ("chain:3", "relays"),
    ] {
        let said = folder.warnings(&format!(
            "run {run} --models fixed-point,dcf --set run.seconds=1"
        ));
        assert!(
            said.contains("fixed-point declines") && said.contains(reason),
            "{run}: {said}"
        );
    }
}

#[test]
fn it_says_where_it_is_rough() {
    let folder = Folder::with(
        "far.yaml",
        "topology: {stations: [A, a, B, b], links: [{from: A, to: a}, {from: B, to: b}], hears: [[A, a], [B, b], [a, b]]}",
    );
    for (run, doubt) in [
        ("fig2-3", "ns2 profile"),
        ("far.yaml", "wholly or not at all"),
        ("floor:1x2:1:1", "wholly or not at all"),
        ("path:3 --set mac.cw_min=7", "window under 15"),
        ("path:3 --set ideal.c=0.1", "ignores ideal.c"),
        (
            "ring:4 --set phy.standard=802.11n --set traffic.kind=cbr --set traffic.rate_mbps=5",
            "mean length",
        ),
        (
            "clique:50 --set mac.cw_min=15 --set mac.cw_max=15",
            "nearly all collide",
        ),
        (
            "path:1 --set traffic.kind=cbr --set traffic.rate_mbps=5 --set traffic.queue_frames=1",
            "long queues",
        ),
        ("grid:20x20 --set run.memory_budget_mib=1", "is sampled"),
    ] {
        let said = folder.warnings(&format!("run {run} --models fixed-point"));
        assert!(said.contains(doubt), "{run}: {said}");
    }
}
