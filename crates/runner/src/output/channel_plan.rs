//! A channel plan in words.

use super::comparison;
use super::document::{Document, ToDocument};
use crate::analysis::{ChannelMethod, ChannelPlan};
use crate::prose::{counted, fixed, listed};

impl ToDocument for ChannelPlan {
    fn document(&self) -> Document {
        let mut document = Document::default();
        document.say(&self.network.description);
        let how = match self.method {
            ChannelMethod::Optimal => {
                "This assignment is optimal: no other has a better worst link in BoE, or the same and a higher total."
            }
            ChannelMethod::LocalSearch => {
                "This assignment comes from a local search that run.seed fixes; a better one may exist."
            }
            ChannelMethod::Simulation => {
                "This assignment did best in short simulations of a few from a local search; a better one may exist."
            }
        };
        let count = counted(self.count, "channel");
        document.say(match self.worst_boe_share {
            Some(share) => format!(
                "With {count}, the worst link's BoE share is {}. {how}",
                fixed(share, 3)
            ),
            None => format!("With {count}. {how}"),
        });
        if !self.are_real {
            document.say("These channels are labels, taken not to interfere. The real ones must not overlap: at 2.4 GHz, use 1, 6 and 11.");
        }
        if self.had_hidden_pairs {
            let left = counted(self.hidden_pairs_left, "hidden pair");
            document.say(format!(
                "Hidden pairs counted as conflicts. Left on a shared channel: {left}."
            ));
        }
        comparison::tables(
            &mut document,
            "channel",
            |link| link.channel,
            &self.before,
            &self.after,
        );
        if !self.after.starved.is_empty() {
            document.say(format!(
                "In the DCF these links starve all the same: {}. `diagnose` on the new scenario says why, and `tune` can lift them.",
                listed(&self.after.starved)
            ));
        }
        document
    }
}
