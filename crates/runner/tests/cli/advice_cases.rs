//! Inputs on which advice is easily useless, with advice that can be followed.

use serde_json::{Value, json};

use super::*;

const AX: &str = "--set phy.standard=802.11ax";

fn after(tuned: &Value, figure: &str) -> Vec<f64> {
    let links = tuned["after"]["links"].as_array().unwrap().iter();
    links.map(|link| link[figure].as_f64().unwrap()).collect()
}

#[test]
fn collisions_within_a_cell_are_not_laid_on_an_interferer() {
    let folder = Folder::with_cases();
    let cell = format!("one-cell.csv {AX} --set traffic.direction=up");
    let found = folder.json(&format!("diagnose {cell}"));
    let finding = &found["held_back"][0];
    let [cause] = &finding["causes"].as_array().unwrap()[..] else {
        panic!("{finding}");
    };
    assert_eq!(
        (&finding["link"], &cause["kind"]),
        (&json!("far>AP"), &json!("collisions"))
    );
    assert!(
        finding["remedies"][0]
            .as_str()
            .unwrap()
            .contains("`mac.cw_min: 63` with `mac.cw_max: 1023`")
    );

    let named = cause["senders"].as_array().unwrap().iter();
    let widen = |name: &Value| {
        format!(
            " --set per_station.{}.mac.cw_min=63",
            name.as_str().unwrap()
        )
    };
    let rows = folder.rows(&format!(
        "{cell} --models dcf{}",
        String::from_iter(named.map(widen))
    ));
    assert!(
        number(&rows[1], "throughput_mbps") > 1.1 * finding["throughput_mbps"].as_f64().unwrap()
    );
}

#[test]
fn measured_signals_do_not_follow_the_power_and_more_is_not_advised() {
    let folder = Folder::with_cases();
    let warnings = folder.warnings("run survey-power.yaml --sweep radio.tx_power_dbm=10,30");
    assert!(warnings.contains("radio.tx_power_dbm does not change the signals"));
    let found = folder.json("diagnose survey-power.yaml");
    assert_eq!(
        found["starved"][0]["advice"],
        "add an access point near the client"
    );
}

#[test]
fn a_signal_that_is_spread_too_thin_is_told_to_narrow_its_channel() {
    let folder = Folder::with_cases();
    let finding = &folder.json("diagnose wide-channel.yaml")["starved"][0];
    assert!(
        finding["reason"]
            .as_str()
            .unwrap()
            .contains("for each 20 MHz")
    );
    assert!(finding["advice"].as_str().unwrap().contains("narrower"));
    let width = &finding["causes"][0]["narrower_mhz"];
    let rows = folder.rows(&format!(
        "wide-channel.yaml --models dcf --set phy.width_mhz={width}"
    ));
    assert_near(&column(&rows, "throughput_mbps"), &[48.0], 1.0);
}

#[test]
fn calls_keep_their_windows_and_tune_shows_their_delays() {
    let folder = Folder::new();
    let shown =
        folder.prose("tune voice-and-bulk --power-of-two --set run.seconds=5 --json t.json");
    assert!(shown.contains("delay, ms"), "{shown}");
    let tuned = serde_json::from_str(&folder.read("t.json")).unwrap();
    assert_eq!(after(&tuned, "cw_min")[0], 3.0);
    assert!(
        after(&tuned, "delay_mean_ms")[..2]
            .iter()
            .all(|&ms| ms < 25.0)
    );
}

#[test]
fn a_window_for_video_leaves_the_stations_tcp_acks_alone() {
    let tuned = Folder::with_cases().json("tune tune-categories.yaml");
    assert_near(&after(&tuned, "normalized"), &[0.5; 2], 0.02);
}

#[test]
fn windows_for_relays_and_categories_can_be_written_and_give_their_figures() {
    let own = "--set per_link.far.mac.cw_min=31 --set per_link.own.mac.cw_min=31";
    for flags in ["", own] {
        let folder = Folder::with_cases();
        let tuned = folder.json(&format!(
            "tune tune-relay.yaml --power-of-two --out tuned.yaml {flags}"
        ));
        let shares = after(&tuned, "normalized");
        assert!(shares.iter().all(|&share| share > 0.15), "{shares:?}");
        assert_eq!(
            column(&folder.rows("tuned.yaml --models dcf"), "normalized"),
            shares
        );
    }
}

#[test]
fn tune_changes_nothing_where_no_link_wants_more() {
    let folder = Folder::with_cases();
    let light = "--set traffic.kind=poisson --set traffic.rate_mbps=5";
    let shown = folder.prose(&format!("tune three-aps.csv {AX} {light} --out tuned.yaml"));
    assert!(shown.contains("the windows stay as they are"));
    assert!(!folder.read("tuned.yaml").contains("cw_min"));
}

#[test]
fn a_large_capture_is_announced_before_it_starts() {
    let folder = Folder::new();
    let line =
        format!("run clique:2 {AX} --set phy.width_mhz=80 --set run.seconds=100 --pcap big.pcap");
    let mut command = folder.command(&line);
    let mut child = command
        .stderr(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let mut first = String::new();
    let mut stderr = std::io::BufReader::new(child.stderr.take().unwrap());
    std::io::BufRead::read_line(&mut stderr, &mut first).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        first.contains("about 6.8 GB") && first.contains("`run.seconds`"),
        "{first}"
    );
    assert_eq!(
        folder
            .warnings("run clique:2 --set run.seconds=0.1 --pcap small.pcap")
            .matches("recording")
            .count(),
        0
    );
}

#[test]
fn a_setting_from_elsewhere_is_not_taken_for_one_that_is_spelt_alike() {
    for (setting, advice) in [
        ("mac.rts_threshold=500", "not modelled"),
        ("phy.pifs_us=50", "follows from"),
        ("traffic.packets_per_s=50", "`traffic.frames_per_s`"),
        ("phy.standard=802.11bn", "not modelled"),
        ("phy.standard=Wi-Fi_8", "not modelled"),
        ("phy.puncturing=true", "not modelled"),
        ("run.duration=5", "`run.seconds`"),
    ] {
        let (_, error) = Folder::new().exits(2, &format!("run path:2 --set {setting}"));
        assert!(
            error.contains(advice) && !error.contains("did you mean"),
            "{error}"
        );
    }
}

#[test]
fn drawings_scans_and_inventories_are_named_and_no_format_is_suggested() {
    let folder = Folder::with_cases();
    folder.write("drawing.edges", folder.read("two-rooms.dxf"));
    let netsh = "Interface name : Wi-Fi\nThere is 1 network visible.\n\nSSID 1 : home\n  Network type : Infrastructure\n  BSSID 1 : 02:00:00:00:00:01\n    Signal : 80%\n    Channel : 6\n";
    folder.write("netsh.txt", netsh);
    folder.write("walls.csv", "x1,y1,x2,y2,loss_db\n0,0,16,0,25\n");
    for (file, words) in [
        ("netsh.txt", ["a scan", "without places"]),
        ("walls.csv", ["as walls do", "{walls: FILE}"]),
        ("two-rooms.dxf", ["a drawing", "`topology.walls`"]),
        ("two-rooms-long-text.dxf", ["a drawing", "`topology.walls`"]),
        ("drawing.edges", ["a drawing", "`topology.walls`"]),
        ("iw-scan.txt", ["a scan", "without places"]),
        ("airodump.csv", ["a scan", "without places"]),
        (
            "radios-without-places.csv",
            ["an inventory", "without places"],
        ),
    ] {
        let (_, error) = folder.exits(2, &format!("run {file}"));
        assert!(
            words.iter().all(|word| error.contains(word)) && !error.contains("--format"),
            "{error}"
        );
    }
}

#[test]
fn a_client_without_aggregation_is_told_of_its_short_turns() {
    let folder = Folder::with_cases();
    let cell = format!("one-cell.csv {AX} --set per_station.near.phy.standard=a");
    let finding = &folder.json(&format!("diagnose {cell}"))["starved"][0];
    assert_eq!(finding["causes"][0]["kind"], "short_turns");
    assert_eq!(finding["advice"], "set `mac.scheduler: airtime`");
    let rows = folder.rows(&format!("{cell} --models dcf --set mac.scheduler=airtime"));
    assert!(
        number(&rows[0], "throughput_mbps") > 2.0 * finding["throughput_mbps"].as_f64().unwrap()
    );
}
