//! The DCF, on links that own their stations.

use super::*;
use crate::{Exchange, Profile, Transmission};

#[test]
fn a_dead_receiver_doubles_the_window_seven_times_and_costs_one_drop() {
    let mut bench = Bench::new(&[a()]);
    bench.kill_receiver(0);
    bench.links[0].backoffs = vec![0; 8];
    // Each attempt is DIFS, DATA and the timeout: 34 + 248 + 45 = 327.
    let trace = bench.trace(7 * 327 + 1);
    assert_eq!(windows(&trace, 0), [15, 31, 63, 127, 255, 511, 1023, 15]);
    assert_eq!(
        data_starts(&trace, 0),
        [34, 361, 688, 1015, 1342, 1669, 1996]
    );
    assert_eq!(when(&trace, 0, EventKind::RetryDrop), [7 * 327]);
}

#[test]
fn acknowledging_other_frames_in_between_leaves_seven_transmissions() {
    // The receiver's TCP ACK never gets an ACK, while the receiver acknowledges two more segments.
    let mut settings = a();
    settings.traffic = crate::Traffic::Tcp {
        window: 3,
        delayed_ack: false,
    };
    let mut bench = Bench::new(&[settings]);
    bench.links[0].settings.frame_error_rate = 1e-300;
    bench.links[0].backoffs = vec![40, 60];
    let network = bench.network();
    let mut simulation = bench.simulation(&network);
    crate::simulation::on_engine!(&mut simulation.engine, engine => {
        engine.contenders[1].random.script.extend([10; 7]);
        engine.flows[1].upper.noise.script.extend([1; 7]);
    });
    let trace = simulation.trace_until(crate::tests::bench::at(5_000));

    let receiver = Station::receiver(0);
    let dropped = instants(&trace, receiver, |kind| kind == EventKind::RetryDrop)[0];
    let before_drop = |kind| {
        let all = starts(&trace, receiver, kind);
        all.into_iter()
            .filter(|&start| start < dropped)
            .collect::<Vec<_>>()
    };
    let (sent, acks) = (before_drop(FrameKind::Data), before_drop(FrameKind::Ack));
    assert_eq!(sent.len(), 7);
    assert!(acks.iter().any(|&ack| sent[0] < ack && ack < sent[6]));
}

/// ```text
/// |DIFS|DATA|SIFS|ACK|DIFS|DATA
/// 0    34   282  298 326  360
/// ```
#[test]
fn a_draw_of_zero_sends_exactly_difs_after_the_medium_clears() {
    let mut bench = Bench::new(&[a()]);
    bench.links[0].backoffs = vec![0, 0];
    assert_eq!(data_starts(&bench.trace(400), 0), [34, 360]);
}

/// ```text
/// link 1        |DATA|  NAV  |
/// link 0 |DIFS|5 4 3         |DIFS|3 2 1|DATA
///        0    34 54  302     346        407
/// ```
#[test]
fn a_signal_twenty_into_a_countdown_of_five_leaves_three_slots() {
    let trace = interrupted(5, a(), 54, Reception::DECODED).trace(500);
    assert_eq!(data_starts(&trace, 0), [346 + 61]);
}

#[test]
fn a_station_due_within_four_microseconds_of_a_signal_still_sends() {
    let first_start = |signal| {
        data_starts(
            &interrupted(5, a(), signal, Reception::DECODED).trace(500),
            0,
        )[0]
    };
    assert_eq!(first_start(79 - 4), 79);
    assert_eq!(first_start(79 - 5), 74 + 248 + 44 + 34 + 9);
}

/// ```text
/// link 1 |DIFS|DATA|SIFS|ACK|
/// link 0 |DIFS|DATA|        ^ fails here, one before its timeout
///        0    34   282  298 326
/// ```
#[test]
fn an_ack_for_someone_else_is_a_failure() {
    let mut bench = Bench::new(&[a(), a()]);
    bench.hears[0][3] = Some(Reception::DECODED);
    bench.kill_receiver(0);
    bench.links[0].backoffs = vec![0, 0];
    bench.links[1].backoffs = vec![0, 15];
    let trace = bench.trace(400);
    assert_eq!(when(&trace, 0, EventKind::Failure), [326]);
    assert_eq!(when(&trace, 0, EventKind::Success), []);
    assert_eq!(data_starts(&trace, 0), [34, 360]);
}

#[test]
fn a_slow_ack_that_outlasts_the_timeout_is_a_success() {
    let mut settings = a();
    settings.phy = settings.phy.with_basic_rates(&[6.0]).unwrap();
    let mut bench = Bench::new(&[settings]);
    bench.arrive(0, &[0]);
    let trace = bench.trace(1000);
    assert_eq!(
        starts(&trace, Station::receiver(0), FrameKind::Ack),
        [282 + 16]
    );
    assert_eq!(when(&trace, 0, EventKind::Success), [282 + 60]);
}

#[test]
fn a_bad_frame_is_followed_by_eifs() {
    assert_eq!(
        data_starts(&with_a_bad_frame(&[]).trace(500), 0),
        [282 + 130]
    );
}

/// ```text
/// link 1 |DATA|SIFS|ACK|
/// link 0               |DIFS|1|DATA
///        28   282  292 326    363
/// ```
#[test]
fn energy_is_followed_by_difs() {
    let g = LinkSettings::new(Phy::of(Standard::G));
    let mut bench = Bench::new(&[g, g]);
    bench.edge(0, 1, Reception::SENSED);
    bench.links[0].backoffs = vec![1];
    bench.arrive(1, &[0]);
    assert_eq!(data_starts(&bench.trace(500), 0), [326 + 37]);
}

/// ```text
/// link 1 |bad DATA|
/// link 3            |ACK|
/// link 0                |DIFS|4 3 2 1|DATA
///        34      282 298 326         396
/// ```
#[test]
fn a_good_frame_cancels_the_eifs_unless_the_profile_is_ns2() {
    let mut bench = with_a_bad_frame(&[a()]);
    bench.hears[0][7] = Some(Reception::DECODED);
    bench.arrive(3, &[0]);
    assert_eq!(data_starts(&bench.trace(500), 0), [326 + 34 + 36]);
    bench.profile = Profile::Ns2;
    assert_eq!(data_starts(&bench.trace(500), 0), [282 + 94 + 34 + 36]);
}

/// ```text
/// link 1 |RTS|
/// link 0     | NAV, cleared |DIFS|1|RTS or DATA
///        34  86             200    243
/// ```
#[test]
fn the_nav_of_an_rts_that_nothing_follows_is_cleared_after_114() {
    let with_rts = LinkSettings { rts: true, ..a() };
    let trace = interrupted(1, with_rts, 34, Reception::DECODED).trace(300);
    assert_eq!(data_starts(&trace, 0), [86 + 114 + 34 + 9]);
}

#[test]
fn a_cts_is_withheld_while_the_nav_runs() {
    // Link 0's receiver overhears link 1's CTS, which ends at 146 and reserves 308 more.
    let with_rts = LinkSettings { rts: true, ..a() };
    let mut bench = Bench::new(&[with_rts, with_rts]);
    bench.hears[2][3] = Some(Reception::DECODED);
    bench.arrive(1, &[0]);
    bench.arrive(0, &[150]);
    bench.links[0].backoffs = vec![20];
    let trace = bench.trace(600);
    assert_eq!(
        starts(&trace, Station::sender(0), FrameKind::Rts),
        [184, 495]
    );
    assert_eq!(starts(&trace, Station::receiver(0), FrameKind::Cts), [563]);
}

#[test]
fn data_sent_after_a_cts_is_dropped_after_four_attempts() {
    let mut settings = LinkSettings { rts: true, ..a() };
    settings.frame_error_rate = 0.5;
    let mut bench = Bench::new(&[settings]);
    bench.arrive(0, &[0]);
    bench.links[0].losses = [false, false, true].repeat(5);
    let trace = bench.trace(20_000);
    assert_eq!(data_starts(&trace, 0).len(), 4);
    assert_eq!(when(&trace, 0, EventKind::RetryDrop).len(), 1);
}

#[test]
fn an_exchange_on_802_11a_has_the_known_rates_and_duration_fields() {
    let settings = LinkSettings {
        msdu_bytes: 1536 - 28,
        ..a()
    };
    let x = Exchange::new(&settings, Profile::Standard);
    assert_eq!(
        (x.ack.mode.rate().mbps(), x.ack.airtime.micros()),
        (24.0, 28.0)
    );
    let durations = [x.rts, x.cts, x.data, x.ack].map(|frame| frame.duration.micros());
    assert_eq!(durations, [368.0, 308.0, 44.0, 0.0]);
}

#[test]
fn a_lost_ack_gives_a_retry_and_one_delivery_also_at_the_sequence_wrap() {
    for frames_before in [0, 4095, 4096] {
        let mut settings = a();
        settings.frame_error_rate = 1e-300;
        let mut bench = Bench::new(&[settings]);
        bench.links[0].losses = vec![false; 2 * frames_before + 1];
        bench.links[0].losses.push(true);
        let trace = bench.trace(2_000_000);
        let brief = |event: &Event| match event.kind {
            EventKind::Transmit(Transmission {
                frame,
                sequence,
                retry,
                ..
            }) => Some(format!("{} {sequence} {retry}", frame.kind.name())),
            EventKind::Deliver | EventKind::Duplicate => Some(format!("{:?}", event.kind)),
            _ => None,
        };
        let seen: Vec<_> = trace
            .iter()
            .filter_map(brief)
            .skip(3 * frames_before)
            .take(9)
            .collect();
        let (n, next) = (frames_before % 4096, (frames_before + 1) % 4096);
        let expected = format!(
            "DATA {n} false, ACK {n} false, Deliver, DATA {n} true, ACK {n} false, Duplicate, \
             DATA {next} false, ACK {next} false, Deliver"
        );
        assert_eq!(seen.join(", "), expected);
    }
}

#[test]
fn two_stations_with_the_same_counter_both_send_and_both_fail() {
    let mut bench = Bench::clique(&[a(), a(), a()]);
    for (first, second, bystander) in [(0, 1, 2), (2, 1, 0)] {
        bench.links[first].backoffs = vec![3, 30];
        bench.links[second].backoffs = vec![3, 30];
        bench.links[bystander].backoffs = vec![5];
        let trace = bench.trace(400);
        for link in [first, second] {
            assert_eq!(data_starts(&trace, link), [61]);
            assert_eq!(when(&trace, link, EventKind::Failure), [61 + 248 + 45]);
        }
        // Nobody locks onto a same-slot collision, so DIFS follows it rather than EIFS.
        assert_eq!(data_starts(&trace, bystander), [61 + 248 + 34 + 18]);
    }
}

#[test]
fn a_frame_goes_after_difs_on_an_idle_medium_and_draws_a_backoff_on_a_busy_one() {
    let mut bench = Bench::clique(&[a(), a()]);
    bench.arrive(0, &[1000]);
    bench.arrive(1, &[1100]);
    bench.links[1].backoffs = vec![2];
    let trace = bench.trace(2000);
    assert_eq!(data_starts(&trace, 0), [1034]);
    assert_eq!(data_starts(&trace, 1), [1034 + 248 + 44 + 34 + 18]);
}

#[test]
fn a_frame_that_arrives_during_the_post_backoff_waits_for_it() {
    let mut bench = Bench::new(&[a()]);
    bench.arrive(0, &[0, 340]);
    bench.links[0].backoffs = vec![10];
    assert_eq!(data_starts(&bench.trace(1000), 0), [34, 326 + 34 + 90]);
}

#[test]
fn anothers_frame_puts_off_the_timeout_only_if_its_header_is_in_and_is_not_own_airtime() {
    // Link 0's DATA ends at 282 and times out at 327. A header takes 20.
    for (start, failure) in [(307, 307 + 248), (308, 327)] {
        let mut bench = Bench::new(&[a(), a()]);
        bench.hears[0][1] = Some(Reception::DECODED);
        bench.kill_receiver(0);
        bench.links[0].backoffs = vec![0, 30];
        bench.arrive(1, &[start - 34]);
        assert_eq!(when(&bench.trace(700), 0, EventKind::Failure), [failure]);
        assert_eq!(bench.counters(700)[0].airtime.micros(), 248.0 + 45.0 + 34.0);
    }
}

#[test]
fn the_window_stops_doubling_at_cw_max() {
    let mut bench = Bench::new(&[LinkSettings { cw_max: 40, ..a() }]);
    bench.kill_receiver(0);
    assert_eq!(windows(&bench.trace(5000), 0)[..4], [15, 31, 40, 40]);
}
