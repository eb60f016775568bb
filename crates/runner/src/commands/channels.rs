//! `dcfsim channels`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::json;

use super::diagnose::short_links;
use super::remedy::{self, Comparison};
use super::{Input, counting, show, warn};
use crate::Model;
use crate::cli::Console;
use crate::error::{At, Result};
use crate::models::broken_by_settings;
use crate::output::document::{Document, counted, fixed};
use crate::output::file::OutputFile;
use crate::output::{json, summary};
use crate::row::shares;
use crate::scenario::keys::Key;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// How many channels there are that do not interfere; 2.4 GHz has 3
    #[arg(long, value_name = "N", value_parser = super::one_or_more)]
    count: NonZeroUsize,
    /// Write the scenario with a channel for each link
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the channels, and the results before and after; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, console: &dyn Console) -> Result<()> {
        let outputs = [("--out", &self.out), ("--json", &self.json)];
        let (plan, before) = self.input.single("channels", &outputs, console)?;
        let (out, json_file) = (
            OutputFile::optional(&self.out)?,
            OutputFile::optional(&self.json)?,
        );

        warn(console, &broken_by_settings(Model::Boe, &before));
        console.stage("Assigning channels", true);
        let (layout, origin) = (&before.on_one_channel, &plan.scenario.origin);
        let (graph, seed) = (layout.conflicts().at(origin)?, before.run.seed);
        let found = dcf_models::channels::assign(
            &graph,
            self.count,
            seed,
            layout.budget(),
            &mut counting(console),
        );
        let found = found.at(origin)?;
        let mut after = before.clone();
        for (link, &channel) in after.links.iter_mut().zip(&found.channels) {
            link.channel = channel as u32 + 1;
        }
        after.apply_channels().at(origin)?;
        let comparison = Comparison::measure(
            Key::Channel,
            |link| link.channel,
            [&before, &after],
            console,
        )?;

        let worst_share = found.shares.iter().copied().fold(1.0, f64::min);
        let how = if found.optimal {
            "This assignment is optimal: no other has a better worst link in BoE, or the same and a higher total.".into()
        } else {
            format!(
                "This assignment comes from a local search with seed {seed}; a better one may exist."
            )
        };
        let mut document = Document::default();
        document.say(summary::describe(&plan.scenario.name, &before));
        let count = counted(self.count.get(), "channel");
        document.say(format!(
            "With {count}, the worst link's BoE share is {}. {how}",
            fixed(worst_share, 3)
        ));
        if !layout.hidden.is_empty() {
            let left = counted(after.layout.hidden.len(), "hidden pair");
            document.say(format!(
                "Hidden pairs counted as conflicts. Left on a shared channel: {left}."
            ));
        }
        comparison.tables(&mut document);
        let starved = short_links(&after, &shares(&comparison.rows[1]));
        if !starved.is_empty() {
            let names = after.listed(&starved);
            document.say(format!("Channels are chosen by BoE. In the DCF these links starve all the same: {names}. `dcfsim diagnose` on the new scenario says why, and `dcfsim tune` can lift them."));
        }

        if let Some(file) = out {
            document.say(format!("Wrote {}.", file.name()));
            let comment = format!("Written by dcfsim channels --count {}.", self.count);
            let settings = |link: usize| vec![(Key::Channel, after.links[link].channel.into())];
            remedy::write_scenario(&plan, &after, file, &comment, settings)?;
        }
        json::save(json_file, &plan, || {
            comparison.json(json!({
                "count": self.count,
                "optimal": found.optimal,
                "method": if found.optimal { "optimal" } else { "local search" },
                "worst_boe_share": worst_share,
                "total_boe_share": found.shares.iter().sum::<f64>(),
            }))
        })?;
        show(console, &document, &outputs)
    }
}
