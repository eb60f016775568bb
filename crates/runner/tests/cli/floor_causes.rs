//! `diagnose` on the radio in dBm: each cause on a layout made for it, and its remedy put to the test.

use serde_json::{Value, json};

use super::floors::{cells, scenario};
use super::*;

fn finding<'a>(found: &'a Value, link: &str) -> Option<&'a Value> {
    let all = ["starved", "held_back"].map(|key| found[key].as_array().unwrap());
    all.into_iter().flatten().find(|one| one["link"] == link)
}

/// The only cause of link `A>a`.
#[track_caller]
fn only_cause(folder: &Folder, flags: &str) -> Value {
    let found = folder.json(&format!("diagnose s.yaml {flags}"));
    let finding = finding(&found, "A>a").unwrap();
    assert_ne!(finding["advice"], "");
    let [cause] = &finding["causes"].as_array().unwrap()[..] else {
        panic!("{finding}");
    };
    cause.clone()
}

/// What the first link gains from a `change` to some `settings`, as a factor.
fn gain(folder: &Folder, settings: &str, change: &str) -> f64 {
    let mbps = |flags| {
        number(
            &folder.rows(&format!("s.yaml {settings} {flags}"))[0],
            "throughput_mbps",
        )
    };
    mbps(change) / mbps("")
}

const B_AWAY: &str = "--set per_station.B.radio.channel=149";

#[test]
fn a_weak_signal_is_told_by_its_power_and_walls() {
    let folder = cells("ax", &[(0, 40)]);
    let wall = "--set topology.walls=[[20,-5,20,5]]";
    let cause = only_cause(&folder, wall);
    assert_eq!(cause["kind"], "weak_signal");
    assert_eq!(
        (&cause["station"], &cause["walls"]),
        (&json!("a"), &json!(1))
    );
    // 16 dBm, less 46.7 dB at 1 m, 20 dB to 10 m, 21.1 dB beyond, and the wall's 7.
    assert_near(&[cause["power_dbm"].as_f64().unwrap()], &[-78.8], 0.1);
    assert_eq!(
        only_cause(&folder, "--set phy.mcs=9")["is_rate_too_high"],
        true
    );
}

#[test]
fn a_client_out_of_range_is_sent_to_the_access_point_beside_it() {
    let cause = only_cause(&cells("ax", &[(0, 140), (150, 155)]), "");
    assert_eq!(cause["kind"], "weak_signal");
    assert_eq!(
        (&cause["rate_mbps"], &cause["stronger_ap"]),
        (&json!(null), &json!("B"))
    );
}

#[test]
fn a_hidden_sender_is_one_that_only_the_receiver_hears() {
    let folder = cells("a", &[(0, 35), (80, 85)]);
    let cause = only_cause(&folder, "");
    assert_eq!(
        (&cause["kind"], &cause["senders"]),
        (&json!("hidden"), &json!(["B"]))
    );
    assert!(gain(&folder, "", B_AWAY) > 10.0);

    // The run names the pair, and the models join only senders that defer to each other.
    assert!(
        folder
            .warnings("run s.yaml")
            .contains("hidden from each other, so one spoils the other's frames: A–B")
    );
    assert_eq!(
        column(&folder.rows("s.yaml --models boe"), "normalized"),
        [1.0; 2]
    );
    let near = cells("a", &[(0, 35), (70, 75)]);
    assert_eq!(
        column(&near.rows("s.yaml --models boe"), "normalized"),
        [0.5; 2]
    );
}

#[test]
fn an_interferer_too_weak_to_be_heard_is_named() {
    let folder = cells("ax", &[(0, -30), (48, 53)]);
    let faint = "--set radio.preamble_dbm=-72";
    let cause = only_cause(&folder, faint);
    assert_eq!(
        (&cause["kind"], &cause["stations"][0]["station"]),
        (&json!("interferer"), &json!("B"))
    );
    assert_eq!(cause["misses_preambles"], false);
    assert!(
        finding(
            &folder.json(&format!("diagnose s.yaml {faint} {B_AWAY}")),
            "A>a"
        )
        .is_none()
    );
}

#[test]
fn senders_that_hear_each_other_faintly_interfere_when_they_miss_a_preamble() {
    let folder = cells("ax", &[(0, 20), (50, 60), (95, 100)]);
    let found = folder.json("diagnose s.yaml");
    let causes = finding(&found, "A>a").unwrap()["causes"]
        .as_array()
        .unwrap();
    assert!(
        causes.iter().any(|cause| cause["misses_preambles"] == true),
        "{causes:?}"
    );
}

#[test]
fn an_overlapping_channel_is_told_from_plain_contention() {
    let near = cells("g", &[(0, -3), (5, 8)]);
    let cause = only_cause(&near, "");
    assert_eq!(
        (&cause["kind"], &cause["senders"]),
        (&json!("contention"), &json!(["B"]))
    );
    // Near, the sender waits for the energy. Further off it does not, and its frames are spoilt.
    for folder in [near, cells("g", &[(0, 14), (30, 38)])] {
        let cause = only_cause(&folder, "--set per_station.B.radio.channel=3");
        assert_eq!(cause["kind"], "overlapping_channel");
        assert_eq!(
            (
                &cause["stations"][0]["station"],
                &cause["stations"][0]["channel"]
            ),
            (&json!("B"), &json!(3))
        );
    }
}

#[test]
fn clients_of_one_cell_can_be_hidden_from_each_other() {
    let stations = "[[A, 0, 0], {name: a, x: -42, y: 0, ap: A}, {name: b, x: 42, y: 0, ap: A}]";
    let folder = scenario("a", stations);
    let found = folder.json("diagnose s.yaml --set traffic.direction=up");
    let cause = &finding(&found, "a>A").unwrap()["causes"][0];
    assert_eq!(
        (&cause["kind"], &cause["senders"]),
        (&json!("hidden"), &json!(["b"]))
    );
    assert_eq!(
        finding(&found, "a>A").unwrap()["advice"],
        "set `mac.rts: true`"
    );
    assert!(gain(&folder, "--set traffic.direction=up", "--set mac.rts=true") > 1.1);
}

#[test]
fn on_a_floor_a_link_recovers_when_those_that_are_blamed_move_away() {
    let folder = Folder::new();
    let floor = "floor:2x4:1:3 --set phy.standard=ax --set run.seconds=3 --set run.replications=2";
    let found = folder.json(&format!("diagnose {floor}"));
    let starved = found["starved"].as_array().unwrap();
    assert!(starved.len() >= 3);
    for finding in &starved[..3] {
        let mut flags = String::new();
        for cause in finding["causes"].as_array().unwrap() {
            let senders = cause["senders"].as_array().into_iter().flatten();
            let stations = cause["stations"].as_array().into_iter().flatten();
            for name in senders.chain(stations.map(|one| &one["station"])) {
                let ap = name.as_str().unwrap().split('-').next().unwrap();
                flags += &format!(" --set per_station.{ap}.radio.channel=149");
            }
        }
        let rows = folder.rows(&format!("{floor} --models dcf {flags}"));
        let row = rows
            .iter()
            .find(|row| finding["link"] == row["link"])
            .unwrap();
        assert!(number(row, "normalized") > 0.5, "{finding}\n{row:?}");
    }
}
