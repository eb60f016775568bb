//! Contention graphs: generators and file formats.

mod graph;

pub use graph::{Graph, GraphError, MAX_EDGES, MAX_LINKS};
