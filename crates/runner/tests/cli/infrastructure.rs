//! Beacons, A-MSDUs, BlockAckReqs, fading and leakage, alone and with the other features.

use std::collections::BTreeMap;

use super::*;

const TWO_CELLS: &str = "name,x,y,role,channel\nBüro,0,0,ap,40\na,0,3,client,\nLab,9,0,ap,40\nb,9,3,client,\nSpare,5,9,ap,40\n";

#[test]
fn wireshark_reads_beacons_amsdus_and_block_ack_requests() {
    if !wireshark::is_installed() {
        return;
    }
    let folder = Folder::with("cells.csv", TWO_CELLS);
    for (traffic, beacon_bytes) in [("tcp", 250), ("saturated", 61)] {
        folder.ok(&format!(
            "run cells.csv --models dcf --set run.seconds=0.25 --set run.warmup_seconds=0 --set run.replications=1 \
             --set phy.standard=ac --set mac.amsdu_bytes=4000 --set mac.block_ack_request=true --set mac.ssids=2 \
             --set mac.beacon_interval_ms=102.4 --set mac.beacon_bytes={beacon_bytes} --set traffic.kind={traffic} \
             --set radio.frame_error_rate=0.15 --set traffic.payload_bytes=301 --pcap a.pcap"
        ));
        let bad = "_ws.malformed || wlan.fcs.status != 1 || ip.checksum.status ~= 1 \
                   || tcp.checksum.status ~= 1 || udp.checksum.status ~= 1";
        assert_eq!(wireshark::tshark(&folder, &["-Y", bad]), "");
        let fields = [
            "wlan.fc.type_subtype",
            "wlan.ssid",
            "wlan.bssid",
            "wlan.ds.current_channel",
            "radiotap.channel.freq",
            "wlan.fixed.beacon",
            "wlan_aggregate.a_mdsu.length",
            "tcp.seq_raw",
        ];
        let frames = wireshark::dissect(&folder, &fields);
        let of_type = |code| {
            frames
                .iter()
                .filter(move |frame| frame["wlan.fc.type_subtype"] == code)
        };
        assert!(of_type("0x0018").count() > 0);

        let mut networks = BTreeMap::new();
        for beacon in of_type("0x0008") {
            let facts = [
                "wlan.ds.current_channel",
                "radiotap.channel.freq",
                "wlan.fixed.beacon",
            ];
            assert_eq!(facts.map(|field| &beacon[field]), ["40", "5200", "100"]);
            networks.insert(beacon["wlan.bssid"].clone(), beacon["wlan.ssid"].clone());
        }
        // Some versions of tshark give an SSID in hexadecimal.
        let names = ["Büro", "Lab", "Spare", "Büro-2", "Lab-2", "Spare-2"];
        assert_eq!(networks.len(), names.len());
        for (read, name) in networks.values().zip(names) {
            let hex: String = name.bytes().map(|byte| format!("{byte:02x}")).collect();
            assert!(read == name || *read == hex, "{read} is not {name}");
        }

        let full = ["301"; 12].join(" ");
        let mut amsdus = frames
            .iter()
            .filter(|frame| frame["wlan_aggregate.a_mdsu.length"] == full);
        let first = amsdus.next().unwrap();
        let numbers = first["tcp.seq_raw"]
            .split_whitespace()
            .map(|number| number.parse().unwrap());
        let numbers: Vec<u64> = numbers.collect();
        assert_eq!(numbers.len(), if traffic == "tcp" { 12 } else { 0 });
        assert!(numbers.windows(2).all(|pair| pair[1] - pair[0] == 301 - 48));
    }
}

#[test]
fn an_amsdu_that_its_phy_cannot_carry_is_refused_with_the_limit() {
    let folder = Folder::new();
    for (flags, limit) in [
        (
            "phy.standard=n --set mac.amsdu_bytes=7935",
            "4065, or up to 7935",
        ),
        (
            "phy.standard=n --set mac.amsdu_bytes=8000 --set mac.ampdu_bytes=0",
            "7935",
        ),
        ("phy.standard=ac --set mac.amsdu_bytes=11454", "11424"),
        (
            "phy.standard=ax --set mac.amsdu_bytes=11000 --set phy.band_ghz=2.4",
            "7935",
        ),
    ] {
        folder.refuses(
            &format!("run cell:1 --set {flags}"),
            &["mac.amsdu_bytes", "too long", limit],
        );
    }
}

#[test]
fn bad_beacons_and_fading_are_refused_by_their_key() {
    for (setting, words) in [
        ("mac.beacon_interval_ms=0.1024", "usually 102.4"),
        ("mac.beacon_bytes=20", "50 to 2304"),
        ("mac.ssids=0", "1 to 32"),
        ("radio.fading=rician", "use none, rayleigh"),
        ("radio.fading={nakagami:0.1}", "0.5 to 1000"),
        ("radio.fading={sigma_db:-1}", "0 to 20 dB"),
    ] {
        let line = format!("run floor:1x1:1:1 --set mac.profile=hardware --set {setting}");
        Folder::new().refuses(&line, &[setting.split('=').next().unwrap(), words]);
    }
}

#[test]
fn a_setting_that_cannot_act_says_why() {
    let folder = Folder::with("cells.csv", TWO_CELLS);
    let (n, beacons) = ("--set phy.standard=n", "--set mac.beacon_interval_ms=102.4");
    for (line, words) in [
        (
            format!("path:2 {beacons}"),
            "mac.beacon_interval_ms has no effect except at an access point",
        ),
        (
            format!("cells.csv {n} --set per_station.a.mac.pause_us=9"),
            "ignored for these stations: a",
        ),
        (
            format!("cells.csv {n} --set mac.ssids=4"),
            "that has a mac.beacon_interval_ms",
        ),
        (
            "cell:2 --set radio.fading=rayleigh".into(),
            "radio.fading has no effect without signals in dBm",
        ),
        ("path:2 --set mac.amsdu_bytes=3839".into(), "before 802.11n"),
        (
            format!("path:2 {n} --set mac.amsdu_bytes=3000"),
            "an A-MSDU of two MSDUs",
        ),
        (
            format!("path:2 {n} --set mac.amsdu_bytes=4000 --set mac.ampdu_bytes=3050"),
            "an A-MSDU of two MSDUs",
        ),
        (
            "floor:1x1:1:1 --set mac.profile=hardware --set mac.pause_us=99".into(),
            "mac.pause_us has no effect without A-MPDUs",
        ),
        (
            "floor:1x1:1:1 --set mac.client_pause_us=99".into(),
            "at a client that sends no data",
        ),
        (
            "floor:1x1:1:1 --set radio.error_model=soft-decision".into(),
            "no effect on 802.11b",
        ),
        (
            format!("cells.csv {n} {beacons}"),
            "only their beacons: Spare",
        ),
        (
            format!("cell:1 {beacons} --set mac.ssids=32 --set mac.beacon_bytes=400"),
            "beacons alone fill the channel",
        ),
    ] {
        let said = folder.warnings(&format!("run {line} --models boe"));
        assert!(said.contains(words), "{line}: {said}");
    }
}

#[test]
fn beacons_of_idle_neighbours_take_their_time_and_are_named_as_the_cause() {
    let idle = (0..6).map(|at| format!("idle{at},{at},8,ap\n"));
    let table = "name,x,y,role\nAP,0,0,ap\ntv,2,0,client\n".to_owned() + &String::from_iter(idle);
    let folder = Folder::with("flat.csv", table);
    let line = "flat.csv --set phy.standard=g --set mac.beacon_interval_ms=102.4 --set mac.ssids=4 \
                --set run.seconds=5 --set mac.profile=standard";
    let mbps = |flags| {
        column(
            &folder.rows(&format!("{line} --models dcf {flags}")),
            "throughput_mbps",
        )[0]
    };
    let left = mbps("") / mbps("--set mac.beacon_interval_ms=0");
    let needed = 28.0 * (2192.0 + 19.0) / 102_400.0;
    // Beacons that waited for the same frame collide, and so take less than their sum.
    assert!((1.0 - needed..1.0 - needed / 2.0).contains(&left), "{left}");
    assert!(mbps("--set mac.ssids=1") > 1.2 * mbps(""));
    let said = folder.prose(&format!("diagnose {line}"));
    assert!(
        said.contains("beacons need 60% of the time, for 28 SSIDs of 7 access points"),
        "{said}"
    );
}

#[test]
fn a_neighbour_that_only_leaks_is_named_and_planned_around() {
    let folder = Folder::with(
        "pair.csv",
        "name,x,y,role,channel\nA,0,0,ap,36\na,0,3,client,\nB,2,0,ap,40\nb,2,3,client,\n",
    );
    let line = "pair.csv --set phy.standard=ac --set mac.profile=hardware --set run.seconds=1 --set run.replications=2";
    let shares = |input: &str| column(&folder.rows(&format!("{input} --models dcf")), "normalized");
    assert_near(&shares(line), &[1.0; 2], 0.02);
    let leaking = format!("{line} --set radio.leakage=mask");
    assert!(shares(&leaking).iter().all(|&share| share < 0.65));
    assert!(
        folder
            .prose(&format!("diagnose {leaking}"))
            .contains("lies right beside")
    );
    for (offer, file) in [
        ("--use 36,40,44", "used.yaml"),
        ("--count 2", "counted.yaml"),
    ] {
        folder.ok(&format!("channels {leaking} {offer} --out {file}"));
        assert_near(&shares(file), &[1.0; 2], 0.02);
    }
}

#[test]
fn fading_gives_the_same_bytes_on_any_number_of_threads() {
    let line = "run floor:2x2:2:1 --set phy.standard=ax --set mac.profile=hardware --set radio.fading=rayleigh \
                --set run.seconds=0.5 --set run.replications=3 --csv -";
    let on = |threads| Folder::new().ok(&format!("{line} -j {threads}"));
    assert_eq!(on(1), on(3));
}

#[test]
fn the_analytic_models_follow_the_bytes_scheduler() {
    let scenario = "topology: cell:2\nphy: {standard: 802.11ac}\nmac: {scheduler: bytes, amsdu_bytes: 7935}\n\
                    per_link: {AP>1: {phy: {mcs: 1}}}\nmodels: [dcf, product-form, boe]\nrun: {seconds: 5}\n";
    let mbps = column(
        &Folder::with("cell.yaml", scenario).rows("cell.yaml"),
        "throughput_mbps",
    );
    assert_near(&mbps, &[mbps[0]; 6], 0.05);
}

#[test]
fn the_analytic_models_do_not_count_beacons_as_a_links_airtime() {
    let rows = Folder::new().rows(
        "cell:1 --set phy.standard=g --set mac.beacon_interval_ms=102.4 --set mac.ssids=16 \
         --set run.seconds=5 --models dcf,product-form,ideal",
    );
    for (figure, within) in [("airtime", 0.015), ("throughput_mbps", 0.1)] {
        let figures = column(&rows, figure);
        assert_near(&figures, &[figures[0]; 3], within);
    }
}

#[test]
fn diagnose_names_beacons_that_fill_the_channel() {
    let said = Folder::new().prose(
        "diagnose cell:2 --set phy.standard=g --set mac.beacon_interval_ms=2 --set run.seconds=0.2",
    );
    assert!(said.contains("beacons need 111% of the time"), "{said}");
}

#[test]
fn a_channel_plan_avoids_the_beacons_of_an_idle_neighbour() {
    let table = "name,x,y,role,ssids\nA,0,0,ap,\na,0,3,client,\nB,15,0,ap,\nb,15,3,client,\nIdle,7,-20,ap,30\n";
    let folder = Folder::with("flat.csv", table);
    let line = "channels flat.csv --use 1,6,11 --set phy.standard=n --set phy.band_ghz=2.4 \
                --set mac.profile=hardware --set run.seconds=1 --set run.replications=2";
    folder.ok(&format!("{line} --out plan.yaml"));
    let shares = column(&folder.rows("plan.yaml --models dcf"), "normalized");
    assert_near(&shares, &[1.0; 2], 0.02);
    let said = folder.warnings(&format!("{line} --set radio.model=ranges"));
    assert!(said.contains("does not avoid the beacons"), "{said}");
}

#[test]
fn an_idle_access_point_of_another_band_is_not_heard() {
    let table = "name,x,y,role,standard\nA,0,0,ap,g\na,0,3,client,\nIdle,7,0,ap,a\n";
    let folder = Folder::with("flat.csv", table);
    let line = "flat.csv --set mac.beacon_interval_ms=102.4 --set mac.ssids=8 --set run.seconds=2 --models dcf";
    assert_near(&column(&folder.rows(line), "normalized"), &[1.0], 0.03);
    folder.refuses(
        &format!("run {line} --set radio.model=ranges"),
        &["beacons of `Idle`", "another band"],
    );
}

#[test]
fn a_column_of_network_names_is_not_taken_for_their_number() {
    let table = "name,x,y,role,ssids\nA,0,0,ap,2\na,0,3,client,\nB,20,0,ap,corp\nb,20,3,client,\n";
    let said = Folder::with("aps.csv", table).warnings("run aps.csv --models boe");
    assert!(said.contains("the column `ssids` is ignored"), "{said}");
}

#[test]
fn requests_that_cannot_get_through_do_not_hold_minstrel_at_their_rate() {
    let scenario = "topology:\n  stations: [{name: A, role: ap}, {name: a, role: client, ap: A},\n    \
                    {name: B, role: ap}, {name: b, role: client, ap: B}]\n  \
                    signals: [[A, a, -77.5], [B, b, -50], [B, a, -82.5]]\n\
                    phy: {standard: 802.11n}\nmac: {block_ack_request: true}\nmodels: [dcf]\n\
                    run: {seconds: 3, warmup_seconds: 0, replications: 4}\n";
    let rows = Folder::with("edge.yaml", scenario).rows("edge.yaml");
    let gap = column(&rows, "longest_gap_ms")[0];
    assert!(gap < 100.0, "{gap}");
}

#[test]
fn a_margin_that_chooses_a_poor_rate_is_blamed_and_not_the_signal() {
    let folder = Folder::with("cell.csv", "name,x,y,role\nA,0,0,ap\na,0,25,client\n");
    for margin in [-12, 25] {
        let said = folder.prose(&format!(
            "diagnose cell.csv --set phy.standard=ax --set phy.rate_control=snr \
             --set phy.snr_margin_db={margin} --set run.seconds=0.5"
        ));
        assert!(
            said.contains("phy.snr_margin_db chooses") && said.contains("minstrel"),
            "{said}"
        );
    }
}
