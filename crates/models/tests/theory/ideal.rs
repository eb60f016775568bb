use dcf_graph::Graph;
use dcf_models::ideal::Distribution::{self, Exponential, Fixed, Gamma, Mixture, Uniform};
use dcf_models::ideal::{IdealError, LinkOutcome, LinkTiming, MixturePart, Network, Run};

use crate::{C, assert_within, chain, fig1, product_form};

fn distributions() -> [Distribution; 5] {
    let parts = vec![
        MixturePart::new(2.0, 6.0, 1.0),
        MixturePart::new(1.0, 3.0, 3.0),
    ];
    [
        Uniform,
        Exponential,
        Fixed,
        Gamma { shape: 2.5 },
        Mixture(parts),
    ]
}

/// Uniform countdowns and fixed transmissions.
fn simulate(graph: &Graph, timings: &[LinkTiming], run: Run) -> Vec<LinkOutcome> {
    let network = Network::new(graph, timings, &Uniform, &Fixed).unwrap();
    network.simulate(run).unwrap()
}

fn airtime(links: &[LinkOutcome]) -> Vec<f64> {
    links.iter().map(|link| link.airtime).collect()
}

fn on_fig1(countdown: &Distribution, transmission: &Distribution, run: Run) -> Vec<LinkOutcome> {
    let network = Network::new(&fig1(), &[LinkTiming::new(C); 4], countdown, transmission);
    network.unwrap().simulate(run).unwrap()
}

#[test]
fn every_pair_of_distributions_with_some_randomness_follows_equation_4() {
    let expected = product_form(&fig1(), &[C; 4]);
    for countdown in &distributions() {
        for transmission in &distributions() {
            if (countdown, transmission) != (&Fixed, &Fixed) {
                let links = on_fig1(countdown, transmission, Run::new(4e5).warmup(100.0));
                assert_within(0.003, &airtime(&links), &expected);
            }
        }
    }
}

#[test]
fn each_link_may_have_its_own_c_and_transmission_time() {
    let (c, lengths) = ([1.0, 0.05, 0.3, 0.1], [0.5, 2.0, 1.0, 0.25]);
    let timings = [0, 1, 2, 3].map(|link| LinkTiming::new(c[link]).transmission(lengths[link]));
    let links = simulate(&fig1(), &timings, Run::new(5e5));
    assert_within(0.004, &airtime(&links), &product_form(&fig1(), &c));
    let counted = [0, 1, 2, 3].map(|link| links[link].transmissions as f64 * lengths[link] / 5e5);
    assert_within(1e-5, &counted, &airtime(&links));
}

#[test]
fn a_c_of_one_millionth_gives_the_boe_shares() {
    let links = simulate(
        &fig1(),
        &[LinkTiming::new(1e-6); 4],
        Run::new(1e5).warmup(100.0),
    );
    assert_within(0.005, &airtime(&links), &[1.0, 0.0, 0.5, 0.5]);
}

#[test]
fn the_warm_up_is_simulated_but_not_counted() {
    let counts = |run| on_fig1(&Uniform, &Exponential, run)[2];
    let (head, whole) = (counts(Run::new(100.0)), counts(Run::new(400.0)));
    let tail = counts(Run::new(300.0).warmup(100.0));
    assert_eq!(head.transmissions + tail.transmissions, whole.transmissions);
    assert_within(
        1e-12,
        &[0.25 * head.airtime + 0.75 * tail.airtime],
        &[whole.airtime],
    );
}

#[test]
fn reordering_links_and_adding_an_isolated_one_changes_nothing() {
    let names = ["alone", "4", "2", "1", "3"].map(String::from).to_vec();
    let shuffled = Graph::new(names, [(3, 2), (2, 4), (2, 1), (4, 1)]).unwrap();
    let mut timings = [LinkTiming::new(C); 5];
    timings[0] = LinkTiming::new(1e-6).transmission(0.5);
    let links = simulate(&shuffled, &timings, Run::new(1000.0));
    let original = on_fig1(&Uniform, &Fixed, Run::new(1000.0));
    assert_eq!([3, 2, 4, 1].map(|link| links[link]), *original);
}

#[test]
fn seeds_and_replications_have_their_own_draws() {
    let run = |seed, index| {
        on_fig1(
            &Uniform,
            &Fixed,
            Run::new(100.0).seed(seed).replication(index),
        )
    };
    assert_eq!(run(1, 2), run(1, 2));
    for (seed, index) in [(2, 2), (1, 3), (2, 1)] {
        assert_ne!(run(1, 2), run(seed, index));
    }
}

/// These values come from this code. If a new rand changes them, it changes users' results.
#[test]
fn the_draws_are_pinned() {
    let run = Run::new(1000.0).warmup(10.0).seed(1).replication(2);
    let pinned = distributions().map(|distribution| {
        let link = on_fig1(&distribution, &distribution, run)[2];
        (link.transmissions, (link.airtime * 1e9).round() as u64)
    });
    assert_eq!(
        pinned,
        [
            (435, 434320827),
            (441, 438143893),
            (427, 426578000),
            (425, 449000008),
            (406, 369903657)
        ]
    );
}

#[test]
fn a_chain_of_100_000_links_has_the_density_of_an_endless_one() {
    let links = simulate(
        &chain(100_000, 1),
        &[LinkTiming::new(2.0); 100_000],
        Run::new(8.0).warmup(8.0),
    );
    let mean = airtime(&links).iter().sum::<f64>() / 1e5;
    // From the transfer matrix of the hard-core chain with activity 1/c.
    let density = (1.0 - 1.0 / (1.0f64 + 4.0 / 2.0).sqrt()) / 2.0;
    assert_within(0.002, &[mean], &[density]);
}

#[test]
fn the_longest_durations_do_not_overflow_the_clock() {
    let timings = [LinkTiming::new(1.0).transmission(2e9); 4];
    let wild = Gamma { shape: 0.05 };
    let network = Network::new(&fig1(), &timings, &wild, &wild).unwrap();
    for seed in 0..200 {
        let x = airtime(&network.simulate(Run::new(2e9).seed(seed)).unwrap());
        assert!(x[1] + x[2] + x[3] <= 1.0 + 1e-12, "{x:?}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let build = |timings: &[_]| Network::new(&fig1(), timings, &Uniform, &Fixed).unwrap_err();
    assert_eq!(
        build(&[]),
        IdealError::TimingCount {
            links: 4,
            timings: 0
        }
    );
    for bad in [0.0, -1.0, 1e-300, 1e300, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            build(&[LinkTiming::new(bad); 4]),
            IdealError::Timing { .. }
        ));
        let timing = LinkTiming::new(C).transmission(bad);
        assert!(
            build(&[timing; 4])
                .to_string()
                .starts_with("link `1` has c = 0.186")
        );
        assert!(matches!(
            Run::new(bad).validate(),
            Err(IdealError::RunLength { .. })
        ));
        assert!(matches!(
            Gamma { shape: bad }.validate(),
            Err(IdealError::Shape(_))
        ));
        let parts = vec![
            MixturePart::new(1.0, 1.0, 1.0),
            MixturePart::new(bad, 1.0, 1.0),
        ];
        assert_eq!(Mixture(parts).validate(), Err(IdealError::MixturePart(2)));
    }
    assert!(Run::new(1.0).warmup(-1.0).validate().is_err());
    assert_eq!(Mixture(vec![]).validate(), Err(IdealError::EmptyMixture));
}

#[test]
fn the_first_half_is_what_a_run_of_half_the_length_gives() {
    for length in [0.5, 6.0, 1000.0] {
        let run = |length| on_fig1(&Uniform, &Exponential, Run::new(length).warmup(3.0));
        let halves: Vec<f64> = run(length)
            .iter()
            .map(|link| link.first_half_airtime)
            .collect();
        assert_eq!(halves, airtime(&run(length / 2.0)));
    }
}
