use dcf_graph::Graph;
use dcf_models::bianchi::{self, Backoff, Timing};
use dcf_models::exact::{Budget, Solver};
use dcf_models::fixed_point::{
    Airtimes, FixedPointError, Link, Network, Sender, SenderOutcome, Turn,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{assert_within, chain};

/// 802.11a at 54 Mbit/s.
const T: f64 = 326.0;
const D: f64 = 248.0;

fn saturated() -> Sender {
    Sender::new(vec![Link::new(Turn::new(T, D))])
}

fn solve(graph: &Graph, senders: Vec<Sender>, hidden: &[(usize, usize)]) -> Vec<SenderOutcome> {
    let solver = Solver::new(graph, Budget::default()).unwrap();
    let network = Network::with_hidden_pairs(graph, senders, hidden).unwrap();
    network.solve(Airtimes::Exact(&solver)).unwrap()
}

fn successes(senders: &[SenderOutcome]) -> Vec<f64> {
    senders
        .iter()
        .map(|sender| sender.links[0].msdus_per_us * T)
        .collect()
}

#[test]
fn a_lone_sender_has_one_turn_for_each_backoff() {
    let senders = solve(&chain(1, 0), vec![saturated()], &[]);
    assert_within(1e-9, &successes(&senders), &[T / (T + 7.5 * 9.0)]);
    assert_eq!(senders[0].fail_probability, 0.0);
}

#[test]
fn a_clique_that_counts_as_edca_does_and_never_gives_up_is_bianchis() {
    let mut sender = saturated();
    (sender.is_edca, sender.retry_limit) = (true, u32::MAX);
    let timing = Timing {
        slot_us: 9.0,
        success_us: T,
        collision_us: D + 34.0,
        payload_us: T,
    };
    for n in [2, 5, 20, 200] {
        let ours = solve(&chain(n, n), vec![sender.clone(); n], &[]);
        let his = bianchi::solve(n, Backoff::from_cw(15, 1023).unwrap(), timing).unwrap();
        assert_within(
            1e-6,
            &[successes(&ours).iter().sum(), ours[0].fail_probability],
            &[his.throughput, his.collision_probability],
        );
    }
}

#[test]
fn sampled_airtimes_give_the_exact_ones_answer() {
    // With so many lone links beside the chain, both estimate q, and only the sampling differs.
    let graph = Graph::numbered(2000, chain(40, 3).edges()).unwrap();
    let hidden = [(0, 5), (20, 24)];
    let mut senders = vec![saturated(); 2000];
    senders
        .iter_mut()
        .step_by(3)
        .for_each(|sender| sender.links[0].offered = Some(2e-4));
    let exact = solve(&graph, senders.clone(), &hidden);
    let network = Network::with_hidden_pairs(&graph, senders, &hidden).unwrap();
    let sampled = network.solve(Airtimes::Sampled(1)).unwrap();
    assert_within(0.025, &successes(&sampled[..40]), &successes(&exact[..40]));
    assert!(sampled[0].sampled.is_some() && exact[0].sampled.is_none());
}

#[test]
fn random_networks_settle_and_nobody_gets_more_than_is_offered_or_than_there_is_time_for() {
    let mut rng = Pcg64::seed_from_u64(1);
    for _ in 0..150 {
        let n = rng.random_range(2..9);
        let pairs = Vec::from_iter((0..n).flat_map(|b| (0..b).map(move |a| (a, b))));
        let (edges, mut hidden): (Vec<_>, Vec<_>) =
            pairs.into_iter().partition(|_| rng.random_bool(0.5));
        let with_hidden = rng.random_bool(0.5);
        hidden.retain(|_| with_hidden && rng.random_bool(0.3));
        let mut sender = |_| {
            let data = rng.random_range(30.0..3000.0);
            let mut link = Link::new(Turn::new(data + 78.0, data));
            link.offered = rng
                .random_bool(0.4)
                .then(|| rng.random_range(0.0..0.6) / data);
            let mut sender = Sender::new(vec![link]);
            sender.cw_min = rng.random_range(3..200);
            sender.retry_limit = [1, 2, 7, 1000][rng.random_range(0..4)];
            sender.is_edca = rng.random_bool(0.3);
            sender
        };
        let senders = Vec::from_iter((0..n).map(&mut sender));
        let outcomes = solve(
            &Graph::numbered(n, edges.clone()).unwrap(),
            senders.clone(),
            &hidden,
        );
        let busy =
            |at: usize| outcomes[at].links[0].msdus_per_us * senders[at].links[0].full.success_us;
        for (at, (sender, outcome)) in senders.iter().zip(&outcomes).enumerate() {
            let offered = sender.links[0].offered.unwrap_or(1.0);
            assert!((0.0..=offered * 1.000_001).contains(&outcome.links[0].msdus_per_us));
            assert!((0.0..=1.0).contains(&outcome.fail_probability) && busy(at) < 1.0);
        }
        assert!(edges.iter().all(|&(a, b)| busy(a) + busy(b) < 1.0));
    }
}

#[test]
fn what_it_cannot_solve_is_refused() {
    let row = chain(3, 1);
    let refusal = |change: fn(&mut Sender), hidden: &[(usize, usize)]| {
        let mut senders = vec![saturated(); 3];
        change(&mut senders[1]);
        Network::with_hidden_pairs(&row, senders, hidden).unwrap_err()
    };
    let second = || "2".to_owned();
    assert_eq!(
        refusal(|sender| sender.cw_min = 0, &[]),
        FixedPointError::NoBackoff(second())
    );
    assert_eq!(
        refusal(|sender| sender.slot_us = f64::NAN, &[]),
        FixedPointError::BadSender(second())
    );
    assert_eq!(refusal(|_| {}, &[(0, 3)]), FixedPointError::OtherGraph);
    assert_eq!(
        refusal(|_| {}, &[(1, 2)]),
        FixedPointError::MaskedCts(second(), "3".into())
    );
}
