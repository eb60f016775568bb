//! Networks: contention graphs, tables of places, their generators and their file formats.
//!
//! A [`Graph`] has a vertex for each wireless link and an edge where two senders sense each
//! other. [`Positions`] place the ends of links, and [`Stations`] are APs and their clients, with
//! [`Walls`] or measured [`Signals`] between them. Each comes from a file ([`read()`],
//! [`read_walls`], [`read_signals`]), from a name ([`builtin()`], [`station_network`]) or from
//! values. Whatever a reader skips, ignores or assumes comes back as a [`Note`].
//!
//! ```
//! use dcf_graph::{Contents, builtin, read};
//!
//! let reading = read(b"Source;Target\r\n1;2\r\n2;3\r\n2;4\r\n3;4\r\n", "office.csv", None)?;
//! let fig1 = builtin("fig1")?.map(|fig1| Contents::Graph(fig1.graph));
//! assert_eq!(Some(reading.contents), fig1);
//! assert!(reading.notes.is_empty());
//!
//! let error = read(b"a b\nb b\n", "loop.txt", None).unwrap_err();
//! assert_eq!(error.line(), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builtin;
mod draws;
mod error;
mod format;
mod generators;
mod graph;
mod graph_file;
mod name;
mod note;
mod paper;
mod places;
mod problem;
mod proximity;
mod read;
mod refusal;
mod remark;
mod station_networks;
mod table;
mod text;

pub use builtin::{Builtin, BuiltinError, builtin};
pub use error::ReadError;
pub use format::{Format, UnknownFormat};
pub use graph::{Graph, GraphError, MAX_EDGES, MAX_LINKS};
pub use note::{Note, NoteKind, Noted};
pub use paper::PAPER_NETWORKS;
pub use places::{
    Column, LinkRow, MAX_SIGNALS, MAX_STATIONS, MAX_WALLS, Point, Positions, Role, Signal,
    SignalRow, Signals, Station, StationRow, Stations, Wall, Walls, place_clients, read_signals,
    read_walls,
};
pub use proximity::pairs_within;
pub use read::{Contents, Reading, is_table_of_places, read, read_graph, read_positions};
pub use station_networks::{Hearing, MAX_HOPS, StationNetwork, station_network};
pub use text::{MAX_FILE_BYTES, TextError, decode_text};
