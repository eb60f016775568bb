//! A command's output files, which are checked and opened before its work starts.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::terminal::Terminal;
use crate::error::{At, Result};
use crate::output::document::Document;
use crate::output::file::{self, OutputFile};
use crate::output::{ImageFormat, json};
use crate::plan::Plan;

/// Whoever reads standard output may leave early; that is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    OutputFile::create(Path::new("-"))?
        .outliving_its_reader()
        .save(bytes)
}

/// Refuses a `plot` in no known format, before the work starts.
pub fn plot_format(plot: Option<&Path>) -> Result<ImageFormat> {
    plot.map_or(Ok(ImageFormat::Svg), ImageFormat::of)
        .at("--plot")
}

pub fn save_plot(
    file: OutputFile,
    format: ImageFormat,
    svg: &str,
    terminal: &Terminal,
) -> Result<()> {
    let image = format.convert(svg)?;
    terminal.warn(&image.warnings);
    file.save(image.bytes)
}

pub fn save_json(file: Option<OutputFile>, plan: &Plan, result: &impl Serialize) -> Result<()> {
    file.map_or(Ok(()), |file| json::save(file, plan, result))
}

/// Outputs that overwrite neither an input nor each other.
pub struct Outputs {
    count: usize,
    takes_stdout: bool,
}

impl Outputs {
    /// Each path comes with its flag.
    pub fn check(inputs: &[PathBuf], all: &[(&str, &Option<PathBuf>)]) -> Result<Self> {
        let given: Vec<(&str, &Path)> = all
            .iter()
            .filter_map(|&(flag, path)| Some((flag, path.as_deref()?)))
            .collect();
        file::check_distinct(inputs, given.iter().copied())?;
        let is_stdout = |path: &Path| file::is_stdout(path) || path == Path::new("/dev/stdout");
        Ok(Self {
            count: given.len(),
            takes_stdout: given.iter().any(|(_, path)| is_stdout(path)),
        })
    }

    pub fn create(&self, path: &Option<PathBuf>) -> Result<Option<OutputFile>> {
        self.open(path, OutputFile::create)
    }

    pub fn reopen(&self, path: &Option<PathBuf>) -> Result<Option<OutputFile>> {
        self.open(path, OutputFile::reopen)
    }

    /// A closed pipe ends the work only if nothing else waits for it.
    fn open(
        &self,
        path: &Option<PathBuf>,
        open: fn(&Path) -> Result<OutputFile>,
    ) -> Result<Option<OutputFile>> {
        let file = path.as_deref().map(open).transpose()?;
        Ok(match self.count {
            1 => file,
            _ => file.map(OutputFile::outliving_its_reader),
        })
    }

    /// Prints the document, unless a file has taken standard output.
    pub fn show(&self, terminal: &Terminal, document: &Document) -> Result<()> {
        terminal.end_stage();
        if self.takes_stdout {
            return Ok(());
        }
        print(document.text())
    }
}
