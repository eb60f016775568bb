//! Channels that are only labels, chosen to lift the worst cell's BoE share.

use std::num::NonZeroUsize;

use dcf_graph::Graph;

use super::cells::Cells;
use crate::error::{Error, Result};
use crate::plan::{Point, can_share_channel};
use crate::progress::Progress;

pub struct Assigned {
    /// For each cell, its channel's place among those on offer.
    pub places: Vec<usize>,
    pub is_optimal: bool,
}

/// For each cell, its kind. Cells of different kinds, such as 802.11a and b, do not share a medium.
pub fn kinds(point: &Point, cells: &Cells) -> Vec<usize> {
    let mut examples = Vec::new();
    let mut kind = |link: usize| {
        let is_like = |&other: &usize| can_share_channel(&point.links[link], &point.links[other]);
        examples.iter().position(is_like).unwrap_or_else(|| {
            examples.push(link);
            examples.len() - 1
        })
    };
    cells.all.iter().map(|cell| kind(cell.links[0])).collect()
}

/// The conflicts within each kind.
pub fn within_kinds(conflicts: &Graph, kinds: &[usize]) -> Result<Graph> {
    let edges = conflicts.edges().filter(|&(a, b)| kinds[a] == kinds[b]);
    Graph::numbered(conflicts.len(), edges).map_err(Error::input)
}

pub fn assign(
    point: &Point,
    conflicts: &Graph,
    count: NonZeroUsize,
    progress: Progress,
) -> Result<Assigned> {
    let (seed, budget) = (point.run.seed, point.layout.budget());
    let search =
        || dcf_models::channels::assign(conflicts, count, seed, budget, &mut progress.counting());
    let found = progress.interruptible(|| search().map_err(Error::input))?;
    Ok(Assigned {
        places: found.channels,
        is_optimal: found.optimal,
    })
}

/// A scenario keeps neighbours of different kinds apart only by their channels. So each further
/// kind's channels are renamed until it meets no earlier kind, if need be with places past the `count`.
pub fn keep_kinds_apart(places: &mut [usize], conflicts: &Graph, kinds: &[usize], count: usize) {
    for kind in 1..=kinds.iter().copied().max().unwrap_or_default() {
        let members: Vec<usize> = (0..kinds.len())
            .filter(|&cell| kinds[cell] == kind)
            .collect();
        let turned = |cell: usize, turn: usize| (places[cell] + turn) % count;
        let meets_earlier = |cell: usize, turn| {
            conflicts
                .neighbours(cell)
                .any(|other| kinds[other] < kind && places[other] == turned(cell, turn))
        };
        let turn = (0..count.min(kinds.len()))
            .find(|&turn| !members.iter().any(|&cell| meets_earlier(cell, turn)));
        let renamed =
            |&cell: &usize| turn.map_or(places[cell] + kind * count, |turn| turned(cell, turn));
        let renamed: Vec<usize> = members.iter().map(renamed).collect();
        members
            .into_iter()
            .zip(renamed)
            .for_each(|(cell, place)| places[cell] = place);
    }
}
