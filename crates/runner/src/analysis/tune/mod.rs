//! Contention windows that meet a goal: solved on the product form and the fixed point, and corrected against the DCF.

mod feedback;
mod goal;
mod refinement;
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
