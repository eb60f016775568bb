//! Error rates, their table, and the choice of a rate.

use dcf_phy::{Mode, Phy, Standard, Width};
use dcf_radio::{Db, Dbm, ErrorTable, Power, choose_rate, noise, success_probability, threshold};

fn every_mode() -> Vec<Mode> {
    let ladder = |&standard| Phy::of(standard).ladder();
    [Standard::A, Standard::B, Standard::Ax]
        .iter()
        .flat_map(ladder)
        .collect()
}

#[test]
fn the_formula_gives_ns3s_chances_of_success() {
    let rows: Vec<&str> = include_str!("../data/per.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 486);
    let modes = every_mode();
    for row in rows {
        let cells: [&str; 6] = row.split(',').collect::<Vec<_>>().try_into().unwrap();
        let [modulation, code_rate, _, bytes, snr, success] = cells;
        let is_named = |mode: &&Mode| {
            let its_code_rate = mode.code_rate().map(|rate| rate.to_string());
            mode.modulation().to_string() == modulation
                && its_code_rate.unwrap_or_default() == code_rate
        };
        let mode = *modes.iter().find(is_named).unwrap();
        let [bytes, snr, success] = [bytes, snr, success].map(|cell| cell.parse::<f64>().unwrap());
        let ours = success_probability(mode, Db(snr).ratio(), 8.0 * bytes);
        let tolerance = if modulation.starts_with("CCK") {
            0.003
        } else {
            1e-9
        };
        assert!((ours - success).abs() < tolerance, "{row}: {ours}");
    }
}

#[test]
fn the_table_follows_the_formula_for_any_number_of_bits() {
    for mode in every_mode() {
        let table = ErrorTable::of(mode);
        for step in 0..7000 {
            let sinr = Db(-40.0 + 0.0123 * f64::from(step)).ratio();
            for bits in [0.0, 0.3, 1.0, 24.0, 300.0, 12_224.0, 5e5, 5.2e7] {
                let exact = success_probability(mode, sinr, bits);
                let error = table.success_probability(sinr, bits) - exact;
                assert!(
                    error.abs() < 0.001,
                    "{mode}, {bits} bits at {sinr}: {error}"
                );
            }
        }
        assert!(success_probability(mode, table.clean_sinr(), 1e6) > 0.999_998);
        assert!(success_probability(mode, 0.999 * table.lost_sinr(), 24.0) < 1e-6);
    }
}

#[test]
fn a_rate_is_chosen_three_decibels_above_its_threshold() {
    let ladder = Phy::of(Standard::A).ladder();
    let thresholds: Vec<String> = ladder
        .iter()
        .map(|&mode| format!("{:.2}", threshold(mode).0))
        .collect();
    assert_eq!(
        thresholds.join(" "),
        "3.97 6.86 6.98 9.87 13.51 16.62 21.36 22.63"
    );
    let chosen = |snr| ladder[choose_rate(&ladder, Db(snr))].mbps();
    assert_eq!([-5.0, 9.9, 25.6, 25.7].map(chosen), [6.0, 9.0, 48.0, 54.0]);
}

#[test]
fn a_faster_mode_needs_more_snr_on_every_phy() {
    for &standard in Standard::ALL {
        let ladder = Phy::of(standard).ladder();
        assert!(ladder.is_sorted_by(|&a, &b| threshold(a) < threshold(b)));
    }
}

#[test]
fn noise_grows_with_the_width() {
    assert_eq!(
        format!("{:.3}", noise(Width::Mhz20, Db(7.0))),
        "-93.966 dBm"
    );
    assert_eq!(
        format!("{:.3}", noise(Width::Mhz80, Db(7.0))),
        "-87.945 dBm"
    );
}

#[test]
fn a_weak_signal_survives_a_strong_one_coming_and_going() {
    let weak = Power::from(Dbm(-101.0));
    let strong = Power::from(Power::STRONGEST_SIGNAL);
    assert_eq!(weak + strong - strong, weak);
    assert!((weak.dbm().0 + 101.0).abs() < 1e-4);
    assert!(((weak + weak).dbm().0 + 97.9897).abs() < 2e-4);
}

#[test]
fn the_thresholds_of_4096_qam_are_above_40_db() {
    let ladder = Phy::of(Standard::Be).ladder();
    for (index, expected) in [(12, 40.20), (13, 41.50)] {
        let found = threshold(ladder[index]).0;
        assert!((found - expected).abs() < 0.01, "{found}");
    }
}
