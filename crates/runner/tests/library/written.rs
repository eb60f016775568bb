//! Any scenario, written and read back, gives the same rows and fingerprint.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

use super::*;

/// Names that YAML would take for something else.
const NAMES: [&str; 16] = [
    "1.10",
    "0x10",
    "1e3",
    "007",
    "null",
    "~",
    "no",
    "True",
    "-1",
    "a: b",
    "#x",
    "[y",
    "é \"q\"",
    "a\u{a0}-\u{2028}b",
    "mac",
    "x.phy",
];

/// Each key with some values, of which some clash with others.
const SETTINGS: [(&str, &[&str]); 14] = [
    ("phy.standard", &["a", "g", "n", "null"]),
    (
        "phy",
        &[
            "{standard: ac, width_mhz: 40}",
            "{standard: a}",
            "{data_rate_mbps: null}",
        ],
    ),
    ("phy.data_rate_mbps", &["5.50", "null"]),
    ("phy.mcs", &["3", "null"]),
    ("mac.cw_min", &["7", "255", "null"]),
    ("mac", &["{cw_min: null, rts: yes}", "{}"]),
    ("mac.protection", &["none", "null"]),
    ("mac.scheduler", &["airtime", "null"]),
    ("radio.channel", &["6", "null"]),
    ("radio.frame_error_rate", &["0.1", "1e-7", "null"]),
    (
        "traffic",
        &[
            "{kind: poisson, rate_mbps: 0.3}",
            "{kind: tcp}",
            "{kind: null}",
        ],
    ),
    ("traffic.access_category", &["voice", "null"]),
    ("traffic.payload_bytes", &["100", "null"]),
    ("ideal.c", &["0.25", "null"]),
];

/// Networks of the links `a` and `b`, and the files that they name.
fn topologies(a: &str, b: &str, folder: &std::path::Path) -> Vec<String> {
    let graph = folder.join("graph.txt");
    let quoted = |name: &str| format!("\"{}\"", name.replace('"', "\"\""));
    std::fs::write(
        &graph,
        format!("source,target\n{},{}\n", quoted(a), quoted(b)),
    )
    .unwrap();
    let links = json!([{"name": a, "from": a, "to": b}, {"name": b, "from": b, "to": "c", "mac": {"rts": null}}]);
    let places = json!([{"name": a, "x": 0.1, "y": 0, "z": 1}, {"name": b, "x": 9, "y": 0, "tx_power_dbm": 3}, ["c", 9, 7]]);
    let all = [
        json!({"edges": [[a, b]]}),
        json!({"links": [b, a], "hidden": [[a, b]]}),
        json!({"file": graph}),
        json!({"positions": [[a, 0, 0, 1.5, 0], {"link": b, "tx_x": 300, "tx_y": 0, "rx_x": 1e-7, "rx_y": 0, "rts": true}]}),
        json!({"stations": [a, b, "c"], "links": links, "hears": [[a, b], [b, "c"]]}),
        json!({"stations": places, "links": links, "walls": [[4, -9, 4, 9, 3.5], [8, 3, 10, 3]], "signals": [[a, b, -70.5]]}),
    ];
    all.iter()
        .map(|topology| topology.to_string().replace('\u{2028}', "\\u2028"))
        .collect()
}

#[derive(Debug, Clone, Copy)]
enum Place {
    Shared,
    Link,
    Station,
    Swept,
    SweptForLink,
}

type Edit = (Place, (&'static str, &'static [&'static str]), usize);

fn scenario(
    names: &[&str],
    topology: usize,
    edits: &[Edit],
    folder: &std::path::Path,
) -> Result<Scenario, dcfsim::Error> {
    let mut scenario = Scenario::parse("run: {seconds: 0.02, warmup_seconds: 0, replications: 1}")?;
    scenario.set("name", names[0])?;
    let topologies = topologies(names[0], names[1], folder);
    match topologies.get(topology) {
        Some(topology) => scenario.set("topology", topology)?,
        None if topology == topologies.len() => {
            scenario.sweep_over("topology", &topologies[1..4])?
        }
        None => scenario.sweep_over(
            "topology.file",
            &[folder.join("graph.txt").to_str().unwrap()],
        )?,
    }
    for &(place, (key, values), pick) in edits {
        let value = values[pick % values.len()];
        match place {
            Place::Shared => scenario.set(key, value)?,
            Place::Link => scenario.set(&format!("per_link.{}.{key}", names[1]), value)?,
            Place::Station => scenario.set(&format!("per_station.{}.{key}", names[0]), value)?,
            Place::Swept => scenario.sweep_over(key, &values[pick % values.len()..])?,
            Place::SweptForLink => {
                scenario.sweep_over(&format!("per_link.{}.{key}", names[1]), values)?
            }
        }
    }
    Ok(scenario)
}

fn results(plan: &Plan) -> impl PartialEq + std::fmt::Debug + use<> {
    let rows = Vec::from_iter(
        outcomes(plan)
            .into_iter()
            .map(|outcome| (outcome.values, outcome.rows)),
    );
    (plan.fingerprint(), plan.swept_keys(), rows)
}

#[test]
fn a_scenario_survives_being_written() {
    let config = Config {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let place = select(
        &[
            Place::Shared,
            Place::Shared,
            Place::Link,
            Place::Station,
            Place::Swept,
            Place::SweptForLink,
        ][..],
    );
    let edits = prop::collection::vec((place, select(&SETTINGS[..]), 0..4usize), 0..4);
    let folder = tempfile::tempdir().unwrap();
    let valid = std::cell::Cell::new(0);
    let check = |(names, topology, edits): (Vec<&str>, usize, Vec<Edit>)| {
        let Ok(plan) = scenario(&names, topology, &edits, folder.path()).and_then(Plan::new) else {
            return Ok(());
        };
        valid.set(valid.get() + 1);
        let yaml = plan.scenario().to_yaml().unwrap();
        let json = dcfsim::output::json(&plan, &[]).unwrap();
        let expected = results(&plan);
        std::fs::remove_file(folder.path().join("graph.txt")).unwrap();
        for (name, text) in [("s.yaml", &yaml), ("result.json", &json)] {
            let again =
                Plan::new(Scenario::from_bytes(text.as_bytes(), name, None).unwrap()).unwrap();
            prop_assert_eq!(&results(&again), &expected, "{}", text);
        }
        // With its defaults spelt out, it has another fingerprint but the same rows.
        let resolved = serde_json::from_str::<serde_json::Value>(&json).unwrap()["scenario"].take();
        let spelt_out = json!({"scenario": resolved}).to_string();
        let spelt_out =
            Plan::new(Scenario::from_bytes(spelt_out.as_bytes(), "r.json", None).unwrap()).unwrap();
        let rows = |plan| Vec::from_iter(outcomes(plan).into_iter().map(|outcome| outcome.rows));
        prop_assert_eq!(rows(&spelt_out), rows(&plan), "{}", json);
        Ok(())
    };
    let inputs = (subsequence(&NAMES[..], 2).prop_shuffle(), 0..8usize, edits);
    TestRunner::new(config).run(&inputs, check).unwrap();
    assert!(
        valid.get() > 250,
        "only {} scenarios were valid",
        valid.get()
    );
}
