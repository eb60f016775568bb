//! Small networks on which the engine is easily wrong, with their right answers.

use super::*;

fn mbps(run: &str) -> Vec<f64> {
    let rows = Folder::with_cases().rows(&format!("{run} --models dcf"));
    column(&rows, "throughput_mbps")
}

#[test]
fn a_wide_client_costs_a_narrow_one_nothing() {
    let all = mbps("narrow-client.yaml --sweep per_station.new.phy.width_mhz=20,80");
    assert_near(&[all[0], all[2]], &[64.0; 2], 1.0);
}

#[test]
fn a_wide_cell_defers_to_a_neighbour_on_its_secondary_channel() {
    let rows = Folder::with_cases().rows("secondary-neighbour.yaml --models dcf");
    let airtimes = column(&rows, "airtime");
    assert!(
        airtimes[0] < 0.5 && airtimes[0] + airtimes[1] < 1.1,
        "{airtimes:?}"
    );
}

#[test]
fn hidden_senders_of_aggregates_widen_their_windows_and_get_through() {
    let folder = Folder::with_cases();
    let rows = folder.rows("hidden-aggregates.yaml --set run.replications=2");
    let shares = column(&rows, "normalized");
    assert!(shares.iter().all(|&share| share > 0.1), "{shares:?}");
    folder.ok("run hidden-aggregates.yaml --set run.seconds=0.2 --trace t.csv");
    let trace = records(&folder.read("t.csv"));
    assert!(trace.iter().any(|line| line["cw"] == "1023"));
}

#[test]
fn frames_do_not_wait_behind_one_that_the_sender_has_dropped() {
    let flags = "--set mac.drop_under_block_ack=true --set run.seconds=2 --set run.replications=1";
    let folder = Folder::with_cases();
    folder.ok(&format!(
        "run reorder-stall.yaml {flags} --models dcf --trace t.csv"
    ));
    let trace = records(&folder.read("t.csv"));
    let is = |line: &Record, event: &str, station: &str| {
        line["event"] == event && line["station"] == station
    };
    let (mut highest_delivered, mut held_up) = (0.0, 0);
    for (at, line) in trace.iter().enumerate() {
        if is(line, "deliver", "D") {
            highest_delivered = number(line, "sequence");
        } else if is(line, "retry_drop", "S")
            && (1.0..64.0).contains(&(highest_delivered - number(line, "sequence")))
        {
            // Once TCP has the frames behind it, it queues their ACKs.
            let ack = trace[at..].iter().find(|later| is(later, "arrival", "D"));
            let waited = ack.map_or(0.0, |ack| number(ack, "time_ns") - number(line, "time_ns"));
            assert!(waited < 10e6, "{line:?}");
            held_up += 1;
        }
    }
    assert!(held_up > 5, "{held_up}");
}

#[test]
fn frames_that_noise_spoils_at_every_rate_do_not_slow_minstrel_down() {
    let run = "one-client.yaml --set radio.frame_error_rate=0.3";
    let both = mbps(&format!("{run} --sweep phy.rate_control=minstrel,snr"));
    assert!(both[0] >= 0.9 * both[1], "{both:?}");
}

#[test]
fn an_802_11b_link_that_is_not_decoded_brings_no_long_slot() {
    assert_near(&mbps("far-802.11b.yaml")[..1], &[30.5], 0.1);
}

#[test]
fn a_link_has_the_lesser_of_its_stations_unless_it_states_its_own() {
    assert_near(&mbps("client-above-ap.csv"), &[61.0], 1.0);
    assert!(mbps("client-above-ap.csv --set per_link.AP>laptop.phy.streams=2")[0] > 110.0);
}

#[test]
fn stations_without_a_band_in_common_are_refused_by_name() {
    Folder::with_cases().refuses(
        "run client-other-band.csv --set phy.standard=802.11ax",
        &["`AP` is at 2.4 GHz", "`laptop` is at 6 GHz"],
    );
}

#[test]
fn a_link_between_two_clients_is_warned_of() {
    let warnings = Folder::with_cases().warnings("run client-to-client.yaml --set run.seconds=0.1");
    assert!(warnings.contains("`via`: laptop>tv"), "{warnings}");
}

#[test]
fn an_old_client_of_a_wide_access_point_has_its_own_standard() {
    let wide = "--set per_station.AP.phy.standard=ax --set per_station.AP.phy.width_mhz=80";
    let run = format!("one-cell.csv {wide} --set per_station.near.phy.standard=a --models dcf");
    let rates = column(&Folder::with_cases().rows(&run), "phy_rate_mbps");
    assert!(
        rates[0] > 53.0 && rates[0] <= 54.0 && rates[2] > 400.0,
        "{rates:?}"
    );
}

#[test]
fn the_lesser_of_two_stations_is_a_phy_that_exists() {
    for (columns, ap, client, mbps) in [
        ("mcs,width_mhz", "802.11ac,,20", "802.11ac,9,80", 78.0),
        ("data_rate_mbps", "802.11b,5.5", "802.11g,54", 5.5),
        ("data_rate_mbps", "802.11b,11", "802.11g,6", 11.0),
        ("ampdu_bytes,mcs", "802.11ax,500000,11", "802.11n,,7", 65.0),
    ] {
        let table =
            format!("name,x,y,role,standard,{columns}\nAP,0,0,ap,{ap}\nc,3,0,client,{client}\n");
        let rows = Folder::with("s.csv", &table).rows("s.csv --models dcf --set run.seconds=0.1");
        assert_eq!(column(&rows, "phy_rate_mbps"), [mbps], "{table}");
    }
}

#[test]
fn a_client_that_lifts_its_access_point_and_a_relay_that_is_held_down_are_warned_of() {
    let table = "name,x,y,role,standard\nAP,0,0,ap,\nR,2,0,client,802.11ax\nc,4,0,client,802.11a\n";
    let folder = Folder::with("s.csv", table);
    let run = "run s.csv --models dcf --set run.seconds=0.1 --set phy.standard=n";
    assert!(
        folder
            .warnings(run)
            .contains("hold the link to that: AP>R\n")
    );
    let relayed =
        format!("{run} --set topology.links=[{{\"from\":\"AP\",\"to\":\"c\",\"via\":[\"R\"]}}]");
    let warnings = folder.warnings(&relayed);
    assert!(
        warnings.contains("one PHY on all its hops") && !warnings.contains("`via`"),
        "{warnings}"
    );
}
