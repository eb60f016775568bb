//! Each parameter in which the `ns2` profile differs from the standard's.

use dcf_phy::{Phy, Preamble, Standard};

use super::bench::Bench;
use crate::{EventKind, Exchange, LinkSettings, Profile, Reception, Station};

const BOTH: [Profile; 2] = [Profile::Standard, Profile::Ns2];

fn link(standard: Standard) -> LinkSettings {
    LinkSettings::new(Phy::of(standard))
}

#[test]
fn the_timeouts_wait_for_a_header_or_in_ns2_for_the_whole_ack() {
    let timeouts =
        |settings| BOTH.map(|profile| Exchange::new(&settings, profile).ack_timeout.micros());
    assert_eq!(timeouts(link(Standard::B)), [222.0, 10.0 + 304.0 + 4.0]);
    assert_eq!(timeouts(link(Standard::A)), [45.0, 16.0 + 28.0 + 4.0]);
    assert_eq!(timeouts(link(Standard::G))[0], 39.0);
    let short = Phy::of(Standard::B).with_preamble(Preamble::Short);
    assert_eq!(
        timeouts(LinkSettings::new(short.with_basic_rates(&[2.0]).unwrap()))[0],
        126.0
    );
}

#[test]
fn ns2_does_not_round_the_airtime() {
    let airtimes = BOTH.map(|profile| {
        Exchange::new(&link(Standard::B), profile)
            .data
            .airtime
            .nanos()
    });
    assert_eq!(airtimes, [1_304_000, 1_303_273]);
}

#[test]
fn ns2_never_draws_the_window_itself() {
    let largest = BOTH.map(|profile| {
        let bench = Bench {
            profile,
            ..Bench::new(&[link(Standard::A)])
        };
        let draws = bench
            .trace(200_000)
            .into_iter()
            .filter_map(|event| match event.kind {
                EventKind::Backoff { slots, .. } => Some(slots),
                _ => None,
            });
        draws.max()
    });
    assert_eq!(largest, [Some(15), Some(14)]);
}

#[test]
fn ns2_senses_a_signal_at_once() {
    // Link 0 is due at 79, and link 1 starts at 78.
    let sends_anyway = BOTH.map(|profile| {
        let mut bench = Bench {
            profile,
            ..Bench::new(&[link(Standard::A); 2])
        };
        bench.edge(0, 1, Reception::DECODED);
        bench.links[0].backoffs = vec![5];
        bench.links[1].backoffs = vec![0];
        bench.arrive(1, &[78 - 34]);
        let mut own = bench
            .trace(100)
            .into_iter()
            .filter(|event| event.station == Station::sender(0));
        own.any(|event| matches!(event.kind, EventKind::Transmit(_)))
    });
    assert_eq!(sends_anyway, [true, false]);
}

#[test]
fn ns2_draws_a_backoff_for_a_frame_that_finds_the_medium_idle() {
    let starts = BOTH.map(|profile| {
        let mut bench = Bench::new(&[link(Standard::A)]);
        bench.profile = profile;
        bench.links[0].backoffs = vec![3];
        bench.arrive(0, &[1000]);
        let trace = bench.trace(2000);
        let first = trace
            .iter()
            .find(|event| matches!(event.kind, EventKind::Transmit(_)));
        first.map(|event| event.at.nanos() / 1000)
    });
    assert_eq!(starts, [Some(1034), Some(1034 + 27)]);
}
