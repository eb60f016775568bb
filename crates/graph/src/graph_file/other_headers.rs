//! Headers that show a table to be no list of edges, though no other reader knows them.

use super::edge_header::could_be_headings;
use crate::error::Problem;
use crate::places::is_name_heading;
use crate::table::{Row, heading, is_number};

/// The cause for refusing a table under this header, whatever its rows are.
pub(super) fn refusal(header: &Row) -> Option<Problem> {
    if heads_nodes(header) {
        return Some(Problem::LikeNodes);
    }
    let mut pairs = header.cells.windows(2);
    let axes = pairs.find(|pair| are_axes(&pair[0], &pair[1]))?;
    Some(Problem::UnknownAxes((&axes[0]).into(), (&axes[1]).into()))
}

/// Whether the row starts as an inventory's header does: `name,mac,model`.
pub(super) fn heads_inventory(row: &Row) -> bool {
    row.cells.len() > 2
        && is_name_heading(row.cell(0))
        && !row.cells.iter().any(|cell| is_number(cell))
}

/// Whether the second heading is of something that a station has, and so not of other links.
pub(super) fn heads_attributes(row: &Row) -> bool {
    const ADDRESSES: [&str; 6] = ["mac", "macaddress", "bssid", "ssid", "ip", "ipaddress"];
    const ATTRIBUTES: [&str; 9] = [
        "model",
        "serial",
        "serialnumber",
        "channel",
        "band",
        "floor",
        "location",
        "status",
        "rssi",
    ];
    let [first, second] = [0, 1].map(|cell| heading(row.cell(cell)));
    (is_name_heading(&first) || ADDRESSES.contains(&&*first))
        && (ADDRESSES.contains(&&*second) || ATTRIBUTES.contains(&&*second))
}

/// Whether the row is `x y` or the like in one cell, since it has another separator than the rest.
pub(super) fn are_unsplit_axes(row: &Row) -> bool {
    let has = |axis: &str| {
        let mut words = row.text.split([' ', '\t', ',', ';']);
        words.any(|word| word.eq_ignore_ascii_case(axis))
    };
    row.cells.len() == 1 && has("x") && has("y")
}

/// `id,name` or `Id,Label`, as the node tables of igraph and Gephi start.
fn heads_nodes(row: &Row) -> bool {
    heading(row.cell(0)).ends_with("id") && matches!(&*heading(row.cell(1)), "name" | "label")
}

/// `x_real,y_real` or `gridX,gridY`, but not `node_x,node_y`, which a merge in pandas gives.
fn are_axes(a: &str, b: &str) -> bool {
    let (x, y) = (heading(a), heading(b));
    let differ_at_start = x
        .strip_prefix('x')
        .is_some_and(|rest| y.strip_prefix('y') == Some(rest));
    let differ_at_end = x
        .strip_suffix('x')
        .is_some_and(|rest| y.strip_suffix('y') == Some(rest));
    (differ_at_start || differ_at_end) && !could_be_headings(a, b)
}
