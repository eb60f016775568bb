//! One HTML page that needs no other file.

use super::document::{Backticks, escaped};
use super::plot::Plot;
use super::summary::Summary;
use super::{diagnosis, verdict};
use crate::VERSION;
use crate::analysis::Diagnosis;
use crate::error::Result;
use crate::models::{Figure, Outcome, Row};
use crate::plan::Plan;
use crate::scenario::yaml_writer;

const MOST_LINES: usize = 2000;
const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1100px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid #ccc; margin-top: 2em; }
svg { max-width: 100%; height: auto; }
.table, pre { max-height: 44em; overflow: auto; margin: 1em 0; }
code { background: #f0f0f0; padding: 0 .2em; }
pre { background: #f5f5f5; padding: 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: .2em .7em; text-align: left; border-bottom: 1px solid #e5e5e5; }
th { position: sticky; top: 0; background: #eef2f6; vertical-align: bottom; }
.n { text-align: right; }
.lead .table { max-height: 24em; }
td:not(:last-child) { white-space: nowrap; }
.warning { border-left: 4px solid #e69f00; padding-left: .7em; }
@media print { .table, .lead .table, pre { max-height: none; overflow: visible; } }
";

pub struct Report<'a> {
    plan: &'a Plan,
    plot: Plot<'a>,
    summary: Summary<'a>,
    first_rows: Vec<Row>,
}

impl<'a> Report<'a> {
    /// The plot shows the `figure`, if one is given.
    pub fn new(plan: &'a Plan, figure: Option<Figure>) -> Self {
        Self {
            plan,
            plot: Plot::new(plan, figure),
            summary: Summary::new(plan, MOST_LINES),
            first_rows: Vec::new(),
        }
    }

    pub fn take(&mut self, outcome: &Outcome) {
        self.plot.add(outcome);
        self.summary.take(outcome);
        if outcome.point == 0 {
            self.first_rows.clone_from(&outcome.rows);
        }
    }

    /// The rows of the first point, which the page's diagnosis is of.
    pub fn first_rows(&self) -> &[Row] {
        &self.first_rows
    }

    pub fn html(self, found: &Diagnosis, warnings: &[String]) -> Result<String> {
        let backticks = Backticks::given_names_with_any(found.network.has_backticks);
        let name = escaped(&self.plan.scenario.name);
        let warning =
            |text: &String| format!("<p class=\"warning\">{}</p>\n", backticks.html(text));
        // What was assumed of the input bears on everything, and the models' doubts on their figures.
        let (of_input, of_models): (Vec<&String>, Vec<&String>) = warnings
            .iter()
            .partition(|text| self.plan.warnings().contains(text));
        let [warnings, doubts] =
            [of_input, of_models].map(|all| String::from_iter(all.into_iter().map(warning)));
        let plot = self.plot.finish()?.svg;
        let tables = self.summary.document().html(backticks);
        let title = verdict::title(found);
        let starved = verdict::starved(found, MOST_LINES).html(backticks);
        let held_back = verdict::held_back(found, MOST_LINES).html(backticks);
        let remedies = verdict::remedies(found).html(backticks);
        // The picture is to follow soon, so only the more urgent of the two lists comes before it.
        let (urgent, later) = match found.starved.is_empty() {
            true => (starved + &held_back, String::new()),
            false => (starved, held_back),
        };
        let totals = escaped(&diagnosis::totals(found));
        let details = diagnosis::details(found).html(backticks);
        // A sweep is run for its curves, and a single network for what is wrong with it.
        let body = match self.plan.points() {
            1 => format!(
                "<p>{}</p>\n<h2>{title}</h2>\n<div class=\"lead\">\n{urgent}</div>\n{remedies}{plot}\n{later}\
                 <h2>Results</h2>\n{doubts}{tables}<h2>Diagnosis</h2>\n",
                escaped(&found.network.description)
            ),
            _ => format!(
                "{doubts}{plot}\n<h2>Results</h2>\n{tables}<h2>Diagnosis</h2>\n\
                 <p>Of the sweep's first point: {}.</p>\n<h3>{title}</h3>\n{urgent}{later}{remedies}",
                escaped(&self.plan.describe(0).join(", "))
            ),
        };
        let strips = found.to_svg();
        let settings = escaped(&yaml_writer::write(&self.plan.resolved()?));
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{name} – dcfsim</title>\n<style>{STYLE}</style>\n</head>\n<body>\n\
             <h1>{name}</h1>\n{warnings}{body}<p>{totals}</p>\n{details}{strips}\n<h2>Settings</h2>\n\
             <p>Saved as a scenario file, these rerun the results in dcfsim {VERSION}.</p>\n\
             <pre>{settings}</pre>\n</body>\n</html>\n"
        ))
    }
}
