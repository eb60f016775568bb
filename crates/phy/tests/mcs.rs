//! 802.11n and later against the standard and ns-3.

use dcf_phy::{
    AirtimeFormula, Band, Duration, McsChoice, Mode, Phy, PhyError, Preamble, Setting, Standard,
    Width,
};

fn phy(standard: Standard, choice: McsChoice) -> Phy {
    Phy::of(standard).with_mcs(choice).unwrap()
}

fn mcs(index: u32) -> McsChoice {
    McsChoice::default().index(index)
}

#[test]
fn every_airtime_and_rate_by_ns3s_formula_equals_that_of_ns3() {
    let tables = [
        include_str!("data/airtime-ht.csv"),
        include_str!("data/airtime-eht.csv"),
    ];
    let rows = Vec::from_iter(tables.iter().flat_map(|table| table.lines().skip(1)));
    assert_eq!(rows.len(), 1500 + 448);
    for row in rows {
        let cells: [&str; 9] = row.split(',').collect::<Vec<_>>().try_into().unwrap();
        let [name, ghz, index, streams, width, guard, bytes, mbps, nanos] = cells;
        let number = |cell: &str| cell.parse::<u32>().unwrap();
        let named = |standard: &&Standard| standard.to_string() == format!("802.11{name}");
        let choice = mcs(number(index))
            .streams(number(streams))
            .width_mhz(number(width))
            .guard_ns(number(guard));
        let mode = phy(*Standard::ALL.iter().find(named).unwrap(), choice)
            .with_band(Band::from_ghz(ghz.parse().unwrap()).unwrap())
            .unwrap()
            .with_airtime_formula(AirtimeFormula::Ns3)
            .data_mode();
        let ours = mode.airtime(number(bytes));
        assert_eq!(ours.nanos().to_string(), nanos, "{row}");
        let error = mode.mbps() - mbps.parse::<f64>().unwrap();
        assert!(error.abs() < 0.00051, "{row}");
    }
}

#[test]
fn the_standards_formula_differs_from_ns3s_where_ns3_takes_a_shortcut() {
    let both = |standard, choice, bytes| {
        [AirtimeFormula::Standard, AirtimeFormula::Ns3].map(|formula| {
            let phy = phy(standard, choice).with_airtime_formula(formula);
            phy.data_mode().airtime(bytes).micros()
        })
    };
    let short_guard = mcs(9).width_mhz(80).guard_ns(400);
    assert_eq!(both(Standard::Ac, short_guard, 1534), [72.0, 64.8]);
    assert_eq!(both(Standard::Ax, mcs(7), 1534), [192.8, 193.6]);
    // 48 symbols of 3.6 µs are 172.8 µs, which the standard rounds up to 176.
    assert_eq!(
        both(Standard::N, mcs(7).guard_ns(400), 1534),
        [212.0, 208.8]
    );
    // 4 symbols of 16 µs, after four HE-LTFs of 16 or 8 µs.
    let long_guard = mcs(7).streams(3).guard_ns(3200);
    assert_eq!(both(Standard::Ax, long_guard, 1534), [164.0, 132.0]);
    // 48,998 bits fit in 6 symbols of 8166⅔ bits, but not in 6 of 8166.
    let fractional = mcs(11).width_mhz(80).guard_ns(1600);
    assert_eq!(both(Standard::Ax, fractional, 6122), [144.8, 130.4]);
    // 6 symbols of 13.6 µs, after two symbols of EHT-SIG or one, and a training field of 7.2 or 8 µs.
    assert_eq!(both(Standard::Be, mcs(13), 1534), [132.8, 129.6]);
}

#[test]
fn only_802_11be_at_6_ghz_has_320_mhz() {
    let widest = McsChoice::default().width_mhz(320).streams(2);
    let in_band = |standard, band| Phy::of(standard).with_band(band)?.with_mcs(widest);
    let mbps = in_band(Standard::Be, Band::Ghz6)
        .unwrap()
        .data_mode()
        .mbps();
    assert_eq!(format!("{mbps:.1}"), "5764.7");
    for (standard, band) in [(Standard::Be, Band::Ghz5), (Standard::Ax, Band::Ghz6)] {
        let error = in_band(standard, band).unwrap_err().to_string();
        assert!(error.ends_with("320 MHz, and only at 6 GHz)"), "{error}");
    }
}

#[test]
fn a_narrowed_phy_keeps_its_mcs_unless_802_11ac_leaves_that_out() {
    let narrowed = |standard, width| {
        let phy = phy(standard, mcs(9).width_mhz(80)).narrowed(width);
        phy.mcs().map(|mcs| (mcs.index(), mcs.width().mhz()))
    };
    assert_eq!(narrowed(Standard::Ax, Width::Mhz20), Some((9, 20)));
    assert_eq!(narrowed(Standard::Ac, Width::Mhz40), Some((9, 40)));
    assert_eq!(narrowed(Standard::Ac, Width::Mhz20), Some((8, 20)));
    assert_eq!(narrowed(Standard::Ac, Width::Mhz160), Some((9, 80)));
}

#[test]
fn subframes_start_where_their_first_byte_does() {
    let mode = Phy::of(Standard::N).data_mode();
    assert_eq!(mode.airtime(43_006), Duration::from_micros(5332));
    assert_eq!(mode.time_to_byte(2 * 1536).nanos(), 414_338);
    assert_eq!(mode.time_to_byte(4 * 1536).nanos(), 792_430);
}

#[test]
fn bytes_within_is_the_inverse_of_airtime() {
    let mut phys: Vec<Phy> = Standard::ALL.iter().copied().map(Phy::of).collect();
    phys.push(Phy::of(Standard::B).with_preamble(Preamble::Short));
    phys.push(phy(
        Standard::Ac,
        mcs(0).width_mhz(160).streams(4).guard_ns(400),
    ));
    phys.push(phy(Standard::Ax, mcs(0).width_mhz(80)).with_airtime_formula(AirtimeFormula::Ns3));
    phys.push(Phy::of(Standard::N).with_band(Band::Ghz2_4).unwrap());
    for mode in phys.into_iter().flat_map(Phy::ladder) {
        for limit in (0..6_000_000).step_by(7_300).map(Duration::from_nanos) {
            let bytes = mode.bytes_within(limit);
            assert!(bytes == 0 || mode.airtime(bytes) <= limit, "{mode} {limit}");
            assert!(mode.airtime(bytes + 1) > limit, "{mode} {limit}");
        }
        assert_eq!(mode.bytes_within(Duration::from_nanos(i64::MAX)), u32::MAX);
    }
}

#[test]
fn responses_go_in_the_legacy_format_of_the_band() {
    let ax = phy(Standard::Ax, mcs(0).width_mhz(40).streams(2));
    let response = |mode| ax.response_mode(mode).mbps();
    let rates: Vec<f64> = ax.ladder().into_iter().map(response).collect();
    assert_eq!(rates[..4], [6.0, 12.0, 12.0, 24.0]);
    assert_eq!(rates[4..], [24.0; 8]);
    assert_eq!(ax.rts_mode().airtime(20), Duration::from_micros(52));
    let low = ax.with_band(Band::Ghz2_4).unwrap();
    assert_eq!(low.rts_mode().airtime(20), Duration::from_micros(58));
}

#[test]
fn the_default_is_the_highest_legal_mcs_and_the_ladder_skips_the_illegal() {
    let top = |standard, choice| phy(standard, choice).mcs().unwrap().index();
    let default = McsChoice::default();
    assert_eq!(top(Standard::N, default), 7);
    assert_eq!(top(Standard::Ac, default), 8);
    assert_eq!(top(Standard::Ac, default.streams(3)), 9);
    assert_eq!(top(Standard::Ax, default), 11);
    let ladder = phy(Standard::Ac, default.width_mhz(80).streams(3)).ladder();
    let indices: Vec<u8> = ladder.iter().map(|m| m.mcs().unwrap().index()).collect();
    assert_eq!(indices, [0, 1, 2, 3, 4, 5, 7, 8, 9]);
}

#[test]
fn an_illegal_setting_is_named_and_refused_with_the_legal_ones() {
    let refused = |result: Result<Phy, PhyError>, setting, message: &str| {
        let error = result.unwrap_err();
        assert_eq!((error.setting(), &*error.to_string()), (setting, message));
    };
    refused(
        Phy::of(Standard::Ac).with_mcs(mcs(9)),
        Setting::Mcs,
        "802.11ac has no MCS 9 at 20 MHz with 1 stream; use one of 0, 1, 2, 3, 4, 5, 6, 7, 8",
    );
    refused(
        Phy::of(Standard::N).with_mcs(mcs(15)),
        Setting::Mcs,
        "802.11n has no MCS 15 at 20 MHz with 1 stream; use one of 0, 1, 2, 3, 4, 5, 6, 7 \
         (the MCS is per stream: 802.11n's MCS 15 is MCS 7 with 2 streams)",
    );
    refused(
        Phy::of(Standard::Ac).with_band(Band::Ghz2_4),
        Setting::Band,
        "802.11ac does not work at 2.4 GHz; use 5 GHz",
    );
    refused(
        phy(Standard::Ax, mcs(0).width_mhz(80)).with_band(Band::Ghz2_4),
        Setting::Width,
        "802.11ax has no channels of 80 MHz at 2.4 GHz; use one of 20, 40 MHz",
    );
    refused(
        Phy::of(Standard::Ax).with_mcs(mcs(0).guard_ns(400)),
        Setting::Guard,
        "802.11ax has no guard interval of 400 ns; use one of 800, 1600, 3200 ns",
    );
    refused(
        Phy::of(Standard::N).with_mcs(mcs(0).streams(257)),
        Setting::Streams,
        "257 spatial streams are not supported; use 1 to 4",
    );
    refused(
        Phy::of(Standard::N).with_data_rate(54.0),
        Setting::Rate,
        "802.11n sends data at an MCS, not at a rate in Mbit/s; give an MCS instead",
    );
}

#[test]
fn a_mode_is_small_enough_for_every_frame_to_carry() {
    assert!(size_of::<Mode>() <= 12);
}
