//! `--pcap` and `--trace`, against the results and against Wireshark.

use super::*;

const SHORT: &str = "--set run.seconds=1 --set run.warmup_seconds=0 --set run.replications=1";

#[test]
fn the_trace_is_in_order_and_adds_up_to_the_results() {
    let folder = Folder::with("net.txt", "a b\nc\n");
    let rows = folder.rows(&format!("net.txt {SHORT} --models dcf --trace t.csv"));
    let trace = records(&folder.read("t.csv"));
    assert!(column(&trace, "time_ns").is_sorted());
    for row in rows {
        let count = |event: &str| {
            trace
                .iter()
                .filter(|line| line["link"] == row["link"] && line["event"] == event)
                .count() as f64
        };
        assert_eq!(count("deliver"), number(&row, "frames_per_s"));
        assert_eq!(
            count("failure") / (count("failure") + count("success")),
            number(&row, "fail_probability")
        );
    }
}

const CHECKS: [&str; 5] = [
    "wlan.fcs.status",
    "ip.checksum.status",
    "tcp.checksum.status",
    "udp.checksum.status",
    "_ws.malformed",
];

/// Wireshark's `fields` of each frame, beside the frame's line in the trace. Every checksum must be
/// good, and nothing malformed.
fn beside_trace(folder: &Folder, fields: &[&str]) -> Vec<(Record, Record)> {
    let mut sent = records(&folder.read("t.csv"));
    sent.retain(|line| line["event"] == "transmit");
    let frames = wireshark::dissect(folder, &[&CHECKS, fields].concat());
    assert!(frames.len() == sent.len() && frames.len() > 200);
    for (frame, ours) in frames.iter().zip(&sent) {
        // 1 is "good", and a data frame has three checksums.
        let verdicts: String = CHECKS.iter().map(|&check| frame[check].as_str()).collect();
        assert_eq!(
            verdicts,
            if ours["frame"] == "DATA" { "111" } else { "1" },
            "{frame:?}"
        );
    }
    frames.into_iter().zip(sent).collect()
}

#[test]
fn wireshark_finds_every_checksum_good_and_computes_our_airtime() {
    if !wireshark::is_installed() {
        return;
    }
    for (flags, extension_us) in [
        ("", 0.0),
        (
            "--set phy.preamble=short --set phy.data_rate_mbps=5.5 --set traffic.payload_bytes=333",
            0.0,
        ),
        (
            "--set phy.standard=a --set mac.rts=false --set traffic.kind=saturated --set traffic.payload_bytes=101",
            0.0,
        ),
        // Wireshark leaves out 802.11g's signal extension.
        ("--set phy.standard=g", 6.0),
    ] {
        let folder = Folder::new();
        folder.ok(&format!(
            "run hidden-pair {SHORT} {flags} --pcap a.pcap --trace t.csv"
        ));
        let fields = [
            "frame.time_epoch",
            "wlan_radio.duration",
            "wlan.duration",
            "wlan.fc.retry",
            "wlan.fc.type_subtype",
        ];
        for (frame, ours) in &beside_trace(&folder, &fields) {
            let kind = ["0x001b", "0x001c", "0x001d", "0x0020"]
                .iter()
                .position(|code| *code == frame["wlan.fc.type_subtype"]);
            assert_eq!(["RTS", "CTS", "ACK", "DATA"][kind.unwrap()], ours["frame"]);
            assert_eq!(
                (number(frame, "frame.time_epoch") * 1e9).round(),
                number(ours, "time_ns")
            );
            assert_eq!(
                1000.0 * (number(frame, "wlan_radio.duration") + extension_us),
                number(ours, "airtime_ns")
            );
            assert_eq!(frame["wlan.duration"], ours["duration_us"]);
            assert_eq!(
                ["1", "True"].contains(&frame["wlan.fc.retry"].as_str()),
                ours["retry"] == "1"
            );
        }
    }
}

const BRIEF: &str =
    "--set run.warmup_seconds=0 --set run.replications=1 --models dcf --pcap a.pcap --trace t.csv";

#[test]
fn wireshark_reads_the_mcs_and_rate_of_each_later_phy() {
    if !wireshark::is_installed() {
        return;
    }
    for (phy, mcs_field, mcs) in [
        (
            "standard:n,mcs:5,streams:2,width_mhz:40,guard_ns:400",
            "wlan_radio.11n.mcs_index",
            "13",
        ),
        (
            "standard:ac,mcs:8,streams:3,width_mhz:160",
            "wlan_radio.11ac.mcs",
            "8",
        ),
        (
            "standard:ax,mcs:10,streams:2,width_mhz:40,guard_ns:1600",
            "radiotap.he.data_3.data_mcs",
            "0x000a",
        ),
    ] {
        let folder = Folder::with(
            "s.yaml",
            format!("topology: cell:2\nphy: {{{}}}", phy.replace(':', ": ")),
        );
        folder.ok(&format!("run s.yaml --set run.seconds=0.03 {BRIEF}"));
        for (frame, ours) in &beside_trace(&folder, &[mcs_field, "wlan_radio.data_rate"]) {
            assert_eq!(
                frame[mcs_field],
                if ours["frame"] == "DATA" { mcs } else { "" }
            );
            // Wireshark multiplies a rate that is rounded to 0.1 Mbit/s by the streams.
            assert_near(
                &[number(frame, "wlan_radio.data_rate")],
                &[number(ours, "rate_mbps")],
                0.31,
            );
        }
    }
}

#[test]
fn block_ack_bitmaps_in_a_capture_with_losses_agree_with_the_trace() {
    if !wireshark::is_installed() {
        return;
    }
    let folder = Folder::with(
        "s.yaml",
        "topology: cell:1\nphy: {standard: ac, width_mhz: 80}\nradio: {frame_error_rate: 0.1}",
    );
    folder.ok(&format!("run s.yaml --set run.seconds=0.1 {BRIEF}"));
    let trace = records(&folder.read("t.csv"));
    let deliveries = trace.iter().filter(|line| line["event"] == "deliver");
    let delivered_at: HashMap<_, _> = deliveries
        .map(|line| (line["sequence"].clone(), number(line, "time_ns")))
        .collect();
    let mut holes = 0;
    for (frame, ours) in &beside_trace(
        &folder,
        &["wlan.fixed.ssc.sequence", "wlan.ba.bm", "wlan.seq"],
    ) {
        if ours["frame"] == "DATA" {
            assert_eq!(frame["wlan.seq"], ours["sequence"]);
        }
        if frame["wlan.ba.bm"].is_empty() {
            continue;
        }
        let first = number(frame, "wlan.fixed.ssc.sequence") as u64;
        let bitmap = u64::from_str_radix(&frame["wlan.ba.bm"].replace(':', ""), 16)
            .unwrap()
            .swap_bytes();
        let reported = (0..64)
            .filter(|bit| bitmap >> bit & 1 == 1)
            .map(|bit| (first + bit).to_string());
        let has_arrived = |sequence: &String| {
            delivered_at
                .get(sequence)
                .is_some_and(|&at| at <= number(ours, "time_ns"))
        };
        let arrived: Vec<_> = (first..first + 64)
            .map(|sequence| sequence.to_string())
            .filter(has_arrived)
            .collect();
        assert_eq!(Vec::from_iter(reported), arrived);
        assert_eq!(ours["acknowledged"], arrived.join(" "));
        holes += u32::from(bitmap.trailing_ones() != bitmap.count_ones());
    }
    assert!(holes > 10);
}

#[test]
fn wireshark_follows_a_relayed_tcp_stream_and_sees_one_address_for_each_station() {
    if !wireshark::is_installed() {
        return;
    }
    let folder = Folder::new();
    folder.ok(&format!(
        "run chain:3 --set traffic.kind=tcp --set run.seconds=1 {BRIEF}"
    ));
    let mut addresses = std::collections::BTreeSet::new();
    for (frame, ours) in &beside_trace(&folder, &["wlan.ta", "tcp.stream"]) {
        if ours["frame"] == "DATA" {
            assert_eq!(frame["tcp.stream"], "0");
            addresses.insert((ours["station"].clone(), frame["wlan.ta"].clone()));
        }
    }
    assert_eq!(
        Vec::from_iter(addresses.iter().map(|(station, _)| station)),
        ["1", "2", "3", "4"]
    );

    let trace = records(&folder.read("t.csv"));
    let at_destination = trace
        .iter()
        .filter(|line| line["event"] == "deliver" && line["station"] == "4");
    let followed = wireshark::tshark(&folder, &["-q", "-z", "follow,tcp,raw,0"]);
    let is_payload = |line: &&str| line.len() > 100 && line.bytes().all(|byte| byte == b'0');
    let segments = followed.lines().filter(is_payload).count();
    // The source may be a window ahead of the destination.
    assert!(
        segments > 50 && segments.abs_diff(at_destination.count()) <= 20,
        "{segments}"
    );
}

#[test]
fn each_cell_has_its_bssid_and_frames_say_their_direction_and_coding() {
    if !wireshark::is_installed() {
        return;
    }
    let folder = Folder::new();
    let floor = "floor:1x2:1:1 --set phy.standard=ax --set traffic.direction=both --set phy.mcs=7";
    let short = "--set run.seconds=0.1 --set run.warmup_seconds=0 --set mac.ampdu_frames=2";
    folder.ok(&format!(
        "run {floor} {short} --set per_station.AP2.phy.width_mhz=40 --pcap a.pcap"
    ));
    let fields = [
        "wlan.fc.type",
        "wlan.fc.ds",
        "wlan.bssid",
        "wlan.ta",
        "wlan.ra",
        "radiotap.he.data_3.coding",
    ];
    let mut seen = std::collections::BTreeSet::new();
    for frame in wireshark::dissect(&folder, &fields) {
        if frame["wlan.fc.type"] == "2" {
            let ap = match &*frame["wlan.fc.ds"] {
                "0x01" => "wlan.ra",
                "0x02" => "wlan.ta",
                other => panic!("To DS and From DS are {other}"),
            };
            assert_eq!(frame[ap], frame["wlan.bssid"]);
            let is_ldpc = frame["radiotap.he.data_3.coding"].ends_with('1');
            seen.insert((frame["wlan.bssid"].clone(), is_ldpc, ap));
        }
    }
    let codings = Vec::from_iter(seen.iter().map(|&(_, is_ldpc, _)| is_ldpc));
    assert_eq!(codings, [false, false, true, true], "{seen:?}");
}
