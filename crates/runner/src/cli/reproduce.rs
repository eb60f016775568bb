//! `dcfsim reproduce`.

use std::path::PathBuf;

use super::outputs::print;
use super::terminal::Terminal;
use crate::analysis;
use crate::error::{Error, Result};
use crate::output::document::ToDocument;
use crate::output::file::OutputFile;
use crate::output::reproduction::FILES;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder for the CSV, Markdown and SVG files
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        std::fs::create_dir_all(&self.out).map_err(|error| Error::output(&self.out, error))?;
        let files = FILES
            .iter()
            .map(|file| OutputFile::create(&self.out.join(file.name)));
        let files = files.collect::<Result<Vec<_>>>()?;

        let reproduction = analysis::reproduce(terminal)?;
        for (file, part) in files.into_iter().zip(&FILES) {
            file.save((part.contents)(&reproduction))?;
        }
        terminal.end_stage();
        let names = FILES.map(|file| file.name).join(", ");
        terminal.note(&format!("Wrote {names} in {}.", self.out.display()));
        print(reproduction.document().text())?;
        reproduction.verdict()
    }
}
