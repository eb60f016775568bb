//! SVG pictures of networks, floor plans and throughput.
//!
//! | Picture | Shows |
//! |---|---|
//! | [`Network`] | a graph coloured by a value, beside bars for each link |
//! | [`Network`] with [`Stations`] | stations with their links as arrows, beside the same bars |
//! | [`Floor`] | walls, APs, clients and coverage, to scale |
//! | [`Stack`] | several of those under each other, such as the storeys of a building |
//! | [`Sheet`] | a grid of small networks with one legend |
//! | [`Chart`], [`ChartGrid`] | [`Curve`]s with intervals, such as the results of a sweep |
//! | [`Strips`] | throughput over time, with starved spells shaded |
//!
//! Each is built from plain labels and numbers, and its `to_svg` returns a whole document that can
//! also be put inline in HTML. Drawing cannot fail: values that are not finite count as missing,
//! and any text stays text. The same input gives the same bytes. With the feature `export`, the module
//! of that name turns a document into PNG or PDF.
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_plot::Network;
//!
//! let graph = Graph::numbered(4, [(0, 1), (1, 2), (1, 3), (2, 3)])?;
//! let boe = [1.0, 0.0, 0.5, 0.5];
//! let svg = Network::new("Link 2 starves", &graph)
//!     .colour_by("Normalized throughput, BoE", boe)
//!     .colour_up_to(1.0)
//!     .value_label("Normalized throughput")
//!     .bars("BoE", boe)
//!     .bars("DCF", [(0.94, 0.01), (0.07, 0.01), (0.5, 0.02), (0.5, 0.02)])
//!     .to_svg();
//! assert!(svg.contains("<title>Link 2 starves</title>"));
//! # Ok::<(), dcf_graph::GraphError>(())
//! ```

mod axis;
mod canvas;
mod chart;
mod chart_grid;
mod curve;
mod estimate;
#[cfg(feature = "export")]
pub mod export;
mod floor;
mod layout;
mod legend;
mod network;
mod palette;
mod stack;
mod strips;
mod svg;
mod text;

pub use chart::Chart;
pub use chart_grid::ChartGrid;
pub use curve::Curve;
pub use estimate::Estimate;
pub use floor::{AccessPoint, Client, Floor};
pub use network::{Network, Sheet, Stations};
pub use stack::Stack;
pub use strips::Strips;
