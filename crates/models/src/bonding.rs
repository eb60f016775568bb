//! The Markov chain of dynamic channel bonding, after Barrachina-Muñoz, Wilhelmi and Bellalta
//! (arXiv 1801.00594).
//!
//! A state gives each link's width, if it is sending. A link starts at the widest that nothing on the
//! air blocks, and stays narrow after its neighbour has stopped, in a state that it could not have
//! started into. So the chain is not reversible and has no product form: every state is listed.
//!
//! ```
//! use dcf_models::bonding::{Link, Transmission, solve};
//!
//! // The second link lies on the upper half of the first, which can also do without that half.
//! let links = [Link::new(0.1, vec![2.0, 1.0]), Link::new(0.1, vec![2.0])];
//! let is_wide = |one: Transmission| (one.link, one.width) == (0, 1);
//! let found = solve(&links, |own, other| is_wide(own) || is_wide(other))?;
//! assert_eq!(found.states, 5);
//! assert!(found.airtimes[0][0] > 10.0 * found.airtimes[0][1]);
//! # Ok::<(), dcf_models::bonding::BondingError>(())
//! ```

use std::collections::HashMap;

use crate::cancel;

/// The most states that are solved for. The work grows with their cube, to a second or two.
pub const MAX_STATES: usize = 2000;
/// The states' weights are scaled back from here, far from where they would overflow.
const HEAVY: f64 = 1e100;

/// A saturated link. Its times may be in any one unit.
#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    countdown: f64,
    transmission_times: Vec<f64>,
}

impl Link {
    /// With this mean `countdown`, and a mean time for each width that it may use, narrowest first.
    /// Static bonding has only one.
    pub fn new(countdown: f64, transmission_times: Vec<f64>) -> Self {
        Self {
            countdown,
            transmission_times,
        }
    }
}

/// A link at one of its widths.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Transmission {
    /// The link's place among all.
    pub link: usize,
    /// The width's place among the link's.
    pub width: usize,
}

/// The chain in the long run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bonded {
    /// For each link and each of its widths, the share of time in which it sends.
    pub airtimes: Vec<Vec<f64>>,
    /// How many states can be reached.
    pub states: usize,
}

/// Why the chain cannot be solved.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BondingError {
    /// A link, counted from 0, has no width, or a time that is out of range.
    #[error("link {0} needs a countdown and at least one transmission time, from 1e-12 to 1e12")]
    Times(usize),
    /// There are more than [`MAX_STATES`].
    #[error("the chain of dynamic bonding has more than {MAX_STATES} states")]
    TooLarge,
}

/// For each state, the states that it leads to and the rates. The empty state is the first.
type Rates = Vec<Vec<(usize, f64)>>;

/// The states that can be reached, each as what is on the air, in order.
fn explore(
    links: &[Link],
    blocks: impl Fn(Transmission, Transmission) -> bool,
) -> Result<(Vec<Vec<Transmission>>, Rates), BondingError> {
    let mut states: Vec<Vec<Transmission>> = vec![Vec::new()];
    let mut places = HashMap::from([(Vec::new(), 0)]);
    let mut rates = Rates::new();
    while let Some(on_air) = states.get(rates.len()).cloned() {
        cancel::checkpoint();
        let mut exits = Vec::new();
        for (link, times) in links.iter().enumerate() {
            let mut next = on_air.clone();
            let mean_time = match on_air.binary_search_by_key(&link, |one| one.link) {
                Ok(at) => times.transmission_times[next.remove(at).width],
                Err(at) => {
                    let own = (0..times.transmission_times.len())
                        .map(|width| Transmission { link, width });
                    let is_free =
                        |&own: &Transmission| !on_air.iter().any(|&other| blocks(own, other));
                    let Some(widest) = own.take_while(is_free).last() else {
                        continue;
                    };
                    next.insert(at, widest);
                    times.countdown
                }
            };
            let place = *places.entry(next).or_insert_with_key(|next| {
                states.push(next.clone());
                states.len() - 1
            });
            if place >= MAX_STATES {
                return Err(BondingError::TooLarge);
            }
            exits.push((place, 1.0 / mean_time));
        }
        rates.push(exits);
    }
    Ok((states, rates))
}

/// Solves πQ = 0 by the elimination of Grassmann, Taksar and Heyman. It never subtracts, so it stays
/// exact where countdowns are very short and the chain all but falls apart into islands.
fn stationary(rates: &Rates) -> Vec<f64> {
    let mut matrix = vec![vec![0.0; rates.len()]; rates.len()];
    for (row, exits) in matrix.iter_mut().zip(rates) {
        exits.iter().for_each(|&(to, rate)| row[to] = rate);
    }
    for last in (1..rates.len()).rev() {
        cancel::checkpoint();
        let (kept, removed) = matrix.split_at_mut(last);
        let exits = &removed[0][..last];
        let leaving = exits.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for row in kept.iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= leaving;
            let through_last = row[last];
            for (rate, exit) in row.iter_mut().zip(exits) {
                *rate += through_last * exit;
            }
        }
    }
    let mut weights = vec![1.0];
    for state in 1..rates.len() {
        let inflows = weights.iter().zip(&matrix);
        let weight: f64 = inflows.map(|(weight, row)| weight * row[state]).sum();
        weights.push(weight);
        if weight > HEAVY {
            weights.iter_mut().for_each(|each| *each /= weight);
        }
    }
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

/// Each link's airtime at each width. `blocks(own, other)` says whether `other`, while it is on the
/// air, keeps `own` from starting. That need not be mutual.
pub fn solve(
    links: &[Link],
    blocks: impl Fn(Transmission, Transmission) -> bool,
) -> Result<Bonded, BondingError> {
    let is_usable = |link: &Link| {
        let mut times = link.transmission_times.iter().chain([&link.countdown]);
        !link.transmission_times.is_empty() && times.all(|time| (1e-12..=1e12).contains(time))
    };
    if let Some(at) = links.iter().position(|link| !is_usable(link)) {
        return Err(BondingError::Times(at));
    }
    let (states, rates) = explore(links, blocks)?;
    let widths = links.iter().map(|link| link.transmission_times.len());
    let mut airtimes = Vec::from_iter(widths.map(|count| vec![0.0; count]));
    for (on_air, chance) in states.iter().zip(stationary(&rates)) {
        for one in on_air {
            airtimes[one.link][one.width] += chance;
        }
    }
    Ok(Bonded {
        airtimes,
        states: states.len(),
    })
}
