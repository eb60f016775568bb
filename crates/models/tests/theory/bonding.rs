//! The chain of dynamic bonding, on the small scenarios of Barrachina-Muñoz, Wilhelmi and Bellalta
//! (arXiv 1801.00594) with the timing of their SFCTMN program.

use dcf_graph::Graph;
use dcf_models::bonding::{BondingError, Link, Transmission, solve};
use dcf_models::exact::{Budget, Solver};

const COUNTDOWN_US: f64 = 67.5;
const BITS: f64 = 768_000.0;

/// A set of 20 MHz channels, with a bit for each.
fn time_us(channels: u8) -> f64 {
    [6955.0, 3707.0, 2011.0][channels.count_ones().ilog2() as usize]
}

/// The Mbit/s of links that hear each other and may use these sets, and the number of states.
fn mbps(sets: [&[u8]; 2]) -> ([String; 2], usize) {
    let link = |own: &[u8]| Link::new(COUNTDOWN_US, own.iter().map(|&set| time_us(set)).collect());
    let set = |one: Transmission| sets[one.link][one.width];
    let found = solve(&sets.map(link), |own, other| set(own) & set(other) != 0).unwrap();
    let of_link = |link: usize| {
        let each = found.airtimes[link].iter().zip(sets[link]);
        let sum: f64 = each.map(|(share, &set)| share * BITS / time_us(set)).sum();
        format!("{sum:.2}")
    };
    ([0, 1].map(of_link), found.states)
}

fn known(a: &str, b: &str, states: usize) -> ([String; 2], usize) {
    ([a.into(), b.into()], states)
}

#[test]
fn a_wide_link_and_one_on_its_upper_half_get_the_known_answers() {
    assert_eq!(mbps([&[0b0010], &[0b0100]]), known("109.36", "109.36", 4));
    assert_eq!(mbps([&[0b1111], &[0b1100]]), known("132.75", "132.75", 3));
    assert_eq!(
        mbps([&[0b0010, 0b0011, 0b1111], &[0b0100, 0b1100]]),
        known("206.68", "199.67", 5)
    );
}

#[test]
fn two_primaries_in_one_channel_do_best_on_their_own() {
    assert_eq!(mbps([&[0b01], &[0b10]]), known("109.36", "109.36", 4));
    assert_eq!(mbps([&[0b11], &[0b11]]), known("102.65", "102.65", 3));
    assert_eq!(
        mbps([&[0b01, 0b11], &[0b10, 0b11]]),
        known("102.65", "102.65", 3)
    );
}

#[test]
fn with_one_width_each_it_is_the_product_form_however_short_the_countdown() {
    let ring = Graph::numbered(12, (0..12).map(|at| (at, (at + 1) % 12))).unwrap();
    let solver = Solver::new(&ring, Budget::default()).unwrap();
    for countdown in [1.0, 1e-6] {
        let time = |link: usize| 1.0 + (link % 5) as f64;
        let links = Vec::from_iter((0..12).map(|link| Link::new(countdown, vec![time(link)])));
        let found = solve(&links, |own, other| ring.has_edge(own.link, other.link)).unwrap();
        let c = Vec::from_iter((0..12).map(|link| countdown / time(link)));
        let expected = solver.product_form(&c).unwrap().airtimes;
        assert_eq!(found.states, 322);
        for (found, expected) in found.airtimes.iter().zip(expected) {
            assert!((found[0] / expected - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn the_middle_of_three_on_one_channel_gets_the_authors_share() {
    let links = vec![Link::new(1.0, vec![99.48]); 3];
    let found = solve(&links, |own, other| own.link.abs_diff(other.link) == 1).unwrap();
    let ratio = found.airtimes[0][0] / found.airtimes[1][0];
    assert!((ratio - 112.1278 / 1.1159).abs() < 0.005, "{ratio}");
}

#[test]
fn too_many_states_and_unusable_times_are_refused() {
    let links = vec![Link::new(1.0, vec![1.0]); 11];
    assert_eq!(solve(&links, |_, _| false), Err(BondingError::TooLarge));
    for link in [Link::new(0.0, vec![1.0]), Link::new(1.0, Vec::new())] {
        assert_eq!(solve(&[link], |_, _| true), Err(BondingError::Times(0)));
    }
}
