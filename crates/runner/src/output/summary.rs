//! The tables that a person reads: each link of one point, or each point of a sweep.

use dcf_models::diagnosis::jain_index;

use super::document::{Document, Table};
use crate::models::{Figure, Outcome, Row, shares, total_mbps, worst};
use crate::plan::Plan;
use crate::prose::fixed;

/// A sweep's table lists each link's share up to this many links.
const FEW_LINKS: usize = 8;

struct Column {
    figure: Figure,
    heading: &'static str,
    decimals: usize,
}

const fn column(figure: Figure, heading: &'static str, decimals: usize) -> Column {
    Column {
        figure,
        heading,
        decimals,
    }
}

const COLUMNS: [Column; 12] = [
    column(Figure::Throughput, "Mbit/s", 3),
    column(Figure::Ci95, "± 95%", 3),
    column(Figure::Normalized, "normalized", 3),
    column(Figure::Airtime, "airtime", 3),
    column(Figure::FailProbability, "failed\nattempts", 3),
    column(Figure::QueueDrops, "queue\ndrops/s", 1),
    column(Figure::DelayMean, "delay, ms\nmean", 2),
    column(Figure::DelayP99, "99%", 2),
    column(Figure::LongestGap, "longest\ngap, ms", 1),
    column(Figure::PhyRate, "PHY\nMbit/s", 1),
    column(Figure::FramesPerPpdu, "frames\na PPDU", 1),
    column(Figure::Snr, "SNR,\ndB", 1),
];

impl Column {
    /// Some figures are the same throughout most runs, and only take up room then.
    fn says_anything(&self, rows: &[Row]) -> bool {
        let mut values = rows.iter().filter_map(|row| row.get(self.figure));
        match self.figure {
            Figure::QueueDrops => values.any(|drops| drops > 0.0),
            Figure::FramesPerPpdu => values.any(|frames| frames > 1.0),
            Figure::PhyRate => {
                let first = values.next();
                rows.iter().any(|row| row.get(Figure::Snr).is_some())
                    || values.any(|rate| Some(rate) != first)
            }
            _ => true,
        }
    }
}

/// The places of all the items if they are at most `most`, and otherwise of those with the least `share`.
pub fn fewest<T>(items: &[T], most: usize, share: impl Fn(&T) -> f64) -> Vec<usize> {
    let mut places: Vec<usize> = (0..items.len()).collect();
    if items.len() > most {
        places.sort_by(|&a, &b| share(&items[a]).total_cmp(&share(&items[b])));
        places.truncate(most);
    }
    places
}

/// The total, the worst link and Jain's index.
fn totals(rows: &[Row]) -> [String; 4] {
    let worst = worst(rows);
    [
        fixed(total_mbps(rows), 3),
        worst.map(|row| row.link.clone()).unwrap_or_default(),
        fixed(worst.map(Row::share), 3),
        fixed(jain_index(&shares(rows)), 3),
    ]
}

const TOTALS: [&str; 4] = [
    "total\nMbit/s",
    "worst\nlink",
    "worst,\nnormalized",
    "Jain's\nindex",
];

/// Collects at most a given number of lines, however long the run.
pub struct Summary<'a> {
    plan: &'a Plan,
    most: usize,
    details: Document,
    points: Table,
    lines: usize,
}

impl<'a> Summary<'a> {
    pub fn new(plan: &'a Plan, most: usize) -> Self {
        let rest = ["model"]
            .into_iter()
            .chain(TOTALS)
            .chain(["each link, normalized"]);
        Self {
            plan,
            most,
            details: Document::default(),
            points: Table::new(plan.swept_keys().into_iter().chain(rest.map(String::from))),
            lines: 0,
        }
    }

    pub fn take(&mut self, outcome: &Outcome) {
        let is_sweep = self.plan.points() > 1;
        for rows in outcome.by_model() {
            self.lines += 1;
            if self.lines > self.most {
                continue;
            }
            let each = rows.iter().filter(|_| is_sweep && rows.len() <= FEW_LINKS);
            let each = each
                .map(|row| fixed(row.share(), 2))
                .collect::<Vec<_>>()
                .join(" ");
            let start = outcome
                .values
                .iter()
                .cloned()
                .chain([rows[0].model.name().into()]);
            self.points.row(start.chain(totals(rows)).chain([each]));
        }
        if !is_sweep {
            self.list_links(outcome);
        }
    }

    fn list_links(&mut self, outcome: &Outcome) {
        self.details
            .say(self.plan.first().describe(&self.plan.scenario.name));
        let Some(first) = outcome.by_model().next() else {
            return;
        };
        let links = fewest(first, self.most / outcome.by_model().count(), Row::share);
        if links.len() < first.len() {
            let model = first[0].model.name();
            self.details.say(format!(
                "The {} links that get least in {model}; the CSV has them all.",
                links.len()
            ));
        }
        let columns: Vec<_> = COLUMNS
            .iter()
            .filter(|column| column.says_anything(&outcome.rows))
            .collect();
        let mut table = Table::new(
            ["model", "link", "offered\nMbit/s"]
                .into_iter()
                .chain(columns.iter().map(|column| column.heading)),
        );
        for (link, row) in outcome
            .by_model()
            .flat_map(|rows| links.iter().map(|&link| (link, &rows[link])))
        {
            let offered = fixed(self.plan.first().links[link].offered_mbps(), 3);
            let figures = columns
                .iter()
                .map(|column| fixed(row.get(column.figure), column.decimals));
            table.row(
                [row.model.name().into(), row.link.clone(), offered]
                    .into_iter()
                    .chain(figures),
            );
        }
        self.details.table(table);
    }

    pub fn document(self) -> Document {
        let mut document = self.details;
        if self.plan.points() > 1 {
            document.say(format!(
                "{}: a sweep of {} points.",
                self.plan.scenario.name,
                self.plan.points()
            ));
        }
        document.table(self.points);
        if self.lines > self.most {
            document.say(format!(
                "{} more lines are left out; the CSV has them all.",
                self.lines - self.most
            ));
        }
        document
    }
}
