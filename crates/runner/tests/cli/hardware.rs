//! The `hardware` profile: against real devices, and as a set of defaults. `--nocapture` shows the errors.

#![allow(clippy::print_stdout)]

use serde_json::{Value, json};

use super::peers_wlan::{cases, figure};
use super::*;

const HARDWARE: &str = "--set mac.profile=hardware";
const SHORT: &str = "--models dcf --set run.seconds=2 --set run.replications=2";

#[test]
fn lone_links_get_what_has_been_published() {
    let mut errors = Vec::new();
    for case in cases("lone-links.json") {
        let folder = Folder::with("link.yaml", case["scenario"].to_string());
        let rows = folder.rows(&format!("link.yaml {HARDWARE} {SHORT}"));
        let ours: f64 = column(&rows, "goodput_mbps").iter().sum();
        let error = ours / figure(&case["published_mbps"]) - 1.0;
        println!(
            "lone link {}: {ours:.0}, {:+.0}%",
            case["id"],
            100.0 * error
        );
        errors.push(error.abs());
    }
    errors.sort_by(f64::total_cmp);
    assert!(errors.len() == 12 && errors[6] < 0.08 && errors[11] < 0.2);
}

/// Two cells as Huawei measured them for Problem B of the 2024 China Postgraduate Mathematical
/// Contest in Modeling: site loc0, with UDP and a NAV threshold of −82 dBm.
#[test]
fn two_real_cells_start_to_take_turns_at_the_power_at_which_they_did() {
    const NAMES: [&str; 4] = ["A", "B", "a", "b"];
    // From each to each at 10 dBm, as the mean over the listener's antennas.
    const DBM: [[f64; 4]; 4] = [
        [0.0, -93.6, -63.0, -88.8],
        [-95.5, 0.0, -94.3, -51.6],
        [-66.0, -95.8, 0.0, -89.0],
        [-93.3, -57.8, -88.0, 0.0],
    ];
    let (mut airtime_error, mut mbps_error) = (0.0, 0.0);
    for (power, airtimes, mbps) in [
        (10.0, [0.861, 0.816], [234.6, 224.3]),
        (20.0, [0.862, 0.855], [240.5, 237.1]),
        (28.0, [0.469, 0.481], [133.8, 135.1]),
    ] {
        let pairs = (0..4).flat_map(|from| (0..4).map(move |to| (from, to)));
        let signals = pairs.filter(|(from, to)| from != to).map(|(from, to)| {
            let raised = if from < 2 { power - 10.0 } else { 0.0 };
            json!({"from": NAMES[from], "to": NAMES[to], "rssi_dbm": DBM[from][to] + raised})
        });
        let scenario = json!({
            "topology": {
                "stations": [
                    {"name": "A", "role": "ap"}, {"name": "a", "role": "client", "ap": "A"},
                    {"name": "B", "role": "ap"}, {"name": "b", "role": "client", "ap": "B"},
                ],
                "signals": Value::from_iter(signals),
            },
            "phy": {"standard": "802.11ax", "streams": 2},
            "mac": {"rts": true},
        });
        let folder = Folder::with("cells.yaml", scenario.to_string());
        let rows = folder.rows(&format!("cells.yaml {HARDWARE} {SHORT}"));
        for (ap, row) in rows.iter().enumerate() {
            airtime_error += (number(row, "airtime") - airtimes[ap]).abs() / 6.0;
            mbps_error += (number(row, "throughput_mbps") - mbps[ap]).abs() / 6.0;
        }
    }
    println!("two real cells, mean errors: {airtime_error:.3} and {mbps_error:.1} Mbit/s");
    assert!(airtime_error < 0.105 && mbps_error < 25.0);
}

const ROW: &str =
    "name,x,y,role\nA,0,0,ap\na,0,3,client\nB,35,0,ap\nb,35,3,client\nC,70,0,ap\nc,70,3,client\n";
const IN_A_ROW: &str = "row.csv --set phy.standard=ax --set phy.streams=2 --set mac.rts=true \
                        --set radio.path_loss=log-distance --set radio.path_loss_exponent=3";

/// With equal A-MPDUs the outer cells would pause in step, and let the middle one in each time.
#[test]
fn a_middle_cell_gets_little_although_its_neighbours_pause() {
    let folder = Folder::with("row.csv", ROW);
    for (flags, expected) in [
        ("", 0.2),
        ("--set traffic.kind=tcp", 0.10),
        ("--set mac.ampdu_spread=0 --set radio.fading=none", 0.48),
        ("--set mac.pause_us=0", 0.04),
    ] {
        let rows = folder.rows(&format!("{IN_A_ROW} {HARDWARE} --models dcf --set run.seconds=10 --set run.replications=4 {flags}"));
        let middle = column(&rows, "airtime")[1];
        println!("the middle cell with `{flags}`: {middle:.2}");
        assert_near(&[middle], &[expected], 0.05);
    }
}

#[test]
fn the_profile_is_only_the_defaults_that_the_manual_lists() {
    let folder = Folder::with("row.csv", ROW);
    let own = "mac: {cw_max: 255, ampdu_frames: 256, ampdu_spread: 0.4, block_ack_request: true, \
               beacon_interval_ms: 102.4, pause_us: 650, client_pause_us: 650, pause_after: ampdu}\n\
               radio: {energy_dbm: -82, foreign_preamble_dbm: -72, sinr_gain_db: 8, fading: {sigma_db: 2}}\n\
               traffic: {delayed_ack: true}\n";
    let base = "name: row\ntopology: {stations: row.csv}\nphy: {standard: 802.11ax}\n";
    folder.write("by-keys.yaml", [base, own].concat());
    folder.write("plain.yaml", base);
    let rows = |input: &str| {
        folder.rows(&format!(
            "{input} {SHORT} --set traffic.kind=tcp --set traffic.direction=both"
        ))
    };
    assert_eq!(
        rows(&format!("plain.yaml {HARDWARE}")),
        rows("by-keys.yaml")
    );
    assert_ne!(rows("plain.yaml"), rows("by-keys.yaml"));
}

#[test]
fn a_stored_result_reruns_alike_even_where_the_defaults_vary_over_a_sweep() {
    let folder = Folder::with("row.csv", ROW);
    for sweep in [
        "run.seed=1,2",
        "mac.profile=standard,hardware",
        "phy.standard=n,ac,ax",
        "phy.width_mhz=20,80",
        "radio.preamble_dbm=-82,-68",
        "mac.pause_us=0,300",
        "mac.cw_min=15,511",
        "traffic.payload_bytes=300,1500",
    ] {
        let first = folder.rows(&format!(
            "row.csv --models dcf --set run.seconds=0.2 --set run.warmup_seconds=0.1 --set run.replications=1 {HARDWARE} \
             --set phy.standard=ac --set phy.streams=2 --set phy.width_mhz=80 --set traffic.kind=tcp {} --sweep {sweep} --json o.json",
            if sweep.starts_with("phy.standard") { "--set phy.width_mhz=40 --set phy.streams=4" } else { "" }
        ));
        assert_eq!(folder.rows("o.json"), first, "{sweep}");
    }
}

#[test]
fn a_stored_result_takes_the_defaults_of_another_profile() {
    let folder = Folder::with("row.csv", ROW);
    let row = format!("row.csv --set phy.standard=ax {SHORT}");
    let [standard, hardware] = ["standard", "hardware"].map(|profile| {
        folder.rows(&format!(
            "{row} --set mac.profile={profile} --json {profile}.json"
        ))
    });
    assert_eq!(folder.rows(&format!("standard.json {HARDWARE}")), hardware);
    assert_eq!(
        folder.rows("hardware.json --set mac.profile=standard"),
        standard
    );
}

#[test]
fn a_run_says_where_the_profile_would_help_or_does_little() {
    let folder = Folder::with("row.csv", ROW);
    let said = |line: &str| folder.warnings(&format!("run {line} --models boe"));
    let hint = "hardware is closer to real devices";
    assert!(said("row.csv").contains(hint));
    for line in ["path:3", "row.csv --set mac.profile=standard"] {
        assert!(!said(line).contains(hint), "{line}");
    }

    folder.write(
        "pair.yaml",
        "topology: {links: [{from: A, to: B}], hears: all}\n",
    );
    assert!(said(&format!("pair.yaml {HARDWARE}")).contains("no station has a role"));
}

#[test]
fn a_lone_link_is_its_own_unit_in_every_model() {
    for flags in [
        "--set phy.standard=ax",
        "--set phy.standard=n --set phy.band_ghz=2.4 --set mac.ssids=8",
        "--set phy.standard=ac --set phy.streams=2 --set phy.width_mhz=80 --set traffic.direction=up",
        "--set phy.standard=ac --set mac.amsdu_bytes=7935 --set traffic.access_category=VI",
        "--set phy.standard=g --set traffic.kind=tcp",
    ] {
        let line = format!(
            "cell:1 {HARDWARE} {flags} --models dcf,boe,product-form --set run.seconds=10 --set run.replications=2"
        );
        let rows = Folder::new().rows(&line);
        assert_near(&column(&rows, "normalized"), &[1.0; 3], 0.01);
    }
}

#[test]
fn links_without_ampdus_lose_only_their_beacons() {
    let rows = Folder::new().rows(
        "cell:1 --sweep phy.standard=a,g --sweep mac.profile=standard,hardware --set run.seconds=2 --models dcf,product-form",
    );
    let mbps = column(&rows, "throughput_mbps");
    assert_near(&mbps, &[30.2; 8], 0.5);
}

#[test]
fn a_link_from_another_cell_is_told_which_threshold_it_misses() {
    let scenario = "topology:\n  stations: [{name: A, role: ap}, {name: a, role: client, ap: A}, {name: B, role: ap}]\n  \
                    signals: [[A, a, -50], [a, B, -77]]\n  links: [{from: A, to: a}, {from: B, to: a}]\n\
                    phy: {standard: 802.11n}\nmac: {profile: hardware}\n";
    let said = Folder::with("two.yaml", scenario).warnings("run two.yaml --models boe");
    assert!(
        said.contains("radio.foreign_preamble_dbm, which is -72.0 dBm: B>a"),
        "{said}"
    );
}

#[test]
fn the_analytic_models_warn_of_a_link_that_fading_takes_under_the_threshold() {
    let warns = |dbm| {
        let scenario = format!(
            "topology: {{stations: [{{name: A, role: ap}}, {{name: a, role: client}}], signals: [[A, a, {dbm}]]}}\n\
             phy: {{standard: 802.11ax}}\nmac: {{profile: hardware}}\n"
        );
        let said = Folder::with("one.yaml", scenario).warnings("run one.yaml --models boe");
        said.contains("too weak")
    };
    assert_eq!([-60, -81].map(warns), [false, true]);
}

#[test]
fn a_smaller_window_is_not_advised_where_the_pause_gives_every_other_turn_away() {
    let table = "name,x,y,role\nA,0,0,ap\na,0,2,client\nb,1,2,client\nc,-1,2,client\nd,0,-2,client\nB,9,0,ap\ne,9,2,client\n";
    let folder = Folder::with("two.csv", table);
    let advises = |profile| {
        let line = format!(
            "diagnose two.csv --set phy.standard=ax --set mac.profile={profile} --set run.seconds=2"
        );
        folder.prose(&line).contains("a smaller window")
    };
    assert_eq!(["standard", "hardware"].map(advises), [true, false]);
}
