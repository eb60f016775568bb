//! `dcfsim tune`.

use std::path::PathBuf;

use super::input::Input;
use super::outputs::{Outputs, save_json};
use super::terminal::Terminal;
use crate::analysis::{self, Goal, TuneOptions};
use crate::error::Result;
use crate::output::document::ToDocument;
use crate::output::tuning;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// max-min, proportional, or ratios:1,2,1 with a number for each link
    #[arg(long, default_value_t = TuneOptions::default().goal)]
    goal: Goal,
    /// The smallest window that a sender may get
    #[arg(long, value_name = "CW", default_value_t = TuneOptions::default().min_window)]
    min_window: u32,
    /// The largest window that a sender may start from
    #[arg(long, value_name = "CW", default_value_t = TuneOptions::default().max_window)]
    max_window: u32,
    /// Keep to the windows 2ᵏ − 1 that hardware accepts
    #[arg(long)]
    power_of_two: bool,
    /// Write the scenario with a window for each sender
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the windows, and the results before and after; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let plan = self.input.single("tune", terminal)?;
        let paths = [("--out", &self.out), ("--json", &self.json)];
        let outputs = Outputs::check(&plan.files(), &paths)?;
        let out = outputs.create(&self.out)?;
        let json = outputs.create(&self.json)?;

        let options = TuneOptions {
            goal: self.goal,
            min_window: self.min_window,
            max_window: self.max_window,
            power_of_two: self.power_of_two,
        };
        let tuned = analysis::tune(&plan, &options, terminal)?;
        terminal.warn(&tuned.warnings);
        terminal.warn(&tuning::shortfall(&tuned));

        let mut document = tuned.document();
        if let Some(file) = out {
            document.say(format!("Wrote {}.", file.name()));
            let (goal, yaml) = (&tuned.goal, tuned.scenario.to_yaml()?);
            file.save(format!("# Written by dcfsim tune --goal {goal}.\n{yaml}"))?;
        }
        save_json(json, &plan, &tuning::with_shortfall(&tuned))?;
        outputs.show(terminal, &document)
    }
}
