//! A fit to the paper's two rows from real hardware.
//!
//! Suppose that links which the graph keeps apart do sense each other for a share p of the time, all
//! together and in spells much longer than a frame. Each link then gets a blend: 1 − p of its share in
//! the graph, and p of its share in a clique.

use serde::Serialize;

use super::networks::{PaperLink, PaperNetwork};
use super::tolerance::{Tolerance, largest};

/// The blend with one p.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct TestbedFit {
    /// The networks to which p was fitted, by least squares.
    pub fitted_on: Vec<String>,
    /// Those on which it was then tried.
    pub tried_on: Vec<String>,
    /// p: the share of the time in which every link senses every other.
    pub clique_share: f64,
    /// The largest difference from the testbed, over the links that it was tried on.
    pub worst: f64,
}

/// A link's shares on the testbed, in its graph, and in a clique.
struct Shares {
    measured: f64,
    in_graph: f64,
    in_clique: f64,
}

impl Shares {
    fn of(link: &PaperLink) -> Option<Self> {
        Some(Self {
            measured: link.paper.testbed?,
            in_graph: link.testbed?,
            in_clique: link.testbed_clique?,
        })
    }

    fn blend(&self, p: f64) -> f64 {
        (1.0 - p) * self.in_graph + p * self.in_clique
    }
}

fn shares<'a>(networks: &'a [&PaperNetwork]) -> impl Iterator<Item = Shares> + 'a {
    networks
        .iter()
        .flat_map(|network| &network.links)
        .filter_map(Shares::of)
}

fn fit(fitted_on: &[&PaperNetwork], tried_on: &[&PaperNetwork]) -> TestbedFit {
    let sum = |term: fn(Shares) -> f64| shares(fitted_on).map(term).sum::<f64>();
    let p = sum(|link| (link.in_clique - link.in_graph) * (link.measured - link.in_graph))
        / sum(|link| (link.in_clique - link.in_graph).powi(2));
    let names = |networks: &[&PaperNetwork]| {
        networks
            .iter()
            .map(|network| network.name.clone())
            .collect()
    };
    TestbedFit {
        fitted_on: names(fitted_on),
        tried_on: names(tried_on),
        clique_share: p,
        worst: largest(shares(tried_on).map(|link| link.blend(p) - link.measured)),
    }
}

/// For each measured network, the fit to the others; and last the fit to all. It gives the links
/// their blends.
pub fn fit_all(networks: &mut [PaperNetwork]) -> Vec<TestbedFit> {
    let is_measured = |network: &&PaperNetwork| shares(&[network]).next().is_some();
    let measured = Vec::from_iter(networks.iter().filter(is_measured));
    let without = |at: usize| [&measured[..at], &measured[at + 1..]].concat();
    let mut fits = Vec::from_iter((0..measured.len()).map(|at| fit(&without(at), &[measured[at]])));
    let to_all = fit(&measured, &measured);

    for network in networks {
        let to_others = fits.iter().find(|fit| fit.tried_on.contains(&network.name));
        for link in &mut network.links {
            let Some((shares, to_others)) = Shares::of(link).zip(to_others) else {
                continue;
            };
            link.blend_fitted_on_other = Some(shares.blend(to_others.clique_share));
            link.blend_fitted_on_both = Some(shares.blend(to_all.clique_share));
        }
    }
    fits.push(to_all);
    fits
}

pub fn tolerances(fits: &[TestbedFit]) -> impl Iterator<Item = Tolerance> {
    fits.iter().map(|fit| {
        let (fitted_on, tried_on) = (fit.fitted_on.join(" and "), fit.tried_on.join(" and "));
        match fitted_on == tried_on {
            true => Tolerance::new(
                format!("Testbed's blend, fitted on {fitted_on}"),
                fit.worst,
                0.05,
            ),
            false => Tolerance::new(
                format!("Testbed's blend, fitted on {fitted_on}, tried on {tried_on}"),
                fit.worst,
                0.07,
            ),
        }
    })
}
