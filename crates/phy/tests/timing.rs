//! Timing tables by band, beside 802.11b, with a user's own intervals, and under EDCA.

use dcf_phy::{AccessCategory, Band, Duration, Interval, Phy, Standard};

/// The slot, SIFS, DIFS and EIFS in µs.
fn spaces(phy: Phy) -> [f64; 4] {
    let timing = phy.timing();
    [timing.slot, timing.sifs, timing.difs, timing.eifs].map(Duration::micros)
}

#[test]
fn later_phys_take_the_timing_of_their_band() {
    let ax = |band| Phy::of(Standard::Ax).with_band(band).unwrap();
    assert_eq!(spaces(ax(Band::Ghz2_4)), [9.0, 10.0, 28.0, 88.0]);
    assert_eq!(spaces(ax(Band::Ghz5)), [9.0, 16.0, 34.0, 94.0]);
    assert_eq!(spaces(ax(Band::Ghz6)), [9.0, 16.0, 34.0, 94.0]);
}

#[test]
fn beside_802_11b_ofdm_has_long_slots_and_protects_at_one_megabit() {
    let g = Phy::of(Standard::G).beside_802_11b();
    assert_eq!(spaces(g), spaces(Phy::of(Standard::B)));
    assert_eq!(g.timing().cw_min, 15);
    let protection = g.protection_mode().unwrap();
    assert_eq!(protection.airtime(14), Duration::from_micros(304));
    assert_eq!(g.response_mode(protection), protection);

    let a = Phy::of(Standard::A);
    assert_eq!(a.beside_802_11b(), a);
    assert_eq!(a.protection_mode(), None);
}

#[test]
fn custom_intervals_give_bianchis_fhss() {
    let mut fhss = Phy::of(Standard::B).with_data_rate(1.0).unwrap();
    for (interval, micros) in [
        (Interval::Slot, 50),
        (Interval::Sifs, 28),
        (Interval::Header, 128),
    ] {
        let length = Duration::from_micros(micros);
        fhss = fhss.with_interval(interval, length).unwrap();
    }
    assert_eq!(spaces(fhss), [50.0, 28.0, 128.0, 28.0 + 128.0 + 240.0]);
    let data = fhss.data_mode();
    assert_eq!(data.airtime(34 + 1023).micros(), 128.0 + 272.0 + 8184.0);
    assert_eq!(fhss.response_mode(data).airtime(14).micros(), 240.0);

    let no_eifs = fhss.with_interval(Interval::Eifs, Duration::from_micros(128));
    assert_eq!(spaces(no_eifs.unwrap()), [50.0, 28.0, 128.0, 128.0]);
    let error = fhss.with_interval(Interval::Slot, Duration::ZERO);
    assert_eq!(
        error.unwrap_err().to_string(),
        "the slot cannot be 0 µs; use 1 µs to 10000 µs"
    );
}

#[test]
fn the_edca_defaults_are_the_standards() {
    let table = |standard| {
        let phy = Phy::of(standard);
        AccessCategory::ALL.map(|category| {
            let edca = phy.edca(category);
            let aifs = phy.timing().aifs(edca.aifsn).nanos() / 1000;
            let txop = edca.txop_limit.nanos() / 1000;
            (aifs, edca.cw_min, edca.cw_max, txop)
        })
    };
    let ofdm = [
        (79, 15, 1023, 0),
        (43, 15, 1023, 0),
        (34, 7, 15, 4096),
        (34, 3, 7, 2080),
    ];
    let dsss = [
        (150, 31, 1023, 0),
        (70, 31, 1023, 0),
        (50, 15, 31, 6016),
        (50, 7, 15, 3264),
    ];
    assert_eq!(table(Standard::A), ofdm);
    assert_eq!(table(Standard::Ax), ofdm);
    assert_eq!(table(Standard::B), dsss);
}
