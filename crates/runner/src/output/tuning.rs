//! A tuning in words.

use serde_json::{Value, json};

use super::comparison::{self, Change};
use super::document::{Document, ToDocument};
use crate::analysis::{Shortfall, Tuning};
use crate::prose::{fixed, listed};

/// Why the goal was not met, and what to do.
pub fn shortfall(tuning: &Tuning) -> Option<String> {
    let fix = format!(
        "Allow windows beyond {} to {}{}, or plan channels.",
        tuning.min_window,
        tuning.max_window,
        if tuning.power_of_two {
            " or between the powers of two"
        } else {
            ""
        }
    );
    let fix = match tuning.was_needless {
        true => "Each link carries all that it is offered, so change `traffic.rate_mbps`.".into(),
        false => fix,
    };
    Some(match tuning.shortfall.as_ref()? {
        Shortfall::OutOfRange { link } => {
            format!("The goal cannot be met: link {link} is out of range, which no window mends.")
        }
        Shortfall::Ratios {
            highest,
            lowest,
            factor,
            share_a_sender,
        } => format!(
            "The goal cannot be met: link {highest} gets {} times its due relative to link {lowest}. {}",
            fixed(*factor, 2),
            if *share_a_sender {
                "The two have one sender, and so one window."
            } else {
                &fix
            }
        ),
        Shortfall::NoGain => {
            format!(
                "The goal cannot be met: the present windows do better than any that were found. {fix}"
            )
        }
        Shortfall::Starved { links } => {
            format!(
                "The goal cannot be met in full: these links still starve: {}. {fix}",
                listed(links)
            )
        }
    })
}

/// In a JSON file, `shortfall` is the sentence, and its data stands beside it.
pub fn with_shortfall(tuning: &Tuning) -> Value {
    let mut result = json!(tuning);
    result["shortfall_cause"] =
        std::mem::replace(&mut result["shortfall"], json!(shortfall(tuning)));
    result
}

impl ToDocument for Tuning {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.say(&self.network.description);
        let kind = if self.power_of_two {
            "windows 2ᵏ − 1"
        } else {
            "windows"
        };
        document.say(format!(
            "Goal: {}, with {kind} from {} to {}.",
            self.goal, self.min_window, self.max_window
        ));
        comparison::tables(&mut document, Change::Windows, &self.before, &self.after);
        if self.was_needless {
            document
                .say("Every link carries all that it is offered, so the windows stay as they are.");
        }
        if self.reached_work_limit {
            document
                .say("The search reached its work limit, so slightly better windows may exist.");
        }
        shortfall(self)
            .into_iter()
            .for_each(|text| document.say(text));
        document
    }
}
