//! Analytic throughput models of CSMA networks, and tools that use them to find and cure starvation.
//!
//! A network is a contention graph ([`dcf_graph::Graph`]) of links without hidden nodes.
//! The models follow the back-of-the-envelope (BoE) paper by Liew, Kai, Leung and Wong, in which
//! c is a link's mean countdown time divided by its mean transmission time. Nothing here does I/O.
//!
//! | Question | Module |
//! |---|---|
//! | What share does each link get? | [`exact`]: BoE and the product form |
//! | And if some links are offered little? | [`offered_load`] |
//! | And with collisions and hidden pairs? | [`fixed_point`] |
//! | And if links narrow their channels to avoid each other? | [`bonding`] |
//! | And if the graph is too wide? | [`sampled`] |
//! | Do the distributions of the times matter? | [`ideal`], a simulation, which [`theorems`] examines |
//! | What do earlier models predict? | [`bianchi`], [`ng_liew`] |
//! | Which links starve, and why? | [`diagnosis`] |
//! | Which windows or channels would help? | [`tuning`]; [`channels`], or [`cell_plan`] for real ones |
//! | How is a long computation stopped? | [`cancel`] |
//!
//! ```
//! use dcf_graph::Graph;
//! use dcf_models::exact::{Budget, Solver};
//!
//! // The paper's Fig. 1, whose second link senses all the others.
//! let graph = Graph::numbered(4, [(0, 1), (1, 2), (1, 3), (2, 3)])?;
//! let solver = Solver::new(&graph, Budget::default())?;
//! assert_eq!(solver.boe().shares, [1.0, 0.0, 0.5, 0.5]);
//!
//! // With the countdown of 802.11b, that link gets a little airtime after all.
//! let airtimes = solver.product_form(&[0.186; 4])?.airtimes;
//! assert!((airtimes[1] - 0.067).abs() < 0.001);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod bianchi;
pub mod bonding;
pub mod cancel;
pub mod cell_plan;
pub mod channels;
pub mod diagnosis;
pub mod exact;
pub mod fixed_point;
pub mod ideal;
pub mod ng_liew;
pub mod offered_load;
pub mod sampled;
pub mod theorems;
pub mod tuning;
