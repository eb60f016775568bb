//! Access points, clients and relays.

use serde_json::json;

use super::*;

const HOME: &str = "topology:
  stations: [AP, tv, phone, relay, sensor]
  links:
    - {name: video, from: AP, to: tv}
    - {from: AP, to: phone}
    - {from: sensor, to: AP, via: [relay]}
  hears: [[AP, tv], [AP, phone], [AP, relay], [relay, sensor], [tv, phone]]
run: {seconds: 2}
";

#[test]
fn an_access_point_does_not_collide_with_itself() {
    let rows = Folder::new().rows("cell:20 --set phy.standard=g --set run.seconds=10 --models dcf");
    assert_near(
        &[column(&rows, "throughput_mbps").iter().sum()],
        &[30.5],
        0.05,
    );
    assert_eq!(column(&rows, "fail_probability"), [0.0; 20]);
}

#[test]
fn the_new_columns_come_last_and_only_where_they_are_new() {
    let folder = Folder::with("s.yaml", HOME);
    let header = |input: &str| {
        folder
            .ok(&format!("run {input} --set run.seconds=0.1 --csv -"))
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert!(header("path:2").ends_with(",longest_gap_ms"));
    for input in ["s.yaml", "path:2 --sweep phy.standard=a,n", "floor:1x1:1:1"] {
        assert!(
            header(input).ends_with(",longest_gap_ms,from,to,phy_rate_mbps,frames_per_ppdu,snr_db")
        );
    }
    let ends = |row: &Record| {
        format!(
            "{} {} {} {}",
            row["link"], row["from"], row["to"], row["phy_rate_mbps"]
        )
    };
    let ends: Vec<_> = folder.rows("s.yaml").iter().map(ends).collect();
    assert_eq!(
        ends,
        [
            "video AP tv 11.0",
            "AP>phone AP phone 11.0",
            "sensor>AP sensor AP 11.0"
        ]
    );
}

#[test]
fn every_model_splits_a_senders_share_as_its_scheduler_would() {
    let folder = Folder::new();
    let slow = "cell:2 --set per_station.2.phy.data_rate_mbps=1 --models dcf,boe,product-form,ideal,ng-liew";
    let in_turn = column(&folder.rows(slow), "throughput_mbps");
    assert_near(&in_turn, &[in_turn[0]; 10], 0.003);

    let by_airtime = folder.rows(&format!("{slow} --set mac.scheduler=airtime"));
    assert_near(
        &[number(&by_airtime[0], "airtime")],
        &[number(&by_airtime[1], "airtime")],
        0.02,
    );
    let shares = column(&by_airtime, "normalized");
    assert_near(&shares, &shares[..2].repeat(5), 0.01);
}

#[test]
fn tcp_down_to_ten_clients_is_even() {
    let rows =
        Folder::new().rows("cell:10 --set traffic.kind=tcp --set run.seconds=20 --models dcf");
    let each = column(&rows, "throughput_mbps");
    let mean = each.iter().sum::<f64>() / 10.0;
    assert_near(&each, &[mean; 10], 0.1 * mean);
}

#[test]
fn the_product_form_gives_light_links_their_load_and_the_others_the_rest() {
    let folder = Folder::new();
    let light = |link: &str| {
        format!(
            "--set per_link.{link}.traffic.kind=poisson --set per_link.{link}.traffic.rate_mbps=0.5"
        )
    };
    for input in [
        format!("path:3 {}", light("1")),
        format!("cell:2 --set traffic.direction=both {}", light("AP>1")),
    ] {
        let rows = folder.rows(&format!(
            "{input} --models dcf,product-form --set run.seconds=30"
        ));
        let (dcf, model) = rows.split_at(rows.len() / 2);
        assert_near(&[number(&model[0], "throughput_mbps")], &[0.5], 1e-4);
        assert_near(
            &column(model, "normalized"),
            &column(dcf, "normalized"),
            0.05,
        );
    }
}

#[test]
fn the_analytic_models_decline_relays_by_name() {
    let folder = Folder::with("s.yaml", HOME);
    let said = folder.warnings("run s.yaml --models dcf,boe,product-form,ideal,bianchi,ng-liew");
    assert_eq!(
        said.matches(
            "declines: it knows nothing of relays, and these links are relayed: sensor>AP"
        )
        .count(),
        5
    );
    folder.refuses("boe s.yaml", &["relays"]);
}

#[test]
fn a_bad_network_of_stations_names_its_cause_and_fix() {
    let folder = Folder::with("s.yaml", HOME);
    for (from, to, words) in [
        (
            "to: tv",
            "to: tvv",
            ["unknown station `tvv`", "did you mean `tv`"],
        ),
        ("to: tv", "to: AP", ["link `video`", "from `AP` to itself"]),
        (
            "[relay]}",
            "[relay, sensor]}",
            ["passes `sensor` twice", "`via`"],
        ),
        (
            "[relay, sensor],",
            "",
            [
                "`sensor` and `relay` cannot hear each other",
                "add [sensor, relay] to topology.hears",
            ],
        ),
        (
            "{from: AP, to: phone}",
            "{name: video, from: AP, to: phone}",
            ["two links are named `video`", "`name`"],
        ),
        (
            "from: AP, to: tv",
            "form: AP, to: tv",
            ["unknown key `form`", "`from`"],
        ),
        (
            "run:",
            "per_link.video.mac.cw_min: 7\nrun:",
            [
                "`video` and `AP>phone` share station `AP`",
                "mac.cw_min: 7 and 31",
            ],
        ),
        (
            "run:",
            "per_link.video.radio.channel: 6\nrun:",
            ["`video` and `AP>phone`", "per_station"],
        ),
        (
            "run:",
            "per_station.Ap.mac.cw_min: 7\nrun:",
            ["unknown station `Ap`", "did you mean `AP`"],
        ),
        (
            "run:",
            "per_station.relay.mac.cw_min: 2000\nrun:",
            ["station `relay`", "above cw_max"],
        ),
    ] {
        folder.write("s.yaml", HOME.replace(from, to));
        folder.refuses("run s.yaml", &words);
    }
}

#[test]
fn a_client_that_names_no_access_point_joins_the_one_that_it_hears_best() {
    let table = "station,x,y,role,tx_power_dbm,channel\nnear,0,0,ap,0,1\nloud,12,0,ap,20,6\nc,4,0,client,,\nd,-1,0,client,,\n";
    let rows = Folder::with("at.csv", table).rows("at.csv --models boe --set traffic.direction=up");
    let links = Vec::from_iter(
        rows.iter()
            .map(|row| format!("{} {}", row["link"], row["normalized"])),
    );
    assert_eq!(links, ["c>loud 1.0", "d>near 1.0"]);
}

fn causes(found: &serde_json::Value, link: &str) -> serde_json::Value {
    let mut all = ["starved", "held_back"]
        .iter()
        .flat_map(|key| found[key].as_array().unwrap());
    all.find(|finding| finding["link"] == link)
        .map_or(json!([]), |finding| finding["causes"].clone())
}

#[test]
fn diagnose_names_a_shared_turn_a_slow_client_and_a_relay_that_drops() {
    let folder = Folder::new();
    let diagnose = |input: &str| folder.json(&format!("diagnose {input} --set run.seconds=5"));
    let both = diagnose("cell:4 --set traffic.direction=both");
    assert_eq!(
        causes(&both, "AP>1"),
        json!([{"kind": "shared_turn", "station": "AP", "links": 4, "rivals": ["1", "2", "3", "4"]}])
    );
    assert_eq!(causes(&both, "1>AP"), json!([]));

    // A relay with little to send is no rival, although it has only one link.
    assert!(!diagnose("home").to_string().contains("shared_turn"));

    let slow = "cell:3 --set per_station.3.phy.data_rate_mbps=1";
    assert_eq!(causes(&diagnose(slow), "AP>1")[0]["links"], json!(["AP>3"]));
    assert_eq!(
        causes(
            &diagnose(&format!("{slow} --set mac.scheduler=airtime")),
            "AP>1"
        ),
        json!([])
    );

    let stuck = diagnose("chain:2 --set per_station.2.mac.cw_min=255");
    let cause = &causes(&stuck, "1>3")[0];
    assert_eq!(
        (&cause["kind"], &cause["station"]),
        (&json!("relay_drops"), &json!("2"))
    );
}

#[test]
fn tune_gives_an_access_point_the_turns_for_its_clients() {
    let folder = Folder::new();
    let tuned = folder
        .json("tune cell:4 --set traffic.direction=both --set run.seconds=20 --out fair.yaml");
    assert!(
        folder.read("fair.yaml").contains("per_station:\n")
            && !folder.read("fair.yaml").contains("per_link")
    );
    let worst = |when: &str| tuned[when]["worst_normalized"].as_f64().unwrap();
    assert!(
        worst("before") < 0.06 && worst("after") > 0.12,
        "{}",
        worst("after")
    );
}

#[test]
fn channels_move_whole_cells() {
    let cells = "topology:\n  stations: [A, a1, a2, B, b1]\n  hears: all\n  \
        links: [{from: A, to: a1}, {from: a2, to: A}, {from: B, to: b1}]\nrun: {seconds: 2}";
    let folder = Folder::with("s.yaml", cells);
    let planned = folder.json("channels s.yaml --use 6,11 --out planned.yaml");
    let channel = |link: usize| planned["after"]["links"][link]["channel"].as_u64().unwrap();
    assert!(channel(0) == channel(1) && channel(0) + channel(2) == 17);
    assert_eq!(
        column(&folder.rows("planned.yaml --models boe"), "normalized"),
        [0.5, 0.5, 1.0]
    );
    assert!(
        folder
            .prose("channels s.yaml --count 2")
            .contains("must not overlap")
    );
}
