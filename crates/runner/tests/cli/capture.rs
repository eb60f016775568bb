//! `--pcap` and `--trace`, against the results and against Wireshark.

use std::io::Write;

use super::*;

const SHORT: &str = "--set run.seconds=1 --set run.warmup_seconds=0 --set run.replications=1";

#[test]
fn the_trace_is_in_order_and_adds_up_to_the_results() {
    let desk = Desk::with("net.txt", "a b\nc\n");
    let rows = desk.rows(&format!("net.txt {SHORT} --models dcf --trace t.csv"));
    let trace = records(&desk.read("t.csv"));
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

const FIELDS: [&str; 10] = [
    "frame.time_epoch",
    "wlan.fcs.status",
    "wlan_radio.duration",
    "wlan.duration",
    "wlan.fc.retry",
    "wlan.fc.type_subtype",
    "ip.checksum.status",
    "tcp.checksum.status",
    "udp.checksum.status",
    "_ws.malformed",
];

fn dissect(desk: &Desk) -> Vec<Record> {
    let mut tshark = Command::new("tshark");
    tshark
        .args([
            "-n",
            "-T",
            "fields",
            "-E",
            "header=y",
            "-E",
            "separator=,",
            "-r",
        ])
        .arg(desk.path("a.pcap"));
    for protocol in ["wlan", "ip", "tcp", "udp"] {
        tshark.args(["-o", &format!("{protocol}.check_checksum:TRUE")]);
    }
    let output = tshark
        .args(FIELDS.iter().flat_map(|field| ["-e", field]))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    records(&String::from_utf8(output.stdout).unwrap())
}

/// Set `REQUIRE_TSHARK` to make a missing tshark a failure.
#[test]
fn wireshark_finds_every_checksum_good_and_computes_our_airtime() {
    if Command::new("tshark").arg("--version").output().is_err() {
        assert!(
            std::env::var_os("REQUIRE_TSHARK").is_none(),
            "tshark is not installed"
        );
        // Written past the test harness, which hides what a passing test prints.
        return writeln!(
            std::io::stderr(),
            "skipped the Wireshark check: tshark is not installed"
        )
        .unwrap();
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
        let desk = Desk::new();
        desk.ok(&format!(
            "run hidden-pair {SHORT} {flags} --pcap a.pcap --trace t.csv"
        ));
        let mut sent = records(&desk.read("t.csv"));
        sent.retain(|line| line["event"] == "transmit");
        let frames = dissect(&desk);
        assert!(frames.len() == sent.len() && frames.len() > 500);
        for (frame, ours) in frames.iter().zip(&sent) {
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
            // 1 is "good". A data frame has three checksums, and nothing may be malformed.
            let verdicts: String = [1, 6, 7, 8, 9]
                .iter()
                .map(|&at| frame[FIELDS[at]].as_str())
                .collect();
            assert_eq!(
                verdicts,
                if ours["frame"] == "DATA" { "111" } else { "1" },
                "{frame:?}"
            );
        }
    }
}
