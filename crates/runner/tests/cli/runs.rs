//! `run`, `boe` and `timing` on good input.

use super::*;

const SHORT: &str = "--set run.seconds=2 --set run.replications=3";

#[test]
fn the_csv_has_the_promised_columns_and_order() {
    let csv = Folder::new().ok(&format!(
        "run path:2 {SHORT} --sweep phy.data_rate_mbps=2,5.5 --sweep mac.rts=NO,yes --csv -"
    ));
    let lines: Vec<_> = csv.lines().collect();
    assert_eq!(
        lines[0],
        "scenario,phy.data_rate_mbps,mac.rts,model,link,throughput_mbps,ci95_mbps,normalized,airtime,frames_per_s,\
         goodput_mbps,fail_probability,retry_drops_per_s,queue_drops_per_s,delay_mean_ms,delay_p99_ms,longest_gap_ms"
    );
    assert_eq!(lines.len(), 1 + 4 * 2 * 2);
    for (line, start) in [
        (1, "2,false,dcf,1,"),
        (4, "2,false,boe,2,"),
        (5, "2,true,dcf,1,"),
        (16, "5.5,true,boe,2,"),
    ] {
        assert!(
            lines[line].starts_with(&format!("path:2,{start}")),
            "{}",
            lines[line]
        );
    }
    assert!(lines[4].ends_with(",,,,,,"));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads_but_do_on_the_seed() {
    let folder = Folder::new();
    let run = |more: &str| {
        folder.ok(&format!(
            "run disk:30:3:1 {SHORT} --models dcf,ideal,product-form --set run.precision=0.02 \
             --sweep traffic.kind=saturated,tcp --sweep traffic.payload_bytes=500..1500:500 --csv - {more}"
        ))
    };
    let one_thread = run("-j 1");
    assert_eq!(run("-j 2"), one_thread);
    assert_eq!(run("-j 5"), one_thread);
    assert_ne!(run("--set run.seed=2"), one_thread);
}

#[test]
fn a_single_link_has_its_known_figures() {
    let row = &Folder::new().rows("path:1 --models dcf")[0];
    let figures = [
        "throughput_mbps",
        "normalized",
        "airtime",
        "goodput_mbps",
        "delay_mean_ms",
        "fail_probability",
    ];
    assert_near(
        &figures.map(|name| number(row, name)),
        &[6.067, 1.0, 0.843, 5.921, 1.978, 0.0],
        0.003,
    );
    assert_near(
        &[number(row, "delay_p99_ms"), number(row, "longest_gap_ms")],
        &[2.288, 2.288],
        0.01,
    );
}

#[test]
fn a_light_load_is_carried_and_an_overload_fills_the_queue() {
    let rows = Folder::new()
        .rows("path:1 --models dcf --set traffic.kind=cbr --sweep traffic.rate_mbps=0,1.2,12");
    assert_near(&column(&rows, "frames_per_s"), &[0.0, 100.0, 505.6], 0.3);
    assert_near(&column(&rows, "queue_drops_per_s"), &[0.0, 0.0, 494.4], 0.3);
    assert_near(
        &column(&rows[1..], "delay_mean_ms"),
        &[1.668, 50.0 * 1.978 - 0.5],
        0.2,
    );
    assert_eq!(rows[0]["delay_mean_ms"], "");
}

#[test]
fn noise_spoils_data_and_acks_alike() {
    let row = &Folder::new().rows("path:1 --models dcf --set radio.frame_error_rate=0.2")[0];
    assert_near(
        &[number(row, "fail_probability"), number(row, "normalized")],
        &[1.0 - 0.8 * 0.8, 1.0],
        0.004,
    );
}

#[test]
fn links_on_other_channels_and_isolated_links_change_nothing() {
    let folder = Folder::with("two.txt", "1 2\n");
    folder.write("three.txt", "1 2\n3\n");
    let figures = |run: &str| {
        column(
            &folder.rows(&format!("{run} {SHORT} --models dcf"))[..2],
            "throughput_mbps",
        )
    };
    assert_eq!(figures("three.txt"), figures("two.txt"));
    assert_eq!(
        figures("clique:3 --set per_link.3.radio.channel=6"),
        figures("two.txt")
    );
}

#[test]
fn positions_give_the_same_run_as_the_graph_that_they_make() {
    let folder = Folder::with(
        "at.csv",
        "link,tx_x,tx_y,rx_x,rx_y\n1,0,0,0,5\n2,450,0,450,5\n3,850,200,850,205\n4,850,-200,850,-205\n",
    );
    let figures = |run: &str| column(&folder.rows(&format!("{run} {SHORT}")), "throughput_mbps");
    assert_eq!(figures("at.csv --set mac.profile=ns2"), figures("fig2-3"));
}

#[test]
fn a_layout_reports_its_hidden_pairs_and_boe_warns_of_them() {
    let folder = Folder::with(
        "at.csv",
        "link,tx_x,tx_y,rx_x,rx_y\na,0,0,240,0\nb,600,0,360,0\n",
    );
    let (stdout, stderr) = folder.exits(0, &format!("run at.csv {SHORT}"));
    assert!(
        stdout.contains("1 hidden pair (a–b)") && stderr.contains("boe assumes no hidden pairs")
    );
}

#[test]
fn a_model_whose_assumptions_are_broken_says_so_by_name() {
    let folder = Folder::new();
    for (flags, warning) in [
        (
            "--set per_link.2.phy.data_rate_mbps=1",
            "boe assumes equal links",
        ),
        (
            "--set traffic.kind=poisson --set traffic.rate_mbps=1",
            "boe assumes saturated links",
        ),
        (
            "--models dcf,bianchi",
            "bianchi declines: it needs a clique",
        ),
        (
            "--set traffic.rate_mbps=1",
            "traffic.rate_mbps has no effect",
        ),
    ] {
        let stderr = folder.exits(0, &format!("run path:3 {SHORT} {flags}")).1;
        assert!(stderr.contains(warning), "{stderr}");
    }
    assert_eq!(folder.exits(0, "run path:3").1, "");
}

#[test]
fn a_graph_too_wide_for_boe_is_declined_while_the_other_models_run() {
    let folder = Folder::new();
    folder.refuses("boe grid:60x60", &["too wide", "GiB", "sampled"]);
    let rows = folder
        .rows("grid:60x60 --models boe,ideal --set run.seconds=0.05 --set run.warmup_seconds=0");
    assert!(rows.len() == 3600 && rows.iter().all(|row| row["model"] == "ideal"));
}

#[test]
fn precision_adds_replications_until_the_intervals_are_narrow_or_warns() {
    let folder = Folder::new();
    let run = "ring:6 --models dcf --set run.seconds=5 --set run.precision=0.01";
    let widest =
        |rows: Vec<Record>| column(&rows, "ci95_mbps").into_iter().fold(0.0, f64::max) / 6.067;
    assert!(widest(folder.rows(run)) <= 0.01);
    let stderr = folder
        .exits(0, &format!("run {run} --set run.max_replications=10"))
        .1;
    assert!(
        stderr.contains("stay wider than ±0.01 normalized after 10 replications"),
        "{stderr}"
    );
}

#[test]
fn the_product_form_takes_a_c_for_each_link() {
    let per_link = "per_link: {1: {ideal: {c: 1}}, 2: {ideal: {c: 0.012}}}\nideal: {c: 0.024}";
    let folder = Folder::with("s.yaml", format!("{FIG_1}{per_link}"));
    let [exact, simulated] = ["product-form", "ideal"]
        .map(|model| column(&folder.rows(&format!("s.yaml --models {model}")), "airtime"));
    assert_near(&exact, &[0.33; 4], 0.01);
    assert_near(&simulated, &exact, 0.003);
}

#[test]
fn a_swept_section_keeps_what_it_does_not_name_unless_the_standard_lacks_it() {
    let folder = Folder::with(
        "s.yaml",
        "topology: path:1\nmodels: [boe]\nphy: {data_rate_mbps: 11, basic_rates_mbps: [11]}\nsweep:\n  phy: [{standard: 802.11a}, {preamble: long}]",
    );
    let rows = folder.rows("s.yaml");
    assert_near(&column(&rows, "throughput_mbps"), &[30.496, 6.393], 0.001);
    assert_eq!(rows[0]["phy"], "{standard: 802.11a}");
}

#[test]
fn ranges_end_on_their_last_value_and_can_number_networks() {
    let rows = Folder::new()
        .rows("path:1 --models boe --sweep ideal.c=0.1..0.3:0.1 --sweep topology=clique:1..2");
    let labels: Vec<_> = rows
        .iter()
        .filter(|row| row["link"] == "1")
        .map(|row| format!("{} {}", row["ideal.c"], row["topology"]))
        .collect();
    assert_eq!(
        labels,
        [
            "0.1 clique:1",
            "0.1 clique:2",
            "0.2 clique:1",
            "0.2 clique:2",
            "0.3 clique:1",
            "0.3 clique:2"
        ]
    );
}

#[test]
fn boe_shows_its_steps_and_gives_exact_counts() {
    let folder = Folder::new();
    let text = folder.ok("boe fig2-3");
    assert!(
        text.contains("maximal ones are: {2} {1, 3} {1, 4}")
            && text.contains("n = 2: {1, 3} {1, 4}"),
        "{text}"
    );
    let json = folder.json("boe grid:10x10");
    let counts =
        ["mis_size", "mis_count", "independent_set_count"].map(|key| json[key].to_string());
    assert_eq!(counts, ["50", "\"2\"", "\"2030049051145980050\""]);
}

#[test]
fn timing_gives_c_and_the_single_link_rate() {
    let folder = Folder::new();
    let text = folder.ok("timing");
    assert!(
        text.contains("310 µs ÷ 1668 µs = 0.186") && text.contains("= 6.067 Mbit/s"),
        "{text}"
    );
    assert!(
        folder
            .ok("timing --set phy.standard=11a")
            .contains("= 30.50 Mbit/s")
    );
}
