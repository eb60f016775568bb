//! Airtime and timing against the standard and ns-3.

use dcf_phy::{Duration, Phy, Preamble, Standard};

fn airtime(phy: Phy, mbps: f64, bytes: u32) -> Duration {
    let phy = phy.with_data_rate(mbps).unwrap();
    phy.mode(phy.data_rate()).airtime(bytes)
}

#[test]
fn every_airtime_equals_that_of_ns3() {
    let rows: Vec<&str> = include_str!("data/airtime.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 483);
    for row in rows {
        let cells: Vec<&str> = row.split(',').collect();
        let named = |standard: &&Standard| standard.to_string().ends_with(cells[0]);
        let mut phy = Phy::of(*Standard::ALL.iter().find(named).unwrap());
        if cells[2] == "short" {
            phy = phy.with_preamble(Preamble::Short);
        }
        let ours = airtime(phy, cells[1].parse().unwrap(), cells[3].parse().unwrap());
        assert_eq!(ours.nanos().to_string(), cells[4], "{row}");
    }
}

#[test]
fn one_megabit_always_has_the_long_preamble() {
    for preamble in [Preamble::Long, Preamble::Short] {
        let phy = Phy::of(Standard::B).with_preamble(preamble);
        assert_eq!(airtime(phy, 1.0, 1023), Duration::from_micros(8376));
    }
}

#[test]
fn the_timing_tables_are_the_standards() {
    let table = |standard: Standard| {
        let t = standard.timing();
        let micros = [t.slot, t.sifs, t.difs, t.eifs].map(|span| span.nanos() / 1000);
        (micros, t.cw_min, t.cw_max)
    };
    assert_eq!(table(Standard::B), ([20, 10, 50, 364], 31, 1023));
    assert_eq!(table(Standard::A), ([9, 16, 34, 94], 15, 1023));
    assert_eq!(table(Standard::G), ([9, 10, 28, 342], 15, 1023));
}

#[test]
fn a_response_takes_the_highest_basic_rate_that_fits_else_a_mandatory_one() {
    let response = |basic: &[f64], data| {
        let phy = Phy::of(Standard::A).with_basic_rates(basic).unwrap();
        let phy = phy.with_data_rate(data).unwrap();
        phy.response_rate(phy.data_rate()).mbps()
    };
    assert_eq!(response(&[6.0, 12.0, 24.0], 54.0), 24.0);
    assert_eq!(response(&[6.0, 12.0, 24.0], 18.0), 12.0);
    assert_eq!(response(&[54.0], 54.0), 54.0);
    assert_eq!(response(&[54.0], 18.0), 12.0);
}

#[test]
fn an_illegal_rate_is_refused_with_the_legal_ones() {
    let error = Phy::of(Standard::B).with_data_rate(54.0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "802.11b has no rate of 54 Mbit/s; use one of 1, 2, 5.5, 11"
    );
}
