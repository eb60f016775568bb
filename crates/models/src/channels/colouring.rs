//! A first assignment, with few neighbours on the same channel.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dcf_graph::Graph;

const UNASSIGNED: usize = usize::MAX;
const MOST_ROUNDS: usize = 20;

pub(super) fn fewest_conflicts(graph: &Graph, count: usize) -> Vec<usize> {
    let order = most_constrained_first(graph);
    let mut channels = vec![UNASSIGNED; graph.len()];
    for _ in 0..MOST_ROUNDS {
        let mut changed = false;
        for &link in &order {
            // One more channel than it has neighbours always leaves a link a free one.
            let mut users = vec![0; count.min(graph.degree(link) + 1)];
            for other in graph.neighbours(link) {
                if let Some(users) = users.get_mut(channels[other]) {
                    *users += 1;
                }
            }
            let quietest = (0..users.len()).min_by_key(|&k| users[k]).unwrap_or(0);
            changed |= std::mem::replace(&mut channels[link], quietest) != quietest;
        }
        if !changed {
            break;
        }
    }
    channels
}

/// Maximum cardinality search: next is the link with the most neighbours already taken. Greedy
/// colouring in this order is optimal on bipartite and on chordal graphs.
fn most_constrained_first(graph: &Graph) -> Vec<usize> {
    let key = |taken: usize, link| (taken, graph.degree(link), Reverse(link));
    let mut queue: BinaryHeap<_> = (0..graph.len()).map(|link| key(0, link)).collect();
    let mut taken_around = vec![Some(0); graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    while let Some((_, _, Reverse(link))) = queue.pop() {
        if taken_around[link].take().is_none() {
            continue;
        }
        order.push(link);
        for other in graph.neighbours(link) {
            if let Some(taken) = &mut taken_around[other] {
                *taken += 1;
                queue.push(key(*taken, other));
            }
        }
    }
    order
}
