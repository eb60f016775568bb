//! Loads and rates that change while a simulation runs.

use dcfsim::analysis::Simulation;
use dcfsim::{Figure, Plan, Scenario, Silent};

fn start(text: &str) -> Simulation {
    Simulation::new(&Plan::new(Scenario::parse(text).unwrap()).unwrap()).unwrap()
}

fn step(simulation: &mut Simulation, seconds: f64, figure: Figure) -> Vec<f64> {
    let rows = simulation.step(seconds, &Silent).unwrap();
    rows.iter().map(|row| row.get(figure).unwrap()).collect()
}

#[test]
fn after_a_change_of_rate_a_network_gets_what_it_would_have_from_the_start() {
    let floor = "topology: floor:1x1:2:1\nmac: {profile: hardware, block_ack_request: true}\nradio: {frame_error_rate: 0.2}";
    for (network, standard, key, from, to) in [
        ("topology: clique:1", "802.11a", "data_rate_mbps", 54, 6),
        (
            "topology: chain:2\nmac: {rts: true}",
            "802.11b",
            "data_rate_mbps",
            2,
            11,
        ),
        (
            "topology: cell:2\ntraffic: {kind: tcp}",
            "802.11ac",
            "mcs",
            1,
            8,
        ),
        (floor, "802.11ax", "mcs", 0, 3),
    ] {
        let at = |rate| {
            start(&format!(
                "{network}\nphy: {{standard: {standard}, {key}: {rate}}}"
            ))
        };
        let (mut changed, mut steady) = (at(from), at(to));
        step(&mut changed, 0.1003, Figure::Throughput);
        changed.set(&format!("phy.{key}"), &to.to_string()).unwrap();
        let [changed, steady] = [&mut changed, &mut steady].map(|simulation| {
            step(simulation, 0.5, Figure::Throughput);
            step(simulation, 5.0, Figure::Throughput)
                .iter()
                .sum::<f64>()
        });
        assert!(
            (changed / steady - 1.0).abs() < 0.03,
            "{network}: {changed} for {steady}"
        );
    }
}

#[test]
fn a_load_starts_changes_and_stops_and_setting_it_again_changes_nothing() {
    for (kind, noise) in [("cbr", 0.3), ("poisson", 15.0)] {
        let mut simulation = start(&format!(
            "topology: cell:2\ntraffic: {{kind: {kind}, rate_mbps: 0}}"
        ));
        for frames in [200.0, 20.0, 0.0, 100.0] {
            simulation
                .set("per_station.1.traffic.frames_per_s", &frames.to_string())
                .unwrap();
            let got = step(&mut simulation, 10.0, Figure::FramesPerSecond);
            assert!(
                (got[0] - frames).abs() <= noise && got[1] == 0.0,
                "{kind}: {got:?}"
            );
        }
        let mut twin = simulation.clone();
        twin.set("per_station.1.traffic.rate_mbps", "1.2").unwrap();
        assert_eq!(
            twin.step(1.0, &Silent).unwrap(),
            simulation.step(1.0, &Silent).unwrap()
        );
    }
}

#[test]
fn a_change_that_one_link_cannot_take_is_made_for_none() {
    let mixed = "topology: floor:1x1:2:1\nphy: {standard: 802.11ac}";
    for (text, key, value, cause) in [
        (mixed, "phy.mcs", "3", "chooses its own rate"),
        (
            "topology: path:2\nphy: {standard: 802.11ac}\nper_link: {1: {phy: {width_mhz: 40}}}",
            "phy.mcs",
            "9",
            "7, 8",
        ),
        (
            "topology: path:1\nphy: {standard: 802.11ac}",
            "phy.data_rate_mbps",
            "6",
            "phy.mcs",
        ),
        (
            "topology: path:1\nphy: {standard: 802.11ac}\nmac: {amsdu_bytes: 11000}",
            "phy.mcs",
            "0",
            "A-MSDU",
        ),
        (
            "topology: path:1\ntraffic: {kind: tcp}",
            "traffic.rate_mbps",
            "1",
            "cbr and poisson",
        ),
    ] {
        let mut simulation = start(text);
        let mut untouched = simulation.clone();
        let error = simulation.set(key, value).unwrap_err().to_string();
        assert!(error.contains(key) && error.contains(cause), "{error}");
        assert_eq!(
            simulation.step(0.1, &Silent).unwrap(),
            untouched.step(0.1, &Silent).unwrap()
        );
    }
}
