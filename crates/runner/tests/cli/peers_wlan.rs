//! Shared stations, EDCA, aggregation and the radio in dBm against ns-3. `--nocapture` shows each
//! case's error.

#![allow(clippy::print_stdout)]

use serde_json::{Value, json};

use super::*;

pub fn cases(name: &str) -> Vec<Value> {
    serde_json::from_str(&std::fs::read_to_string(in_crate("reference").join(name)).unwrap())
        .unwrap()
}

pub fn figure(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn flows(case: &Value) -> &[Value] {
    case["flows"].as_array().unwrap()
}

/// The rows of a scenario. JSON is YAML, and a null leaves a key at its default.
fn run(scenario: &Value) -> Vec<Record> {
    Folder::with("case.yaml", scenario.to_string()).rows("case.yaml --models dcf")
}

fn wlan_scenario(case: &Value) -> Value {
    const REPLICATIONS: f64 = 8.0;
    let link = |flow: &Value| {
        let route = flow["route"]
            .as_array()
            .map_or(&[][..], |route| &route[1..route.len() - 1]);
        json!({
            "from": flow["from"], "to": flow["to"], "via": route,
            "phy": {"data_rate_mbps": flow["rate_mbps"], "mcs": flow["mcs"], "streams": flow["streams"]},
            "mac": {"txop_limit_us": flow["ac"].as_str().map(|category| &case["txop_limit_us"][category])},
            "traffic": {
                "kind": flow["traffic"], "rate_mbps": flow["offered_mbps"],
                "payload_bytes": flow["msdu_bytes"], "access_category": flow["ac"],
            },
        })
    };
    let limit = |key: &str| case[key].as_u64().unwrap_or(u64::MAX);
    // The tolerances are for runs of this many times the length of one of ns-3's.
    let lengths = if case["family"] == "single" {
        16.0
    } else {
        56.0
    };
    json!({
        "topology": {"stations": case["stations"], "hears": case["hears"], "links": Value::from_iter(flows(case).iter().map(link))},
        "phy": {
            "standard": case["standard"], "basic_rates_mbps": case["basic_rates_mbps"],
            "width_mhz": case["width_mhz"], "guard_ns": case["guard_ns"],
        },
        "mac": {
            "profile": "ns3", "access": case["access"], "rts": case["rts"],
            "short_retry_limit": limit("short_retry_limit"), "long_retry_limit": limit("long_retry_limit"),
            "ampdu_bytes": case["max_ampdu_bytes"], "ampdu_frames": case["block_ack_window"],
        },
        "radio": {"frame_error_rate": case["frame_error_rate"]},
        "traffic": {"queue_frames": case["queue_frames"]},
        "run": {"seconds": figure(&case["seconds_per_seed"]) * lengths / REPLICATIONS, "warmup_seconds": case["warmup_s"]},
    })
}

fn check_wlan_case(case: &Value) {
    let rows = run(&wlan_scenario(case));
    let tolerance = match case["family"].as_str().unwrap() {
        "single" => 0.003,
        "shared" | "unsaturated" | "relay" | "errors" => 0.007,
        _ => 0.01,
    };
    let mut worst: f64 = 0.0;
    for flow in flows(case) {
        let theirs = &flow["result"];
        // Flows that are alike by symmetry share one mean.
        let alike = rows
            .iter()
            .zip(flows(case))
            .filter(|(_, other)| other["result"] == *theirs);
        let ours = |name: &str| {
            let cells: Vec<f64> = alike
                .clone()
                .filter_map(|(row, _)| row[name].parse().ok())
                .collect();
            cells.iter().sum::<f64>() / cells.len() as f64
        };
        let place = format!("{}, {} to {}", case["name"], flow["from"], flow["to"]);
        worst = worst.max(
            (ours("throughput_mbps") - figure(&theirs["mbps"])).abs()
                / figure(&theirs["alone_mbps"]),
        );
        if let Some(failures) = theirs["fail_probability"].as_f64() {
            let slack = 0.02 + theirs["fail_ci95"].as_f64().unwrap_or_default();
            assert!(
                (ours("fail_probability") - failures).abs() < slack,
                "{place}: failures {}",
                ours("fail_probability")
            );
        }
        for (name, key, tolerance) in [
            ("frames_per_ppdu", "mpdus_per_ppdu", 0.01),
            ("delay_mean_ms", "delay_ms", 0.05),
        ] {
            let error = theirs[key]
                .as_f64()
                .map_or(0.0, |theirs| ours(name) / theirs - 1.0);
            assert!(error.abs() < tolerance, "{place}: {name} is off by {error}");
        }
    }
    let total_error =
        column(&rows, "throughput_mbps").iter().sum::<f64>() / figure(&case["total_mbps"]) - 1.0;
    println!(
        "ns-3 {} {}: {worst:.4}, total {:+.2}%",
        case["access"],
        case["name"],
        100.0 * total_error
    );
    assert!(worst < tolerance && total_error.abs() < 0.015);
}

fn check_wlan_cases(access: &str, count: usize) {
    let mut all = cases("wlan.json");
    all.retain(|case| case["access"] == access);
    assert_eq!(all.len(), count);
    all.iter().for_each(check_wlan_case);
}

#[test]
fn shared_stations_and_relays_match_ns3() {
    check_wlan_cases("dcf", 11);
}

#[test]
fn edca_and_aggregation_match_ns3() {
    check_wlan_cases("edca", 27);
}

fn radio_scenario(case: &Value) -> Value {
    let radio = &case["radio"];
    let link = |flow: &Value| json!({"from": flow["from"], "to": flow["to"], "data_rate_mbps": flow["rate_mbps"], "payload_bytes": flow["msdu_bytes"]});
    json!({
        "topology": {"stations": case["stations"], "links": Value::from_iter(flows(case).iter().map(link))},
        "phy": {"standard": case["standard"], "basic_rates_mbps": case["basic_rates_mbps"]},
        // ns-3.37 never drops a frame for failed RTSs.
        "mac": {"profile": "ns3", "rts": case["rts"], "short_retry_limit": (case["rts"] == true).then_some(u64::MAX)},
        "radio": {
            "path_loss": "log-distance", "path_loss_exponent": radio["path_loss_exponent"],
            "reference_loss_db": radio["reference_loss_db"], "tx_power_dbm": radio["tx_power_dbm"],
        },
        "run": {"seconds": 12.5, "warmup_seconds": case["warmup_seconds"]},
    })
}

#[test]
fn the_radio_in_dbm_matches_ns3() {
    let mut errors = Vec::new();
    for case in cases("radio.json") {
        let rows = run(&radio_scenario(&case));
        let first = errors.len();
        for (row, flow) in rows.iter().zip(flows(&case)) {
            errors.push(
                (number(row, "throughput_mbps") - figure(&flow["mbps"])).abs()
                    / figure(&flow["alone_mbps"]),
            );
            let failures =
                (number(row, "fail_probability") - figure(&flow["fail_probability"])).abs();
            assert!(
                failures < 0.06 || figure(&flow["attempts"]) < 2000.0,
                "{}: {row:?}",
                case["name"]
            );
        }
        let theirs: f64 = flows(&case).iter().map(|flow| figure(&flow["mbps"])).sum();
        let total_error = column(&rows, "throughput_mbps").iter().sum::<f64>() / theirs - 1.0;
        let worst = errors[first..].iter().copied().fold(0.0, f64::max);
        println!(
            "ns-3 radio {}: {worst:.4}, total {:+.2}%",
            case["name"],
            100.0 * total_error
        );
        assert!(worst < 0.02 && total_error.abs() < 0.015);
    }
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    println!("ns-3 radio, mean of {} flows: {mean:.4}", errors.len());
    assert!(mean < 0.003);
}

#[test]
fn minstrel_leaves_fewer_flows_of_the_offices_dead_than_choosing_by_snr() {
    let mut offices = cases("radio.json");
    offices.retain(|case| case["name"].as_str().unwrap().starts_with("office"));
    let dead = |control: &str| {
        let under_1_mbps = |case: &Value| {
            let mut scenario = radio_scenario(case);
            scenario["phy"]["rate_control"] = control.into();
            scenario["run"]["seconds"] = 3.into();
            column(&run(&scenario), "throughput_mbps")
                .iter()
                .filter(|&&mbps| mbps < 1.0)
                .count()
        };
        offices.iter().map(under_1_mbps).sum::<usize>()
    };
    let (by_minstrel, by_snr) = (dead("minstrel"), dead("snr"));
    println!("flows under 1 Mbit/s: {by_minstrel} with minstrel, {by_snr} with snr");
    assert!(by_minstrel < by_snr);
}
