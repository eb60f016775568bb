//! Floors on the radio in dBm: real channels, their plans, pictures, and mistakes in the input.

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::*;

/// As `s.yaml`.
pub fn scenario(standard: &str, stations: &str) -> Folder {
    let settings = "models: [dcf]\nrun: {seconds: 2, warmup_seconds: 0.5, replications: 2}";
    let text =
        format!("topology: {{stations: {stations}}}\nphy: {{standard: {standard}}}\n{settings}");
    Folder::with("s.yaml", text)
}

/// Cells on a line, each as the places of its access point and its client: A and a, B and b.
pub fn cells(standard: &str, places: &[(i32, i32)]) -> Folder {
    let cell = |(ap, (x, client_x)): (char, &(i32, i32))| {
        let client = ap.to_ascii_lowercase();
        format!(
            "{{name: {ap}, x: {x}, y: 0, role: ap}}, {{name: {client}, x: {client_x}, y: 0, ap: {ap}}}"
        )
    };
    let rows = Vec::from_iter(('A'..).zip(places).map(cell));
    scenario(standard, &format!("[{}]", rows.join(", ")))
}

const SIDE_BY_SIDE: [(i32, i32); 2] = [(0, -2), (3, 5)];

fn channels_of(planned: &Value) -> Vec<u64> {
    let cells = planned["cells"].as_array().unwrap().iter();
    cells
        .map(|cell| cell["channel"].as_u64().unwrap())
        .collect()
}

#[test]
fn cells_on_1_and_6_get_what_they_get_alone_and_on_1_and_2_they_share() {
    let folder = cells("g", &SIDE_BY_SIDE);
    let shares = |channel| {
        let rows = folder.rows(&format!(
            "s.yaml --set per_station.B.radio.channel={channel}"
        ));
        column(&rows, "normalized")
    };
    assert_near(&shares(6), &[1.0; 2], 0.01);
    assert_near(&shares(2), &[0.5; 2], 0.04);
}

#[test]
fn a_wide_cell_defers_to_a_narrow_one_inside_its_band() {
    let folder = cells("ac", &SIDE_BY_SIDE);
    let rows = |channel| {
        let wide = "--set per_station.A.phy.width_mhz=80";
        folder.rows(&format!(
            "s.yaml {wide} --set per_station.B.radio.channel={channel}"
        ))
    };
    let inside = rows(44);
    let airtimes = column(&inside, "airtime");
    assert!(
        airtimes[0] < 0.5 && airtimes[0] + airtimes[1] < 1.1,
        "{airtimes:?}"
    );
    assert!(number(&inside[0], "fail_probability") < 0.15);
    assert_near(&column(&rows(52), "normalized"), &[1.0; 2], 0.02);
}

/// ns-3.44's MinstrelHt gets 0.80 and 0.65 of what a fixed MCS 7 does in such crowds.
#[test]
#[allow(clippy::print_stdout)]
fn minstrel_loses_throughput_in_a_crowd_but_no_more_than_minstrel_ht() {
    for (clients, of_minstrel_ht) in [(10, 0.80), (20, 0.65)] {
        let crowd = format!(
            "floor:1x1:{clients}:1 --set phy.standard=n --set traffic.direction=up --models dcf"
        );
        let total = |control| -> f64 {
            let flags = format!("--set phy.rate_control={control} --set run.replications=2");
            let rows = Folder::new().rows(&format!("{crowd} {flags}"));
            column(&rows, "throughput_mbps").iter().sum()
        };
        let share = total("minstrel") / total("fixed");
        println!("{clients} uplinks: minstrel gets {share:.2} of MCS 7's total");
        assert!((of_minstrel_ht..1.0).contains(&share), "{share}");
    }
}

#[test]
fn mistakes_in_a_floor_are_named_by_their_cause() {
    let folder = Folder::with(
        "s.csv",
        "station,x,y,role\nA,0,0,ap\na,3,0,client\nlost,900,0,client\n",
    );
    let run = "run s.csv --set run.seconds=0.1";
    let warnings = folder.warnings(&format!("{run} --set topology.walls=[[1,1,1,1]]"));
    assert!(warnings.contains("out of range") && warnings.contains("A>lost"));
    assert!(warnings.contains("wall 1 has no length"));
    let in_mm = folder.warnings(&format!(
        "{run} --set topology.walls=[[1500,-900,1500,900]]"
    ));
    assert!(in_mm.contains("no wall lies between any two stations"));
    let in_metres = folder.warnings(&format!("{run} --set topology.walls=[[1.5,-9,1.5,9]]"));
    assert!(!in_metres.contains("wall"), "{in_metres}");
    for (rssi, cause) in [("40", "minus sign"), ("0.00001", "milliwatts")] {
        folder.write("survey.csv", format!("from,to,rssi_dbm\nA,a,{rssi}\n"));
        folder.refuses(
            &format!("{run} --set topology.signals=survey.csv"),
            &["line 2", cause],
        );
    }
    let causes = ["2.4 GHz has no channel 36", "1 to 14", "phy.standard"];
    folder.refuses(&format!("{run} --set radio.channel=36"), &causes);
    folder.refuses("channels s.csv --use 1,36", &causes);

    folder.write(
        "s.csv",
        "name,x,y\nA,51.50135,-0.14189\nB,51.5017,-0.1412\n",
    );
    assert!(folder.warnings(run).contains("degrees of latitude"));
    folder.write("s.csv", "name,x,y\nA,0,0\nB,15000,0\nC,30000,8000\n");
    assert!(folder.warnings(run).contains("in millimetres"));
}

const TWO_STOREYS: &str = "[{name: A, x: 0, y: 0, z: 2, role: ap}, {name: a, x: 4, y: 0, z: 1, ap: A}, \
    {name: B, x: 0, y: 0, z: 5, role: ap}, {name: b, x: 4, y: 0, z: 4, ap: B}]";

#[test]
fn floors_lose_what_they_are_given_and_it_is_said_if_that_is_nothing() {
    let folder = scenario("ax", TWO_STOREYS);
    assert!(
        folder
            .warnings("run s.yaml")
            .contains("loses nothing through a floor")
    );
    let thick = "s.yaml --set radio.floor_loss_db=70";
    assert_near(&column(&folder.rows(thick), "normalized"), &[1.0; 2], 0.02);
    let warnings = folder.warnings(&format!("run {thick} --set radio.storey_height_m=2"));
    assert!(
        warnings.contains("between these access points and all their clients: A."),
        "{warnings}"
    );
}

#[test]
fn each_storey_and_band_has_a_plan_of_its_own() {
    let folder = scenario("ax", TWO_STOREYS);
    folder.ok("run s.yaml --set per_station.B.phy.band_ghz=2.4 --plot s.svg");
    let picture = folder.read("s.svg");
    assert!(picture.contains("Storey 0, 5 GHz") && picture.contains("Storey 1, 2.4 GHz"));
    assert_eq!(picture.matches("Best signal").count(), 2);
}

#[test]
fn a_client_joins_an_access_point_of_its_own_band() {
    let stations = "[{name: low, x: 0, y: 0, role: ap, band_ghz: 2.4}, {name: high, x: 0, y: 0, role: ap}, \
        {name: new, x: 4, y: 0, role: client, band_ghz: 5}, {name: any, x: 5, y: 0, role: client}]";
    let folder = scenario("ax", stations);
    let (csv, warnings) = folder.exits(0, "run s.yaml --csv -");
    let links = Vec::from_iter(records(&csv).into_iter().map(|row| row["link"].clone()));
    assert_eq!(links, ["high>new", "low>any"]);
    assert!(
        warnings.contains("of any band") && warnings.contains(": any\n"),
        "{warnings}"
    );
}

#[test]
fn a_list_of_access_points_becomes_a_report_that_leads_with_its_findings() {
    let inventory = std::fs::read(in_crate("tests/cases/ap-inventory.csv")).unwrap();
    let folder = Folder::with("aps.csv", inventory);
    folder.ok("run aps.csv --report r.html --json r.json");
    let page = folder.read("r.html");
    let parts = [
        "802.11b",
        "Badly served links",
        "what to do",
        "APs by channel",
        "<h2>Results",
    ];
    assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());
    // The length of a run follows the radio, and the stored scenario must have the one that was used.
    assert!(page.contains("seconds: 20\n"));
    assert_eq!(
        folder.ok("run r.json --csv -"),
        folder.ok("run aps.csv --csv -")
    );
}

#[test]
fn links_with_places_are_drawn_to_scale_and_stations_without_as_stations() {
    let folder = Folder::with(
        "l.csv",
        "link,tx_x,tx_y,rx_x,rx_y\none,0,0,5,0\ntwo,20,0,25,5\n",
    );
    folder.ok("run l.csv --set run.seconds=0.1 --plot l.svg");
    let picture = folder.read("l.svg");
    assert!(picture.contains("Senders by channel") && picture.contains("Who contends with whom"));
    folder.ok("run cell:2 --set run.seconds=0.1 --plot c.svg");
    assert!(folder.read("c.svg").contains(">AP</text>"));
}

#[test]
fn channels_avoid_partial_overlap_and_write_a_plan_that_gives_their_figures() {
    let folder = cells("g", &[(0, -2), (3, 5), (8, 10)]);
    let (json, warnings) =
        folder.exits(0, "channels s.yaml --use 1,3,6,8,11 --out p.yaml --json -");
    assert!(warnings.contains("these channels overlap"));
    let planned: Value = serde_json::from_str(&json).unwrap();
    let mut channels = channels_of(&planned);
    channels.sort_unstable();
    assert_eq!(channels, [1, 6, 11]);
    let rows = folder.rows("p.yaml");
    assert_near(&column(&rows, "normalized"), &[1.0; 3], 0.01);
    assert_eq!(
        planned["cells"][0]["worst_mbps"],
        number(&rows[0], "throughput_mbps")
    );
    // A plan that cannot be bettered stays.
    assert_eq!(
        channels_of(&folder.json("channels p.yaml --count 3")),
        channels_of(&planned)
    );
}

#[test]
fn a_count_of_channels_allows_for_widths_bands_and_light_loads() {
    let folder = cells("ax", &[(0, -2), (3, 5), (8, 10)]);
    let plan =
        |flags: &str| channels_of(&folder.json(&format!("channels s.yaml --count 2 {flags}")));
    let mixed = plan(
        "--set phy.width_mhz=80 --set per_station.C.phy.width_mhz=20 --set per_station.C.phy.band_ghz=2.4",
    );
    assert!(
        mixed[0] + mixed[1] == 36 + 52 && [1, 6].contains(&mixed[2]),
        "{mixed:?}"
    );
    let light = plan(
        "--set traffic.kind=cbr --set traffic.rate_mbps=2 --set per_station.B.traffic.kind=saturated",
    );
    assert!(light[0] == light[2] && light[0] != light[1], "{light:?}");
}

#[test]
fn a_survey_alone_is_enough_for_a_plan() {
    let survey = "from,to,rssi_dbm\nA,a,-50\nB,b,-50\nC,c,-50\nA,B,-60\nB,C,-60\n";
    let folder = Folder::with("survey.csv", survey);
    let links = "[{from: A, to: a}, {from: B, to: b}, {from: C, to: c}]";
    folder.write(
        "s.yaml",
        format!("topology: {{signals: survey.csv, links: {links}}}\nrun: {{seconds: 1}}"),
    );
    let channels = channels_of(&folder.json("channels s.yaml --use 1,6"));
    assert!(channels[0] == channels[2] && channels[0] != channels[1]);
}

/// A small version of scripts/channel_plans.py.
#[test]
fn the_plan_for_a_floor_beats_random_plans() {
    let folder = Folder::new();
    let floor = "floor:3x4:2:7 --set phy.standard=ax --set run.seconds=2 --set run.replications=2";
    let planned = folder.json(&format!("channels {floor} --count 4"));
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    for _ in 0..8 {
        let channel = |ap| {
            format!(
                " --set per_station.AP{ap}.radio.channel={}",
                36 + 4 * rng.random_range(0..4)
            )
        };
        let flags: String = (1..=12).map(channel).collect();
        let mut mbps = column(
            &folder.rows(&format!("{floor} --models dcf {flags}")),
            "throughput_mbps",
        );
        mbps.sort_by(f64::total_cmp);
        let worst_tenth = mbps[..3].iter().sum::<f64>() / 3.0;
        assert!(planned["after"]["worst_tenth_mbps"].as_f64().unwrap() > worst_tenth);
    }
}
