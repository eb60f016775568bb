//! `dcfsim boe`.

use std::path::PathBuf;

use super::input::Input;
use super::outputs::{Outputs, save_json};
use super::terminal::Terminal;
use crate::analysis;
use crate::error::Result;
use crate::output::document::ToDocument;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the counts, and every link's share; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let plan = self.input.single("boe", terminal)?;
        let outputs = Outputs::check(&plan.files(), &[("--json", &self.json)])?;
        let json = outputs.create(&self.json)?;

        let boe = analysis::boe(&plan, terminal)?;
        terminal.warn(&boe.warnings);
        save_json(json, &plan, &boe)?;
        outputs.show(terminal, &boe.document())
    }
}
