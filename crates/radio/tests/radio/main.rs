//! The radio against reference figures, hand arithmetic and brute force.

mod channels;
mod error_rates;
mod site;
