//! A diagnosis, as data.

use serde::Serialize;

use super::cause::Cause;
use crate::analysis::network::Network;
use crate::models::Row;

/// A link that is badly served, and why.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its name.
    pub link: String,
    /// Its throughput in the DCF, in Mbit/s.
    pub throughput_mbps: f64,
    /// That, over what it gets alone.
    pub normalized: f64,
    /// Its BoE share, where BoE applies and could be solved.
    pub boe: Option<f64>,
    /// The neighbours that can send together around it.
    pub blockers: Vec<String>,
    /// How many senders fewer the best state has when this one must be among them.
    pub senders_lost: usize,
    /// At least one.
    pub causes: Vec<Cause>,
}

/// The one sender whose removal helps the worst link most.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct WhatIf {
    /// The worst link.
    pub link: String,
    /// The sender to remove, or to move to another channel.
    pub remove: String,
    /// The link's BoE share now.
    pub boe_before: Option<f64>,
    /// And then.
    pub boe_after: f64,
    /// Its normalized throughput then, in the product form.
    pub product_form_after: f64,
}

/// Maximum independent sets that single handovers join.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Island {
    /// How many, in decimal digits.
    pub sets: String,
    /// The senders that are on in any of them.
    pub active: Vec<String>,
    /// The Hamming distance to the nearest other island.
    pub distance: usize,
}

/// Senders that choose their pattern together, and have several islands.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct IslandRegion {
    /// The senders.
    pub links: Vec<String>,
    /// The Hamming distance between the islands.
    pub distance: usize,
    /// The islands.
    pub islands: Vec<Island>,
    /// Jain's index among the region's links, over the whole run.
    pub jain_index: Option<f64>,
    /// The same within a window.
    pub short_term_jain_index: Option<f64>,
}

/// One link's row in the DCF, with what else is known of it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct LinkDiagnosis {
    /// What it gets.
    #[serde(flatten)]
    pub row: Row,
    /// Its BoE share, where BoE applies and could be solved.
    pub boe: Option<f64>,
    /// The share of the windows in which it delivers nothing.
    pub silent_windows: f64,
    /// Whether it is offered more than it carries.
    pub wants_more: bool,
    /// Its normalized throughput in each window of the first replication.
    #[serde(skip)]
    pub over_time: Vec<f32>,
}

/// What [`diagnose`](crate::analysis::diagnose) found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Jain's index of the normalized throughputs.
    pub jain_index: Option<f64>,
    /// Its mean within windows.
    pub short_term_jain_index: Option<f64>,
    /// The length of a window.
    pub window_ms: f64,
    /// The normalized throughput under which a link starves, if one was given.
    pub threshold: Option<f64>,
    /// The links that starve, worst first.
    pub starved: Vec<Finding>,
    /// The links that do not starve, but are held back by more than their share of the contention.
    pub held_back: Vec<Finding>,
    /// What helps the worst link most. None on the radio in dBm, where the causes name the senders.
    pub what_if: Option<WhatIf>,
    /// The senders that interfere without hearing each other.
    pub hidden_pairs: Vec<[String; 2]>,
    /// The regions that have islands.
    pub island_regions: Vec<IslandRegion>,
    /// The senders of each region whose patterns are too many to list, and were sampled.
    pub sampled_regions: Vec<Vec<String>>,
    /// The links that starve for long spells although their average is fine, longest gap first.
    pub starved_for_spells: Vec<String>,
    /// The links that had frames to send, and delivered none in a whole replication.
    pub shut_out: Vec<String>,
    /// The links on which BoE and the DCF disagree, furthest apart first.
    pub disagreements: Vec<String>,
    /// Where BoE does not apply, and what else was left out.
    pub notes: Vec<String>,
    /// What was ignored or assumed in the scenario, and the DCF's doubts about its figures.
    pub warnings: Vec<String>,
    /// Every link.
    pub links: Vec<LinkDiagnosis>,
    #[serde(skip)]
    pub(crate) network: Network,
    /// Whether a sender of some hidden pair does without RTS.
    #[serde(skip)]
    pub(crate) rts_may_help: bool,
    /// Whether some hidden pair has its senders in two cells.
    #[serde(skip)]
    pub(crate) channels_may_help: bool,
}
