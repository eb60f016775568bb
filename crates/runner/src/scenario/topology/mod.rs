//! The `topology` key: the stations and links, and what says who hears whom.

mod columns;
mod graph;
mod names;
mod parts;
mod routes;
mod source;
mod surroundings;
mod tables;

pub use names::NameIndex;
pub use parts::{Hears, Topology};
pub use routes::Route;
pub use source::{BUILTIN_NAMES, FormatChoice, Source};
