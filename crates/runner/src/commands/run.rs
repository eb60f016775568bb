//! `dcfsim run`.

use std::path::PathBuf;

use super::{Input, apply, show, warn};
use crate::cli::Console;
use crate::error::{At, Result, refuse};
use crate::output::file::{self, OutputFile};
use crate::output::json::Json;
use crate::output::plot::Plot;
use crate::output::report::Report;
use crate::output::resume::CsvFile;
use crate::output::shard::{self, Shard};
use crate::output::summary::Summary;
use crate::output::{Sink, capture, csv};
use crate::{Outcome, Plan};

const MOST_LINES: usize = 120;
const MOST_WARNINGS: usize = 20;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Sweep a key over a list (KEY=1,2,5.5) or a range (KEY=FROM..TO:STEP); repeat for a cross product
    #[arg(long, value_name = "KEY=VALUES")]
    sweep: Vec<String>,
    /// The models: any of dcf, boe, product-form, ideal, bianchi, ng-liew
    #[arg(long, value_name = "A,B")]
    models: Option<String>,
    /// Write the rows as CSV; - is standard output, with nothing else on it
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the rows with the resolved scenario; `dcfsim run FILE` reruns it
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Draw the graph beside its bars, or a sweep's curves
    #[arg(long, value_name = "FILE.svg", conflicts_with = "shard")]
    plot: Option<PathBuf>,
    /// Write one page with the settings, plots, tables and diagnosis
    #[arg(long, value_name = "FILE.html", conflicts_with = "shard")]
    report: Option<PathBuf>,
    /// Capture the first replication's frames, for Wireshark
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Write the first replication's draws, transmissions and outcomes
    #[arg(long, value_name = "FILE.csv")]
    trace: Option<PathBuf>,
    /// Run only every Nth point, from the Kth; `dcfsim merge` joins the shards
    #[arg(long, value_name = "K/N", requires = "csv")]
    shard: Option<Shard>,
    /// Continue the run into --csv FILE that was stopped, if there is one
    #[arg(long, requires = "csv")]
    resume: bool,
}

impl Args {
    fn plan(&self) -> Result<Plan> {
        let mut scenario = self.input.scenario()?;
        apply("--sweep", &self.sweep, |key, values| {
            scenario.sweep(key, values)
        })?;
        if let Some(models) = &self.models {
            scenario.models = crate::Model::list(&models.as_str().into()).at("--models")?;
        }
        super::check_svg(&self.plot)?;
        Plan::new(scenario)
    }

    fn sinks<'a>(&self, plan: &'a Plan) -> Result<Vec<Box<dyn Sink + 'a>>> {
        let mut sinks: Vec<Box<dyn Sink>> = Vec::new();
        if let Some(file) = OutputFile::optional(&self.json)? {
            sinks.push(Box::new(Json::new(plan, file)?));
        }
        if let Some(file) = OutputFile::optional(&self.plot)? {
            sinks.push(Box::new((Plot::new(plan), file)));
        }
        if let Some(file) = OutputFile::optional(&self.report)? {
            sinks.push(Box::new(Report::new(plan, file)));
        }
        Ok(sinks)
    }

    pub fn execute(self, console: &dyn Console) -> Result<()> {
        let plan = self.plan()?;
        let outputs = [
            ("--csv", &self.csv),
            ("--json", &self.json),
            ("--plot", &self.plot),
            ("--report", &self.report),
            ("--pcap", &self.pcap),
            ("--trace", &self.trace),
        ];
        file::check_distinct(&plan.files(), outputs)?;
        let recording = outputs[4..].iter().find(|(_, path)| path.is_some());
        let recorded = recording.map(|(flag, _)| plan.single(flag)).transpose()?;
        let (pcap, trace) = (
            OutputFile::optional(&self.pcap)?,
            OutputFile::optional(&self.trace)?,
        );
        let mut sinks = self.sinks(&plan)?;
        let open = |path: &PathBuf| CsvFile::open(path, &plan, self.shard, self.resume);
        let mut csv_file = self.csv.as_ref().map(open).transpose()?;

        let (mut summary, mut any_rows) = (Summary::new(&plan, MOST_LINES), false);
        let mut take = |outcome: &Outcome| {
            any_rows |= !outcome.rows.is_empty();
            summary.take(outcome);
            sinks.iter_mut().try_for_each(|sink| sink.take(outcome))
        };
        let points = self.shard.unwrap_or(Shard::WHOLE).points(plan.points());
        let (mut warnings, mut done) = (Vec::new(), 0);
        if let Some(file) = csv_file.as_ref().filter(|_| self.resume) {
            (warnings, done) = (file.earlier_warnings().to_vec(), file.points_done());
            console.note(&format!(
                "Resuming after {done} of {} points.",
                points.len()
            ));
            warn(console, &warnings);
            file.replay(&plan, &mut take)?;
        }

        console.stage("Running", false);
        let left = points.len().saturating_sub(done) as f64;
        let lines = |outcome: &Outcome| match (&self.csv, self.shard) {
            (None, _) => Vec::new(),
            (Some(_), None) => csv::lines(&plan, outcome),
            (Some(_), Some(_)) => shard::lines(&plan, outcome),
        };
        let progress = |fraction| console.advance(fraction / left);
        plan.run_points(points.skip(done), &progress, lines, |outcome, lines| {
            for warning in &outcome.warnings {
                if warnings.len() < MOST_WARNINGS && !warnings.contains(warning) {
                    warn(console, [warning]);
                    warnings.push(warning.clone());
                }
            }
            csv_file
                .iter_mut()
                .try_for_each(|file| file.add(&lines, &warnings))?;
            take(&outcome)
        })?;

        if !any_rows && self.shard.is_none() {
            csv_file.into_iter().for_each(CsvFile::discard);
            refuse!("every model declined, for the reasons above; choose another with --models");
        }
        csv_file.into_iter().try_for_each(CsvFile::commit)?;
        console.stage("Writing", false);
        sinks
            .into_iter()
            .try_for_each(|sink| sink.finish(&warnings))?;
        if let Some(point) = recorded {
            console.stage("Recording", false);
            capture::record(&point, pcap, trace, &|fraction| console.advance(fraction))?;
        }
        show(console, &summary.document(), &outputs)
    }
}
