//! The radio in dBm: the rules that long-run figures cannot tell from their alternatives.

use dcf_phy::McsChoice;
use dcf_radio::{Channel, Dbm};

use super::*;
use crate::{Profile, RadioSettings};

/// Links on these channels, whose own stations get each other at −40 dBm. Link 0 is saturated and
/// first draws 5. Each other link sends one frame, at its instant among the `starts`.
pub(super) fn on_channels(links: &[(LinkSettings, u32)], starts: &[i64]) -> Bench {
    let settings: Vec<_> = links.iter().map(|link| link.0).collect();
    let mut bench = Bench::new(&settings);
    for (link, &(settings, number)) in links.iter().enumerate() {
        let radio = RadioSettings::new(Channel::of(settings.phy, number).unwrap());
        let receiver = link + links.len();
        for (listener, transmitter) in [(link, receiver), (receiver, link)] {
            bench.stations[listener].radio = Some(radio);
            bench.powers[listener][transmitter] = Some(Dbm(-40.0));
        }
    }
    bench.links[0].backoffs = vec![5];
    for (link, &start) in (1..).zip(starts) {
        let difs = links[link].0.phy.timing().difs.nanos() / 1000;
        bench.arrive(link, &[(start - difs).max(0)]);
    }
    bench
}

fn on_one_channel(starts: &[i64]) -> Bench {
    on_channels(&vec![(a(), 36); 1 + starts.len()], starts)
}

fn first_start(bench: &Bench) -> i64 {
    ppdus(&bench.trace(3000), 0, 0)[0].1
}

/// When link 0 sends on 802.11a if it counts undisturbed.
const UNDISTURBED: i64 = 34 + 5 * 9;

#[test]
fn signals_add_up_but_one_below_minus_101_dbm_does_not_exist() {
    let start = |powers: [f64; 2]| {
        let mut bench = on_one_channel(&[34, 34]);
        bench.stations[0].radio.as_mut().unwrap().energy = Some(Dbm(-99.0));
        bench.powers[0][1] = Some(Dbm(powers[0]));
        bench.powers[0][2] = Some(Dbm(powers[1]));
        first_start(&bench)
    };
    assert_eq!(start([-101.0, -101.0]), 282 + UNDISTURBED);
    assert_eq!(start([-100.0, -101.1]), UNDISTURBED);
}

#[test]
fn a_signal_that_began_during_an_own_frame_counts_after_it() {
    // Link 0 sends from 79 to 327, and has its ACK at 371. Link 1 sends from 300 to 548.
    let mut bench = on_one_channel(&[300]);
    bench.links[0].backoffs = vec![5, 0];
    bench.powers[0][1] = Some(Dbm(-61.0));
    assert_eq!(data_starts(&bench.trace(600), 0), [79, 548 + 34]);
}

#[test]
fn a_stronger_frame_wins_the_lock_only_if_it_starts_within_four_microseconds() {
    let outcome = |earlier: i64| {
        let mut bench = on_one_channel(&[UNDISTURBED - earlier]);
        bench.powers[2][1] = Some(Dbm(-75.0));
        bench.counters(400)[0].delivered
    };
    assert_eq!([0, 3, 4, 20].map(outcome), [1, 1, 0, 0]);
}

#[test]
fn a_failed_header_is_followed_by_eifs_unless_the_profile_is_ns3() {
    // Link 0 locks onto link 1's frame, from 34 to 282, whose header ends at 54.
    let wait = |profile, interferer| {
        let mut bench = on_one_channel(&[34, interferer]);
        bench.profile = profile;
        bench.links[2].settings.msdu_bytes = 100;
        bench.powers[0][1] = Some(Dbm(-65.0));
        bench.powers[0][2] = Some(Dbm(-50.0));
        first_start(&bench) - 282 - 5 * 9
    };
    assert_eq!(
        [44, 54].map(|start| wait(Profile::Standard, start)),
        [94, 94]
    );
    assert_eq!([44, 54].map(|start| wait(Profile::Ns3, start)), [34, 94]);
}

#[test]
fn energy_without_a_lock_holds_the_medium_from_minus_62_dbm_or_on_ns3_from_minus_82() {
    // Two equal frames start together, so neither is locked onto. Their sum is 3 dB more.
    let defers = |profile, each| {
        let mut bench = on_one_channel(&[34, 34]);
        bench.profile = profile;
        bench.powers[0][1..3].fill(Some(Dbm(each)));
        first_start(&bench) > UNDISTURBED
    };
    assert_eq!(
        [-65.0, -65.1].map(|each| defers(Profile::Standard, each)),
        [true, false]
    );
    assert_eq!(
        [-85.0, -85.1].map(|each| defers(Profile::Ns3, each)),
        [true, false]
    );
}

#[test]
fn failed_rtss_drop_the_frame_or_without_a_limit_keep_the_largest_window() {
    let windows_with = |short_retry_limit| {
        let settings = LinkSettings {
            rts: true,
            short_retry_limit,
            ..a()
        };
        let mut bench = on_channels(&[(settings, 36)], &[]);
        bench.profile = Profile::Ns3;
        bench.powers[1][0] = None;
        windows(&bench.trace(100_000), 0)[5..9].to_vec()
    };
    assert_eq!(windows_with(7), [511, 1023, 15, 31]);
    assert_eq!(windows_with(u32::MAX), [511, 1023, 1023, 1023]);
}

#[test]
fn a_channel_that_overlaps_is_energy_and_one_that_does_not_is_nothing() {
    // On 802.11g, link 1's frame lasts from 28 to 282 and reserves 44 more.
    let g = LinkSettings::new(Phy::of(Standard::G));
    let clear = |channel, power| {
        let mut bench = on_channels(&[(g, 1), (g, channel)], &[28]);
        bench.powers[0][1] = Some(Dbm(power));
        first_start(&bench) - 28 - 5 * 9
    };
    assert_eq!(
        [1, 2, 6].map(|channel| clear(channel, -50.0)),
        [282 + 44, 282, 0]
    );
    // Three quarters of it fall into channel 1, which is 1.25 dB less.
    assert_eq!([-60.7, -60.8].map(|power| clear(2, power)), [282, 0]);
}

fn ac_at_80_mhz() -> LinkSettings {
    let choice = McsChoice::default().width_mhz(80);
    LinkSettings::new(Phy::of(Standard::Ac).with_mcs(choice).unwrap())
}

/// When a station at 80 MHz sends, which is due at 403 and would then draw 3. It receives a frame
/// of 248 µs on another channel.
fn start_beside(channel: u32, start: i64, power: f64) -> (i64, Vec<u32>) {
    let mut bench = on_channels(&[(ac_at_80_mhz(), 36), (a(), channel)], &[start]);
    bench.links[0].backoffs = vec![40, 3];
    bench.powers[0][1] = Some(Dbm(power));
    (first_start(&bench), windows(&bench.trace(480), 0))
}

#[test]
fn the_counter_runs_while_a_secondary_is_busy_which_must_then_be_idle_for_pifs() {
    assert_eq!(start_beside(44, 403 - 25 - 248, -50.0), (403, vec![15]));
    let drawn_again = (403 + 43 + 3 * 9, vec![15, 15]);
    assert_eq!(start_beside(44, 403 - 24 - 248, -50.0), drawn_again);
}

#[test]
fn a_frame_makes_a_secondary_busy_from_minus_72_dbm() {
    let defers = |channel, power| start_beside(channel, 160, power).0 > 403;
    assert!(defers(40, -71.0) && defers(48, -71.0));
    assert!(!defers(40, -73.0) && !defers(52, -30.0));
}

#[test]
fn a_narrow_station_gets_a_quarter_of_a_frame_four_times_as_wide() {
    let defers = |power| {
        let mut bench = on_channels(&[(a(), 44), (ac_at_80_mhz(), 36)], &[43]);
        bench.powers[0][1] = Some(Dbm(power));
        first_start(&bench) > UNDISTURBED
    };
    assert_eq!([-75.9, -76.1].map(defers), [true, false]);
}

#[test]
fn a_wide_response_has_the_sinr_of_its_whole_width() {
    // Both start at 43. The long frame then leaves the ACK 9 dB on the primary, and 15 over 80 MHz.
    let long = LinkSettings::new(Phy::of(Standard::A).with_data_rate(6.0).unwrap());
    let mut bench = on_channels(&[(ac_at_80_mhz(), 36), (long, 36)], &[43]);
    bench.links[0].backoffs = vec![0];
    bench.links[0].settings.ampdu_frames = 2;
    bench.powers[0][1] = Some(Dbm(-55.0));
    let counters = &bench.counters(260)[0];
    assert_eq!((counters.successes, counters.failures), (1, 0));
}
