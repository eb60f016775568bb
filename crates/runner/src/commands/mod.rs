//! One module for each command, and what their arguments have in common.

pub mod boe;
pub mod channels;
pub mod diagnose;
pub mod merge;
mod remedy;
pub mod reproduce;
pub mod run;
pub mod timing;
pub mod tune;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::cli::Console;
use crate::error::{At, Result, refuse};
use crate::output::document::Document;
use crate::output::file::{self, OutputFile};
use crate::plan::Point;
use crate::{Plan, Scenario};

pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    OutputFile::create(Path::new("-"))?.save(bytes)
}

/// Prints the document, unless one of the `outputs` has taken standard output.
fn show(console: &dyn Console, document: &Document, outputs: &Outputs) -> Result<()> {
    console.end_stage();
    let mut paths = outputs.iter().filter_map(|(_, path)| path.as_deref());
    if paths.any(|path| file::is_stdout(path) || path == Path::new("/dev/stdout")) {
        return Ok(());
    }
    print(document.text())
}

fn warn<'a>(console: &dyn Console, warnings: impl IntoIterator<Item = &'a String>) {
    warnings
        .into_iter()
        .for_each(|warning| console.note(&format!("warning: {warning}")));
}

/// Adapts the progress of `dcf-models`, which counts up to a total.
fn counting(console: &dyn Console) -> impl FnMut(usize, usize) {
    let mut shown = 0.0;
    move |done, total| {
        let now = (done as f64 / total.max(1) as f64).max(shown);
        console.advance(now - std::mem::replace(&mut shown, now));
    }
}

pub fn one_or_more(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.trim().parse().or(Err("use a whole number from 1 up"))
}

fn check_svg(plot: &Option<PathBuf>) -> Result<()> {
    let is_other = |path: &&PathBuf| {
        path.extension()
            .is_some_and(|ending| !ending.eq_ignore_ascii_case("svg"))
    };
    match plot.as_ref().filter(is_other) {
        Some(path) => refuse!(
            "--plot {}: plots are SVG; use {}",
            path.display(),
            path.with_extension("svg").display()
        ),
        None => Ok(()),
    }
}

/// A command's output files, each with its flag.
type Outputs<'a> = [(&'a str, &'a Option<PathBuf>)];

/// Applies each `KEY=VALUE` of a flag.
fn apply(
    flag: &str,
    pairs: &[String],
    mut each: impl FnMut(&str, &str) -> Result<()>,
) -> Result<()> {
    for pair in pairs {
        // A link's name may hold an equals sign, but no key ends with a dot.
        let equals = pair
            .match_indices('=')
            .map(|(at, _)| at)
            .find(|&at| !pair[..at].ends_with('.'));
        let Some(at) = equals.filter(|&at| !pair[at + 1..].trim().is_empty()) else {
            refuse!(
                "{flag} {pair}: there is no value; write {flag} KEY=VALUE, as in {flag} mac.cw_min=15"
            );
        };
        each(&pair[..at], &pair[at + 1..]).at(format_args!("{flag} {pair}"))?;
    }
    Ok(())
}

#[derive(Debug, clap::Args)]
struct Sets {
    /// Give a scenario key a value, as in mac.rts=true or per_link.2.mac.cw_min=15; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Sets {
    fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        apply("--set", &self.set, |key, value| scenario.set(key, value))
    }
}

#[derive(Debug, clap::Args)]
struct Input {
    /// A scenario file, a graph file, or a built-in name: fig2-1 … fig2-8, figA1-1, figA1-2, path:5,
    /// ring:6, star:4, clique:50, grid:10x10, disk:LINKS:MEAN_DEGREE:SEED
    input: PathBuf,
    #[command(flatten)]
    sets: Sets,
}

impl Input {
    fn scenario(&self) -> Result<Scenario> {
        let mut scenario = Scenario::load(&self.input)?;
        self.sets.apply(&mut scenario)?;
        Ok(scenario)
    }

    /// The plan and its only point, for a `command` that cannot sweep.
    fn single(
        &self,
        command: &str,
        outputs: &Outputs,
        console: &dyn Console,
    ) -> Result<(Plan, Point)> {
        let plan = Plan::new(self.scenario()?)?;
        file::check_distinct(&plan.files(), outputs.iter().copied())?;
        let point = plan.single(command)?;
        warn(console, &point.warnings);
        Ok((plan, point))
    }
}
