//! The questions that can be asked of a [`Plan`](crate::Plan), beside running it.
//!
//! Each call returns a typed result that can be serialised, reports to a
//! [`Monitor`](crate::Monitor), and can be cancelled through it.
//!
//! ```
//! use dcfsim::analysis::{self, Cause, DiagnoseOptions};
//! use dcfsim::{Graph, Plan, Scenario, Silent};
//!
//! let mut scenario = Scenario::from_graph(Graph::numbered(3, [(0, 1), (1, 2)])?);
//! scenario.set("run.seconds", "5")?;
//! let plan = Plan::new(scenario)?;
//! assert_eq!(analysis::boe(&plan, &Silent)?.links[1].share, 0.0);
//!
//! let found = analysis::diagnose(&plan, &DiagnoseOptions::default(), &Silent)?;
//! assert_eq!(found.starved[0].link, "2");
//! assert!(matches!(found.starved[0].causes[0], Cause::Surrounded { .. }));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boe;
mod channels;
mod comparison;
mod diagnose;
mod floors;
mod need;
mod network;
mod regroup;
mod reproduce;
mod run;
mod service;
mod simulation;
mod timing;
mod tune;

pub use boe::{Boe, BoeLink, SenderState, boe};
pub use channels::{
    CellChannel, ChannelMethod, ChannelPlan, Channels, channels, channels_and_widths,
};
pub use comparison::{LinkResult, Snapshot};
pub use diagnose::{
    Cause, DiagnoseOptions, Diagnosis, Disturber, Finding, Island, IslandRegion, LinkDiagnosis,
    WhatIf, diagnose,
};
pub(crate) use diagnose::{DISAGREEMENT, diagnose_first};
pub(crate) use floors::{Floors, Storey};
pub use reproduce::{
    Clique, Cliques, Differences, Limit, LimitStep, PaperFigure, PaperLink, PaperNetwork,
    Published, Reproduction, TestbedFit, Theorem, Theory, Tolerance, reproduce,
};
pub use simulation::Simulation;
pub use timing::{AccessPart, AccessTiming, McsRates, PartFrame, PhyTiming, Timing, timing};
pub use tune::{Goal, Shortfall, TuneOptions, Tuning, tune};
