//! `dcfsim run`.

use std::path::PathBuf;

use super::input::{Assignment, Input, require_one_point};
use super::outputs::{Outputs, plot_format, save_plot};
use super::terminal::Terminal;
use crate::analysis::{self, DiagnoseOptions};
use crate::error::{At, Result, refuse};
use crate::models::Outcome;
use crate::output::json::Json;
use crate::output::plot::{self, Plot};
use crate::output::report::Report;
use crate::output::resume::CsvFile;
use crate::output::shard::{self, Shard};
use crate::output::summary::Summary;
use crate::output::{capture, csv};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::scenario::Model;
use crate::scenario::key_path::KeyPath;

const MOST_LINES: usize = 120;
/// A long sweep may warn differently at every point.
const MOST_WARNINGS: usize = 50;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("picture").multiple(true))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Sweep a key over a list (KEY=1,2,5.5) or a range (KEY=FROM..TO:STEP, or topology=fig2-1..8); repeat for a cross product
    #[arg(long, value_name = "KEY=VALUES")]
    sweep: Vec<String>,
    /// The models: any of dcf, boe, product-form, fixed-point, sampled, ideal, bianchi, ng-liew
    #[arg(long, value_name = "A,B")]
    models: Option<String>,
    /// Write the rows as CSV; - is standard output, with nothing else on it
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the rows with the resolved scenario; `dcfsim run FILE` reruns it
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Draw the network beside its bars, the floor, or a sweep's curves
    #[arg(
        long,
        value_name = "FILE.svg|png|pdf",
        conflicts_with = "shard",
        group = "picture"
    )]
    plot: Option<PathBuf>,
    /// The column of the CSV to draw in place of the throughput, as in normalized or delay_p99_ms
    #[arg(long, value_name = "COLUMN", requires = "picture")]
    y: Option<String>,
    /// Write one page with the settings, plots, tables and diagnosis
    #[arg(
        long,
        value_name = "FILE.html",
        conflicts_with = "shard",
        group = "picture"
    )]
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

/// Adds those of `new` that are not yet in `all`, and shows them.
fn collect_warnings(all: &mut Vec<String>, new: &[String], terminal: &Terminal) {
    for warning in new {
        if all.len() > MOST_WARNINGS || all.contains(warning) {
            continue;
        }
        all.push(match all.len() {
            MOST_WARNINGS => {
                format!("there are over {MOST_WARNINGS} different warnings; the rest are left out")
            }
            _ => warning.clone(),
        });
        terminal.warn(all.last());
    }
}

impl Args {
    fn plan(&self) -> Result<Plan> {
        let mut scenario = self.input.scenario()?;
        let mut swept = Vec::new();
        for pair in &self.sweep {
            let sweep = Assignment::parse("--sweep", pair)?;
            sweep.apply(|key, values| scenario.sweep(key, values))?;
            swept.push(KeyPath::parse(sweep.key)?);
        }
        // A --set on a swept key picks one value, wherever the sweep was given.
        for set in self.input.changes.sets()? {
            let path = KeyPath::parse(set.key)?;
            if swept.iter().any(|key| path.is_within(key)) {
                set.apply(|key, value| scenario.set(key, value))?;
            }
        }
        if let Some(models) = &self.models {
            scenario.models = Model::list(&models.as_str().into()).at("--models")?;
        }
        Plan::new(scenario)
    }

    /// Runs the points that are left. Returns the warnings of all.
    fn run_points(
        &self,
        plan: &Plan,
        mut csv_file: Option<&mut CsvFile>,
        terminal: &Terminal,
        mut take: impl FnMut(&Outcome) -> Result<()>,
    ) -> Result<Vec<String>> {
        let points = self.shard.unwrap_or(Shard::ONLY).points(plan.points());
        let mut warnings = Vec::new();
        let mut done = 0;
        if let Some(file) = csv_file.as_ref().filter(|_| self.resume) {
            done = file.points_done();
            terminal.note(&format!(
                "Resuming after {done} of {} points.",
                points.len()
            ));
            collect_warnings(&mut warnings, file.earlier_warnings(), terminal);
            file.replay(plan, &mut take)?;
        }
        // What was assumed about the input is worth knowing before a long wait.
        terminal.warn(&plan.first().warnings);

        let lines = |outcome: &Outcome| match (&self.csv, self.shard) {
            (None, _) => Vec::new(),
            (Some(_), None) => csv::lines(plan, outcome),
            (Some(_), Some(_)) => shard::lines(plan, outcome),
        };
        plan.run_points(points.skip(done), terminal, lines, |outcome, lines| {
            collect_warnings(&mut warnings, &outcome.warnings, terminal);
            if let Some(file) = &mut csv_file {
                file.add(&lines, &warnings)?;
            }
            take(&outcome)
        })?;
        Ok(warnings)
    }

    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let format = plot_format(self.plot.as_deref())?;
        let plan = self.plan()?;
        let figure = self
            .y
            .as_ref()
            .map(|column| plot::figure(&plan, column))
            .transpose()
            .at("--y")?;
        let results = [
            ("--csv", &self.csv),
            ("--json", &self.json),
            ("--plot", &self.plot),
            ("--report", &self.report),
        ];
        let recordings = [("--pcap", &self.pcap), ("--trace", &self.trace)];
        let outputs = Outputs::check(&plan.files(), &[&results[..], &recordings].concat())?;
        for (flag, _) in recordings.iter().filter(|(_, path)| path.is_some()) {
            require_one_point(&plan, flag)?;
        }
        let (has_pcap, has_trace) = (self.pcap.is_some(), self.trace.is_some());
        if has_pcap || has_trace {
            terminal.warn(&capture::size_warning(plan.first(), has_pcap, has_trace));
        }
        let pcap = outputs.create(&self.pcap)?;
        let trace = outputs.create(&self.trace)?;
        let mut json = outputs
            .create(&self.json)?
            .map(|file| Json::new(&plan, file))
            .transpose()?;
        let mut plot = outputs
            .create(&self.plot)?
            .map(|file| (Plot::new(&plan, figure), file));
        let mut report = outputs
            .create(&self.report)?
            .map(|file| (Report::new(&plan, figure), file));
        let open = |file| CsvFile::open(file, &plan, self.shard, self.resume);
        let mut csv_file = outputs.reopen(&self.csv)?.map(open).transpose()?;

        let mut summary = Summary::new(&plan, MOST_LINES);
        let mut any_rows = false;
        let warnings = self.run_points(&plan, csv_file.as_mut(), terminal, |outcome| {
            any_rows |= !outcome.rows.is_empty();
            summary.take(outcome);
            report
                .iter_mut()
                .for_each(|(report, _)| report.take(outcome));
            plot.iter_mut().for_each(|(plot, _)| plot.add(outcome));
            json.iter_mut().try_for_each(|json| json.take(outcome))
        })?;
        if !any_rows && self.shard.is_none() {
            csv_file.into_iter().for_each(CsvFile::discard);
            refuse!("every model declined, for the reasons above; choose another with --models");
        }

        csv_file.into_iter().try_for_each(CsvFile::commit)?;
        json.into_iter()
            .try_for_each(|json| json.finish(&warnings))?;
        if let Some((plot, file)) = plot {
            let drawing = plot.finish()?;
            terminal.warn(&drawing.warnings);
            save_plot(file, format, &drawing.svg, terminal)?;
        }
        if let Some((report, file)) = report {
            let options = DiagnoseOptions::default();
            let found = analysis::diagnose_first(&plan, report.first_rows(), &options, terminal)?;
            file.save(report.html(&found, &warnings)?)?;
        }
        if has_pcap || has_trace {
            capture::record(
                plan.first(),
                pcap,
                trace,
                Progress::stage(terminal, "Recording"),
            )?;
        }
        outputs.show(terminal, &summary.document())
    }
}
