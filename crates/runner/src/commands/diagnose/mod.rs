//! `dcfsim diagnose`.

mod findings;
mod json_form;
mod spells;
mod words;

use std::path::PathBuf;

use super::{Input, remedy, show};
use crate::cli::Console;
use crate::error::{Result, refuse};
use crate::output::document::Document;
use crate::output::file::OutputFile;
use crate::output::{json, summary};
pub use findings::{Diagnosis, neediest, short_links};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Call a link starved below this normalized throughput [default: by its number of neighbours]
    #[arg(long, value_name = "SHARE")]
    threshold: Option<f64>,
    /// Draw throughput over time, for the links that starve for spells or get least
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write all the findings; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

impl Args {
    pub fn execute(self, console: &dyn Console) -> Result<()> {
        if let Some(share) = self.threshold.filter(|share| !(0.0..=1.0).contains(share)) {
            refuse!("--threshold {share}: this is not a share; use 0 to 1");
        }
        super::check_svg(&self.plot)?;
        let outputs = [("--plot", &self.plot), ("--json", &self.json)];
        let (plan, point) = self.input.single("diagnose", &outputs, console)?;
        let (plot, json_file) = (
            OutputFile::optional(&self.plot)?,
            OutputFile::optional(&self.json)?,
        );
        let rows = remedy::simulate("Simulating", &point, console)?;
        console.stage("Looking for causes and island states", true);
        let diagnosis = Diagnosis::new(&point, rows, self.threshold)?;

        let (name, mut document) = (&plan.scenario.name, Document::default());
        document.say(summary::describe(name, &point));
        document.append(diagnosis.document());
        plot.into_iter()
            .try_for_each(|file| file.save(diagnosis.plot(name)))?;
        json::save(json_file, &plan, || diagnosis.json())?;
        show(console, &document, &outputs)
    }
}
