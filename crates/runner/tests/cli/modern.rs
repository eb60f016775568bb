//! 802.11n, ac and ax, EDCA, mixed networks and custom timing.

use super::*;

#[test]
fn an_illegal_mcs_width_or_band_is_refused_with_the_legal_ones() {
    for (phy, words) in [
        ("standard: ac, mcs: 9", ["phy.mcs", "8"]),
        ("standard: n, width_mhz: 80", ["phy.width_mhz", "20, 40"]),
        ("standard: ac, band_ghz: 2.4", ["phy.band_ghz", "5"]),
        (
            "standard: ax, guard_ns: 400",
            ["phy.guard_ns", "800, 1600, 3200"],
        ),
        ("standard: ax, streams: 5", ["phy.streams", "4"]),
        ("standard: a, width_mhz: 40", ["phy.width_mhz", "802.11n"]),
        (
            "standard: n, data_rate_mbps: 54",
            ["phy.data_rate_mbps", "MCS"],
        ),
        (
            "standard: a, rate_control: minstrel",
            ["phy.rate_control", "sinr"],
        ),
    ] {
        Folder::with("s.yaml", format!("topology: path:1\nphy: {{{phy}}}"))
            .refuses("run s.yaml", &words);
    }
}

#[test]
fn a_section_that_changes_the_standard_leaves_behind_what_that_lacks() {
    let scenario = "topology: path:1\nmodels: [boe]\nphy: {standard: ac, mcs: 9, width_mhz: 80}\n\
        sweep: {phy: [{standard: ac}, {standard: n}, {standard: a}, {standard: ax}]}";
    let rates = column(
        &Folder::with("s.yaml", scenario).rows("s.yaml"),
        "phy_rate_mbps",
    );
    assert_near(&rates, &[390.0, 65.0, 54.0, 480.4], 0.05);
}

#[test]
fn timing_prints_the_mcs_table_and_an_aggregated_exchange() {
    let text = Folder::new().prose("timing --set phy.standard=n");
    // 28 MPDUs of 43,006 bytes in all take 5332 µs.
    assert!(text.contains("A-MPDU 110.5 5332 28 43006 65"), "{text}");
    assert!(
        text.contains("7 64-QAM 5/6")
            && ["65.0", "72.2", "135.0", "150.0"]
                .iter()
                .all(|rate| text.contains(rate))
    );
}

#[test]
fn bianchis_own_example_gives_his_figure_and_the_dcf_follows() {
    let rows = Folder::new().rows("bianchi");
    let total = |model: &str| -> f64 {
        rows.iter()
            .filter(|row| row["model"] == model)
            .map(|row| number(row, "throughput_mbps"))
            .sum()
    };
    assert_near(&[total("bianchi")], &[0.847], 0.001);
    assert_near(&[total("dcf") / total("bianchi")], &[1.0], 0.02);
}

#[test]
fn a_lone_protected_802_11g_link_equals_hand_arithmetic() {
    let line = "path:1 --set phy.standard=g --set mac.protection=cts-to-self --set phy.slot_us=20 --set run.seconds=20";
    // DIFS, 7.5 slots, a CTS at 1 Mbit/s, SIFS, the data frame, SIFS and the ACK.
    let micros = 50.0 + 150.0 + 304.0 + 10.0 + 254.0 + 10.0 + 34.0;
    assert_near(
        &column(&Folder::new().rows(line), "throughput_mbps"),
        &[12_000.0 / micros; 2],
        0.015,
    );
}

#[test]
fn one_tcp_link_fills_most_of_an_80_mhz_channel() {
    let line = "path:1 --set phy.standard=ac --set phy.width_mhz=80 --set run.seconds=1 --models dcf --sweep traffic.kind=saturated,tcp";
    let mbps = column(&Folder::new().rows(line), "throughput_mbps");
    assert!(mbps[1] > 0.7 * mbps[0], "{mbps:?}");
}

#[test]
fn the_analytic_models_take_the_whole_aggregate_or_txop() {
    for flags in [
        "--set phy.standard=ax",
        "--set phy.standard=a --set traffic.access_category=video",
    ] {
        let folder = Folder::new();
        let rows = folder.rows(&format!(
            "path:1 {flags} --set run.seconds=5 --models dcf,boe,product-form,ideal,bianchi"
        ));
        let mbps = column(&rows, "throughput_mbps");
        assert_near(&mbps, &[mbps[0]; 5], 0.003 * mbps[0]);
    }
    let rows = Folder::new().rows(
        "clique:10 --set phy.standard=n --set mac.short_retry_limit=1000 --models dcf,bianchi",
    );
    let mbps = column(&rows, "throughput_mbps");
    assert_near(
        &[mbps[..10].iter().sum::<f64>() / mbps[10..].iter().sum::<f64>()],
        &[1.0],
        0.02,
    );
}

#[test]
fn a_voice_link_puts_its_whole_station_on_edca() {
    let line = "cell:2 --set phy.standard=a --set per_link.AP>1.traffic.access_category=AC_VO --set run.seconds=1 --models dcf";
    let mbps = column(&Folder::new().rows(line), "throughput_mbps");
    assert!(mbps[0] > 30.0 && mbps[1] < 2.0, "{mbps:?}");
}

#[test]
fn stations_of_four_standards_share_a_5_ghz_channel() {
    let scenario = "topology: cell:4\ntraffic: {direction: up}\nrun: {seconds: 5}\nmodels: [dcf]\nphy: {standard: ax}\n\
        per_station: {1: {phy.standard: a}, 2: {phy.standard: n}, 3: {phy.standard: ac}}";
    let rows = Folder::with("s.yaml", scenario).rows("s.yaml");
    assert_near(
        &column(&rows, "phy_rate_mbps"),
        &[54.0, 65.0, 78.0, 143.4],
        0.05,
    );
    assert!(
        column(&rows, "throughput_mbps").is_sorted() && number(&rows[0], "throughput_mbps") > 0.3
    );
}
