//! `--report`: one HTML page that needs no other file.

use super::Sink;
use super::document::escaped;
use super::file::OutputFile;
use super::plot::Plot;
use super::summary::Summary;
use crate::commands::diagnose::Diagnosis;
use crate::error::Result;
use crate::scenario::yaml;
use crate::{Model, Outcome, Plan, Row};

const MOST_LINES: usize = 2000;
const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1100px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid #ccc; margin-top: 2em; }
svg { max-width: 100%; height: auto; }
.table, pre { max-height: 44em; overflow: auto; margin: 1em 0; }
pre { background: #f5f5f5; padding: 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .2em .7em; text-align: left; border-bottom: 1px solid #e5e5e5; }
th { position: sticky; top: 0; background: #eef2f6; vertical-align: bottom; }
.n { text-align: right; }
td:first-child { white-space: nowrap; }
.warning { border-left: 4px solid #e69f00; padding-left: .7em; }
";

pub struct Report<'a> {
    plan: &'a Plan,
    file: OutputFile,
    plot: Plot<'a>,
    summary: Summary<'a>,
    /// The first point's DCF rows, which spare the diagnosis a second simulation.
    first_rows: Vec<Row>,
}

impl<'a> Report<'a> {
    pub fn new(plan: &'a Plan, file: OutputFile) -> Self {
        Self {
            plan,
            file,
            plot: Plot::new(plan),
            summary: Summary::new(plan, MOST_LINES),
            first_rows: Vec::new(),
        }
    }

    fn diagnosis(&mut self) -> Result<String> {
        let point = self.plan.point(0)?;
        let mut html = String::new();
        if self.plan.points() > 1 {
            let first = escaped(&self.plan.describe(0).join(", "));
            html += &format!("<p>Of the sweep's first point: {first}.</p>\n");
        }
        if self.first_rows.is_empty() {
            self.first_rows = Model::Dcf.solve(&point, &|_| {})?;
        }
        let diagnosis = Diagnosis::new(&point, std::mem::take(&mut self.first_rows), None)?;
        Ok(html + &diagnosis.document().html() + &diagnosis.plot(&self.plan.scenario.name))
    }
}

impl Sink for Report<'_> {
    fn take(&mut self, outcome: &Outcome) -> Result<()> {
        self.plot.add(outcome);
        self.summary.take(outcome);
        if outcome.point == 0 {
            let rows = outcome.rows.iter().filter(|row| row.model == Model::Dcf);
            self.first_rows = rows.cloned().collect();
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, warnings: &[String]) -> Result<()> {
        let name = escaped(&self.plan.scenario.name);
        let version = env!("CARGO_PKG_VERSION");
        let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escaped(text));
        let warnings: String = warnings.iter().map(warning).collect();
        let (plot, diagnosis) = (self.plot.svg()?, self.diagnosis()?);
        let tables = self.summary.document().html();
        let settings = escaped(&yaml::write(&self.plan.resolved()?));
        self.file.save(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{name} – dcfsim</title>\n<style>{STYLE}</style>\n</head>\n<body>\n\
             <h1>{name}</h1>\n{warnings}{plot}\n<h2>Results</h2>\n{tables}\
             <h2>Diagnosis</h2>\n{diagnosis}\n<h2>Settings</h2>\n\
             <p>Saved as a scenario file, these rerun the results in dcfsim {version}.</p>\n\
             <pre>{settings}</pre>\n</body>\n</html>\n"
        ))
    }
}
