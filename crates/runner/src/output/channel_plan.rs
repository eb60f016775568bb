//! A channel plan in words.

use super::comparison::{self, Change};
use super::document::{Document, Table, ToDocument};
use super::summary::fewest;
use crate::analysis::{ChannelMethod, ChannelPlan};
use crate::prose::{counted, fixed, listed};

const MOST_CELLS: usize = 60;

/// Real channels go to access points, and what counts on them is Mbit/s.
fn real_plan(plan: &ChannelPlan, document: &mut Document) {
    let widths = match listed(plan.widths_mhz.iter().map(u32::to_string)) {
        none if none.is_empty() => none,
        widths => format!(", 20 MHz each, for widths of {widths} MHz"),
    };
    document.say(format!(
        "On offer: channel{} {}{widths}. This plan did best in the short simulations of a search that run.seed fixes; \
         a better one may exist. The figures are from a separate, full simulation.",
        if plan.numbers.len() == 1 { "" } else { "s" },
        listed(plan.numbers.iter().map(u32::to_string))
    ));
    let shown = fewest(&plan.cells, MOST_CELLS, |cell| cell.worst_mbps);
    if shown.len() < plan.cells.len() {
        document.say(format!(
            "The {MOST_CELLS} cells that get least; the JSON result has them all."
        ));
    }
    let mut table = Table::new([
        "cell",
        "channel\nbefore",
        "after",
        "worst link, Mbit/s\nbefore",
        "after",
    ]);
    let channel = |number: u32, width_mhz: Option<u32>| match width_mhz {
        Some(mhz) => format!("{number} at {mhz} MHz"),
        None => number.to_string(),
    };
    for cell in shown.into_iter().map(|at| &plan.cells[at]) {
        table.row([
            cell.cell.clone(),
            channel(cell.channel_before, cell.width_mhz_before),
            channel(cell.channel, cell.width_mhz),
            fixed(cell.worst_mbps_before, 1),
            fixed(cell.worst_mbps, 1),
        ]);
    }
    document.table(table);

    let mut table = Table::new([
        "simulated DCF",
        "worst tenth of\nlinks, Mbit/s",
        "total\nMbit/s",
        "badly served\nlinks",
    ]);
    for (when, snapshot) in [("before", &plan.before), ("after", &plan.after)] {
        table.row([
            when.to_owned(),
            fixed(snapshot.worst_tenth_mbps, 2),
            fixed(snapshot.total_mbps, 1),
            snapshot.starved.len().to_string(),
        ]);
    }
    document.table(table);
    if plan.after.worst_tenth_mbps < plan.before.worst_tenth_mbps {
        document.say(
            "The worst links did better before. Keep the channels as they were, or offer more.",
        );
    }
    if !plan.after.starved.is_empty() {
        document.say(format!(
            "These links are badly served all the same: {}. `diagnose` on the new scenario says why.",
            listed(&plan.after.starved)
        ));
    }
}

impl ToDocument for ChannelPlan {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.say(&self.network.description);
        if self.are_real {
            real_plan(self, &mut document);
            return document;
        }
        let how = match self.method {
            ChannelMethod::Optimal => {
                "This assignment is optimal: no other has a better worst link in BoE, or the same and a higher total."
            }
            ChannelMethod::LocalSearch => {
                "This assignment comes from a local search that run.seed fixes; a better one may exist."
            }
            ChannelMethod::Simulation => {
                "This assignment did best in short simulations of a few from a local search; a better one may exist."
            }
        };
        let count = counted(self.count, "channel");
        document.say(match self.worst_boe_share {
            Some(share) => format!(
                "With {count}, the worst link's BoE share is {}. {how}",
                fixed(share, 3)
            ),
            None => format!("With {count}. {how}"),
        });
        document.say("These channels are labels, taken not to interfere. The real ones must not overlap: at 2.4 GHz, use 1, 6 and 11.");
        if self.had_hidden_pairs {
            let left = counted(self.hidden_pairs_left, "hidden pair");
            document.say(format!(
                "Hidden pairs counted as conflicts. Left on a shared channel: {left}."
            ));
        }
        comparison::tables(&mut document, Change::Channels, &self.before, &self.after);
        if !self.after.starved.is_empty() {
            document.say(format!(
                "In the DCF these links starve all the same: {}. `diagnose` on the new scenario says why, and `tune` can lift them.",
                listed(&self.after.starved)
            ));
        }
        document
    }
}
