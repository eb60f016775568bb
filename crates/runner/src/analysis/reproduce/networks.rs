//! The ten networks of Fig. 2 and Fig. A1.

use std::sync::Arc;

use dcf_graph::PAPER_NETWORKS;
use rayon::prelude::*;
use serde::Serialize;

use super::cases::{Changes, point};
use super::published::{self, Published};
use super::tolerance::{Tolerance, largest};
use crate::error::Result;
use crate::models::Row;
use crate::plan::Layout;
use crate::progress::Progress;
use crate::scenario::Model;

/// Long enough for the two islands of topology 7 to even out.
const PRECISE: [(&str, &str); 3] = [
    ("run.seconds", "100"),
    ("run.precision", "0.005"),
    ("run.max_replications", "32"),
];
const STANDARD: [(&str, &str); 3] = [
    ("mac.profile", "standard"),
    ("radio.neighbours", "decode"),
    ("radio.capture", "false"),
];
const TCP: [(&str, &str); 2] = [("traffic.kind", "tcp"), ("traffic.delayed_ack", "true")];
const TESTBED: [(&str, &str); 2] = [("phy.standard", "802.11a"), ("run.seconds", "20")];
/// The paper's own equal links differ by 0.05 in this network's TCP row.
const NOISY_CASE: &str = "fig2-7";

/// One link: the paper's figures and ours, all normalized.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PaperLink {
    /// The link's name.
    pub name: String,
    /// The paper's figures.
    pub paper: Published,
    /// BoE's share.
    pub boe: f64,
    /// The DCF with the paper's settings.
    pub dcf: f64,
    /// The half-width of its 95% interval.
    pub dcf_ci95: Option<f64>,
    /// The DCF with the standard's rules and decoding neighbours.
    pub standard: f64,
    /// The product form.
    pub product_form: f64,
    /// The DCF with the paper's settings and TCP, where the paper has a figure.
    pub tcp: Option<f64>,
    /// The standard DCF on 802.11a, where the paper has a figure from its testbed.
    pub testbed: Option<f64>,
    /// Ng and Liew's method, where the paper has a figure.
    pub ng_liew: Option<f64>,
    /// The fixed point, with the settings of [`standard`](Self::standard).
    pub fixed_point: f64,
    /// As [`testbed`](Self::testbed), were every link to sense every other.
    pub testbed_clique: Option<f64>,
    /// A blend of those two, whose proportion was fitted to the testbed's other network.
    pub blend_fitted_on_other: Option<f64>,
    /// The same, fitted to both.
    pub blend_fitted_on_both: Option<f64>,
}

impl PaperLink {
    /// Our DCF less the published NS2 figure, for UDP.
    pub fn udp_difference(&self) -> Option<f64> {
        Some(self.dcf - self.paper.ns2_udp)
    }

    /// The same for TCP.
    pub fn tcp_difference(&self) -> Option<f64> {
        Some(self.tcp? - self.paper.ns2_tcp?)
    }
}

/// One of the paper's networks.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PaperNetwork {
    /// Its built-in name.
    pub name: String,
    /// Its links.
    pub links: Vec<PaperLink>,
    #[serde(skip)]
    pub(crate) layout: Arc<Layout>,
}

/// The sizes of the differences between two figures, over the links that have both.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Differences {
    /// The largest.
    pub worst: f64,
    /// Their mean.
    pub mean: f64,
}

impl Differences {
    pub(super) fn of(networks: &[PaperNetwork], difference: fn(&PaperLink) -> Option<f64>) -> Self {
        let links = networks.iter().flat_map(|network| &network.links);
        let sizes: Vec<f64> = links.filter_map(difference).map(f64::abs).collect();
        Self {
            worst: largest(sizes.iter().copied()),
            mean: sizes.iter().sum::<f64>() / sizes.len() as f64,
        }
    }
}

fn measure_one(case: &str, progress: Progress) -> Result<PaperNetwork> {
    let mut paper = published::links()?;
    paper.retain(|link| link.case == case);
    let with = |changes: &[&Changes]| point(case, &[&PRECISE[..], &changes.concat()].concat());
    let solve =
        |model: Model, changes: &[&Changes]| model.solve(&with(changes)?, progress.uncounted());
    let where_published =
        |figure: fn(&Published) -> Option<f64>, model, changes: &[&Changes]| match paper
            .iter()
            .find_map(figure)
        {
            Some(_) => solve(model, changes),
            None => Ok(Vec::new()),
        };
    let tcp = where_published(|link| link.ns2_tcp, Model::Dcf, &[&TCP])?;
    let testbed = where_published(|link| link.testbed, Model::Dcf, &[&STANDARD, &TESTBED])?;
    let clique = format!("clique:{}", paper.len());
    let in_clique = [("topology", clique.as_str())];
    let testbed_clique = where_published(
        |link| link.testbed,
        Model::Dcf,
        &[&STANDARD, &TESTBED, &in_clique],
    )?;
    let ng_liew = where_published(|link| link.ng_liew, Model::NgLiew, &[&STANDARD])?;
    let boe = solve(Model::Boe, &[])?;
    let dcf = solve(Model::Dcf, &[])?;
    let product_form = solve(Model::ProductForm, &[&STANDARD])?;
    let fixed_point = solve(Model::FixedPoint, &[&STANDARD])?;
    let standard = solve(Model::Dcf, &[&STANDARD])?;
    progress.advance(1.0)?;

    let link = |(at, paper): (usize, Published)| PaperLink {
        name: dcf[at].link.clone(),
        paper,
        boe: boe[at].share(),
        dcf: dcf[at].share(),
        dcf_ci95: dcf[at].share_ci95(),
        standard: standard[at].share(),
        product_form: product_form[at].share(),
        tcp: tcp.get(at).map(Row::share),
        testbed: testbed.get(at).map(Row::share),
        ng_liew: ng_liew.get(at).map(Row::share),
        fixed_point: fixed_point[at].share(),
        testbed_clique: testbed_clique.get(at).map(Row::share),
        blend_fitted_on_other: None,
        blend_fitted_on_both: None,
    };
    Ok(PaperNetwork {
        name: case.to_owned(),
        links: paper.into_iter().enumerate().map(link).collect(),
        layout: with(&[])?.layout,
    })
}

pub fn measure(progress: Progress) -> Result<Vec<PaperNetwork>> {
    let each = progress.part(1.0 / PAPER_NETWORKS.len() as f64);
    PAPER_NETWORKS
        .par_iter()
        .map(|case| measure_one(case, each))
        .collect()
}

pub fn tolerances(networks: &[PaperNetwork]) -> Vec<Tolerance> {
    let worst = |difference| Differences::of(networks, difference).worst;
    let udp = Differences::of(networks, PaperLink::udp_difference);
    let boe = worst(|link| Some(link.boe - link.paper.boe));
    let tcp = worst(|link| {
        link.tcp_difference()
            .filter(|_| link.paper.case != NOISY_CASE)
    });
    let noisy_tcp = worst(|link| {
        link.tcp_difference()
            .filter(|_| link.paper.case == NOISY_CASE)
    });
    let ng_liew = worst(|link| Some(link.ng_liew? - link.paper.ng_liew?));
    let fixed_point = Differences::of(networks, |link| Some(link.fixed_point - link.standard));
    vec![
        Tolerance::new("BoE, worst link (published to two decimals)", boe, 0.005),
        Tolerance::new("UDP, worst link", udp.worst, 0.035),
        Tolerance::new("UDP, mean", udp.mean, 0.01),
        Tolerance::new("TCP, worst link outside fig2-7", tcp, 0.035),
        Tolerance::new("TCP, worst link of fig2-7", noisy_tcp, 0.06),
        Tolerance::new("Ng–Liew, worst link", ng_liew, 0.006),
        Tolerance::new(
            "Fixed point against the standard DCF, worst link",
            fixed_point.worst,
            0.06,
        ),
        Tolerance::new(
            "Fixed point against the standard DCF, mean",
            fixed_point.mean,
            0.012,
        ),
    ]
}
