//! INPUT, and the flags that change its scenario.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use dcf_graph::Format;

use super::terminal::Terminal;
use crate::error::{At, Result, refuse};
use crate::plan::Plan;
use crate::scenario::Scenario;

pub fn one_or_more(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.trim().parse().or(Err("use a whole number from 1 up"))
}

/// One `KEY=VALUE` of a flag.
pub struct Assignment<'a> {
    flag: &'a str,
    pub key: &'a str,
    value: &'a str,
}

impl<'a> Assignment<'a> {
    pub fn parse(flag: &'a str, pair: &'a str) -> Result<Self> {
        // A link's name may hold an equals sign, but no key ends with a dot.
        let mut equals = pair.match_indices('=').map(|(at, _)| at);
        let equals = equals.find(|&at| !pair[..at].ends_with('.'));
        let Some(at) = equals.filter(|&at| !pair[at + 1..].trim().is_empty()) else {
            refuse!(
                "{flag} {pair}: there is no value; write {flag} KEY=VALUE, as in {flag} mac.cw_min=15"
            );
        };
        Ok(Self {
            flag,
            key: &pair[..at],
            value: &pair[at + 1..],
        })
    }

    pub fn apply(&self, to: impl FnOnce(&str, &str) -> Result<()>) -> Result<()> {
        let Self { flag, key, value } = self;
        to(key, value).at(format_args!("{flag} {key}={value}"))
    }
}

#[derive(Debug, clap::Args)]
pub struct Changes {
    /// Give a scenario key a value, as in mac.rts=true or per_link.2.mac.cw_min=15; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Read the INPUT file as this format, as in edges, matrix, dimacs, metis or stations
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
}

impl Changes {
    pub fn sets(&self) -> Result<Vec<Assignment<'_>>> {
        self.set
            .iter()
            .map(|pair| Assignment::parse("--set", pair))
            .collect()
    }

    pub fn load(&self, input: &Path) -> Result<Scenario> {
        self.apply(Scenario::open(input, self.format, "--format")?)
    }

    pub fn apply(&self, mut scenario: Scenario) -> Result<Scenario> {
        for set in self.sets()? {
            set.apply(|key, value| scenario.set(key, value))?;
        }
        Ok(scenario)
    }
}

#[derive(Debug, clap::Args)]
pub struct Input {
    /// A scenario file, a graph file, a table of places, or a built-in name: fig2-1 … fig2-8,
    /// figA1-1, figA1-2, path:5, ring:6, star:4, clique:50, grid:10x10, disk:LINKS:MEAN_DEGREE:SEED,
    /// cell:CLIENTS, chain:HOPS, floor:RxC:CLIENTS:SEED
    input: PathBuf,
    #[command(flatten)]
    pub changes: Changes,
}

impl Input {
    pub fn scenario(&self) -> Result<Scenario> {
        self.changes.load(&self.input)
    }

    /// The plan for a `command` that cannot sweep.
    pub fn single(&self, command: &str, terminal: &Terminal) -> Result<Plan> {
        single(self.scenario()?, command, terminal)
    }
}

pub fn single(scenario: Scenario, command: &str, terminal: &Terminal) -> Result<Plan> {
    let plan = Plan::new(scenario)?;
    require_one_point(&plan, command)?;
    terminal.warn(&plan.first().warnings);
    Ok(plan)
}

/// As the library would refuse a sweep, but with the flags that pick a point.
pub fn require_one_point(plan: &Plan, what: &str) -> Result<()> {
    if plan.points() == 1 {
        return Ok(());
    }
    let flag = |pair: String| match pair.contains([' ', '[', '{']) {
        true => format!("--set '{pair}'"),
        false => format!("--set {pair}"),
    };
    let flags: Vec<_> = plan.describe(0).into_iter().map(flag).collect();
    refuse!(
        "{}: {what} takes one point, and the sweep has {}; pick one, as in {}",
        plan.scenario.origin,
        plan.points(),
        flags.join(" ")
    );
}
