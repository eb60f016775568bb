//! Choosing an elimination order by the size of its tables, before any table is built.

use dcf_graph::Graph;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::separators::Separators;
use super::{min_fill, subsets, sweep};
use crate::cancel;

/// Below this many bytes a link, looking for a better order costs more than it saves.
const CHEAP_BYTES_PER_LINK: f64 = 8192.0;
/// Perturbed min-fill orders are tried, one for each so many bytes that the best order needs.
const BYTES_PER_RETRY: f64 = 8e6;
const MOST_RETRIES: u64 = 8;
/// No retry gains this factor.
const HOPELESS: f64 = 1000.0;
/// Once an order has passed the budget, this much more work goes into its estimate.
const ESTIMATE_WORK: usize = 10_000_000;
/// No further order is tried after this much work, which only dense graphs reach.
const CHOOSING_WORK: usize = 40_000_000;
/// A separator this short is taken to have no edges, which saves counting.
const SHORT_SEPARATOR: usize = 4;

/// The memory of one table entry: its value, and its indices into the children's tables.
pub(super) fn entry_bytes(children: usize) -> f64 {
    (28 + 8 * children) as f64
}

/// The memory of a big integer, with the allocator's overhead.
pub(super) fn big_number_bytes(bits: f64) -> f64 {
    56.0 + bits / 8.0
}

pub(super) struct Order {
    pub(super) links: Vec<usize>,
    pub(super) bytes: f64,
}

/// The best order found for a connected graph. It may need more than `budget` bytes.
pub(super) fn choose(graph: &Graph, budget: f64) -> Order {
    let links = min_fill::order(graph, &vec![1; graph.len()]);
    let (bytes, mut work) = estimate(graph, &links, budget, f64::INFINITY);
    let mut best = Order { links, bytes };
    if best.bytes <= budget.min(CHEAP_BYTES_PER_LINK * graph.len() as f64) {
        return best;
    }
    // Returns whether there is work left for another order.
    let mut consider = |best: &mut Order, links: Vec<usize>| {
        let (bytes, spent) = estimate(graph, &links, budget, best.bytes);
        if bytes < best.bytes {
            *best = Order { links, bytes };
        }
        work += spent + 8 * graph.edge_count();
        work < CHOOSING_WORK
    };
    for links in sweep::orders(graph) {
        if !consider(&mut best, links) {
            return best;
        }
    }
    for retry in 1..=MOST_RETRIES {
        if best.bytes < retry as f64 * BYTES_PER_RETRY || best.bytes > HOPELESS * budget {
            break;
        }
        let mut rng = Pcg64::seed_from_u64(retry);
        let bias: Vec<u64> = (0..graph.len()).map(|_| 64 + rng.next_u64() % 64).collect();
        if !consider(&mut best, min_fill::order(graph, &bias)) {
            break;
        }
    }
    best
}

/// The bytes that `order` needs, and the work of finding that out. Stops short at `to_beat`, or
/// some way past `budget`.
fn estimate(graph: &Graph, order: &[usize], budget: f64, to_beat: f64) -> (f64, usize) {
    let mut separators = Separators::new(graph, order);
    let mut children = vec![0; order.len()];
    let mut summed_out = vec![1.0; order.len()];
    let (mut tables, mut big_numbers) = (0.0, 0.0f64);
    let (mut all_work, mut work_past_budget) = (0, 0);
    for at in 0..order.len() {
        cancel::checkpoint();
        let separator = separators.eliminate(at);
        let (entries, work) = match separator.len() {
            short @ ..=SHORT_SEPARATOR => (f64::from(1 << short), 0),
            _ => subsets::count(&separators.conflicts(&separator)),
        };
        if let Some(&parent) = separator.first() {
            children[parent as usize] += 1;
            summed_out[parent as usize] += summed_out[at];
        }
        tables += entries * entry_bytes(children[at]);
        // Counts are dropped once used, so about two tables of them exist at a time.
        big_numbers = big_numbers.max(2.0 * entries * big_number_bytes(summed_out[at]));
        let work = work + separator.len().pow(2) / 16;
        all_work += work;
        if tables + big_numbers > budget {
            work_past_budget += work;
        }
        if tables + big_numbers > to_beat || work_past_budget > ESTIMATE_WORK {
            break;
        }
    }
    ((tables + big_numbers).min(f64::MAX), all_work)
}
