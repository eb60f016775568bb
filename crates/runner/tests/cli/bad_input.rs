//! Bad input exits 2 with the place, the cause and the fix, and nothing is lost.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

#[test]
fn a_bad_scenario_names_its_file_key_cause_and_fix() {
    let cases: &[(&str, &[&str])] = &[
        (
            "phy: {data_rate_mbps: 54}",
            &["phy.data_rate_mbps", "no rate of 54", "1, 2, 5.5, 11"],
        ),
        (
            "phy: {data_rate: 11}",
            &["unknown key `phy.data_rate`", "`phy.data_rate_mbps`"],
        ),
        ("phy: {rts: true}", &["did you mean `mac.rts`"]),
        ("modles: [dcf]", &["did you mean `models`"]),
        ("models: [dfc]", &["models", "`dfc`", "product-form"]),
        ("mac: {cw_min: 2000}", &["mac.cw_min", "above cw_max"]),
        ("mac: {cw_min: -1}", &["mac.cw_min", "whole number"]),
        (
            "mac: {rts: true}\nmac: {cw_min: 7}",
            &["`mac` is given twice", "merge"],
        ),
        (
            "per_link.2.cw_min: 7",
            &["did you mean `per_link.2.mac.cw_min`"],
        ),
        (
            "traffic: {payload_bytes: [100, 200]}",
            &["is a list", "`sweep`"],
        ),
        (
            "sweep: {traffic: {payload_bytes: [100, 200]}}",
            &["sweep: {traffic.payload_bytes: [1, 2]}"],
        ),
        ("mac: {rts: true, RTS: false}", &["mac.rts is given twice"]),
        (
            "traffic: {kind: cbr}",
            &["traffic.rate_mbps", "needs a rate"],
        ),
        ("traffic: {payload_bytes: '1,500'}", &["ambiguous", "1500"]),
        (
            "traffic: {payload_bytes: 9000}",
            &["traffic.payload_bytes", "1 to 2304"],
        ),
        ("run: {seconds: .inf}", &["run.seconds", "not a number"]),
        (
            "run: {seconds: 1000001}",
            &["run.seconds", "limit of 1000000"],
        ),
        (
            "per_link: {9: {mac: {rts: true}}}",
            &["per_link", "unknown link `9`"],
        ),
        (
            "run: {seed: 1e20}",
            &["run.seed", "0 to 18446744073709551615"],
        ),
        (
            "per_link: {2: {run: {seed: 3}}}",
            &["per_link.2", "cannot differ"],
        ),
        (
            "per_link: {2: {phy: {standard: a}}}",
            &["`1` and `2`", "different channels"],
        ),
        (
            "sweep: {phy.data_rate_mbps: [11, 12]}",
            &["at phy.data_rate_mbps=12", "no rate of 12"],
        ),
        (
            "sweep: {topology: 'path:1..900000'}",
            &["`path:900000` has more than the limit"],
        ),
        (
            "sweep: {run.seed: {from: 1, to: 1e15}}",
            &["limit of 1,000,000"],
        ),
        (
            "sweep: {run.seed: {from: 1, to: 9, step: 0}}",
            &["run.seed", "steps of 0"],
        ),
        (
            "sweep: {mac: [{rts: true}], mac.rts: [false]}",
            &["both `mac` and `mac.rts`"],
        ),
        (
            "traffic: {kind: 802tcp}",
            &["traffic.kind", "`802tcp` is not known"],
        ),
        ("phy: {standard: ieee11}", &["phy.standard", "is not known"]),
        ("mac: {rts: true", &["line 3", "brackets"]),
    ];
    for (line, words) in cases {
        Folder::with("s.yaml", format!("{FIG_1}{line}\n"))
            .refuses("run s.yaml", &[&["s.yaml"], *words].concat());
    }
}

#[test]
fn a_bad_topology_names_its_cause_and_fix() {
    let cases: &[(&str, &[&str])] = &[
        (
            "{links: 2, edges: [[1, 3]]}",
            &["topology.edges", "unknown link `3`", "1, 2"],
        ),
        ("{links: 2, edges: [[2, 2]]}", &["self-loop"]),
        (
            "{links: 2, edges: [[1, 2]], hidden: [[2, 1]]}",
            &["topology.hidden", "also an edge"],
        ),
        ("{links: [a, a]}", &["two links are named `a`"]),
        ("{links: 100001}", &["100,000 links"]),
        ("{file: gone.txt}", &["gone.txt", "no such file"]),
        ("clique:4000", &["5,000,000 edges"]),
        ("", &["no `topology`"]),
    ];
    for (topology, words) in cases {
        Folder::with("s.yaml", format!("topology: {topology}\n")).refuses("run s.yaml", words);
    }
}

#[test]
fn a_faulty_file_is_refused_as_what_it_is() {
    for (name, text, cause) in [
        ("at.csv", "link,tx_x,tx_y,rx_x,rx_y\n", "there are no links"),
        ("s.yaml", "mac:\n\trts: true\n  cw_min: 7\n", "tabs"),
        (
            "r.json",
            r#"{"format": 1, "scenario": {"topology": "path:2"}, "rows": ["#,
            "damaged",
        ),
    ] {
        Folder::with(name, text).refuses(&format!("run {name}"), &[name, cause]);
    }
}

#[test]
fn bad_arguments_name_the_flag() {
    let folder = Folder::new();
    folder.refuses(
        "run missing.yaml",
        &["missing.yaml", "no such file", "check the path"],
    );
    folder.refuses("run path:2 --set mac.rts", &["--set mac.rts", "KEY=VALUE"]);
    folder.refuses("run path:2 --shard 0/3 --csv a.csv", &["--shard", "from 1"]);
    folder.refuses("run path:2 --plot a.jpg", &["--plot", "a.svg", ".png"]);
    folder.refuses(
        "run payload-sweep --pcap a.pcap",
        &["--pcap", "--set traffic.payload_bytes=100"],
    );
    folder.refuses(
        "run path:3 --models bianchi --csv a.csv",
        &["bianchi declines", "--models"],
    );
    folder.refuses(
        "tune path:3 --goal ratios:1,2 --out a.yaml",
        &["2 ratios", "3 links"],
    );
    assert_eq!(folder.files(), [""; 0]);
}

#[test]
fn oversized_and_runaway_files_are_refused_by_their_limit() {
    let laughs: String = (1..30)
        .map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}, *a{0}]\n", n - 1))
        .collect();
    let wide = format!(
        "a: &a {}\nb: [{}]",
        "x".repeat(1 << 20),
        "*a, ".repeat(5000)
    );
    for (text, limit) in [
        (format!("a0: &a0 x\n{laughs}"), "2,000,000 values"),
        (wide, "2,000,000 values"),
        (format!("topology: {}", "[".repeat(100_000)), "32 levels"),
        (format!("topology:\n{}x", "- ".repeat(100)), "32 levels"),
    ] {
        Folder::with("s.yaml", text).refuses("run s.yaml", &[limit]);
    }
    let folder = Folder::new();
    std::fs::File::create(folder.path("big.txt"))
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    folder.refuses("run big.txt", &["256 MiB"]);
}

#[test]
fn a_failed_run_leaves_earlier_results_and_inputs_whole() {
    let folder = Folder::with("out.csv", "earlier");
    folder.write("net.csv", "1,2\n");
    folder.refuses(
        "run path:2 --csv out.csv --json gone/out.json",
        &["gone/out.json", "create the folder"],
    );
    folder.refuses("run net.csv --csv ./net.csv", &["--csv", "an input"]);
    folder.refuses(
        "run path:2 --csv out.csv --trace out.csv",
        &["--trace", "--csv"],
    );
    assert_eq!(
        (folder.read("out.csv"), folder.files().len()),
        ("earlier".into(), 2)
    );
}

#[test]
fn no_output_overwrites_a_file_that_was_read() {
    let folder = Folder::with("s.yaml", "topology: {file: g.txt}");
    folder.write("g.txt", "a b\nb c\n");
    folder.write("a.csv.partial", "a b\n");
    for line in [
        "run s.yaml --set topology.hidden=[[a,c]] --csv g.txt",
        "run s.yaml --sweep topology.hidden=[[a,c]] --json g.txt",
        "tune s.yaml --set topology=path:2 --out g.txt",
        "run path:2 --sweep topology=g.txt,path:3 --csv g.txt",
        "run a.csv.partial --csv a.csv",
    ] {
        folder.refuses(line, &["an input"]);
    }
    assert_eq!(folder.read("g.txt"), "a b\nb c\n");
}

#[test]
fn a_closed_pipe_does_not_cost_the_other_outputs() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    for (line, file) in [
        (
            "run path:2 --models boe --sweep run.seed=1..2000 --csv - --json o.json",
            "o.json",
        ),
        ("run path:2 --models boe --json - --csv o.csv", "o.csv"),
        (
            "channels path:2 --count 2 --set run.seconds=1 --out - --json c.json",
            "c.json",
        ),
    ] {
        let output = folder
            .command(line)
            .stdout(writer.try_clone().unwrap())
            .output()
            .unwrap();
        assert!(
            output.status.success() && folder.read(file).ends_with('\n'),
            "{output:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error() {
    Folder::new().refuses(
        "run path:2 --models boe --csv /dev/full",
        &["/dev/full", "free some space"],
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    for line in [
        "timing",
        "run path:2 --models boe --sweep run.seed=1..9999 --csv -",
    ] {
        let output = Folder::new()
            .command(line)
            .stdout(writer.try_clone().unwrap())
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}

const FULL: &str = "name: x
topology: {links: [a, b, c], edges: [[a, b]], hidden: [[b, c]]}
phy: {standard: 802.11b, data_rate_mbps: 11, basic_rates_mbps: [1, 2]}
mac: {cw_min: 31, cw_max: 63, short_retry_limit: 7, rts: true}
radio: {capture: true, frame_error_rate: 0.1, channel: 1}
traffic: {kind: poisson, rate_mbps: 2, payload_bytes: 100, queue_frames: 5}
ideal: {c: 0.2, countdown: {gamma: 2}, transmission: {mixture: [{weight: 1, shape: 2, mean: 3}]}}
models: [dcf, boe, product-form, ng-liew, bianchi]
per_link: {b: {traffic: {kind: tcp, window: 4}}}
sweep: {mac.long_retry_limit: {from: 1, to: 2, step: 1}}
";

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_scenario_runs_or_is_refused_but_never_panics(
        edits in prop::collection::vec((0..FULL.len(), 0..3usize, "[-0-9.,:~e&*{}\\[\\] \n\"é]{0,2}"), 1..4),
    ) {
        let mut text = FULL.as_bytes().to_vec();
        for (at, cut, new) in edits {
            let at = at.min(text.len());
            text.splice(at..(at + cut).min(text.len()), new.bytes());
        }
        let run = dcfsim::Scenario::parse(&String::from_utf8_lossy(&text)).and_then(|mut scenario| {
            scenario.set("run", "{seconds: 0.01, warmup_seconds: 0, replications: 1}")?;
            dcfsim::Plan::new(scenario)?.run(|_| Ok(()))
        });
        prop_assert!(matches!(run, Ok(()) | Err(dcfsim::Error::Input(_))));
    }
}
