//! Free rates and times, and loads in frames a second.

use crate::{Folder, assert_near, column};

fn scenario(phy: &str, rest: &str) -> Folder {
    let text =
        format!("topology: path:1\nphy: {{standard: custom, {phy}}}\nrun: {{seconds: 2}}\n{rest}");
    Folder::with("s.yaml", text)
}

/// The simulated link and the analytic models all take this long for 1500 bytes.
#[track_caller]
fn takes(folder: &Folder, micros: f64) {
    let mbps = column(
        &folder.rows("s.yaml --models dcf,boe,product-form,fixed-point,ideal,bianchi"),
        "throughput_mbps",
    );
    let expected = 12_000.0 / micros;
    assert_near(&mbps, &[expected; 6], expected * 0.003);
    assert_near(&mbps[1..4], &[expected; 3], expected * 2e-5);
}

#[test]
fn a_lone_link_equals_hand_arithmetic() {
    let folder = scenario(
        "data_rate_mbps: 455.8, header_us: 13.6, ack_us: 32, difs_us: 43",
        "mac: {header_bytes: 30}",
    );
    takes(
        &folder,
        43.0 + 67.5 + 13.6 + 8.0 * 1530.0 / 455.8 + 16.0 + 32.0,
    );
    // What is not given is 802.11a's, with its ACK at 24 Mbit/s.
    takes(
        &scenario("", ""),
        34.0 + 67.5 + 20.0 + 8.0 * 1528.0 / 54.0 + 16.0 + 20.0 + 112.0 / 24.0,
    );
    // Control frames are no faster than the data, and EDCA's AIFS moves with DIFS.
    let slow = scenario("data_rate_mbps: 5, difs_us: 50", "mac: {access: edca}");
    takes(
        &slow,
        59.0 + 67.5 + 20.0 + 8.0 * 1530.0 / 5.0 + 16.0 + 20.0 + 112.0 / 5.0,
    );
}

#[test]
fn the_textbooks_link_has_no_headers_and_no_backoff() {
    let bare = "mac: {header_bytes: 0, cw_min: 0}";
    let with_rts = scenario(
        "header_us: 0, control_rate_mbps: 54",
        &bare.replace('}', ", rts: true}"),
    );
    takes(
        &with_rts,
        34.0 + 3.0 * 16.0 + 8.0 * (20.0 + 14.0 + 1500.0 + 14.0) / 54.0,
    );
    takes(
        &scenario("header_us: 0, ack_us: 0, sifs_us: 0, difs_us: 0", bare),
        12_000.0 / 54.0,
    );
}

#[test]
fn unrounded_times_favour_nobody_in_a_clique() {
    let folder = scenario("data_rate_mbps: 100.3, header_us: 0", "");
    let rows = folder.rows("s.yaml --set topology=clique:4 --models dcf,fixed-point");
    let failures = column(&rows, "fail_probability");
    assert_near(&failures[..4], &failures[4..], 0.02);
}

#[test]
fn a_stored_result_runs_again() {
    let folder = scenario(
        "data_rate_mbps: 286.8, control_rate_mbps: 7.5",
        "traffic: {kind: cbr, frames_per_s: 90}",
    );
    let first = folder.ok("run s.yaml --json r.json --csv -");
    assert_eq!(folder.exits(0, "run r.json --csv -").0, first);
}

#[test]
fn a_rate_of_an_mcs_is_answered_with_the_settings_that_give_it() {
    let folder = Folder::new();
    let said = folder
        .exits(2, "run path:1 --set phy.data_rate_mbps=866.7")
        .1;
    let section = &said[said.find('{').unwrap()..=said.find('}').unwrap()];
    assert_eq!(
        section,
        "{standard: 802.11ac, mcs: 9, streams: 2, width_mhz: 80, guard_ns: 400}"
    );
    folder.write("s.yaml", format!("topology: path:1\nphy: {section}"));
    assert_near(
        &column(&folder.rows("s.yaml --models boe"), "phy_rate_mbps"),
        &[866.7],
        0.05,
    );
    folder.refuses(
        "run path:1 --set phy.data_rate_mbps=100.3",
        &["custom takes any rate"],
    );
}

#[test]
fn what_a_custom_phy_cannot_do_is_refused_with_the_fix() {
    let folder = scenario("header_us: 0", "");
    let hidden = "topology: {stations: [AP, a, b], links: [{from: a, to: AP}, {from: b, to: AP}], hears: [[a, AP], [b, AP]]}";
    folder.write("hidden.yaml", format!("{hidden}\nphy: {{standard: custom, header_us: 0, control_rate_mbps: 54}}\nmac: {{rts: true}}"));
    for (run, words) in [
        ("path:1 --set phy.difs_us=43", ["phy.difs_us", "to custom"]),
        ("s.yaml --set phy.difs_us=10", ["phy.difs_us", "under SIFS"]),
        (
            "s.yaml --set phy.data_rate_mbps=0",
            ["phy.data_rate_mbps", "0.001"],
        ),
        (
            "s.yaml --set topology=floor:1x1:1:1",
            ["no curve of errors", "ranges"],
        ),
        (
            "s.yaml --set topology=path:2 --set per_link.1.phy.difs_us=50",
            ["differ in", "phy.difs_us"],
        ),
        (
            "path:2 --set phy.standard=802.11a --set per_link.1.phy.standard=custom",
            ["differ in", "phy.standard"],
        ),
        (
            "hidden.yaml --models dcf",
            ["two responses at once", "shorter SIFS"],
        ),
    ] {
        folder.refuses(&format!("run {run}"), &words);
    }
}

#[test]
fn a_load_in_frames_holds_at_any_payload_and_the_more_particular_load_wins() {
    let folder = Folder::with(
        "s.yaml",
        "topology: path:2\ntraffic: {kind: cbr, frames_per_s: 100}\nper_link: {2: {traffic: {rate_mbps: 0.4}}}\nrun: {seconds: 2}",
    );
    let rows =
        folder.rows("s.yaml --sweep traffic.payload_bytes=250,1000 --models dcf,fixed-point");
    let expected = [[100.0, 200.0].repeat(2), [100.0, 50.0].repeat(2)].concat();
    assert_near(&column(&rows, "frames_per_s"), &expected, 0.5);
    folder.refuses(
        "run s.yaml --set traffic.rate_mbps=1",
        &["both give the load"],
    );
}
