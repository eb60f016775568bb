//! The tables that a person reads: each link of one point, or each point of a sweep.

use dcf_models::diagnosis::jain_index;

use super::document::{Document, Table, counted, fixed};
use crate::plan::Point;
use crate::row::{shares, total_mbps, worst};
use crate::{Figure, Outcome, Plan, Row};

/// A sweep's table lists each link's share up to this many links.
const FEW_LINKS: usize = 8;

const COLUMNS: [(Figure, &str, usize); 9] = [
    (Figure::Throughput, "Mbit/s", 3),
    (Figure::Ci95, "± 95%", 3),
    (Figure::Normalized, "normalized", 3),
    (Figure::Airtime, "airtime", 3),
    (Figure::FailProbability, "failed\nattempts", 3),
    (Figure::QueueDrops, "queue\ndrops/s", 1),
    (Figure::DelayMean, "delay, ms\nmean", 2),
    (Figure::DelayP99, "99%", 2),
    (Figure::LongestGap, "longest\ngap, ms", 1),
];

/// One line on a network and its settings.
pub fn describe(name: &str, point: &Point) -> String {
    let (layout, first) = (&point.layout, &point.links[0]);
    let mut text = format!(
        "{name}: {}, {}",
        counted(point.links.len(), "link"),
        counted(layout.graph.edge_count(), "edge")
    );
    if !layout.hidden.is_empty() {
        text += &format!(
            ", {} ({})",
            counted(layout.hidden.len(), "hidden pair"),
            point.hidden_pairs()
        );
    }
    let (phy, bytes) = (first.mac.phy, first.mac.msdu_bytes);
    let alike =
        |link: &crate::plan::layers::Link| (link.mac.phy, link.mac.msdu_bytes) == (phy, bytes);
    if point.links.iter().all(alike) {
        text += &format!(
            "; {} at {} Mbit/s, {bytes}-byte MSDUs",
            phy.standard(),
            phy.data_rate()
        );
    }
    if point
        .links
        .iter()
        .all(|link| link.profile == dcf_mac::Profile::Ns2)
    {
        text += "; ns2 profile";
    }
    text + "."
}

/// The first `most` of some rows if that is all, and otherwise those that get least.
pub fn fewest(rows: &[Row], most: usize) -> Vec<usize> {
    let mut links: Vec<usize> = (0..rows.len()).collect();
    if rows.len() > most {
        links.sort_by(|&a, &b| rows[a].share().total_cmp(&rows[b].share()));
        links.truncate(most);
    }
    links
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
        if let Ok(point) = self.plan.point(outcome.point) {
            self.details.say(describe(&self.plan.scenario.name, &point));
        }
        let Some(first) = outcome.by_model().next() else {
            return;
        };
        let links = fewest(first, self.most / outcome.by_model().count());
        if links.len() < first.len() {
            let model = first[0].model.name();
            self.details.say(format!(
                "The {} links that get least in {model}; --csv has them all.",
                links.len()
            ));
        }
        let drops = outcome
            .rows
            .iter()
            .any(|row| row.get(Figure::QueueDrops) > Some(0.0));
        let columns = || {
            COLUMNS
                .iter()
                .filter(|column| drops || column.0 != Figure::QueueDrops)
        };
        let mut table = Table::new(
            ["model", "link"]
                .into_iter()
                .chain(columns().map(|column| column.1)),
        );
        for row in outcome
            .by_model()
            .flat_map(|rows| links.iter().map(|&link| &rows[link]))
        {
            let figures = columns().map(|&(figure, _, decimals)| fixed(row.get(figure), decimals));
            table.row(
                [row.model.name().into(), row.link.clone()]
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
                "{} more lines are left out; --csv has them all.",
                self.lines - self.most
            ));
        }
        document
    }
}
