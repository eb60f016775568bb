use dcf_models::bianchi::{Backoff, BianchiError, Solution, Timing, solve};

use crate::assert_within;

/// Basic access on the 1 Mbit/s frequency-hopping PHY.
const FHSS: Timing = Timing {
    slot_us: 50.0,
    success_us: 8982.0,
    collision_us: 8713.0,
    payload_us: 8184.0,
};

fn with_cw(stations: usize, cw_min: u32, cw_max: u32) -> Solution {
    solve(stations, Backoff::from_cw(cw_min, cw_max).unwrap(), FHSS).unwrap()
}

#[test]
fn the_published_throughputs_come_out() {
    assert_eq!(Backoff::from_stages(32, 3), Backoff::from_cw(31, 255));
    let found = [2, 3].map(|stations| with_cw(stations, 31, 255).throughput);
    assert_within(5e-5, &found, &[0.8473, 0.8368]);
}

#[test]
fn the_solution_satisfies_the_closed_form_on_both_sides_of_one_half() {
    for stations in 2..200 {
        let found = with_cw(stations, 31, 1023);
        let p = found.collision_probability;
        let q = 1.0 - 2.0 * p;
        let tau = 2.0 * q / (q * 33.0 + p * 32.0 * (1.0 - (2.0 * p).powi(5)));
        assert_within(1e-10, &[found.tau], &[tau]);
    }
}

/// With two stations p = τ, and W = 2, m = 1 gives τ = 2/(3 + 2p).
#[test]
fn a_collision_probability_of_exactly_one_half_is_solved() {
    let found = with_cw(2, 1, 3);
    assert_within(
        1e-12,
        &[found.tau, found.collision_probability],
        &[0.5, 0.5],
    );
}

#[test]
fn a_lone_station_never_collides() {
    let found = with_cw(1, 31, 1023);
    assert_eq!(found.collision_probability, 0.0);
    assert_within(
        1e-12,
        &[found.throughput],
        &[8184.0 / (8982.0 + 15.5 * 50.0)],
    );
    assert_within(1e-12, &[with_cw(1, 0, 0).throughput], &[8184.0 / 8982.0]);
}

#[test]
fn a_crowd_stays_at_the_last_stage_and_delivers_almost_nothing() {
    let found = with_cw(100_000, 31, 1023);
    assert_within(
        1e-12,
        &[found.tau, found.collision_probability],
        &[2.0 / 1025.0, 1.0],
    );
    assert!(found.throughput > 0.0 && found.throughput < 1e-80);
    assert_eq!(with_cw(2, 0, 0).throughput, 0.0);
}

#[test]
fn a_cap_that_is_not_a_doubling_is_the_last_window() {
    let found = with_cw(10, 15, 49);
    let p = found.collision_probability;
    let mean_backoff = (1.0 - p) * 7.5 + (1.0 - p) * p * 15.5 + p * p * 24.5;
    assert_within(1e-12, &[found.tau], &[1.0 / (1.0 + mean_backoff)]);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    assert_eq!(Backoff::from_cw(31, 15), Err(BianchiError::WindowOrder));
    for (w, m) in [(0, 3), (32, 28), (u32::MAX, u32::MAX)] {
        assert_eq!(Backoff::from_stages(w, m), Err(BianchiError::WindowRange));
    }
    let backoff = Backoff::from_cw(0, u32::MAX).unwrap();
    let refusal = |stations, timing| solve(stations, backoff, timing).unwrap_err();
    assert_eq!(refusal(0, FHSS), BianchiError::NoStations);
    assert_eq!(
        refusal(
            2,
            Timing {
                slot_us: 0.0,
                ..FHSS
            }
        ),
        BianchiError::Duration("slot", 0.0)
    );
    assert_eq!(
        refusal(
            2,
            Timing {
                payload_us: 9000.0,
                ..FHSS
            }
        ),
        BianchiError::PayloadTooLong
    );
}

#[test]
fn a_lone_station_that_aggregates_gets_what_arithmetic_gives() {
    // 28 MSDUs of 1500 bytes at 65 Mbit/s take 5332 µs, and a Block Ack 48 more. AIFS is 43.
    let timing = Timing {
        slot_us: 9.0,
        success_us: 5332.0 + 48.0 + 43.0,
        collision_us: 5332.0 + 43.0,
        payload_us: 28.0 * 12_000.0 / 65.0,
    };
    let alone = solve(1, Backoff::from_cw(15, 1023).unwrap(), timing).unwrap();
    let mbps = 28.0 * 12_000.0 / (5423.0 + 7.5 * 9.0);
    assert!((65.0 * alone.throughput - mbps).abs() < 1e-9);
}
