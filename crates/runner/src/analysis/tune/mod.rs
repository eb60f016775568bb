//! Contention windows that meet a goal: solved on the product form, and corrected against the DCF.

mod goal;
mod search;
mod shortfall;
mod start;
mod trials;
mod tuning;
mod windows;
mod writing;

pub use goal::Goal;
pub use shortfall::Shortfall;
pub use tuning::{TuneOptions, Tuning, tune};
