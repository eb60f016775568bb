//! `diagnose`, `tune` and `channels`.

use serde_json::json;

use super::*;

#[test]
fn diagnose_names_the_starved_link_its_blockers_and_the_best_removal() {
    let folder = Folder::new();
    let found = folder.json("diagnose fig2-3");
    assert_eq!(found["starved"].as_array().unwrap().len(), 1);
    assert_eq!(
        (
            &found["starved"][0]["link"],
            &found["starved"][0]["blockers"]
        ),
        (&json!("2"), &json!(["1", "3"]))
    );
    assert_eq!(found["what_if"]["remove"], "1");
    assert!(folder.ok("diagnose fig2-3").contains("Link 2 starves"));
}

#[test]
fn diagnose_finds_the_islands_of_a_ring_of_six_and_none_in_a_ring_of_five() {
    let folder = Folder::new();
    let (six, five) = (
        folder.json("diagnose fig2-7 --plot a.svg"),
        folder.json("diagnose fig2-5"),
    );
    let region = &six["island_regions"][0];
    assert_eq!(
        (
            region["islands"].as_array().unwrap().len(),
            &region["distance"]
        ),
        (2, &json!(6))
    );
    assert_eq!(
        (
            six["starved_for_spells"].as_array().unwrap().len(),
            &six["starved"]
        ),
        (6, &json!([]))
    );
    assert_eq!(
        (&five["island_regions"], &five["starved_for_spells"]),
        (&json!([]), &json!([]))
    );
    let fairness = |found: &serde_json::Value| found["short_term_jain_index"].as_f64().unwrap();
    assert!(fairness(&six) < 0.7 && fairness(&five) > 0.85);
    assert!(folder.read("a.svg").contains("throughput over time"));
}

#[test]
fn diagnose_explains_the_parts_that_it_can_solve_and_says_what_it_left_out() {
    let grid = (0..900).flat_map(|n| {
        [(n % 30 < 29, n + 1), (n < 870, n + 30)].map(|(is_edge, to)| {
            if is_edge {
                format!("g{n} g{to}\n")
            } else {
                String::new()
            }
        })
    });
    let folder = Folder::with("net.txt", String::from_iter(grid) + "a b\nb c\n");
    let found = folder
        .json("diagnose net.txt --set run.seconds=0.5 --set run.replications=1 --threshold 0.3");
    assert!(
        found["notes"][0]
            .as_str()
            .unwrap()
            .contains("left out for 900 links")
    );
    let starved = found["starved"].as_array().unwrap();
    assert_eq!(
        starved.iter().find(|link| link["link"] == "b").unwrap()["blockers"],
        json!(["a", "c"])
    );
}

/// The throughputs of the scenario that `tune` writes, over those of an untuned link alone.
fn tuned(input: &str, flags: &str) -> (Vec<f64>, serde_json::Value) {
    let folder = Folder::with("s.yaml", input);
    let report = folder.json(&format!("tune s.yaml {flags} --out tuned.yaml"));
    let rows = folder.rows("tuned.yaml --models dcf");
    let shares: Vec<_> = column(&rows, "throughput_mbps")
        .iter()
        .map(|mbps| mbps / 6.0667)
        .collect();
    assert_near(&column(&rows, "normalized"), &shares, 1e-4);
    (shares, report)
}

#[test]
fn max_min_tuning_lifts_the_worst_link() {
    for (input, goal) in [
        (FIG_1, 0.32),
        ("topology: path:5", 0.45),
        ("topology: fig2-6", 0.32),
    ] {
        let (shares, report) = tuned(input, "--goal max-min");
        assert!(
            shares.iter().all(|&share| share >= goal) && report["goal_met"] == true,
            "{shares:?}"
        );
    }
}

#[test]
fn tuning_keeps_to_the_windows_allowed() {
    let (shares, report) = tuned(FIG_1, "--power-of-two --min-window 20");
    for link in report["after"]["links"].as_array().unwrap() {
        let window = link["cw_min"].as_u64().unwrap();
        assert!(window >= 31 && (window + 1).is_power_of_two());
    }
    assert!(shares[1] > 0.28);
}

#[test]
fn tuning_meets_given_ratios_or_says_that_it_cannot() {
    let (shares, report) = tuned("topology: path:3", "--goal ratios:1,2,1");
    assert_near(
        &[shares[1] / shares[0], shares[1] / shares[2]],
        &[2.0; 2],
        0.1,
    );
    assert_eq!(report["goal_met"], true);
    let report = tuned("topology: path:3", "--goal ratios:1,500,1").1;
    assert!(
        report["shortfall"]
            .as_str()
            .unwrap()
            .contains("cannot be met")
    );
}

#[test]
fn three_channels_free_every_link_of_fig_1() {
    let folder = Folder::with("s.yaml", FIG_1);
    assert_eq!(
        folder.json("channels s.yaml --count 3 --out planned.yaml")["optimal"],
        true
    );
    assert_near(
        &column(&folder.rows("planned.yaml"), "normalized"),
        &[1.0; 8],
        0.01,
    );
}

#[test]
fn channels_part_a_hidden_pair() {
    let after = &Folder::new().json("channels hidden-pair --count 2")["after"]["links"];
    assert_ne!(after[0]["channel"], after[1]["channel"]);
}

#[test]
fn only_ns2s_eifs_starves_a_link_that_senses_acks_and_that_is_its_reason() {
    // Only b's receiver is beyond the other sender's decode range.
    let folder = Folder::with(
        "at.csv",
        "link,tx_x,tx_y,rx_x,rx_y\na,0,0,10,0\nb,200,0,300,0\n",
    );
    let input = "at.csv --set phy.standard=g --set run.seconds=2";
    assert_eq!(
        folder.json(&format!("diagnose {input}"))["starved"],
        json!([])
    );
    let input = format!("{input} --set mac.profile=ns2");
    let starved = &folder.json(&format!("diagnose {input}"))["starved"][0];
    assert_eq!(
        (&starved["link"], &starved["reason"]),
        (
            &json!("a"),
            &json!("it cannot decode the ACKs of b, and waits EIFS after each")
        )
    );
    assert!(
        folder
            .ok(&format!("channels {input} --count 1"))
            .contains("starve all the same: a.")
    );
}

const LIGHT_END: &str = "topology: path:3\nrun: {seconds: 5}\n\
    per_link: {1: {traffic: {kind: poisson, rate_mbps: 0.2}}}";

#[test]
fn a_link_that_carries_its_light_load_is_neither_the_worst_nor_delayed() {
    let folder = Folder::with("s.yaml", LIGHT_END);
    let tuned = folder.json("tune s.yaml");
    assert_eq!(tuned["before"]["worst_link"], "2");
    assert!(tuned["after"]["links"][0]["cw_min"].as_u64().unwrap() <= 31);
}

#[test]
fn channels_put_the_light_links_together() {
    let light = "{traffic: {kind: poisson, rate_mbps: 0.2}}";
    let scenario = format!(
        "topology: clique:4\nrun: {{seconds: 5}}\nper_link: {{1: {light}, 2: {light}, 4: {light}}}"
    );
    let after = &Folder::with("s.yaml", scenario).json("channels s.yaml --count 2")["after"];
    assert_eq!(after["worst_link"], "3");
    assert!(after["worst_normalized"].as_f64().unwrap() > 0.99);
}

#[test]
fn channels_plan_each_band_of_a_valid_mix() {
    let on_a = "{phy: {standard: a}, radio: {channel: 36}}";
    let scenario =
        format!("topology: path:4\nrun: {{seconds: 1}}\nper_link: {{3: {on_a}, 4: {on_a}}}");
    let folder = Folder::with("s.yaml", scenario);
    for (count, share) in [(1, 0.5), (2, 1.0)] {
        folder.ok(&format!(
            "channels s.yaml --count {count} --out planned.yaml"
        ));
        assert_eq!(
            column(&folder.rows("planned.yaml --models boe"), "normalized"),
            [share; 4]
        );
    }
}

#[test]
fn a_remedy_for_a_one_point_sweep_loads_and_gives_its_figures() {
    let scenario = "topology: path:3\nphy: {data_rate_mbps: 5.5}\nsweep: {phy: [{standard: 802.11a}]}\n\
        run: {seconds: 1}\nper_link: {3: {phy: {standard: b}, radio: {channel: 9}}}";
    let folder = Folder::with("s.yaml", scenario);
    for command in ["channels s.yaml --count 2", "tune s.yaml"] {
        let found = folder.json(&format!("{command} --out o.yaml"));
        let promised = found["after"]["links"].as_array().unwrap().iter();
        let promised: Vec<_> = promised
            .map(|link| link["throughput_mbps"].as_f64().unwrap())
            .collect();
        assert_eq!(
            column(&folder.rows("o.yaml --models dcf"), "throughput_mbps"),
            promised
        );
        assert!((3.0..5.5).contains(&promised[2]), "{promised:?}");
    }
}

#[test]
fn tune_says_when_its_work_limit_ended_the_search() {
    let folder = Folder::new();
    assert_eq!(
        folder.json("tune path:1 --set run.seconds=1")["reached_work_limit"],
        false
    );
    assert!(
        folder
            .prose("tune disk:10:5:1 --set run.seconds=1")
            .contains("reached its work limit")
    );
}

#[test]
fn diagnose_reports_a_link_that_was_shut_out_for_a_whole_replication() {
    let papers = "--set mac.profile=ns2 --set radio.neighbours=sense --set radio.capture=true";
    let found = Folder::new().json(&format!("diagnose grid:6x6 {papers} --set run.seconds=3"));
    let shut_out = found["shut_out"].as_array().unwrap();
    for link in found["links"].as_array().unwrap() {
        assert_eq!(
            shut_out.contains(&link["link"]),
            link["longest_gap_ms"] == 3000.0
        );
    }
    assert!(shut_out.iter().any(|link| {
        found["starved_for_spells"]
            .as_array()
            .unwrap()
            .contains(link)
    }));
}

#[test]
fn diagnose_gives_only_causes_and_advice_that_apply() {
    let folder = Folder::with(
        "far.csv",
        "link,tx_x,tx_y,rx_x,rx_y\nA,0,0,5,0\nB,0,0,300,0\n",
    );
    for (input, said, unsaid) in [
        ("far.csv", "move the two closer", "helps link B"),
        ("hidden-pair", "channels can help", "mac.rts"),
        (
            "clique:2 --set per_link.2.traffic.kind=cbr --set per_link.2.traffic.rate_mbps=0.1",
            "No link starves",
            "What if",
        ),
        ("home", "hidden from AP", "different channels"),
        (
            "clique:2 --set per_link.2.radio.frame_error_rate=0.5",
            "frame error rate",
            "shares the medium",
        ),
        (
            "path:3 --set traffic.kind=cbr --set traffic.rate_mbps=0.5",
            "Not compared",
            "They agree",
        ),
    ] {
        let text = folder.ok(&format!("diagnose {input} --set run.seconds=5"));
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(text.contains(said) && !text.contains(unsaid), "{text}");
    }
}

#[test]
fn a_setting_that_every_link_overrides_is_warned_of_only_when_the_user_gave_it() {
    let folder = Folder::new();
    folder.ok("channels path:3 --count 2 --set radio.channel=6 --set run.seconds=1 --out two.yaml");
    let warns = |line: &str| {
        folder
            .exits(0, line)
            .1
            .contains("radio.channel has no effect")
    };
    assert!(!warns("run two.yaml --json two.json") && !warns("run two.json"));
    assert!(warns("run two.yaml --set radio.channel=1"));
}
