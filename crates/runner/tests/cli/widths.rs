//! Planning each cell's width, and diagnosing one that is too wide.

use serde_json::Value;

use super::sharing::BESIDE_NARROW;
use super::*;

/// Two cells side by side, and one far away whose client is at this distance.
fn three_cells(far_client_m: u32) -> Folder {
    let stations = format!(
        "station,x,y,ap\nA,0,0,\na,0,2,A\nB,8,0,\nb,8,2,B\nC,900,0,\nc,900,{far_client_m},C\n"
    );
    let folder = Folder::with("cells.csv", stations);
    let scenario = "topology: {stations: cells.csv}\nphy: {standard: ax, rate_control: snr}\n\
        run: {seconds: 0.5, warmup_seconds: 0.1, replications: 2}\n";
    folder.write("s.yaml", scenario);
    folder
}

fn widths(plan: &Value) -> Vec<u64> {
    let cells = plan["cells"].as_array().unwrap().iter();
    cells
        .map(|cell| cell["width_mhz"].as_u64().unwrap())
        .collect()
}

#[test]
fn neighbours_split_the_spectrum_and_a_lone_cell_takes_it_all() {
    let folder = three_cells(2);
    let plan = folder.json("channels s.yaml --count 4 --widths 20,40,80 --out plan.yaml");
    assert_eq!(widths(&plan), [40, 40, 80]);
    let rerun = column(&folder.rows("plan.yaml --models dcf"), "throughput_mbps");
    assert_eq!(rerun.iter().sum::<f64>(), plan["after"]["total_mbps"]);
}

#[test]
fn no_channel_is_left_unused_that_a_cell_could_widen_into() {
    let stations = "station,x,y,ap\nA,0,0,\na,0,3,A\nB,15,0,\nb,15,3,B\nC,30,0,\nc,30,3,C\n";
    let folder = three_cells(2);
    folder.write("cells.csv", stations);
    for bonding in ["static", "dynamic"] {
        let run = format!("channels s.yaml --count 4 --widths 20,40 --set mac.bonding={bonding}");
        let plan = folder.json(&run);
        let after = &plan["after"];
        let ratio =
            after["total_mbps"].as_f64().unwrap() / after["worst_tenth_mbps"].as_f64().unwrap();
        assert!(ratio > 3.8, "{bonding}: {ratio}");
    }
}

#[test]
fn a_cell_is_no_wider_than_its_clients_can_be_or_can_hear() {
    let plan = |folder: Folder, more: &str| {
        widths(&folder.json(&format!(
            "channels s.yaml --count 8 --widths 20,40,80 {more}"
        )))
    };
    assert_eq!(
        plan(three_cells(2), "--set per_station.c.phy.width_mhz=40")[2],
        40
    );
    // At 72 m it arrives at -80.7 dBm, which is too little for two channels.
    assert_eq!(plan(three_cells(72), "")[2], 20);
}

#[test]
fn widths_that_cannot_be_had_are_refused_or_warned_of() {
    let folder = three_cells(2);
    folder.refuses(
        "channels s.yaml --count 4 --widths 30",
        &["30 MHz is no channel's width"],
    );
    folder.refuses(
        "channels s.yaml --use 40,44 --widths 40",
        &["cell `A`", "20 MHz each"],
    );
    folder.refuses(
        "channels path:3 --count 2 --widths 20",
        &["only on real channels"],
    );
    let warnings = folder.warnings("channels s.yaml --use 36,40,48 --widths 20,80");
    assert!(warnings.contains("no cell can use 80 MHz"), "{warnings}");
}

fn too_wide(found: &Value) -> Vec<&Value> {
    let findings = ["starved", "held_back"]
        .into_iter()
        .flat_map(|key| found[key].as_array().unwrap());
    let causes = findings.flat_map(|finding| finding["causes"].as_array().unwrap());
    causes.filter(|cause| cause["kind"] == "too_wide").collect()
}

#[test]
fn a_wide_channel_is_blamed_only_where_a_narrower_one_gives_more_and_gives_what_is_said() {
    let folder = Folder::new();
    let run = format!("{BESIDE_NARROW} --set run.seconds=1 --set mac.bonding=static");
    let found = folder.json(&format!("diagnose {run}"));
    let [cause] = too_wide(&found)[..] else {
        panic!("{found}");
    };
    assert_eq!(
        (&cause["station"], &cause["narrower_mhz"]),
        (&"Wide".into(), &40.into())
    );
    let narrowed = folder.rows(&format!("{run} --set per_station.Wide.phy.width_mhz=40"));
    assert_eq!(cause["mbps_after"], number(&narrowed[0], "throughput_mbps"));
    for harmless in ["mac.bonding=dynamic", "per_station.Narrow.radio.channel=36"] {
        let found = folder.json(&format!("diagnose {run} --set {harmless}"));
        assert_eq!(too_wide(&found).len(), 0, "{harmless}");
    }
}
