//! Delivered frames per second of the engine alone: `cargo bench -p dcf-mac`.

#![allow(missing_docs, reason = "criterion's macros define undocumented items")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use dcf_mac::{
    LinkSettings, Network, NetworkBuilder, Profile, RadioSettings, Reception, Simulation, Station,
    StationSettings, Traffic,
};
use dcf_phy::{Duration, Instant, Phy, Standard};
use dcf_radio::{Channel, Dbm, PathLoss};

fn network(links: usize, traffic: Traffic, is_edge: impl Fn(usize, usize) -> bool) -> Network {
    let mut settings = LinkSettings::new(Phy::of(Standard::B));
    settings.traffic = traffic;
    let mut builder = NetworkBuilder::new(Profile::Standard);
    let ends = |link| [Station::sender(link), Station::receiver(link)];
    for link in 0..links {
        builder.add_link(&link.to_string(), settings);
        builder.join(
            Station::sender(link),
            Station::receiver(link),
            Reception::DECODED,
        );
        for other in (0..link)
            .filter(|&other| is_edge(other, link))
            .flat_map(ends)
        {
            ends(link)
                .into_iter()
                .for_each(|own| builder.join(own, other, Reception::DECODED));
        }
    }
    builder.build().expect("a valid network")
}

/// An AP and its clients, with links both ways.
fn cell(clients: usize, standard: Standard) -> Network {
    let settings = LinkSettings::new(Phy::of(standard));
    let mut builder = NetworkBuilder::new(Profile::Standard);
    let stations: Vec<_> = (0..=clients)
        .map(|number| builder.add_station(&number.to_string(), StationSettings::default()))
        .collect();
    for (number, &client) in stations.iter().enumerate().skip(1) {
        builder.add_route(&format!("down {number}"), settings, &[stations[0], client]);
        builder.add_route(&format!("up {number}"), settings, &[client, stations[0]]);
    }
    builder.join_all(&stations, Reception::DECODED);
    builder.build().expect("a valid network")
}

/// A square of 802.11a links, 5 m long and 30 m apart, whose signals add up.
fn hall(side: usize) -> Network {
    let phy = Phy::of(Standard::A);
    let channel = Channel::default_for(phy);
    let mut settings = StationSettings::default();
    settings.radio = Some(RadioSettings::new(channel));
    let mut builder = NetworkBuilder::new(Profile::Standard);
    let mut placed = Vec::new();
    for link in 0..side * side {
        let [x, y] = [link % side, link / side].map(|index| 30.0 * index as f64);
        let ends =
            ["from", "to"].map(|end| builder.add_station(&format!("{end} {link}"), settings));
        builder.add_route(&link.to_string(), LinkSettings::new(phy), &ends);
        placed.extend([(ends[0], x, y), (ends[1], x + 5.0, y)]);
    }
    for &(listener, x, y) in &placed {
        for &(transmitter, from_x, from_y) in placed.iter().filter(|other| other.0 != listener) {
            let metres = f64::hypot(x - from_x, y - from_y);
            let loss = PathLoss::TgaxEnterprise.over(metres, channel.centre_ghz());
            builder.add_signal(listener, transmitter, Dbm(16.0) - loss);
        }
    }
    builder.build().expect("a valid network")
}

fn engine(criterion: &mut Criterion) {
    let fig_1 = |a, b| a > 0 || b == 1;
    let grid = |side: usize| {
        move |a: usize, b: usize| b - a == side || (b - a == 1 && !b.is_multiple_of(side))
    };
    let tcp = Traffic::Tcp {
        window: 20,
        delayed_ack: false,
    };
    let cases = [
        ("Fig. 1", network(4, Traffic::Saturated, fig_1)),
        ("Fig. 1, TCP", network(4, tcp, fig_1)),
        ("clique of 10", network(10, Traffic::Saturated, |_, _| true)),
        ("clique of 50", network(50, Traffic::Saturated, |_, _| true)),
        ("802.11a cell of 5", cell(5, Standard::A)),
        ("802.11n cell of 20", cell(20, Standard::N)),
        ("5x5 hall in dBm", hall(5)),
        ("10x10 grid", network(100, Traffic::Saturated, grid(10))),
        (
            "100x100 grid",
            network(10_000, Traffic::Saturated, grid(100)),
        ),
    ];
    let mut group = criterion.benchmark_group("engine");
    for (name, network) in &cases {
        let seconds = (400.0 / network.links() as f64).max(0.5);
        let delivered = || {
            let mut simulation = Simulation::new(network, 1, 0);
            simulation.run_until(Instant::ZERO + Duration::from_seconds(seconds));
            simulation
                .take_counters()
                .iter()
                .map(|link| link.delivered)
                .sum::<u64>()
        };
        group
            .sample_size(10)
            .throughput(Throughput::Elements(delivered()));
        group.bench_function(*name, |bencher| bencher.iter(delivered));
    }
}

criterion_group!(benches, engine);
criterion_main!(benches);
