//! Contention graphs: generators and file formats.
//!
//! A [`Graph`] has a vertex for each wireless link and an edge where two senders sense each
//! other. It comes from a name ([`builtin()`]), from a file ([`read_graph`]), or from the places
//! of the senders ([`read_positions`] and [`pairs_within`]).
//!
//! ```
//! use dcf_graph::{builtin, read_graph};
//!
//! let graph = read_graph(b"Source;Target\r\n1;2\r\n2;3\r\n2;4\r\n3;4\r\n", "office.csv")?;
//! assert_eq!(graph.degree(1), 3);
//! assert_eq!(builtin("fig1")?.map(|fig1| fig1.graph), Some(graph));
//!
//! let error = read_graph(b"a b\nb b\n", "loop.txt").unwrap_err();
//! assert_eq!(error.line(), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod builtin;
mod dot;
mod dot_token;
mod edge_header;
mod edge_list;
mod edge_table;
mod error;
mod generators;
mod graph;
mod graphml;
mod matrix;
mod name_index;
mod number;
mod paper;
mod positions;
mod proximity;
mod read;
mod rows;
mod table;
mod text;

pub use builtin::{Builtin, BuiltinError, builtin};
pub use error::ReadError;
pub use graph::{Graph, GraphError, MAX_EDGES, MAX_LINKS};
pub use paper::PAPER_NETWORKS;
pub use positions::{Positions, read_positions};
pub use proximity::pairs_within;
pub use read::read_graph;
pub use text::{MAX_FILE_BYTES, TextError, decode_text};
