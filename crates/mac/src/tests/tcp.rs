//! NewReno's answers to ACKs, losses and silence.

use super::bench::at;
use crate::random::{Identity, Purpose};
use crate::traffic::Source;
use crate::{Body, LinkSettings, NEVER, Traffic};

fn end(is_receiver: bool, delayed_ack: bool) -> Source {
    let mut settings = LinkSettings::new(dcf_phy::Phy::of(dcf_phy::Standard::B));
    settings.traffic = Traffic::Tcp {
        window: 20,
        delayed_ack,
    };
    let random = Identity::new(0, 0, "", false).stream(Purpose::Arrivals);
    Source::new(&settings, is_receiver, random)
}

/// The numbers of the segments or ACKs that `act` puts out.
fn sent<T>(act: impl FnOnce(&mut Vec<Body>) -> T) -> Vec<u64> {
    let mut out = Vec::new();
    act(&mut out);
    let number = |body| match body {
        Body::Segment(number) | Body::SegmentAck(number) => number,
        Body::Datagram => panic!("TCP sent a datagram"),
    };
    out.into_iter().map(number).collect()
}

fn wake(source: &mut Source) -> Vec<u64> {
    sent(|out| source.wake(source.timer(), out))
}

fn ack(sender: &mut Source, wanted: u64) -> Vec<u64> {
    sent(|out| sender.receive(at(1000), wanted, out))
}

/// A sender in slow start with segments 5 to 12 in flight.
fn with_eight_in_flight() -> Source {
    let mut sender = end(false, false);
    assert_eq!(wake(&mut sender), [0, 1, 2]);
    for wanted in 1..=5 {
        assert_eq!(ack(&mut sender, wanted), [2 * wanted + 1, 2 * wanted + 2]);
    }
    sender
}

#[test]
fn slow_start_ends_at_the_receivers_window() {
    let mut sender = with_eight_in_flight();
    let last = (6..=40).flat_map(|wanted| ack(&mut sender, wanted)).last();
    assert_eq!(last, Some(40 + 19));
}

#[test]
fn two_losses_in_one_window_are_repaired_by_one_fast_recovery() {
    // Segments 5 and 7 are lost, so the other six bring duplicate ACKs.
    let mut sender = with_eight_in_flight();
    let answers: Vec<_> = (0..6).map(|_| ack(&mut sender, 5)).collect();
    assert_eq!(
        answers,
        [vec![], vec![], vec![5], vec![], vec![13], vec![14]]
    );
    assert_eq!(ack(&mut sender, 7), [7, 15]);
    // All is acknowledged: the window is at most half of what it was, and no burst follows.
    assert_eq!(ack(&mut sender, 13), [16]);
}

#[test]
fn timeouts_resend_one_segment_at_doubling_intervals() {
    let mut sender = with_eight_in_flight();
    for millis in [201, 601, 1401] {
        assert_eq!(sender.timer(), at(1000 * millis));
        assert_eq!(wake(&mut sender), [5]);
    }
    assert_eq!(ack(&mut sender, 6), [6, 7]);
}

#[test]
fn a_delayed_ack_waits_for_a_second_segment_or_100_ms_but_not_at_a_hole() {
    let mut receiver = end(true, true);
    let segment = |receiver: &mut Source, n| sent(|out| receiver.receive(at(0), n, out));
    assert_eq!(segment(&mut receiver, 0), []);
    assert_eq!(segment(&mut receiver, 1), [2]);
    assert_eq!(segment(&mut receiver, 3), [2]);
    assert_eq!(segment(&mut receiver, 2), [4]);
    assert_eq!(receiver.timer(), NEVER);
    assert_eq!(segment(&mut receiver, 4), []);
    assert_eq!(receiver.timer(), at(100_000));
    assert_eq!(wake(&mut receiver), [5]);
}

#[test]
fn the_timeout_follows_the_round_trip_and_only_the_first_partial_ack_restarts_it() {
    let mut sender = end(false, false);
    wake(&mut sender);
    let mut ack_at = |millis: i64, wanted| {
        sender.receive(at(1000 * millis), wanted, &mut Vec::new());
        sender.timer().nanos() / 1_000_000 - millis
    };
    // SRTT 100 and RTTVAR 50.
    assert_eq!(ack_at(100, 1), 300);
    assert_eq!([1, 1, 1].map(|wanted| ack_at(110, wanted)), [290; 3]);
    assert_eq!([ack_at(120, 2), ack_at(130, 3)], [300, 290]);
}

#[test]
fn after_a_timeout_old_duplicates_are_ignored_and_the_window_grows_slowly() {
    let mut sender = with_eight_in_flight();
    wake(&mut sender);
    assert!((0..5).all(|_| ack(&mut sender, 5).is_empty()));
    // Slow start up to half of the eight, then one more segment a round trip.
    let sent: Vec<_> = (13..=21)
        .map(|wanted| ack(&mut sender, wanted).len())
        .collect();
    assert_eq!(sent, [2, 2, 2, 1, 1, 1, 1, 2, 1]);
}
