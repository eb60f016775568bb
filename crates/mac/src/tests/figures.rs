//! Long-run figures of cells, mixed networks and rate control.

use dcf_phy::{McsChoice, Phy, Standard};
use dcf_radio::{Channel, Db, noise};

use super::bench::Bench;
use crate::{
    Exchange, LinkSettings, Profile, Protection, RadioSettings, RateControl, Scheduler, Traffic,
};

fn mbps(bench: &Bench, seconds: i64) -> Vec<f64> {
    let links = bench
        .counters(seconds * 1_000_000)
        .into_iter()
        .zip(&bench.links);
    links
        .map(|(c, link)| c.delivered_in_order * 8 * u64::from(link.settings.msdu_bytes))
        .map(|bits| bits as f64 / 1e6 / seconds as f64)
        .collect()
}

/// Station 0 sends to a client with each of these settings.
fn cell(clients: &[LinkSettings]) -> Bench {
    let mut bench = Bench::of_stations(1 + clients.len());
    for (client, &settings) in (1..).zip(clients) {
        bench.route(&[0, client], settings);
    }
    bench
}

fn with_tcp(settings: LinkSettings) -> LinkSettings {
    let traffic = Traffic::Tcp {
        window: settings.default_tcp_window(),
        delayed_ack: false,
    };
    LinkSettings {
        traffic,
        ..settings
    }
}

#[test]
fn an_access_point_does_not_collide_with_itself() {
    let bench = cell(&[LinkSettings::new(Phy::of(Standard::G)); 20]);
    let total: f64 = mbps(&bench, 20).iter().sum();
    assert!((total - 30.5).abs() < 0.05, "{total}");
    assert!(bench.counters(1_000_000).iter().all(|c| c.failures == 0));
}

#[test]
fn the_airtime_scheduler_gives_a_fast_and_a_slow_client_equal_time() {
    let at = |rate| LinkSettings::new(Phy::of(Standard::B).with_data_rate(rate).unwrap());
    let gap = |scheduler| {
        let mut bench = cell(&[at(11.0), at(1.0)]);
        bench.stations[0].scheduler = scheduler;
        let counters = bench.counters(10_000_000);
        (counters[0].airtime - counters[1].airtime).seconds().abs() / 10.0
    };
    assert!(gap(Scheduler::Airtime) < 0.002);
    assert!(gap(Scheduler::RoundRobin) > 0.7);
}

#[test]
fn tcp_down_to_ten_clients_gives_each_the_same() {
    let rates = mbps(
        &cell(&[with_tcp(LinkSettings::new(Phy::of(Standard::G))); 10]),
        20,
    );
    let mean = rates.iter().sum::<f64>() / 10.0;
    assert!(
        mean > 1.5 && rates.iter().all(|rate| (rate / mean - 1.0).abs() < 0.1),
        "{rates:?}"
    );
}

#[test]
fn tcp_with_default_settings_fills_most_of_an_80_mhz_channel() {
    let choice = McsChoice::default().width_mhz(80);
    let saturated = LinkSettings::new(Phy::of(Standard::Ac).with_mcs(choice).unwrap());
    let share = mbps(&cell(&[with_tcp(saturated)]), 5)[0] / mbps(&cell(&[saturated]), 5)[0];
    assert!(share > 0.7, "{share}");
}

#[test]
fn a_lone_protected_802_11g_link_gets_what_arithmetic_gives() {
    // DIFS, 7.5 long slots, DATA, SIFS and ACK. At 1 Mbit/s an RTS lasts 352 and a CTS 304.
    let unprotected = 50.0 + 150.0 + 254.0 + 10.0 + 34.0;
    let extras = [
        (Protection::CtsToSelf, 304.0 + 10.0),
        (Protection::Rts, 352.0 + 10.0 + 304.0 + 10.0),
    ];
    for (protection, extra) in extras {
        let expected = 12_000.0 / (unprotected + extra);
        let settings = LinkSettings {
            protection,
            ..LinkSettings::new(Phy::of(Standard::G).beside_802_11b())
        };
        assert_eq!(
            Exchange::new(&settings, Profile::Standard).alone_mbps(),
            expected
        );
        assert!((mbps(&cell(&[settings]), 50)[0] / expected - 1.0).abs() < 0.002);
    }
}

fn alone_at(snr: Db, settings: LinkSettings) -> f64 {
    let radio = RadioSettings::new(Channel::default_for(settings.phy));
    let power = noise(settings.phy.width(), radio.noise_figure) + snr;
    let mut bench = cell(&[settings]);
    for station in 0..2 {
        bench.stations[station].radio = Some(radio);
        bench.powers[station][1 - station] = Some(power);
    }
    mbps(&bench, 4)[0]
}

#[test]
fn minstrel_gets_nine_tenths_of_the_best_fixed_rate_at_every_distance() {
    let wide = Phy::of(Standard::Ac).with_mcs(McsChoice::default().width_mhz(80));
    let phys = Standard::ALL.iter().map(|&standard| Phy::of(standard));
    for phy in phys.chain(wide) {
        // Below 12 dB a frame is too weak to lock onto.
        for snr in (24..76).map(|halves| Db(f64::from(halves) / 2.0)) {
            let fixed = phy
                .at_each_speed()
                .map(|phy| alone_at(snr, LinkSettings::new(phy)));
            let best = fixed.fold(0.0, f64::max);
            let rate_control = RateControl::Minstrel;
            let got = alone_at(
                snr,
                LinkSettings {
                    rate_control,
                    ..LinkSettings::new(phy)
                },
            );
            assert!(
                best > 1.0 && got > 0.9 * best,
                "{} at {snr}: {got} of {best}",
                phy.standard()
            );
        }
    }
}
