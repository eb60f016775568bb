//! Ordinary networks against stock ns-3.44. `--nocapture` shows each case's error.

#![allow(clippy::print_stdout)]

use serde_json::Value;

use super::peers_wlan::{cases, figure, flows};
use super::*;

/// The error of the worst flow, as a share of what it gets alone.
fn error_of(case: &Value, flags: &str) -> f64 {
    let folder = Folder::with("case.yaml", case["scenario"].to_string());
    let rows = folder.rows(&format!("case.yaml {flags}"));
    assert_eq!(rows.len(), flows(case).len());
    let ours = column(&rows, "throughput_mbps");
    let of_flow = |flow: &Value| {
        let all = ours.iter().zip(flows(case));
        let alike = all.filter(|(_, other)| {
            *other == flow || (flow["alike"].is_u64() && other["alike"] == flow["alike"])
        });
        let alike = Vec::from_iter(alike.map(|(mbps, _)| mbps));
        let mean = alike.iter().copied().sum::<f64>() / alike.len() as f64;
        (mean - figure(&flow["mbps"])).abs() / figure(&flow["alone_mbps"])
    };
    flows(case).iter().map(of_flow).fold(0.0, f64::max)
}

#[test]
fn ordinary_networks_match_stock_ns3() {
    let all = cases("infra.json");
    assert_eq!(all.len(), 36);
    for case in all {
        let error = error_of(&case, "--set run.seconds=20 --set run.replications=4");
        let tolerance = figure(&case["tolerance"]);
        println!("stock ns-3 {}: {error:.4} of {tolerance}", case["name"]);
        assert!(error <= tolerance, "{}", case["name"]);
    }
}

#[test]
fn bonding_spatial_reuse_and_802_11be_match_stock_ns3_and_so_do_their_twins_without() {
    let all = cases("access.json");
    assert_eq!(all.len(), 15);
    let mut missed = Vec::new();
    for case in all {
        let tolerance = figure(&case["tolerance"]);
        let mut off = case["off"].clone();
        let twin_flows = off["flows"].as_array_mut().into_iter().flatten();
        for (flow, with_feature) in twin_flows.zip(flows(&case)) {
            flow["alone_mbps"] = with_feature["alone_mbps"].clone();
        }
        for (version, one) in [("on", &case), ("off", &off)] {
            if one["scenario"].is_object() {
                let error = error_of(one, "--set run.seconds=30 --set run.replications=2");
                let name = format!("{} {version}", case["name"].as_str().unwrap());
                println!("stock ns-3 {name}: {error:.4} of {tolerance}");
                missed.extend((error > tolerance).then_some(name));
            }
        }
    }
    // After a failed header, ns-3 counts down under a signal that is still on the air. No profile does.
    assert_eq!(missed, ["sr-middle off", "sr-middle-energy62 off"]);
}

#[test]
fn the_chain_of_dynamic_bonding_is_close_to_stock_ns3_where_the_cells_hear_each_other() {
    let is_bonding = |case: &Value| case["name"].as_str().unwrap().starts_with("bond-");
    for case in cases("access.json").into_iter().filter(is_bonding) {
        let folder = Folder::with("case.yaml", case["scenario"].to_string());
        let warnings = folder.warnings("run case.yaml --models product-form");
        let is_one_sided = warnings.contains("B waits for A, which does not wait for it");
        assert_eq!(is_one_sided, case["name"] == "bond-weak-secondary");
        let error = error_of(&case, "--models product-form");
        println!("the chain, {}: {error:.4}", case["name"]);
        assert!(is_one_sided || error <= 0.06, "{}", case["name"]);
    }
}
