//! `dcfsim diagnose`.

use std::path::PathBuf;

use super::input::Input;
use super::outputs::{Outputs, plot_format, save_json, save_plot};
use super::terminal::Terminal;
use crate::analysis::{self, DiagnoseOptions};
use crate::error::Result;
use crate::output::diagnosis;
use crate::output::document::ToDocument;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Call a link starved below this normalized throughput [default: by its number of neighbours]
    #[arg(long, value_name = "SHARE")]
    threshold: Option<f64>,
    /// Draw throughput over time, for the links that starve for spells or get least
    #[arg(long, value_name = "FILE.svg|png|pdf")]
    plot: Option<PathBuf>,
    /// Write all the findings; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let format = plot_format(self.plot.as_deref())?;
        let plan = self.input.single("diagnose", terminal)?;
        let paths = [("--plot", &self.plot), ("--json", &self.json)];
        let outputs = Outputs::check(&plan.files(), &paths)?;
        let plot = outputs.create(&self.plot)?;
        let json = outputs.create(&self.json)?;

        let options = DiagnoseOptions {
            threshold: self.threshold,
        };
        let found = analysis::diagnose(&plan, &options, terminal)?;
        terminal.warn(&found.warnings);
        if let Some(file) = plot {
            save_plot(file, format, &found.to_svg(), terminal)?;
        }
        save_json(json, &plan, &diagnosis::with_reasons(&found))?;
        outputs.show(terminal, &found.document())
    }
}
