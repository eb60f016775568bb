//! Wireshark's reading of a capture.

use std::io::Write;

use super::*;

/// Set `REQUIRE_TSHARK` to make a missing tshark a failure.
pub fn is_installed() -> bool {
    if Command::new("tshark").arg("--version").output().is_ok() {
        return true;
    }
    assert!(
        std::env::var_os("REQUIRE_TSHARK").is_none(),
        "tshark is not installed"
    );
    // Written past the test harness, which hides what a passing test prints.
    let note = "skipped a Wireshark check: tshark is not installed\n";
    std::io::stderr().write_all(note.as_bytes()).unwrap();
    false
}

/// tshark's output for `a.pcap`, with every checksum checked.
pub fn tshark(folder: &Folder, arguments: &[&str]) -> String {
    let mut tshark = Command::new("tshark");
    tshark.args(["-n", "-r"]).arg(folder.path("a.pcap"));
    for protocol in ["wlan", "ip", "tcp", "udp"] {
        tshark.args(["-o", &format!("{protocol}.check_checksum:TRUE")]);
    }
    let output = tshark.args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// These fields of each frame in `a.pcap`.
pub fn dissect(folder: &Folder, fields: &[&str]) -> Vec<Record> {
    let mut arguments = vec![
        "-T",
        "fields",
        "-E",
        "header=y",
        "-E",
        "separator=,",
        "-E",
        "aggregator=/s",
    ];
    arguments.extend(fields.iter().flat_map(|field| ["-e", field]));
    records(&tshark(folder, &arguments))
}
