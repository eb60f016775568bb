//! Contention graphs: generators and file formats.

mod builder;
mod builtin;
mod error;
mod generators;
mod graph;
mod number;
mod paper;
mod positions;
mod proximity;
mod rows;
mod table;
mod text;

pub use builtin::{Builtin, BuiltinError, builtin};
pub use error::ReadError;
pub use graph::{Graph, GraphError, MAX_EDGES, MAX_LINKS};
pub use paper::PAPER_NETWORKS;
pub use positions::{Positions, read_positions};
pub use proximity::pairs_within;
pub use text::{MAX_FILE_BYTES, TextError, decode_text};
