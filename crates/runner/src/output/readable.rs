//! The results of the analyses, for people to read.

use super::document::{Backticks, ToDocument};
use crate::analysis::{Boe, ChannelPlan, Diagnosis, Reproduction, Timing, Tuning};

/// A result in the sentences and tables that the command prints. The wording may change.
pub trait Readable {
    /// As plain text, 100 columns wide.
    fn to_text(&self) -> String;

    /// As a fragment of HTML.
    fn to_html(&self) -> String;
}

macro_rules! readable {
    ($($result:ty => $has_backticks:expr,)*) => {
        $(impl Readable for $result {
            fn to_text(&self) -> String {
                self.document().text()
            }

            fn to_html(&self) -> String {
                let has_backticks: fn(&Self) -> bool = $has_backticks;
                self.document().html(Backticks::given_names_with_any(has_backticks(self)))
            }
        })*
    };
}

readable! {
    Boe => |result| result.network.has_backticks,
    ChannelPlan => |result| result.network.has_backticks,
    Diagnosis => |result| result.network.has_backticks,
    Reproduction => |_| false,
    Timing => |_| false,
    Tuning => |result| result.network.has_backticks,
}
