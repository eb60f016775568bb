//! Ordinary networks against stock ns-3.44. `--nocapture` shows each case's error.

#![allow(clippy::print_stdout)]

use serde_json::Value;

use super::peers_wlan::{cases, figure, flows};
use super::*;

/// The error of the worst flow, as a share of what it gets alone.
fn error_of(case: &Value) -> f64 {
    let folder = Folder::with("case.yaml", case["scenario"].to_string());
    let rows = folder.rows("case.yaml --set run.seconds=20 --set run.replications=4");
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
    assert_eq!(all.len(), 34);
    for case in all {
        let (error, tolerance) = (error_of(&case), figure(&case["tolerance"]));
        println!("stock ns-3 {}: {error:.4} of {tolerance}", case["name"]);
        assert!(error <= tolerance, "{}", case["name"]);
    }
}
