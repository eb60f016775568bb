//! A channel for each cell: the stations that links join, which can only move together.

mod by_boe;
mod by_trial;
mod cells;
mod planning;

pub use planning::{ChannelMethod, ChannelPlan, Channels, channels};
