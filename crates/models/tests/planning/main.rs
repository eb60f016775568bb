//! The exact engine, and the planning tools built on it.

mod channels;
mod diagnosis;
mod exact;
mod graphs;
mod tuning;
