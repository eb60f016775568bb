//! What the stations hear beyond the contention graph.

use dcf_mac::Decibels;

use crate::plan::{Air, Point};

/// Whether a data frame of `link` gets through while the sender `other` is on the air.
pub fn survives(point: &Point, link: usize, other: usize) -> bool {
    let (roster, air, settings) = (point.roster(), &point.layout.air, &point.links[link]);
    let (from, to) = (roster.source(link), roster.destination(link));
    let other = point.layout.senders[other].station;
    if other == to {
        return false;
    }
    match air {
        Air::Graph => settings.mac.capture.is_some(),
        Air::Everyone(_) | Air::Pairs(_) => !air.reaches(roster, (other, to), settings.width()),
        Air::Ranges(ranges, _) => {
            let [own, others] = [from, other].map(|station| roster.distance(station, to));
            let margin = Decibels::new(10.0 * ranges.path_loss_exponent * (others / own).log10());
            others > ranges.sense_m || settings.mac.capture.is_some_and(|needed| margin >= needed)
        }
        Air::Sinr(sinr) => {
            let wanted = sinr.wanted(roster, (from, to), settings.width());
            let Some((wanted, signal)) = wanted.zip(sinr.find(to, other)) else {
                return true;
            };
            let needed = sinr.decoder.threshold(settings.steady_phy.data_mode());
            sinr.arrivals(to, signal)
                .all(|other| wanted.sinr_beside(other) >= needed)
        }
    }
}

/// Whether two senders and their receivers hear each other as an edge or a hidden pair of a graph has
/// it, or else not at all.
pub fn is_like_a_graph(point: &Point) -> bool {
    let (layout, roster) = (&point.layout, point.roster());
    let pairs = match &layout.air {
        Air::Graph | Air::Everyone(_) => return true,
        Air::Sinr(_) => return layout.senders.len() == 1,
        Air::Pairs(pairs) | Air::Ranges(_, pairs) => pairs,
    };
    let hears = |a: usize, b: usize| {
        a == b
            || pairs
                .binary_search(&(a.min(b) as u32, a.max(b) as u32))
                .is_ok()
    };
    let hears_acks = |i: usize, j: usize| {
        let mut receivers = layout.senders[j]
            .links
            .iter()
            .map(|&link| roster.destination(link));
        receivers.all(|receiver| hears(layout.senders[i].station, receiver))
    };
    let links_at = roster.links_at();
    let senders_at = |station: usize| links_at[station].iter().map(|&link| layout.sender_of(link));
    let are_rivals = |i: usize, j: usize| {
        i == j || layout.graph.has_edge(i, j) || layout.hidden_from(i).contains(&j)
    };
    let is_in_graph =
        |(a, b): (usize, usize)| senders_at(a).all(|i| senders_at(b).all(|j| are_rivals(i, j)));
    layout
        .graph
        .edges()
        .all(|(i, j)| hears_acks(i, j) && hears_acks(j, i))
        && layout.air.listed().all(is_in_graph)
}
