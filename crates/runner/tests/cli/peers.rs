//! The DCF against figures measured in ns-2 and ns-3. `--nocapture` shows each case's error.

#![allow(clippy::print_stdout)]

use super::*;

fn reference(name: &str) -> Vec<Record> {
    records(&std::fs::read_to_string(in_crate("reference").join(name)).unwrap())
}

fn worst_gap(ours: &[f64], theirs: &[f64]) -> f64 {
    assert_eq!(ours.len(), theirs.len());
    ours.iter()
        .zip(theirs)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, f64::max)
}

#[test]
fn the_papers_settings_match_ns2() {
    let (folder, all) = (Folder::new(), reference("ns2.csv"));
    for links in all.chunk_by(|a, b| (&a["case"], &a["traffic"]) == (&b["case"], &b["traffic"])) {
        let (case, traffic) = (links[0]["case"].as_str(), links[0]["traffic"].as_str());
        let kind = match traffic {
            "saturated" => "",
            "tcp" => "--set traffic.kind=tcp --set run.seconds=50",
            _ => "--set traffic.kind=tcp --set run.seconds=50 --set traffic.delayed_ack=true",
        };
        if case == "single" {
            let ours = folder.rows(&format!("path:1 --models dcf --set mac.profile=ns2 {kind}"));
            let error = number(&ours[0], "frames_per_s") / number(&links[0], "frames_per_s") - 1.0;
            println!("ns-2 {case} {traffic}: {:+.2}%", 100.0 * error);
            assert!(error.abs() < 0.02);
        } else {
            let ours = folder.rows(&format!("{case} --models dcf {kind}"));
            let [mut ours, mut theirs] = [&ours, links].map(|rows| column(rows, "normalized"));
            // With TCP the ring of 6 stays in one of its two island states for seconds, so a
            // single link's figure is noise. Its links are alike, and their mean is not.
            if case == "fig2-7" && !kind.is_empty() {
                let mean = |links: &[f64]| vec![links.iter().sum::<f64>() / links.len() as f64];
                (ours, theirs) = (mean(&ours), mean(&theirs));
            }
            let gap = worst_gap(&ours, &theirs);
            println!("ns-2 {case} {traffic}: {gap:.4}");
            assert!(gap < if kind.is_empty() { 0.02 } else { 0.035 });
        }
    }
}

fn pairs(text: &str) -> String {
    let pairs: Vec<_> = text
        .split_whitespace()
        .map(|pair| format!("[{}]", pair.replace('-', ", ")))
        .collect();
    pairs.join(", ")
}

fn ns3_scenario(case: &Record) -> String {
    let (links, is_a) = (&case["links"], case["standard"] == "a");
    let topology = match case["edges"].as_str() {
        "complete" => format!("clique:{links}"),
        edges => format!(
            "{{links: {links}, edges: [{}], hidden: [{}]}}",
            pairs(edges),
            pairs(&case["hidden"])
        ),
    };
    let rates = case["data_rate_mbps"]
        .split(' ')
        .cycle()
        .zip(1..=links.parse().unwrap());
    let per_link: String = rates
        .map(|(rate, link)| format!("  {link}: {{phy: {{data_rate_mbps: {rate}}}}}\n"))
        .collect();
    let traffic = case["load"].replace(':', ", rate_mbps: ");
    let (basic, seconds) = if is_a {
        ("6, 12, 24", 20)
    } else {
        ("1, 2, 5.5, 11", 100)
    };
    let mac = if case["rts"] == "1" {
        "rts: true, short_retry_limit: 1000000"
    } else {
        ""
    };
    format!(
        "topology: {topology}\nphy: {{standard: 802.11{}, basic_rates_mbps: [{basic}]}}\nmac: {{{mac}}}\n\
         traffic: {{payload_bytes: {}, kind: {traffic}}}\nrun: {{seconds: {seconds}}}\nmodels: [dcf]\nper_link:\n{per_link}",
        case["standard"], case["msdu_bytes"],
    )
}

#[test]
fn the_standard_profile_matches_ns3() {
    let (folder, all) = (Folder::new(), reference("ns3.csv"));
    for total in reference("ns3-totals.csv") {
        let case = total["case"].as_str();
        folder.write("case.yaml", ns3_scenario(&total));
        let rows = folder.rows("case.yaml");
        let (ours, is_clique) = (
            column(&rows, "throughput_mbps"),
            total["edges"] == "complete",
        );
        let theirs: Vec<_> = all
            .iter()
            .filter(|link| link["case"] == case)
            .map(|link| number(link, "mbps"))
            .collect();
        let alone = ours[0] / number(&rows[0], "normalized");
        let gap = worst_gap(&ours, &theirs) / alone;
        let total_error = ours.iter().sum::<f64>() / number(&total, "mbps") - 1.0;
        println!("ns-3 {case}: {gap:.4}, total {:+.2}%", 100.0 * total_error);
        if case == "hidden_b_rts" {
            // One link holds the medium for seconds at a time, so only the total is stable.
            assert!(total_error.abs() < 0.03);
        } else {
            assert!(gap < 0.02 && (!is_clique || total_error.abs() < 0.01));
        }
    }
}

#[test]
fn energy_only_neighbours_and_802_11g_match_ns3() {
    let folder = Folder::new();
    for links in reference("ns3-sense.csv").chunk_by(|a, b| a["case"] == b["case"]) {
        let case = &links[0];
        let is_sensed = case["neighbours"] == "sense";
        let (basic, seconds) = match case["standard"].as_str() {
            "b" => ("1, 2, 5.5, 11", 50),
            _ => ("6, 12, 24", 10),
        };
        let scenario = format!(
            "topology: {{edges: [{}]}}\nphy: {{standard: {}, basic_rates_mbps: [{basic}]}}\n\
             radio: {{neighbours: {}, capture: {is_sensed}}}\nrun: {{seconds: {seconds}}}\nmodels: [dcf]",
            pairs(&case["edges"]),
            case["standard"],
            case["neighbours"],
        );
        folder.write("case.yaml", scenario);
        let rows = folder.rows("case.yaml");
        let ours = column(&rows, "throughput_mbps");
        let gap =
            worst_gap(&ours, &column(links, "mbps")) * number(&rows[0], "normalized") / ours[0];
        println!("ns-3 {}: {gap:.4}", case["case"]);
        assert!(gap < if is_sensed { 0.01 } else { 0.03 });
    }
}
