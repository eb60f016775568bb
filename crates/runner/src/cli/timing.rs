//! `dcfsim timing`.

use std::path::PathBuf;

use super::input::{self, Changes};
use super::outputs::print;
use super::terminal::Terminal;
use crate::analysis;
use crate::error::Result;
use crate::output::document::ToDocument;
use crate::scenario::Scenario;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A scenario whose first link to lay out [default: the default settings]
    input: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let scenario = match &self.input {
            Some(input) => self.changes.load(input)?,
            None => self.changes.apply(Scenario {
                origin: "timing".into(),
                ..Scenario::builtin("path:1")?
            })?,
        };
        let plan = input::single(scenario, "timing", terminal)?;
        print(analysis::timing(&plan)?.document().text())
    }
}
