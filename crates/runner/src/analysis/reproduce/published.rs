//! The paper's figures. They are compared with, and never enter a result.

use serde::{Deserialize, Serialize};

use crate::error::{At, Result};

/// The paper's figures for one link of Fig. 2 or Fig. A1, in normalized throughput.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// The network's built-in name.
    pub case: String,
    /// BoE's share.
    pub boe: f64,
    /// NS2 with saturated UDP.
    pub ns2_udp: f64,
    /// NS2 with TCP.
    pub ns2_tcp: Option<f64>,
    /// The 802.11a testbed.
    pub testbed: Option<f64>,
    /// Ng and Liew's method.
    pub ng_liew: Option<f64>,
}

pub fn links() -> Result<Vec<Published>> {
    let table = include_str!("../../../reference/paper.csv");
    csv::Reader::from_reader(table.as_bytes())
        .deserialize()
        .collect::<Result<_, _>>()
        .at("paper.csv")
}

pub const ALONE_802_11B_MBPS: f64 = 6.06;
pub const ALONE_802_11A_MBPS: f64 = 30.91;
pub const ALONE_TCP_MBPS: f64 = 4.84;
pub const C: f64 = 0.186;
/// The links of a clique, and what each gets in Mbit/s.
pub const CLIQUES: [(usize, f64); 3] = [(2, 3.25), (3, 2.28), (4, 1.77)];
