//! `dcfsim tune`.

mod goal;
mod search;

use std::path::PathBuf;

use dcf_mac::{Exchange, LinkSettings};
use dcf_models::tuning::{self, OverheadRange};
use serde_json::json;

use super::remedy::{self, Comparison};
use super::{Input, counting, show, warn};
use crate::Model;
use crate::cli::Console;
use crate::error::{At, Result, refuse};
use crate::models::broken_assumptions;
use crate::output::document::Document;
use crate::output::file::OutputFile;
use crate::output::{json, summary};
use crate::plan::Point;
use crate::plan::layers::Link;
use crate::row::shares;
use crate::scenario::keys::Key;
use goal::Goal;
use search::{Search, Windows};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// max-min, proportional, or ratios:1,2,1 with a number for each link
    #[arg(long, default_value = "max-min")]
    goal: Goal,
    /// The smallest window that a link may get
    #[arg(long, value_name = "CW", default_value_t = 15, value_parser = clap::value_parser!(u32).range(2..1 << 20))]
    min_window: u32,
    /// The largest window that a link may start from
    #[arg(long, value_name = "CW", default_value_t = 1023, value_parser = clap::value_parser!(u32).range(2..1 << 20))]
    max_window: u32,
    /// Keep to the windows 2ᵏ − 1 that hardware accepts
    #[arg(long)]
    power_of_two: bool,
    /// Write the scenario with a window for each link
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the windows, and the results before and after; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

/// The countdown overhead of `link` with a window of `cw`.
fn overhead(link: &Link, cw: u32) -> f64 {
    let mut mac: LinkSettings = link.mac;
    mac.cw_min = cw;
    Exchange::new(&mac, dcf_mac::Profile::Standard).c()
}

impl Args {
    fn allowed(&self) -> Result<Windows> {
        let (mut least, mut most) = (self.min_window, self.max_window);
        if self.power_of_two {
            (least, most) = (
                (least + 1).next_power_of_two() - 1,
                (1 << (most + 1).ilog2()) - 1,
            );
        }
        if least > most {
            refuse!(
                "--min-window {} leaves no window up to --max-window {}; widen the range",
                self.min_window,
                self.max_window
            );
        }
        let power_of_two = self.power_of_two;
        Ok(Windows {
            least,
            most,
            power_of_two,
        })
    }

    /// The product form's windows, and the shares that it promises for them.
    fn solve(
        &self,
        point: &Point,
        allowed: Windows,
        console: &dyn Console,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        console.stage("Solving the product form", true);
        let range = |link: &Link| {
            let untuned = overhead(link, link.untuned().mac.cw_min.max(1));
            OverheadRange::new(
                untuned,
                overhead(link, allowed.least),
                overhead(link, allowed.most),
            )
        };
        let ranges = point
            .links
            .iter()
            .map(range)
            .collect::<Result<Vec<_>, _>>()
            .at("tune")?;
        let tuned = tuning::tune(
            point.layout.solver()?,
            &self.goal.0,
            &ranges,
            &mut counting(console),
        )
        .at("--goal")?;
        let windows = tuned
            .c
            .iter()
            .zip(&point.links)
            .map(|(c, link)| c / overhead(link, 1));
        Ok((windows.collect(), tuned.normalized))
    }

    pub fn execute(self, console: &dyn Console) -> Result<()> {
        let outputs = [("--out", &self.out), ("--json", &self.json)];
        let (plan, before) = self.input.single("tune", &outputs, console)?;
        let (out, json_file) = (
            OutputFile::optional(&self.out)?,
            OutputFile::optional(&self.json)?,
        );
        let allowed = self.allowed()?;
        let (start, promised) = self
            .solve(&before, allowed, console)
            .at(&plan.scenario.origin)?;
        warn(console, &broken_assumptions(Model::ProductForm, &before));

        console.stage("Correcting against the DCF", true);
        let search = Search::new(&before, &self.goal, allowed, promised, console)?;
        let after = search::with_windows(&before, &search.run(&start)?);
        let comparison = Comparison::measure(
            Key::CwMin,
            |link| link.mac.cw_min,
            [&before, &after],
            console,
        )?;
        let shortfall = self.goal.shortfall(
            &after,
            comparison.rows.each_ref().map(|rows| shares(rows)),
            allowed,
        );

        let mut document = Document::default();
        document.say(summary::describe(&plan.scenario.name, &before));
        let kind = if allowed.power_of_two {
            "windows 2ᵏ − 1"
        } else {
            "windows"
        };
        document.say(format!(
            "Goal: {}, with {kind} from {} to {}.",
            self.goal, allowed.least, allowed.most
        ));
        comparison.tables(&mut document);
        shortfall.iter().for_each(|text| document.say(text));
        warn(console, &shortfall);

        if let Some(file) = out {
            document.say(format!("Wrote {}.", file.name()));
            let settings = |link: usize| {
                let (old, new) = (&before.links[link], &after.links[link]);
                let mut settings = vec![
                    (Key::CwMin, new.mac.cw_min.into()),
                    (Key::UntunedCwMin, new.untuned_cw_min.into()),
                ];
                settings.extend(
                    (new.mac.cw_max != old.mac.cw_max).then(|| (Key::CwMax, new.mac.cw_max.into())),
                );
                // A given c would hide the new window from the analytic models.
                settings.extend(
                    old.given_c
                        .map(|_| (Key::Overhead, new.nominal().c().into())),
                );
                settings
            };
            let comment = format!("Written by dcfsim tune --goal {}.", self.goal);
            remedy::write_scenario(&plan, &after, file, &comment, settings)?;
        }
        json::save(json_file, &plan, || {
            comparison.json(json!({"goal": self.goal.to_string(), "goal_met": shortfall.is_none(), "shortfall": shortfall}))
        })?;
        show(console, &document, &outputs)
    }
}
