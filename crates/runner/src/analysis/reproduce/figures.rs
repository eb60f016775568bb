//! The figures in the paper's text: single links, c, and small cliques.

use serde::Serialize;

use super::cases::{Changes, point};
use super::published;
use super::tolerance::Tolerance;
use crate::error::Result;
use crate::models::total_mbps;
use crate::progress::Progress;
use crate::scenario::Model;

/// A figure in the paper's text, beside ours.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PaperFigure {
    /// What it is, with its unit.
    pub what: String,
    /// The paper's value.
    pub published: f64,
    /// Ours.
    pub ours: f64,
    /// Relative; none where the paper's settings are not fully known.
    pub tolerance: Option<f64>,
}

impl PaperFigure {
    /// Ours over the paper's, less 1.
    pub fn relative_error(&self) -> f64 {
        self.ours / self.published - 1.0
    }

    pub(super) fn checked(&self) -> Option<Tolerance> {
        let what = format!("{} (relative)", self.what);
        Some(Tolerance::new(
            what,
            self.relative_error().abs(),
            self.tolerance?,
        ))
    }
}

pub fn measure(progress: Progress) -> Result<Vec<PaperFigure>> {
    let exchange =
        |settings: &Changes| point("path:1", settings).map(|point| point.links[0].nominal());
    let per_link = |links: usize, more: &Changes| {
        let settings = [&[("mac.profile", "ns2"), ("radio.capture", "true")], more].concat();
        Model::Dcf
            .solve(&point(&format!("clique:{links}"), &settings)?, progress)
            .map(|rows| total_mbps(&rows) / links as f64)
    };
    let mut figures = Vec::new();
    let mut add = |what: &str, published, ours, tolerance| {
        figures.push(PaperFigure {
            what: what.into(),
            published,
            ours,
            tolerance,
        })
    };

    let b = exchange(&[])?;
    add(
        "802.11b alone, Mbit/s",
        published::ALONE_802_11B_MBPS,
        b.alone_mbps(),
        Some(0.002),
    );
    add("802.11b, c", published::C, b.c(), Some(0.003));
    for (ack, basic) in [(24, "6,12,24"), (54, "6,54")] {
        let mbps =
            exchange(&[("phy.standard", "802.11a"), ("phy.basic_rates_mbps", basic)])?.alone_mbps();
        add(
            &format!("802.11a alone, ACK at {ack}, Mbit/s"),
            published::ALONE_802_11A_MBPS,
            mbps,
            None,
        );
    }
    for (acks, delayed) in [("delayed ACKs", "true"), ("an ACK per segment", "false")] {
        let mbps = per_link(
            1,
            &[("traffic.kind", "tcp"), ("traffic.delayed_ack", delayed)],
        )?;
        add(
            &format!("TCP alone, {acks}, Mbit/s"),
            published::ALONE_TCP_MBPS,
            mbps,
            None,
        );
    }
    for (links, mbps) in published::CLIQUES {
        add(
            &format!("clique of {links}, Mbit/s a link"),
            mbps,
            per_link(links, &[])?,
            Some(0.05),
        );
    }
    Ok(figures)
}
