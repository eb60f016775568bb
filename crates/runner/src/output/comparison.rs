//! The DCF before and after a change, as tables.

use super::document::{Document, Table};
use super::summary::fewest;
use crate::analysis::{LinkResult, Snapshot};
use crate::prose::fixed;

const MOST_LINKS: usize = 40;

/// `setting` is the name of what was changed, and `value` reads it.
pub fn tables(
    document: &mut Document,
    setting: &str,
    value: fn(&LinkResult) -> Option<u32>,
    before: &Snapshot,
    after: &Snapshot,
) {
    let shown = fewest(&before.links, MOST_LINKS, |link| link.row.share());
    if shown.len() < before.links.len() {
        document.say(format!(
            "The {MOST_LINKS} links that got least before; the JSON result has them all."
        ));
    }
    let first = |name: &str| format!("{name}\nbefore");
    let mut table = Table::new([
        "link",
        &first(setting),
        "after",
        &first("normalized"),
        "after",
        &first("Mbit/s"),
        "after",
    ]);
    for link in shown {
        let both = [&before.links[link], &after.links[link]];
        let mut cells = vec![before.links[link].row.link.clone()];
        cells.extend(both.map(|link| fixed(value(link).map(f64::from), 0)));
        cells.extend(both.map(|link| fixed(link.row.share(), 3)));
        cells.extend(both.map(|link| fixed(link.row.mbps(), 3)));
        table.row(cells);
    }
    document.table(table);

    let mut table = Table::new([
        "simulated DCF",
        "worst link",
        "its normalized\nthroughput",
        "total\nMbit/s",
        "Jain's\nindex",
    ]);
    for (when, snapshot) in [("before", before), ("after", after)] {
        table.row([
            when.to_owned(),
            snapshot.worst_link.clone().unwrap_or_default(),
            fixed(snapshot.worst_normalized, 3),
            fixed(snapshot.total_mbps, 3),
            fixed(snapshot.jain_index, 3),
        ]);
    }
    document.table(table);
}
