//! The paper's theory, measured: its theorems, the limit c → 0, and the DCF against Bianchi.

use dcf_models::theorems;
use serde::Serialize;

use super::cases::point;
use super::tolerance::{Tolerance, largest};
use crate::error::{Error, Result};
use crate::models::{shares, total_mbps};
use crate::progress::Progress;
use crate::scenario::Model;

const CLIQUES: [usize; 8] = [2, 3, 5, 10, 20, 30, 40, 50];
/// Bianchi's independent collisions need some links to be a fair assumption.
const FEWEST_CHECKED: usize = 5;
/// Each PHY, with the simulated seconds that give it as many frames as the other.
const PHYS: [(&str, &str); 2] = [("802.11b", "50"), ("802.11a", "10")];
const LIMIT_NETWORK: &str = "fig2-3";

const LIMIT_STEPS_PER_DECADE: i32 = 8;
const LIMIT_DECADES: i32 = 3;

/// A clique's total throughput, in Mbit/s.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Clique {
    /// Its size.
    pub links: usize,
    /// In the DCF, with the retry limit lifted.
    pub dcf: f64,
    /// In Bianchi's model.
    pub bianchi: f64,
}

impl Clique {
    /// The DCF over Bianchi's model, less 1.
    pub fn relative_error(&self) -> f64 {
        self.dcf / self.bianchi - 1.0
    }
}

/// Cliques of many sizes on one PHY.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Cliques {
    /// The PHY.
    pub standard: &'static str,
    /// By size.
    pub cliques: Vec<Clique>,
}

/// One of the paper's theorems, measured on the ideal CSMA network and on a control.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Theorem {
    /// A short name.
    pub name: &'static str,
    /// What it says, and what the deviation measures.
    pub statement: &'static str,
    /// The worst deviation on the ideal network.
    pub deviation: f64,
    /// The largest that sampling noise may explain.
    pub tolerance: f64,
    /// A network for which the theorem does not hold.
    pub control: &'static str,
    /// The same measure on that network.
    pub control_deviation: f64,
    /// Whether the ideal network is within the tolerance and the control is outside it.
    pub passed: bool,
}

/// The product form of the Fig. 1 network at one c.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct LimitStep {
    /// The countdown overhead.
    pub c: f64,
    /// Each link's normalized throughput.
    pub normalized: Vec<f64>,
}

/// The product form tending to BoE on the Fig. 1 network.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// By rising c.
    pub steps: Vec<LimitStep>,
    /// Each link's BoE share.
    pub boe: Vec<f64>,
}

/// The paper's theory, measured.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Theory {
    /// The theorems.
    pub theorems: Vec<Theorem>,
    /// The limit c → 0.
    pub limit: Limit,
    /// The DCF against Bianchi's model, for each PHY.
    pub bianchi: Vec<Cliques>,
}

fn theorems() -> Result<Vec<Theorem>> {
    let theorem = |check: theorems::Check| Theorem {
        name: check.name,
        statement: check.statement,
        deviation: check.deviation,
        tolerance: check.tolerance,
        control: check.control,
        control_deviation: check.control_deviation,
        passed: check.passed(),
    };
    let checks = theorems::check_all(1).map_err(Error::input)?;
    Ok(checks.into_iter().map(theorem).collect())
}

fn limit(progress: Progress) -> Result<Limit> {
    let step = |step: i32| {
        let c = 10f64.powf(-f64::from(step) / f64::from(LIMIT_STEPS_PER_DECADE));
        let point = point(LIMIT_NETWORK, &[("ideal.c", &c.to_string())])?;
        let normalized = shares(&Model::ProductForm.solve(&point, progress)?);
        Ok(LimitStep { c, normalized })
    };
    let steps = (0..=LIMIT_DECADES * LIMIT_STEPS_PER_DECADE).rev();
    Ok(Limit {
        steps: steps.map(step).collect::<Result<_>>()?,
        boe: shares(&Model::Boe.solve(&point(LIMIT_NETWORK, &[])?, progress)?),
    })
}

fn cliques(standard: &'static str, seconds: &str, progress: Progress) -> Result<Cliques> {
    let changes = [
        ("phy.standard", standard),
        ("run.seconds", seconds),
        ("mac.short_retry_limit", "1000"),
    ];
    let clique = |links| {
        let point = point(&format!("clique:{links}"), &changes)?;
        let total = |model: Model| model.solve(&point, progress).map(|rows| total_mbps(&rows));
        Ok(Clique {
            links,
            dcf: total(Model::Dcf)?,
            bianchi: total(Model::Bianchi)?,
        })
    };
    let cliques = CLIQUES.into_iter().map(clique).collect::<Result<_>>()?;
    Ok(Cliques { standard, cliques })
}

impl Theory {
    pub(super) fn measure(progress: Progress) -> Result<Self> {
        let of_phy = |(standard, seconds)| cliques(standard, seconds, progress.uncounted());
        let theory = Self {
            theorems: theorems()?,
            limit: limit(progress.uncounted())?,
            bianchi: PHYS.into_iter().map(of_phy).collect::<Result<_>>()?,
        };
        progress.advance(1.0)?;
        Ok(theory)
    }

    pub(super) fn tolerances(&self) -> Vec<Tolerance> {
        let of_phy = |phy: &Cliques| {
            let checked = phy
                .cliques
                .iter()
                .filter(|clique| clique.links >= FEWEST_CHECKED);
            let what = format!("Bianchi, {}, 5 to 50 links (relative)", phy.standard);
            Tolerance::new(what, largest(checked.map(Clique::relative_error)), 0.02)
        };
        let failed = self
            .theorems
            .iter()
            .filter(|theorem| !theorem.passed)
            .count();
        let mut all: Vec<_> = self.bianchi.iter().map(of_phy).collect();
        all.push(Tolerance::new(
            "theorems that fail, or whose control does not",
            failed as f64,
            0.0,
        ));
        all
    }
}
