//! `dcfsim channels`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::input::{Input, one_or_more};
use super::outputs::{Outputs, save_json};
use super::terminal::Terminal;
use crate::analysis::{self, Channels};
use crate::error::Result;
use crate::output::document::ToDocument;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// How many channels there are that do not overlap; 2.4 GHz has 3
    #[arg(long, value_name = "N", value_parser = one_or_more, required_unless_present = "numbers")]
    count: Option<NonZeroUsize>,
    /// The channels to use, by number, as in 1,6,11
    #[arg(
        long = "use",
        value_name = "A,B,C",
        value_delimiter = ',',
        conflicts_with = "count"
    )]
    numbers: Vec<u32>,
    /// Also give each cell one of these widths in MHz, as in 20,40,80. The channels on offer are then
    /// 20 MHz each, and a wide one must lie within them
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    widths: Vec<u32>,
    /// Write the scenario with its channels
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the channels, and the results before and after; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let plan = self.input.single("channels", terminal)?;
        let paths = [("--out", &self.out), ("--json", &self.json)];
        let outputs = Outputs::check(&plan.files(), &paths)?;
        let out = outputs.create(&self.out)?;
        let json = outputs.create(&self.json)?;

        let joined = |all: &[u32]| Vec::from_iter(all.iter().map(u32::to_string)).join(",");
        let (mut flags, channels) = match self.count {
            Some(count) => (format!("--count {count}"), Channels::Count(count)),
            None => (
                format!("--use {}", joined(&self.numbers)),
                Channels::Use(self.numbers),
            ),
        };
        if !self.widths.is_empty() {
            flags += &format!(" --widths {}", joined(&self.widths));
        }
        let planned = analysis::channels_and_widths(&plan, &channels, &self.widths, terminal)?;
        terminal.warn(&planned.warnings);

        let mut document = planned.document();
        if let Some(file) = out {
            document.say(format!("Wrote {}.", file.name()));
            let yaml = planned.scenario.to_yaml()?;
            file.save(format!("# Written by dcfsim channels {flags}.\n{yaml}"))?;
        }
        save_json(json, &plan, &planned)?;
        outputs.show(terminal, &document)
    }
}
