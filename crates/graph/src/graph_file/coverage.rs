//! What the names in a headerless edge list show once all are read.
//!
//! Any two columns can be read as edges. In a real graph the names recur, and numbered links leave
//! no gaps but for those without neighbours, which a list of edges loses.

use super::builder::Builder;
use super::count_line::Numbering;
use super::edge_header::series;
use crate::note::Remark;

/// Fewer edges than this show any pattern by chance.
const ENOUGH_EDGES: usize = 3;
/// Coordinates fill less than this share of their range, and the numbers of links more.
const FILLED: f64 = 0.75;

pub(super) fn doubt(edges: &Builder) -> Option<Remark> {
    let names = edges.names();
    let rows = edges.edges_given();
    let Some(numbering) = Numbering::of(edges) else {
        let is_one_series = || names.iter().all(|name| series(name) == series(&names[0]));
        let is_unrelated = rows >= ENOUGH_EDGES && edges.is_matching() && !is_one_series();
        return is_unrelated.then_some(Remark::NothingRecurs);
    };
    let span = numbering.high - numbering.low + 1;
    let falls_apart = rows >= ENOUGH_EDGES && edges.joined_links() > rows + 1;
    if falls_apart && (names.len() as f64) < FILLED * span as f64 {
        return Some(Remark::EdgesNotPoints);
    }
    let is_counted = numbering.low <= 1 && span <= 2 * names.len();
    if !is_counted {
        return None;
    }
    let is_absent = |number: &usize| edges.index(&number.to_string()).is_none();
    Some(Remark::Gaps {
        first: (numbering.low..numbering.high).find(is_absent)?,
        count: span - names.len(),
    })
}
