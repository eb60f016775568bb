//! Contention graphs: generators and file formats.

mod builtin;
mod generators;
mod graph;
mod paper;
mod proximity;
mod text;

pub use builtin::{Builtin, BuiltinError, builtin};
pub use graph::{Graph, GraphError, MAX_EDGES, MAX_LINKS};
pub use paper::PAPER_NETWORKS;
pub use proximity::pairs_within;
pub use text::{MAX_FILE_BYTES, TextError, decode_text};
