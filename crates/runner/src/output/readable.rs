//! The results of the analyses, for people to read.

use serde_json::{Value, json};

use super::document::{Backticks, ToDocument};
use super::{diagnosis, tuning};
use crate::analysis::{Boe, ChannelPlan, Diagnosis, Reproduction, Timing, Tuning};

/// A result in the sentences and tables that the command prints. The wording may change.
pub trait Readable {
    /// As plain text, 100 columns wide.
    fn to_text(&self) -> String;

    /// As a fragment of HTML.
    fn to_html(&self) -> String;

    /// As the entries of the command's JSON: the serialised result, with its reasons in words.
    fn to_json(&self) -> Value;
}

macro_rules! readable {
    ($($result:ty => $has_backticks:expr, $json:expr;)*) => {
        $(impl Readable for $result {
            fn to_text(&self) -> String {
                self.document().text()
            }

            fn to_html(&self) -> String {
                let has_backticks: fn(&Self) -> bool = $has_backticks;
                self.document().html(Backticks::given_names_with_any(has_backticks(self)))
            }

            fn to_json(&self) -> Value {
                let json: fn(&Self) -> Value = $json;
                json(self)
            }
        })*
    };
}

fn serialised(result: &impl serde::Serialize) -> Value {
    json!(result)
}

readable! {
    Boe => |result| result.network.has_backticks, serialised;
    ChannelPlan => |result| result.network.has_backticks, serialised;
    Diagnosis => |result| result.network.has_backticks, diagnosis::with_reasons;
    Reproduction => |_| false, serialised;
    Timing => |_| false, serialised;
    Tuning => |result| result.network.has_backticks, tuning::with_shortfall;
}
