//! Dynamic bonding, spatial reuse and 802.11be, as a scenario asks for them.

use std::collections::BTreeSet;

use super::*;

const BRIEF: &str = "--set run.seconds=0.5 --set run.warmup_seconds=0.1 --set run.replications=2";
/// An 80 MHz cell, and a busy one of 20 MHz on its secondary 40.
pub const BESIDE_NARROW: &str = "bonding --set per_link.narrow.traffic.rate_mbps=200";
/// Three cells in a row that ignore each other.
const REUSING: &str = "spatial-reuse --set mac.obss_pd_dbm=-66";

#[test]
fn a_lone_cell_gets_the_same_with_either_as_without() {
    let folder = Folder::new();
    for settings in [
        "phy.standard=802.11ax --set traffic.direction=both",
        "phy.standard=802.11be --set mac.profile=hardware --set traffic.kind=tcp",
        "phy.standard=802.11ax --set mac.rts=true --set traffic.access_category=VI",
    ] {
        let run = format!("floor:1x1:3:1 {BRIEF} --set phy.width_mhz=80 --set {settings}");
        let mbps = |more: &str| column(&folder.rows(&format!("{run} {more}")), "throughput_mbps");
        let without = mbps("");
        assert_eq!(without.len() % 6, 0);
        assert_eq!(mbps("--set mac.bonding=dynamic"), without, "{settings}");
        assert_eq!(mbps("--set mac.obss_pd_dbm=-62"), without, "{settings}");
    }
}

#[test]
fn what_cannot_work_is_refused_or_warned_of_with_its_cause() {
    let folder = Folder::new();
    for (setting, words) in [
        ("mac.obss_pd_dbm=-61", "use -82 to -62"),
        ("mac.bss_color=64", "from 0 to 63"),
        ("phy.standard=be --set phy.width_mhz=320", "only at 6 GHz"),
    ] {
        folder.refuses(&format!("run floor:1x1:1:1 --set {setting}"), &[words]);
    }
    for (run, words) in [
        ("floor:1x1:1:1 --set phy.standard=ac --set mac.bss_color=3".into(), "mac.bss_color has no effect before 802.11ax"),
        ("path:2 --set phy.standard=ax --set phy.width_mhz=80 --set mac.bonding=dynamic".into(), "mac.bonding has no effect without real channels"),
        (format!("{REUSING} --set mac.bonding=dynamic"), "mac.bonding has no effect at 20 MHz"),
        (format!("{REUSING} --set mac.bss_color=4"), "the cells have the same mac.bss_color"),
        (format!("{REUSING} --set per_station.West.mac.bss_color=4"), "one of the cells has no mac.bss_color"),
        (format!("{REUSING} --set per_station.West.phy.standard=ac"), "a standard without colours"),
        (format!("{REUSING} --set per_station.west-client.mac.obss_pd_dbm=-70"), "the mac.obss_pd_dbm of these is ignored: west-client"),
        (format!("{REUSING} --models product-form"), "gives an upper figure"),
        (format!("{BESIDE_NARROW} --models boe"), "boe declines: it knows nothing of dynamic bonding"),
        ("bonding --models product-form".into(), "`Narrow` has a light load"),
        ("floor:6x6:1:1 --set phy.standard=ax --set phy.width_mhz=40 --set mac.bonding=dynamic --models dcf,product-form".into(), "more than 2000 states"),
    ] {
        let warnings = folder.warnings(&format!("run {run} {BRIEF}"));
        assert!(warnings.contains(words), "{run}: {warnings}");
    }
}

#[test]
fn only_scenarios_that_ask_for_either_get_their_columns_and_a_result_reruns_the_same() {
    let folder = Folder::new();
    let header = |run: &str| {
        let csv = folder.ok(&format!("run {run} {BRIEF} --csv - --json a.json"));
        assert_eq!(folder.ok("run a.json --csv -"), csv);
        csv.lines().next().unwrap().to_owned()
    };
    assert!(header("floor:1x1:1:1 --set phy.standard=ax").ends_with(",snr_db"));
    for run in [BESIDE_NARROW, REUSING] {
        assert!(header(run).ends_with(",snr_db,mean_width_mhz,low_power_share"));
    }
}

#[test]
fn the_chain_splits_a_senders_turns_among_its_links_as_the_dcf_does() {
    let run = "floor:1x2:3:1 --set phy.standard=ax --set phy.width_mhz=80 --set phy.mcs=5 \
        --set mac.bonding=dynamic --set per_station.AP2.radio.channel=44 \
        --set per_station.AP2.phy.width_mhz=40 --set radio.tx_power_dbm=30 --set run.seconds=2";
    let [dcf, chain] =
        ["dcf", "product-form"].map(|model| Folder::new().rows(&format!("{run} --models {model}")));
    for (figure, tolerance) in [
        ("normalized", 0.01),
        ("airtime", 0.01),
        ("mean_width_mhz", 2.0),
    ] {
        assert_near(&column(&chain, figure), &column(&dcf, figure), tolerance);
    }
    assert!(number(&chain[0], "mean_width_mhz") < 45.0);
}

/// The different values of these columns among the trace's frames of this kind from this station.
fn sent(folder: &Folder, station: &str, frame: &str, columns: &[&str]) -> Vec<String> {
    let trace = records(&folder.read("a.csv"));
    let own = trace
        .iter()
        .filter(|row| row["station"] == station && row["frame"] == frame);
    let cells = |row: &Record| Vec::from_iter(columns.iter().map(|&name| &*row[name])).join(" ");
    Vec::from_iter(BTreeSet::from_iter(own.map(cells)))
}

#[test]
fn traces_and_captures_give_each_ppdus_width_power_and_colour() {
    const RECORD: &str = "--set run.seconds=0.1 --set run.warmup_seconds=0 --set mac.ampdu_frames=4 \
        --set traffic.payload_bytes=200 --trace a.csv --pcap a.pcap";
    let folder = Folder::new();
    let in_capture = |address: &str, fields: [&str; 2]| {
        let frames = wireshark::dissect(&folder, &[&fields[..], &["wlan.ta"]].concat());
        let own = frames
            .iter()
            .filter(|frame| frame["wlan.ta"].ends_with(address));
        let cells = |frame: &Record| fields.map(|name| &*frame[name]).join(" ");
        Vec::from_iter(BTreeSet::from_iter(own.map(cells)))
    };
    folder.ok(&format!(
        "run {BESIDE_NARROW} --set mac.bonding=dynamic {RECORD}"
    ));
    assert_eq!(sent(&folder, "Wide", "DATA", &["width_mhz"]), ["40", "80"]);
    if wireshark::is_installed() {
        let fields = [
            "radiotap.he.data_5.data_bw_ru_allocation",
            "radiotap.txpower",
        ];
        assert_eq!(in_capture(":01", fields), ["0x0001 16", "0x0002 16"]);
    }
    folder.ok(&format!("run {REUSING} {RECORD}"));
    let vector = ["tx_power_dbm", "bss_color"];
    assert_eq!(sent(&folder, "Middle", "DATA", &vector), ["16 2", "5 2"]);
    assert_eq!(
        sent(&folder, "middle-client", "BlockAck", &vector),
        ["16 0"]
    );
    if wireshark::is_installed() {
        let fields = ["radiotap.txpower", "radiotap.he.data_3.bss_color"];
        assert_eq!(in_capture(":03", fields), ["16 0x0002", "5 0x0002"]);
    }
}

#[test]
fn a_capture_of_802_11be_has_its_fields_and_good_frames() {
    let folder = Folder::new();
    folder.ok(
        "run floor:1x1:1:1 --set phy.standard=be --set phy.band_ghz=6 --set phy.width_mhz=320 \
        --set phy.mcs=12 --set phy.streams=2 --set phy.guard_ns=1600 --set mac.bss_color=9 \
        --set mac.ampdu_frames=1024 --set radio.tx_power_dbm=40 \
        --set run.seconds=0.005 --set run.warmup_seconds=0 --pcap a.pcap",
    );
    // As radiotap.org lays them out: the type and length, and then the words.
    let u_sig = [33 | 12 << 16, 0x004a_000b, 0, 0];
    let eht = [
        34 | 44 << 16,
        0x04,
        0x80,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0x01c8_0096,
    ];
    let fields = Vec::from_iter(u_sig.into_iter().chain(eht).flat_map(u32::to_le_bytes));
    let capture = std::fs::read(folder.path("a.pcap")).unwrap();
    assert!(
        capture[..200]
            .windows(fields.len())
            .any(|bytes| bytes == fields)
    );
    if wireshark::is_installed() {
        let frames = wireshark::dissect(&folder, &["wlan.fcs.status", "_ws.malformed"]);
        let is_good =
            |frame: &Record| frame["wlan.fcs.status"] == "1" && frame["_ws.malformed"].is_empty();
        assert!(frames.len() > 1024 && frames.iter().all(is_good));
    }
}

#[test]
fn a_komondor_table_runs_as_the_same_scenario_in_our_terms() {
    let table = |headings: &str, a: &str, b: &str| {
        let rows = format!("A;0;A;0;0;{a}\na;1;A;0;2;\nB;0;B;9;0;{b}\nb;1;B;9;2;\n");
        let file = format!("node_code;node_type;wlan_code;x(m);y(m);{headings}\n{rows}");
        Folder::with("nodes.csv", file).ok(&format!("run nodes.csv {BRIEF} --csv -"))
    };
    let theirs = table(
        "central_freq (GHz);channel_bonding_model;primary_channel;min_channel_allowed;max_channel_allowed",
        "5;4;1;0;3",
        "5;2;2;2;3",
    );
    let ours = table(
        "standard;channel;width_mhz;bonding",
        "ax;40;80;dynamic",
        "ax;44;40;",
    );
    assert_eq!(theirs, ours);
    assert!(number(&records(&theirs)[0], "throughput_mbps") > 200.0);
}

#[test]
fn an_802_11ax_client_takes_half_of_its_access_points_320_mhz() {
    let rows = Folder::new().rows(
        "floor:1x1:2:1 --set phy.standard=be --set phy.band_ghz=6 --set phy.width_mhz=320 \
         --set phy.mcs=0 --set per_station.AP1-1.phy.standard=ax --models boe",
    );
    assert_near(&column(&rows, "phy_rate_mbps"), &[72.1, 144.1], 0.1);
}

#[test]
fn a_link_that_spatial_reuse_starves_is_told_so_and_what_it_gets_without() {
    let stations = "station,x,y,ap\nA,0,0,\na,-25,0,A\nB,30,0,\nb,33,0,B\n";
    let folder = Folder::with("cells.csv", stations);
    let run =
        format!("cells.csv --set phy.standard=ax --set phy.mcs=4 {BRIEF} --set run.replications=4");
    let found = folder.json(&format!("diagnose {run} --set mac.obss_pd_dbm=-62"));
    let cause = &found["starved"][0]["causes"][0];
    assert_eq!(cause["kind"], "spatial_reuse");
    let lowest = folder.rows(&format!("{run} --set mac.obss_pd_dbm=-82"));
    assert_eq!(cause["mbps_after"], number(&lowest[0], "throughput_mbps"));
}
