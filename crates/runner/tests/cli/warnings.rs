//! What is ignored, assumed or doubtful is said, and nothing else is.

use super::*;

const PAPERS: &str =
    "--set mac.profile=ns2 --set radio.neighbours=sense --set radio.capture=true --models dcf";

#[test]
fn a_network_that_has_not_settled_is_warned_of() {
    let run = "--set run.warmup_seconds=0 --set run.seconds=10 --set run.replications=256";
    let said = Folder::new().warnings(&format!("run grid:5x5 {PAPERS} {run}"));
    assert!(
        said.contains("drift") && said.contains("run.warmup_seconds"),
        "{said}"
    );
}

#[test]
fn a_transfer_in_slow_start_drifts_and_a_warm_up_ends_that() {
    let line = "run path:1 --models dcf --set traffic.kind=tcp --set phy.standard=ac --set run.seconds=0.004";
    let folder = Folder::new();
    assert!(
        folder
            .warnings(&format!(
                "{line} --set run.warmup_seconds=0 --set run.replications=64"
            ))
            .contains("drift")
    );
    assert!(
        !folder
            .warnings(&format!("{line} --set run.replications=64"))
            .contains("drift")
    );
}

#[test]
fn steady_networks_of_hundreds_of_links_do_not_drift() {
    let line = "run path:1 --sweep topology=disk:300:4:1,disk:300:3:2,path:400 --models dcf,ideal --set run.seconds=3";
    let said = Folder::new().warnings(line);
    assert!(!said.contains("drift"), "{said}");
}

#[test]
fn a_setting_without_effect_is_named_wherever_it_was_given() {
    for (flags, words) in [
        (
            "path:2 --set per_link.2.traffic.rate_mbps=1",
            "traffic.rate_mbps has no effect unless traffic.kind is cbr or poisson, and is ignored for these links: 2",
        ),
        (
            "path:2 --set traffic.kind=cbr --set traffic.rate_mbps=1 --set per_link.1.traffic.window=5",
            "traffic.window has no effect",
        ),
        (
            "cell:2 --set per_station.AP.mac.aifsn=5",
            "these stations: AP",
        ),
        (
            "cell:2 --set radio.tx_power_dbm=3",
            "unless radio.model is sinr",
        ),
        ("path:2 --set mac.ampdu_bytes=4000", "before 802.11n"),
        (
            "path:2 --set traffic.direction=up",
            "traffic.direction has no effect",
        ),
        (
            "floor:1x1:1:1 --set radio.path_loss_exponent=3",
            "log-distance",
        ),
        (
            "cell:2 --set per_station.1.radio.channel=6",
            "follows its access point's channel",
        ),
    ] {
        let said = Folder::new().warnings(&format!("run {flags} --models boe"));
        assert!(said.contains(words), "{flags}: {said}");
    }
}

#[test]
fn ordinary_scenarios_and_their_reruns_give_no_warning() {
    let folder = Folder::new();
    for input in [
        "path:3",
        "cell:3 --set phy.standard=ax",
        "floor:1x1:2:1 --set phy.standard=a --set mac.profile=standard",
        "floor:1x1:2:1 --set phy.standard=ax --set mac.profile=hardware",
        "cell:2 --set phy.standard=a --set mac.profile=hardware",
        "path:3 --set mac.profile=hardware",
    ] {
        let flags = "--set run.seconds=5 --models dcf";
        assert_eq!(
            folder.warnings(&format!("run {input} {flags} --json o.json")),
            ""
        );
        assert_eq!(folder.warnings("run o.json"), "");
    }
}

#[test]
fn a_set_picks_one_value_of_a_key_that_a_flag_sweeps() {
    let folder = Folder::new();
    let rows = folder
        .rows("path:1 --models boe --set phy.data_rate_mbps=2 --sweep phy.data_rate_mbps=1,11");
    assert_eq!(
        rows,
        folder.rows("path:1 --models boe --set phy.data_rate_mbps=2")
    );
    folder.refuses(
        "run path:2 --set topology.hidden=[] --sweep topology=path:3,path:4",
        &["also sets `topology.hidden`"],
    );
}
