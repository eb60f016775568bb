//! The exact engine, and the planning tools built on it.

mod exact;
mod graphs;
