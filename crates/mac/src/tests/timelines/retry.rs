//! Failures under Block Ack, where the contender counts them and the MPDUs do not.

use dcf_phy::Duration;

use super::*;

fn n() -> LinkSettings {
    LinkSettings {
        ampdu_frames: 4,
        ..LinkSettings::new(Phy::of(Standard::N))
    }
}

fn unanswered(settings: LinkSettings, micros: i64) -> Vec<Event> {
    let mut bench = Bench::new(&[settings]);
    bench.kill_receiver(0);
    bench.trace(micros)
}

#[test]
fn the_window_doubles_up_to_the_retry_limit_and_no_mpdu_is_dropped_there() {
    for rts in [false, true] {
        let trace = unanswered(LinkSettings { rts, ..n() }, 100_000);
        assert_eq!(
            windows(&trace, 0)[..9],
            [15, 31, 63, 127, 255, 511, 1023, 15, 31]
        );
        assert_eq!(when(&trace, 0, EventKind::RetryDrop), []);
    }
}

#[test]
fn mpdus_are_dropped_at_the_first_retry_limit_after_their_lifetime() {
    let lifetime = Duration::from_millis(30);
    let trace = unanswered(LinkSettings { lifetime, ..n() }, 100_000);
    let expiry = data_starts(&trace, 0)[0] + 30_000;
    let mut limits = when(&trace, 0, EventKind::Failure)
        .into_iter()
        .skip(6)
        .step_by(7);
    let first = limits.find(|&limit| limit > expiry).unwrap();
    assert_eq!(when(&trace, 0, EventKind::RetryDrop)[..4], [first; 4]);
}

#[test]
fn a_failed_rts_never_drops_an_mpdu_that_has_not_been_sent() {
    let settings = LinkSettings {
        rts: true,
        drop_under_block_ack: true,
        lifetime: Duration::from_millis(1),
        ..n()
    };
    let trace = unanswered(settings, 100_000);
    assert!(when(&trace, 0, EventKind::Failure).len() > 14);
    assert_eq!(when(&trace, 0, EventKind::RetryDrop), []);
}

#[test]
fn frames_behind_a_missing_one_are_passed_on_when_it_is_dropped() {
    let mut bench = Bench::of_stations(3);
    bench.route(
        &[0, 1, 2],
        LinkSettings {
            drop_under_block_ack: true,
            short_retry_limit: 2,
            frame_error_rate: 1e-300,
            ..n()
        },
    );
    bench.arrive(0, &[0, 0, 0]);
    // Three subframes, their Block Ack, and the first again.
    bench.links[0].losses = vec![true, false, false, false, true];
    let trace = bench.trace(10_000);
    let [drop] = when(&trace, 0, EventKind::RetryDrop)[..] else {
        panic!("one frame should be dropped");
    };
    let at_relay = trace
        .iter()
        .filter(|event| event.hop == 1 && event.kind == EventKind::Arrival);
    assert_eq!(
        Vec::from_iter(at_relay.map(|event| event.at.nanos() / 1000)),
        [drop; 2]
    );
}
