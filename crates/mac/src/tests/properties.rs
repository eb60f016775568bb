//! What must hold on every network, tried on seeded random ones, and known long-run figures.

use dcf_phy::{Duration, Instant, Phy, Standard};
use dcf_radio::{Channel, Dbm, Fading};

use super::bench::{Bench, at};
use super::random;
use crate::ids::HopId;
use crate::random::{Identity, Purpose};
use crate::{
    EventKind, Exchange, LinkSettings, NetworkBuilder, Profile, RadioSettings, Reception,
    Simulation, StationSettings, Traffic,
};

const SECOND: i64 = 1_000_000;

fn b() -> LinkSettings {
    LinkSettings::new(Phy::of(Standard::B))
}

#[test]
fn at_every_hop_each_frame_offered_is_acknowledged_dropped_or_still_queued() {
    for seed in 0..600 {
        let bench = random::any(seed, SECOND / 2);
        let network = bench.network();
        let mut simulation = bench.simulation(&network);
        simulation.run_until(at(SECOND / 2));
        let counters = simulation.take_hop_counters();
        for (index, (hop, c)) in network.hops().iter().zip(&counters).enumerate() {
            let gone = c.acknowledged + c.retry_drops + c.queue_drops;
            assert_eq!(c.offered, gone + c.queued, "seed {seed}");
            // A frame whose ACKs were all lost is both delivered and dropped, and the addressee
            // holds back those behind a missing one.
            let settings = network.layout.settings(HopId::new(index));
            let window = u64::from(settings.window() * settings.most_msdus());
            let possible =
                c.acknowledged.saturating_sub(window - 1)..=c.acknowledged + c.retry_drops + window;
            assert!(possible.contains(&c.delivered), "seed {seed}");
            if !hop.is_last {
                assert_eq!(counters[index + 1].offered, c.delivered, "seed {seed}");
            }
        }
    }
}

#[test]
fn no_msdu_is_delivered_twice_or_lost_uncounted_across_the_sequence_wrap() {
    for (window, retry_limit) in [(64, 2), (256, 3), (7, 100)] {
        let mut settings = LinkSettings::new(Phy::of(Standard::Ax));
        settings.msdu_bytes = 100;
        settings.ampdu_frames = window;
        settings.short_retry_limit = retry_limit;
        settings.frame_error_rate = 0.3;
        let mut bench = Bench::of_stations(3);
        bench.route(&[0, 1, 2], settings);
        let trace = bench.trace(10 * SECOND);
        for hop in 0..2 {
            // By MSDU, how often it was delivered and dropped.
            let mut fates: Vec<(u32, u32)> = Vec::new();
            for event in trace.iter().filter(|event| event.hop == hop) {
                let Some(sequence) = event.sequence.map(usize::from) else {
                    continue;
                };
                let msdu = fates.len() - (fates.len() + 4096 - sequence) % 4096;
                fates.resize(fates.len().max(msdu + 1), (0, 0));
                fates[msdu].0 += u32::from(event.kind == EventKind::Deliver);
                fates[msdu].1 += u32::from(event.kind == EventKind::RetryDrop);
            }
            assert!(fates.len() > 2 * 4096, "only {} MSDUs", fates.len());
            let settled = &fates[..fates.len() - 1024];
            assert!(
                settled
                    .iter()
                    .all(|fate| matches!(fate, (1, 0) | (0, 1) | (1, 1)))
            );
        }
    }
}

#[test]
fn no_msdu_of_an_amsdu_is_delivered_twice_or_lost_uncounted_as_mpdus_expire() {
    for block_ack_request in [false, true] {
        let mut settings = LinkSettings::new(Phy::of(Standard::Ac));
        (settings.msdu_bytes, settings.amsdu_bytes) = (100, 500);
        (settings.ampdu_frames, settings.short_retry_limit) = (8, 2);
        settings.lifetime = Duration::from_micros(300);
        settings.frame_error_rate = 0.4;
        settings.block_ack_request = block_ack_request;
        settings.traffic = Traffic::Cbr { rate_mbps: 10.0 };
        let mut bench = Bench::of_stations(3);
        bench.route(&[0, 1, 2], settings);
        let network = bench.network();
        let mut simulation = bench.simulation(&network);
        let trace = simulation.trace_until(at(10 * SECOND));
        for (hop, counters) in simulation.take_hop_counters().iter().enumerate() {
            // By MPDU, the MSDUs that it holds, and how many were delivered and dropped.
            let mut fates: Vec<[u32; 3]> = Vec::new();
            for event in trace.iter().filter(|event| event.hop == hop) {
                let Some(sequence) = event.sequence.map(usize::from) else {
                    continue;
                };
                let mpdu = fates.len() - (fates.len() + 4096 - sequence) % 4096;
                fates.resize(fates.len().max(mpdu + 1), [0; 3]);
                let [held, delivered, dropped] = &mut fates[mpdu];
                match event.kind {
                    EventKind::Transmit(sent) => {
                        assert!([0, sent.msdus].contains(held), "an MPDU has changed");
                        *held = sent.msdus;
                    }
                    EventKind::Deliver => *delivered += 1,
                    EventKind::RetryDrop => *dropped += 1,
                    _ => {}
                }
            }
            assert!(fates.len() > 4096 && counters.retry_drops > 1000);
            for &[held, delivered, dropped] in &fates[..fates.len() - 8] {
                assert!([(held, 0), (0, held), (held, held)].contains(&(delivered, dropped)));
            }
            let total = |part: usize| fates.iter().map(|fate| u64::from(fate[part])).sum::<u64>();
            assert_eq!(
                (total(1), total(2)),
                (counters.delivered, counters.retry_drops)
            );
            assert!(total(0) > 2 * fates.len() as u64);
        }
    }
}

#[test]
fn fading_depends_neither_on_the_order_of_stations_nor_on_unrelated_ones() {
    let phy = Phy::of(Standard::N);
    let counters = |cells: &[&str]| {
        let mut builder = NetworkBuilder::new(Profile::Standard);
        builder.set_fading(Fading::RAYLEIGH);
        let radio = Some(RadioSettings::new(Channel::default_for(phy)));
        let settings = StationSettings {
            radio,
            ..StationSettings::default()
        };
        let mut near = Vec::new();
        for &cell in cells {
            let ends =
                ["ap", "client"].map(|end| builder.add_station(&format!("{cell} {end}"), settings));
            builder.add_route(cell, LinkSettings::new(phy), &ends);
            builder.add_signal(ends[0], ends[1], Dbm(-65.0));
            builder.add_signal(ends[1], ends[0], Dbm(-65.0));
            if cell == "far" {
                continue;
            }
            for (&other, own) in near.iter().flat_map(|other| ends.map(|own| (other, own))) {
                builder.add_signal(own, other, Dbm(-83.0));
                builder.add_signal(other, own, Dbm(-83.0));
            }
            near.extend(ends);
        }
        let network = builder.build().unwrap();
        let mut simulation = Simulation::new(&network, 1, 0);
        simulation.run_until(at(SECOND));
        simulation.take_counters()
    };
    let (pair, among_others) = (counters(&["a", "b"]), counters(&["far", "b", "a"]));
    assert!(pair[0].failures > 10 && pair[0] != pair[1]);
    assert_eq!([&pair[0], &pair[1]], [&among_others[2], &among_others[1]]);
}

#[test]
fn tracing_and_the_size_of_the_steps_change_no_counter() {
    for seed in 0..300 {
        let bench = random::any(seed, SECOND / 5);
        let network = bench.network();
        let mut stepped = bench.simulation(&network);
        let mut pick = random::Picker::new(seed);
        while stepped.now() < at(SECOND / 5) {
            let end = stepped.now() + Duration::from_nanos(pick.below(1_000_000) as i64);
            stepped.trace_until(end.min(at(SECOND / 5)));
        }
        let at_once = bench.counters(SECOND / 5);
        assert_eq!(stepped.take_counters(), at_once, "seed {seed}");
    }
}

#[test]
fn the_order_of_the_links_changes_no_counter() {
    for seed in 0..200 {
        let bench = random::links(seed, SECOND / 2);
        let n = bench.links.len();
        let mut reversed = bench.clone();
        reversed.links.reverse();
        let mirror = |station: usize| station / n * n + n - 1 - station % n;
        for (a, b) in (0..2 * n).flat_map(|a| (0..2 * n).map(move |b| (a, b))) {
            reversed.hears[a][b] = bench.hears[mirror(a)][mirror(b)];
        }
        let mut counters = reversed.counters(SECOND / 2);
        counters.reverse();
        assert_eq!(counters, bench.counters(SECOND / 2), "seed {seed}");
    }
}

#[test]
fn mirror_image_links_get_equal_shares() {
    for seed in 0..8 {
        // Links i and i + 3 are mirror images.
        let mut random = Identity::new(seed, 0, "mirror", false).stream(Purpose::Arrivals);
        let mut bench = Bench::new(&[b(); 6]);
        bench.profile = [Profile::Standard, Profile::Ns2][seed as usize % 2];
        for (a, b) in [
            (0, 1),
            (0, 2),
            (1, 2),
            (0, 3),
            (1, 4),
            (2, 5),
            (0, 4),
            (1, 5),
        ] {
            if random.chance(0.6) {
                bench.edge(a, b, Reception::DECODED);
                bench.edge((a + 3) % 6, (b + 3) % 6, Reception::DECODED);
            }
        }
        let counters = bench.counters(1000 * SECOND);
        let share = |link: usize| counters[link].delivered as f64 / 505_600.0;
        for link in 0..3 {
            let (left, right) = (share(link), share(link + 3));
            assert!(
                (left - right).abs() < 0.02,
                "seed {seed}: {left} and {right}"
            );
        }
    }
}

#[test]
fn adding_an_isolated_link_changes_no_other_counter() {
    let pair = Bench::clique(&[b(); 2]);
    let mut with_third = Bench::new(&[b(); 3]);
    with_third.edge(0, 1, Reception::DECODED);
    assert_eq!(
        with_third.counters(5 * SECOND)[..2],
        pair.counters(5 * SECOND)
    );
}

#[test]
fn two_saturated_802_11b_links_fail_about_058_of_their_attempts() {
    let c = &Bench::clique(&[b(); 2]).counters(400 * SECOND)[0];
    let probability = c.failures as f64 / (c.failures + c.successes) as f64;
    assert!((probability - 0.058).abs() < 0.003, "{probability}");
}

#[test]
fn one_link_gets_what_its_exchange_predicts() {
    for (standard, mbps) in [(Standard::B, 6.067), (Standard::A, 30.496)] {
        let settings = LinkSettings::new(Phy::of(standard));
        let exchange = Exchange::new(&settings, Profile::Standard);
        assert!((exchange.alone_mbps() - mbps).abs() < 0.0005);
        let c = &Bench::new(&[settings]).counters(100 * SECOND)[0];
        assert!((c.delivered as f64 * 12e-5 / mbps - 1.0).abs() < 0.002);
        assert!((c.airtime.seconds() / 100.0 * (1.0 + exchange.c()) - 1.0).abs() < 0.002);
    }
    assert_eq!(Exchange::new(&b(), Profile::Standard).c(), 310.0 / 1668.0);
}

#[test]
fn slow_sources_keep_time_over_the_longest_run() {
    // One frame every 12,000 s: each gap is beyond the timers' reach.
    let mut settings = b();
    settings.traffic = Traffic::Cbr { rate_mbps: 1e-6 };
    let network = Bench::new(&[settings]).network();
    let mut simulation = Simulation::new(&network, 1, 0);
    simulation.run_until(Instant::ZERO + Duration::from_seconds(1.2e6));
    let c = &simulation.take_counters()[0];
    assert_eq!((c.delivered, c.longest_gap.seconds()), (100, 12_000.0));
    assert_eq!(c.delays.mean(), Some(Duration::from_micros(1668)));
}

#[test]
fn the_draws_are_pinned() {
    let mut random = Identity::new(1, 0, "1", false).stream(Purpose::Backoff);
    assert_eq!(
        [(); 8].map(|()| random.below(32)),
        [2, 28, 4, 30, 26, 24, 22, 2]
    );
    assert_eq!(
        [(); 2].map(|()| random.exponential(1e6)),
        [209_276, 2_118_464]
    );
}

#[test]
fn airtime_adds_up_over_short_spans() {
    for seed in 0..90 {
        let bench = random::any(seed, SECOND / 10);
        let network = bench.network();
        let mut simulation = bench.simulation(&network);
        let mut airtime = Duration::ZERO;
        for span in 1..=200 {
            simulation.run_until(at(500 * span));
            airtime += simulation.take_counters()[0].airtime;
        }
        assert_eq!(
            airtime,
            bench.counters(SECOND / 10)[0].airtime,
            "seed {seed}"
        );
    }
}

#[test]
fn links_that_would_share_their_draws_are_refused() {
    let mut builder = NetworkBuilder::new(Profile::Standard);
    builder.add_link("x", b());
    builder.add_link("x", b());
    assert_eq!(
        builder.build().unwrap_err(),
        crate::NetworkError::RepeatedName("x".into())
    );
}
