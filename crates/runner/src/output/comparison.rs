//! The DCF before and after a change, as tables.

use super::document::{Document, Table};
use super::summary::fewest;
use crate::analysis::{LinkResult, Snapshot};
use crate::models::Figure;
use crate::prose::fixed;

const MOST_LINKS: usize = 40;

/// What differs between before and after.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Windows,
    Channels,
}

/// A figure that is shown before and after: its name, its decimals, and how it is read.
type Compared = (&'static str, usize, fn(&LinkResult) -> Option<f64>);

impl Change {
    fn figures(self) -> Vec<Compared> {
        let normalized: Compared = ("normalized", 3, |link| Some(link.row.share()));
        let mbps: Compared = ("Mbit/s", 3, |link| Some(link.row.mbps()));
        match self {
            // A wider window delays a link even if it takes none of its throughput.
            Self::Windows => vec![
                ("cw_min", 0, |link| link.cw_min.map(f64::from)),
                normalized,
                mbps,
                ("delay, ms", 1, |link| link.row.get(Figure::DelayMean)),
            ],
            Self::Channels => vec![
                ("channel", 0, |link| link.channel.map(f64::from)),
                normalized,
                mbps,
            ],
        }
    }
}

pub fn tables(document: &mut Document, change: Change, before: &Snapshot, after: &Snapshot) {
    let shown = fewest(&before.links, MOST_LINKS, |link| link.row.share());
    if shown.len() < before.links.len() {
        document.say(format!(
            "The {MOST_LINKS} links that got least before; the JSON result has them all."
        ));
    }
    let figures = change.figures();
    let headers = figures
        .iter()
        .flat_map(|(name, ..)| [format!("{name}\nbefore"), "after".into()]);
    let mut table = Table::new(["link".to_owned()].into_iter().chain(headers));
    for link in shown {
        let both = [&before.links[link], &after.links[link]];
        let mut cells = vec![before.links[link].row.link.clone()];
        for &(_, decimals, read) in &figures {
            cells.extend(both.map(|link| fixed(read(link), decimals)));
        }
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
