//! `dcfsim boe`.

use std::path::PathBuf;

use dcf_models::exact::{Listing, State, maximal_sets};
use serde_json::{Value, json};

use super::{Input, show, warn};
use crate::Model;
use crate::cli::Console;
use crate::error::{At, Result};
use crate::models::{Alone, broken_assumptions};
use crate::output::document::{Document, Table, fixed, listed};
use crate::output::file::OutputFile;
use crate::output::{json, summary};
use crate::plan::Point;

const MOST_SETS: usize = 32;
const MOST_STATES: usize = 64;
const MOST_LINKS: usize = 64;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the counts, and every link's share; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

/// The items, if they were few enough to list.
fn whole<T>(listing: Listing<T>) -> Option<Vec<T>> {
    listing.complete.then_some(listing.items)
}

fn names<'a>(point: &'a Point, links: &[usize]) -> Vec<&'a str> {
    links.iter().map(|&link| point.name(link)).collect()
}

fn braced(point: &Point, links: &[usize]) -> String {
    format!("{{{}}}", names(point, links).join(", "))
}

fn sets_in_words(point: &Point, sets: &Option<Vec<Vec<usize>>>) -> String {
    match sets {
        Some(sets) => sets
            .iter()
            .map(|set| braced(point, set))
            .collect::<Vec<_>>()
            .join(" "),
        None => "too many, or too large, to list.".into(),
    }
}

/// A count in full while it can be read, and otherwise by its first digits.
fn readable(digits: &str) -> String {
    match digits.len() {
        ..=90 => digits.into(),
        length => format!("about {}.{}e{}", &digits[..1], &digits[1..4], length - 1),
    }
}

fn state_table(point: &Point, states: &[State]) -> Table {
    let mut table = Table::new(["senders", "probability"]);
    states
        .iter()
        .for_each(|state| table.row([braced(point, &state.links), fixed(state.probability, 6)]));
    table
}

impl Args {
    pub fn execute(self, console: &dyn Console) -> Result<()> {
        let outputs = [("--json", &self.json)];
        let (plan, point) = self.input.single("boe", &outputs, console)?;
        let (file, origin) = (OutputFile::optional(&self.json)?, &plan.scenario.origin);
        console.stage("Counting", false);
        let (solver, boe) = (point.layout.solver().at(origin)?, point.layout.boe()?);
        warn(console, &broken_assumptions(Model::Boe, &point));

        let alone = Alone::new(&point)?;
        let rows = Model::Boe.rows(&point, &alone, &|_| {})?;
        // The product form needs a countdown, which a window of 0 lacks.
        let product_form = Model::ProductForm
            .rows(&point, &alone, &|_| {})
            .unwrap_or_default();
        let airtime = |link: usize| product_form.get(link)?.get(crate::Figure::Airtime);
        let (mis_count, set_count) = (
            boe.mis_count.to_string(),
            solver.independent_set_count().to_string(),
        );
        let is_small = point.links.len() <= MOST_LINKS;
        let maximal = is_small
            .then(|| maximal_sets(solver.graph(), MOST_SETS))
            .and_then(whole);
        let maximum = is_small
            .then(|| solver.maximum_sets(MOST_SETS))
            .and_then(whole);
        let states = is_small
            .then(|| solver.states(&point.overheads(), MOST_STATES).ok())
            .flatten()
            .and_then(whole);
        let counts = is_small.then(|| solver.boe_counts().ok()).flatten();

        let mut document = Document::default();
        document.say(summary::describe(&plan.scenario.name, &point));
        let edges: Vec<_> = solver
            .graph()
            .edges()
            .map(|(a, b)| (point.name(a), point.name(b)))
            .collect();
        let edges = listed(edges.iter().map(|(a, b)| format!("{a}–{b}")));
        document.say(format!(
            "1. The contention graph joins links whose senders sense each other: {}.",
            if edges.is_empty() { "none" } else { &edges }
        ));
        document.say(format!(
            "2. Of its {} independent sets, the maximal ones are: {}",
            readable(&set_count),
            sets_in_words(&point, &maximal)
        ));
        document.say(format!(
            "3. Keep the maximum ones, of size {}. Their number is n = {}: {}",
            boe.mis_size,
            readable(&mis_count),
            sets_in_words(&point, &maximum)
        ));
        document.say("4. A link that is in nᵢ of them gets the share nᵢ/n.\n5. Its throughput is that share of what it gets alone.");
        let links = summary::fewest(&rows, MOST_LINKS);
        if !is_small {
            document.say(format!(
                "The {MOST_LINKS} links with the lowest shares; --json has them all."
            ));
        }
        let mut table = Table::new([
            "link",
            "nᵢ",
            "share",
            "alone,\nMbit/s",
            "BoE,\nMbit/s",
            "product form:\nairtime",
            "normalized",
        ]);
        for link in links {
            let count = counts
                .as_ref()
                .map(|counts| counts[link].to_string())
                .unwrap_or_default();
            let figures = [rows[link].share(), alone.nominal(link), rows[link].mbps()]
                .map(|value| fixed(value, 3));
            let beside = [airtime(link), product_form.get(link).map(|row| row.share())]
                .map(|value| fixed(value, 3));
            table.row(
                [point.name(link).into(), count]
                    .into_iter()
                    .chain(figures)
                    .chain(beside),
            );
        }
        document.table(table);
        if let Some(states) = &states {
            let c = point.overheads();
            let c = if c.iter().all(|&other| other == c[0]) {
                format!("c = {}", fixed(c[0], 3))
            } else {
                "each link's own c".into()
            };
            document.say(format!(
                "The product form weighs every state, by equation (4) with {c}:"
            ));
            document.table(state_table(&point, states));
        }

        json::save(file, &plan, || {
            let sets = |sets: &Option<Vec<Vec<usize>>>| -> Value {
                json!(sets.as_ref().map(|sets| {
                    sets.iter()
                        .map(|set| names(&point, set))
                        .collect::<Vec<_>>()
                }))
            };
            let link = |(at, row): (usize, &crate::Row)| json!({"link": row.link, "share": row.share(), "throughput_mbps": row.mbps(), "product_form_airtime": airtime(at)});
            let state = |state: &State| json!({"senders": names(&point, &state.links), "probability": state.probability});
            json!({
                "mis_size": boe.mis_size,
                "mis_count": mis_count,
                "independent_set_count": set_count,
                "links": rows.iter().enumerate().map(link).collect::<Value>(),
                "maximal_sets": sets(&maximal),
                "maximum_sets": sets(&maximum),
                "states": states.as_ref().map(|states| states.iter().map(state).collect::<Value>()),
            })
        })?;
        show(console, &document, &outputs)
    }
}
