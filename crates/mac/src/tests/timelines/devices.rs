//! BlockAckReqs, A-MSDUs, beacons and pauses.
//!
//! On 802.11n AIFS is 43. Four MPDUs last 796 at MCS 7, and a BlockAckReq or a Block Ack 32.

use dcf_phy::{Band, Duration};

use super::*;
use crate::FrameKind::{Ack, Beacon, BlockAck, BlockAckReq, Data};
use crate::{Beacons, Exchange, PauseAfter, Profile, Scheduler};

const SECOND: i64 = 1_000_000;

fn n() -> LinkSettings {
    LinkSettings {
        ampdu_frames: 4,
        block_ack_request: true,
        ..LinkSettings::new(Phy::of(Standard::N))
    }
}

#[test]
fn a_missing_block_ack_is_asked_for_until_it_comes_and_that_resets_the_window() {
    let noisy = LinkSettings {
        frame_error_rate: 1e-9,
        ..n()
    };
    let mut bench = Bench::new(&[noisy]);
    bench.links[0].backoffs = vec![0; 4];
    // The last MPDU is lost, then the Block Ack, then the first request.
    bench.links[0].losses = vec![false, false, false, true, true, true];
    let trace = bench.trace(1400);
    // A spoilt Block Ack is followed by EIFS, and silence by the timeout of 45.
    let expected = [
        (Data, 43, 839, 48),
        (BlockAck, 855, 887, 0),
        (BlockAckReq, 887 + 60 + 43, 1022, 48),
        (BlockAckReq, 1022 + 45 + 43, 1142, 48),
        (BlockAck, 1158, 1190, 0),
    ];
    let sent = ppdus(&trace, 0, 0);
    assert_eq!(sent[..5], expected);
    assert_eq!((sent[5].0, sent[5].1), (Data, 1190 + 43));
    assert_eq!(windows(&trace, 0), [15, 31, 63, 15]);

    let resent = trace.iter().filter_map(|event| match event.kind {
        EventKind::Transmit(sent) if sent.retry => Some(sent.sequence),
        _ => None,
    });
    assert_eq!(Vec::from_iter(resent), [3]);
    let counters = &bench.counters(1400)[0];
    assert_eq!((counters.failures, counters.successes), (1, 0));
}

#[test]
fn mpdus_expire_although_every_request_is_answered() {
    let mut bench = Bench::new(&[LinkSettings {
        frame_error_rate: 1e-9,
        lifetime: Duration::from_millis(5),
        ..n()
    }]);
    bench.links[0].losses = [true, true, true, true, false, false].repeat(20);
    let trace = bench.trace(10_000);
    assert!(windows(&trace, 0).iter().all(|&cw| cw <= 31));
    assert_eq!(when(&trace, 0, EventKind::RetryDrop).len(), 4);
}

#[test]
fn an_amsdu_takes_what_waits_and_is_acknowledged_as_one_frame() {
    let mut bench = Bench::new(&[LinkSettings {
        ampdu_bytes: 0,
        amsdu_bytes: 7935,
        ..n()
    }]);
    bench.arrive(0, &[0; 7]);
    let trace = bench.trace(3000);
    let sent = trace.iter().filter_map(|event| match event.kind {
        EventKind::Transmit(sent) => Some((sent.frame.kind, sent.frame.bytes, sent.sequence)),
        _ => None,
    });
    let expected = [(Data, 7608, 0), (Ack, 14, 0), (Data, 3060, 1), (Ack, 14, 1)];
    assert_eq!(Vec::from_iter(sent), expected);
    assert_eq!(bench.counters(3000)[0].delivered, 7);
}

fn with_beacons(settings: LinkSettings, ssids: u32) -> Bench {
    let mut beacons = Beacons::every(Duration::from_micros(102_400));
    beacons.ssids = ssids;
    let mut bench = Bench::new(&[settings]);
    bench.stations[0].beacons = Some(beacons);
    bench
}

#[test]
fn beacons_follow_each_other_after_pifs_at_the_slowest_rate_of_their_band() {
    let at_2_4_ghz = LinkSettings::new(n().phy.with_band(Band::Ghz2_4).unwrap());
    for (settings, airtime, pifs) in [(n(), 360, 25), (at_2_4_ghz, 2192, 19)] {
        let mut bench = with_beacons(settings, 2);
        bench.arrive(0, &[]);
        let sent = ppdus(&bench.trace(SECOND / 4), 0, 0);
        let first = sent[0].1;
        let expected = [0, airtime + pifs, 102_400]
            .map(|after| (Beacon, first + after, first + after + airtime, 0));
        assert_eq!(sent[..3], expected);
    }
}

#[test]
fn a_pause_follows_a_data_exchange_that_succeeds_or_fails_but_no_failed_rts() {
    let second_start = |rts, is_answered: bool| {
        let mut bench = Bench::new(&[LinkSettings { rts, ..a() }]);
        bench.stations[0].pause = Duration::from_micros(650);
        bench.links[0].backoffs = vec![0, 0];
        if !is_answered {
            bench.kill_receiver(0);
        }
        let kind = if rts { FrameKind::Rts } else { Data };
        starts(&bench.trace(2000), Station::sender(0), kind)[1]
    };
    assert_eq!(second_start(false, true), 34 + 248 + 16 + 28 + 650 + 34);
    assert_eq!(second_start(false, false), 34 + 248 + 45 + 650 + 34);
    assert_eq!(second_start(true, false), 34 + 52 + 45 + 34);
}

#[test]
fn a_station_may_pause_only_after_its_ampdus() {
    let wait_after_response = |ampdu_frames| {
        let mut bench = Bench::new(&[LinkSettings {
            ampdu_frames,
            ..n()
        }]);
        bench.stations[0].pause = Duration::from_micros(650);
        bench.stations[0].pause_after = PauseAfter::Ampdu;
        bench.links[0].backoffs = vec![0, 0];
        let sent = ppdus(&bench.trace(3000), 0, 0);
        sent[2].1 - sent[1].2
    };
    assert_eq!([1, 2].map(wait_after_response), [43, 650 + 43]);
}

#[test]
fn a_dead_client_gets_only_its_share_of_the_time_although_its_requests_are_short() {
    for rts in [false, true] {
        let settings = LinkSettings {
            rts,
            ampdu_frames: 64,
            ..n()
        };
        let alone = Bench::new(&[settings]).counters(10 * SECOND)[0].delivered;
        let mut bench = Bench::of_stations(3);
        bench.stations[0].scheduler = Scheduler::Airtime;
        bench.route(&[0, 1], settings);
        bench.route(
            &[0, 2],
            LinkSettings {
                frame_error_rate: 1.0,
                ..settings
            },
        );
        let share = bench.counters(10 * SECOND)[0].delivered as f64 / alone as f64;
        assert!((share - 0.5).abs() < 0.03, "{share}");
    }
}

#[test]
fn a_lone_link_gets_what_its_exchange_predicts_with_all_of_these() {
    let ac = LinkSettings::new(Phy::of(Standard::Ac));
    let video = LinkSettings::edca(ac.phy, dcf_phy::AccessCategory::Video);
    for (plain, ampdu_spread, amsdu_bytes) in [(ac, 0.4, 0), (ac, 0.0, 7935), (video, 0.0, 4000)] {
        let settings = LinkSettings {
            ampdu_spread,
            amsdu_bytes,
            ..plain
        };
        let (mut bench, pause) = (with_beacons(settings, 16), Duration::from_micros(650));
        bench.stations[0].pause = pause;
        let share = bench.stations[0].beacons.unwrap().share(settings.phy);
        let exchange = Exchange::new(&settings, Profile::Standard)
            .with_pause(pause, PauseAfter::Data)
            .with_beacons(share);
        let mbps = bench.counters(40 * SECOND)[0].delivered as f64 * 12e3 / 40e6;
        assert!(
            (mbps / exchange.alone_mbps() - 1.0).abs() < 0.003,
            "{mbps} against {}",
            exchange.alone_mbps()
        );
    }
}

#[test]
fn the_bytes_scheduler_gives_equal_throughput_and_survives_a_dead_client() {
    let slow = LinkSettings::edca(a().phy.with_data_rate(6.0).unwrap(), n().category);
    let mut bench = Bench::of_stations(4);
    bench.stations[0].scheduler = Scheduler::Bytes;
    bench.route(
        &[0, 1],
        LinkSettings {
            ampdu_frames: 64,
            ..n()
        },
    );
    bench.route(
        &[0, 2],
        LinkSettings {
            msdu_bytes: 500,
            frame_error_rate: 0.1,
            ..slow
        },
    );
    bench.route(
        &[0, 3],
        LinkSettings {
            frame_error_rate: 1.0,
            ..n()
        },
    );
    let counters = bench.counters(50 * SECOND);
    let ratio = 3.0 * counters[0].delivered as f64 / counters[1].delivered as f64;
    assert!(
        counters[0].delivered > 3000 && (ratio - 1.0).abs() < 0.02,
        "{ratio}"
    );
}
