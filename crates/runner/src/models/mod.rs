//! The models that a scenario can ask for, each turning a point into rows.

mod alone;
mod analytic;
pub(crate) mod assumptions;
mod bianchi;
mod bonding;
pub(crate) mod dcf;
mod drift;
pub(crate) mod fixed_point;
mod ideal;
mod intervals;
pub(crate) mod losses;
pub(crate) mod parts;
pub(crate) mod recording;
mod replication;
mod row;
mod sampled;
mod solve;
pub(crate) mod split;
pub(crate) mod stepping;
mod tally;

pub(crate) use alone::Alone;
pub use row::{Column, Figure, Outcome, Row};
pub(crate) use row::{shares, total_mbps, worst};
pub(crate) use solve::evaluate;
