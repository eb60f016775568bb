//! Runs Wi-Fi contention scenarios through a DCF simulator and the analytic models beside it.
//!
//! A [`Scenario`] becomes a checked [`Plan`], which gives a [`Row`] for each sweep point, model
//! and link. The keys are those of a scenario file. [`analysis`] asks other questions of a plan,
//! and [`output`] puts the answers into words and pictures. Without the default feature `cli`, the
//! crate is only this library.
//!
//! ```
//! use dcfsim::{Figure, Model, Plan, Scenario};
//!
//! let mut scenario = Scenario::parse("topology: path:3")?;
//! scenario.set("run.seconds", "5")?;
//! scenario.sweep("traffic.payload_bytes", "500,1500")?;
//!
//! let mut middle = Vec::new();
//! Plan::new(scenario)?.run(|outcome| {
//!     let rows = outcome.rows.iter().filter(|row| row.model == Model::Dcf && row.link == "2");
//!     middle.extend(rows.filter_map(|row| row.get(Figure::Normalized)));
//!     Ok(())
//! })?;
//! // The longer the frames, the harder the middle link starves.
//! assert!(middle[1] < middle[0] && middle[0] < 0.4);
//! # Ok::<(), dcfsim::Error>(())
//! ```

// Without the command line, the parts that only it calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each layer uses only those before it: scenario, plan, models, analysis, output, cli.
pub mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod models;
pub mod output;
mod plan;
mod progress;
mod prose;
mod scenario;

pub use dcf_graph::{Format, Graph};
pub use error::Error;
pub use models::{Column, Figure, Outcome, Row};
pub use plan::Plan;
pub use progress::{Monitor, Silent};
pub use scenario::{Model, Scenario};

/// This release.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
