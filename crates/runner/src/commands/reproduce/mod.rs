//! `dcfsim reproduce`.

mod figures;
mod networks;
mod published;
mod theory;
mod verdict;

use std::path::PathBuf;

use super::show;
use crate::cli::Console;
use crate::error::{Error, Result};
use crate::output::document::Document;
use crate::output::file::OutputFile;
use crate::plan::Point;
use crate::{Model, Plan, Row, Scenario};
use verdict::Verdict;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder for the CSV, Markdown and SVG files
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
}

const FILES: [&str; 7] = [
    "reproduce.md",
    "reproduce.csv",
    "figures.csv",
    "reproduce.svg",
    "profiles.svg",
    "boe-limit.svg",
    "bianchi.svg",
];

/// A built-in scenario, never a file of that name, with some keys changed.
fn point(name: &str, settings: &[(&str, &str)]) -> Result<Point> {
    let mut scenario = Scenario::builtin(name)?;
    settings
        .iter()
        .try_for_each(|(key, value)| scenario.set(key, value))?;
    Plan::new(scenario)?.point(0)
}

fn solve(model: Model, point: &Point) -> Result<Vec<Row>> {
    model.solve(point, &|_| {})
}

impl Args {
    pub fn execute(self, console: &dyn Console) -> Result<()> {
        std::fs::create_dir_all(&self.out).map_err(|error| Error::output(&self.out, error))?;
        let files = FILES
            .iter()
            .map(|name| OutputFile::create(&self.out.join(name)));
        let files = files.collect::<Result<Vec<_>>>()?;

        console.stage("Reproducing", false);
        let (theory, (networks, figures)) = rayon::join(
            || theory::Theory::measure().inspect(|_| console.advance(0.3)),
            || {
                (
                    networks::Networks::measure(&|done| console.advance(0.7 * done)),
                    figures::Figures::measure(),
                )
            },
        );
        let (theory, networks, figures) = (theory?, networks?, figures?);

        let (mut document, mut verdict) = (Document::default(), Verdict::default());
        networks.report(&mut document, &mut verdict);
        figures.report(&mut document, &mut verdict);
        theory.report(&mut document, &mut verdict);
        verdict.report(&mut document);
        document.say(networks.headline());

        let pictures: String = FILES[3..]
            .iter()
            .map(|name| format!("\n![{name}]({name})\n"))
            .collect();
        let contents = [
            format!("# The paper beside dcfsim\n\n`dcfsim reproduce` writes this page.\n{}\n## Pictures\n{pictures}", document.markdown()).into_bytes(),
            networks.csv(),
            figures.csv(),
            networks.sheet().into(),
            networks.profiles().into(),
            theory.limit_plot().into(),
            theory.bianchi_plot().into(),
        ];
        files
            .into_iter()
            .zip(contents)
            .try_for_each(|(file, bytes)| file.save(bytes))?;
        console.end_stage();
        console.note(&format!(
            "Wrote {} in {}.",
            FILES.join(", "),
            self.out.display()
        ));
        show(console, &document, &[])?;
        verdict.into_result()
    }
}
