//! EDCA, TXOPs and relays on 802.11a. Best effort's AIFS is 43, and that of voice 34.

use dcf_phy::{AccessCategory, Duration};

use super::*;
use crate::FrameKind::{Ack, CfEnd, Data};
use crate::Profile;

fn best_effort() -> LinkSettings {
    LinkSettings::edca(Phy::of(Standard::A), AccessCategory::BestEffort)
}

fn voice() -> LinkSettings {
    LinkSettings::edca(Phy::of(Standard::A), AccessCategory::Voice)
}

/// ```text
/// link 1      |DATA|
/// link 0 |AIFS|5   |AIFS|4 3 2 1|DATA
///        0    43   291  334     370
/// ```
#[test]
fn edca_counts_the_boundary_at_the_end_of_aifs_and_the_dcf_does_not() {
    let wait = |settings, counter, signal| {
        let mut bench = interrupted(counter, a(), signal, Reception::SENSED);
        bench.links[0].settings = settings;
        data_starts(&bench.trace(500), 0)[0] - (signal + 248)
    };
    assert_eq!(wait(best_effort(), 5, 43), 79);
    assert_eq!(wait(best_effort(), 1, 43), 43);
    assert_eq!(wait(a(), 5, 34), 34 + 5 * 9);
}

#[test]
fn a_frame_on_an_idle_medium_goes_at_the_next_boundary_without_a_fresh_aifs() {
    let starts = [best_effort(), a()].map(|settings| {
        let mut bench = Bench::new(&[settings]);
        bench.arrive(0, &[100]);
        data_starts(&bench.trace(500), 0)
    });
    assert_eq!(starts, [[106], [134]]);
}

#[test]
fn a_bad_frame_is_followed_by_eifs_less_difs_and_then_aifs() {
    let mut bench = with_a_bad_frame(&[]);
    bench.links[0].settings = best_effort();
    bench.links[0].backoffs = vec![2];
    assert_eq!(data_starts(&bench.trace(500), 0), [282 + 121]);
}

#[test]
fn in_an_internal_collision_the_higher_category_sends_and_the_lower_counts_a_retry() {
    let mut bench = Bench::of_stations(2);
    bench.route(&[0, 1], voice());
    bench.route(&[0, 1], best_effort());
    bench.links[0].backoffs = vec![1];
    bench.links[1].backoffs = vec![0];
    let trace = bench.trace(300);
    assert_eq!(data_starts(&trace, 0), [43]);
    assert_eq!(data_starts(&trace, 1), []);
    assert_eq!(when(&trace, 1, EventKind::InternalCollision), [43]);
    assert_eq!(windows(&trace, 1), [15, 31]);

    bench.links[1].settings = once(best_effort());
    let loser = &bench.counters(300)[1];
    assert_eq!((loser.retry_drops, loser.failures), (1, 0));
}

#[test]
fn a_voice_txop_holds_six_frames_and_ends_with_cf_end() {
    let mut bench = Bench::new(&[voice()]);
    bench.links[0].backoffs = vec![0, 0];
    let sent = ppdus(&bench.trace(34 + 1935), 0, 34);
    let data = sent.iter().filter(|ppdu| ppdu.0 == Data).map(|ppdu| ppdu.1);
    assert_eq!(
        data.collect::<Vec<_>>(),
        [0, 308, 616, 924, 1232, 1540, 1900 + 34]
    );
    assert_eq!(sent[..2], [(Data, 0, 248, 1832), (Ack, 264, 292, 1788)]);
    assert_eq!(sent[12], (CfEnd, 1848, 1900, 0));
}

#[test]
fn cf_end_frees_the_others_who_else_wait_out_the_limit() {
    // The holder's one exchange ends at 292, and CF-End would last from 308 to 360.
    for (limit, clear) in [(2080, 360), (360, 360), (340, 340)] {
        let mut bench = Bench::clique(&[voice(), best_effort()]);
        bench.links[0].settings.txop_limit = Duration::from_micros(limit);
        bench.arrive(0, &[0]);
        bench.links[1].backoffs = vec![0];
        let trace = bench.trace(500);
        let has_cf_end = ppdus(&trace, 0, 34).iter().any(|ppdu| ppdu.0 == CfEnd);
        assert_eq!(has_cf_end, limit == 2080);
        assert_eq!(data_starts(&trace, 1), [34 + clear + 43]);
    }
}

#[test]
fn without_cf_end_the_holder_waits_out_the_limit_unless_the_profile_is_ns3() {
    for (profile, clear) in [(Profile::Standard, 340), (Profile::Ns3, 292)] {
        let mut bench = Bench::new(&[voice()]);
        bench.profile = profile;
        bench.links[0].settings.txop_limit = Duration::from_micros(340);
        bench.links[0].backoffs = vec![0, 0];
        assert_eq!(data_starts(&bench.trace(500), 0), [34, 34 + clear + 34]);
    }
}

#[test]
fn a_first_failure_ends_the_txop_and_after_a_later_one_the_holder_goes_on() {
    let starts = |losses: &[bool]| {
        let mut bench = Bench::new(&[voice()]);
        bench.links[0].settings.frame_error_rate = 1e-300;
        bench.links[0].losses = losses.to_vec();
        bench.links[0].backoffs = vec![0, 5];
        data_starts(&bench.trace(700), 0)
    };
    assert_eq!(starts(&[true]), [34, 282 + 45 + 34 + 5 * 9]);
    assert_eq!(starts(&[false, false, true]), [34, 342, 590 + 45 + 16 + 9]);
}

/// ```text
/// source |DATA|
/// relay       |SIFS|ACK|DIFS|DATA
///             0    16  44   78
/// ```
#[test]
fn a_relay_forwards_difs_after_its_ack_on_ns3_and_else_draws_a_backoff() {
    let mut bench = Bench::of_stations(3);
    bench.route(&[0, 1, 2], a());
    bench.arrive(0, &[0]);
    bench.profile = Profile::Ns3;
    let sent = ppdus(&bench.trace(400), 0, 282);
    assert_eq!(sent[1..], [(Ack, 16, 44, 0), (Data, 78, 326, 44)]);

    bench.profile = Profile::Standard;
    let trace = bench.trace(600);
    let drawn = trace.iter().find_map(|event| match event.kind {
        EventKind::Backoff { slots, .. } if event.hop == 1 => {
            Some((event.at.nanos() / 1000, slots))
        }
        _ => None,
    });
    let (at, slots) = drawn.unwrap();
    assert_eq!(at, 282 + 16);
    assert_eq!(ppdus(&trace, 0, 282)[2].1, 78 + 9 * i64::from(slots));
}

#[test]
fn a_station_serves_its_queues_in_turn_and_after_a_timeout_the_same_one_again() {
    let mut bench = Bench::of_stations(4);
    (1..4).for_each(|client| bench.route(&[0, client], a()));
    bench.links[1].settings.frame_error_rate = 1e-300;
    bench.links[1].losses = vec![true];
    let is_data = |kind| matches!(kind, EventKind::Transmit(sent) if sent.frame.kind == Data);
    let trace = bench.trace(5000);
    let served = trace
        .iter()
        .filter(|event| is_data(event.kind))
        .map(|event| event.hop);
    assert_eq!(served.take(7).collect::<Vec<_>>(), [0, 1, 1, 2, 0, 1, 2]);
}
