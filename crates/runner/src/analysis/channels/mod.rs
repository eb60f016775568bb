//! A channel for each cell: the stations that links join, which can only move together.

mod by_boe;
mod by_signal;
mod by_trial;
mod cells;
mod harm;
mod offer;
mod planning;
mod refine;
mod search;
mod widths;

pub(super) use cells::Cells;
pub use offer::Channels;
pub use planning::{CellChannel, ChannelMethod, ChannelPlan, channels, channels_and_widths};
