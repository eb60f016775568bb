//! The exact engine, and the planning tools built on it.

mod cancel;
mod cell_plan;
mod channels;
mod diagnosis;
mod exact;
mod graphs;
mod offered_load;
mod tuning;
