//! Runs Wi-Fi contention scenarios through a DCF simulator and the analytic models beside it.
//!
//! A [`Scenario`] becomes a checked [`Plan`], which gives a [`Row`] for each sweep point, model
//! and link. The keys are those of a scenario file.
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

#[doc(hidden)]
pub mod cli;
mod commands;
mod error;
mod models;
mod output;
mod plan;
mod row;
mod scenario;

pub use error::Error;
pub use models::Model;
pub use plan::Plan;
pub use row::{Figure, Outcome, Row};
pub use scenario::Scenario;
