//! The paper's theory, measured: its theorems, the limit c → 0, and the DCF against Bianchi.

use dcf_models::theorems::{self, Check};
use dcf_plot::{Chart, ChartGrid, Curve};

use super::verdict::{Verdict, largest};
use super::{point, solve};
use crate::Model;
use crate::error::{Error, Result};
use crate::output::document::{Document, Table, fixed};
use crate::output::plot::NORMALIZED;
use crate::row::{shares, total_mbps};

const CLIQUES: [usize; 8] = [2, 3, 5, 10, 20, 30, 40, 50];
/// Bianchi's independent collisions need some links to be a fair assumption.
const FEWEST_CHECKED: usize = 5;
/// Each PHY, with the simulated seconds that give it as many frames as the other.
const PHYS: [(&str, &str); 2] = [("802.11b", "50"), ("802.11a", "10")];
const LIMIT_NETWORK: &str = "fig2-3";

/// A clique's total throughput in Mbit/s.
struct Clique {
    links: usize,
    dcf: f64,
    bianchi: f64,
}

pub struct Theory {
    theorems: Vec<Check>,
    /// For each c, each link's normalized throughput in the product form.
    limit: Vec<(f64, Vec<f64>)>,
    boe: Vec<f64>,
    cliques: Vec<(&'static str, Vec<Clique>)>,
}

fn clique(links: usize, (standard, seconds): (&str, &str)) -> Result<Clique> {
    let settings = [
        ("phy.standard", standard),
        ("run.seconds", seconds),
        ("mac.short_retry_limit", "1000"),
    ];
    let point = point(&format!("clique:{links}"), &settings)?;
    let total = |model| solve(model, &point).map(|rows| total_mbps(&rows));
    Ok(Clique {
        links,
        dcf: total(Model::Dcf)?,
        bianchi: total(Model::Bianchi)?,
    })
}

impl Theory {
    pub fn measure() -> Result<Self> {
        let at = |step: i32| {
            let c = 10f64.powf(-f64::from(step) / 8.0);
            let point = point(LIMIT_NETWORK, &[("ideal.c", &c.to_string())])?;
            Ok((c, shares(&solve(Model::ProductForm, &point)?)))
        };
        let of_phy = |phy: (&'static str, _)| {
            Ok((
                phy.0,
                CLIQUES
                    .iter()
                    .map(|&links| clique(links, phy))
                    .collect::<Result<_>>()?,
            ))
        };
        Ok(Self {
            theorems: theorems::check_all(1).map_err(Error::input)?,
            limit: (0..=24).rev().map(at).collect::<Result<_>>()?,
            boe: shares(&solve(Model::Boe, &point(LIMIT_NETWORK, &[])?)?),
            cliques: PHYS.into_iter().map(of_phy).collect::<Result<_>>()?,
        })
    }

    pub fn report(&self, document: &mut Document, verdict: &mut Verdict) {
        document.heading("The DCF against Bianchi's model");
        document
            .say("Total throughput of a clique, with the retry limit lifted as the model assumes.");
        let mut table = Table::new([
            "PHY",
            "links",
            "our DCF,\nMbit/s",
            "Bianchi,\nMbit/s",
            "difference, %",
        ]);
        for (phy, cliques) in &self.cliques {
            let error = |clique: &Clique| clique.dcf / clique.bianchi - 1.0;
            for c in cliques {
                table.row([
                    phy.to_string(),
                    c.links.to_string(),
                    fixed(c.dcf, 3),
                    fixed(c.bianchi, 3),
                    format!("{:+.1}", 100.0 * error(c)),
                ]);
            }
            let checked = cliques
                .iter()
                .filter(|clique| clique.links >= FEWEST_CHECKED);
            verdict.check(
                format!("Bianchi, {phy}, 5 to 50 links (relative)"),
                largest(checked.map(error)),
                0.02,
            );
        }
        document.table(table);

        document.heading("The theorems, measured on the ideal CSMA network");
        document.say("Each check is also run on a control that breaks the theorem's assumptions, and must fail there.");
        let mut table = Table::new([
            "theorem",
            "deviation",
            "tolerance",
            "control's\ndeviation",
            "control",
        ]);
        for check in &self.theorems {
            let figures = [
                fixed(check.deviation, 4),
                check.tolerance.to_string(),
                fixed(check.control_deviation, 4),
            ];
            table.row(
                [check.name.to_string()]
                    .into_iter()
                    .chain(figures)
                    .chain([check.control.to_string()]),
            );
        }
        document.table(table);
        self.theorems
            .iter()
            .for_each(|check| document.say(format!("{}: {}", check.name, check.statement)));
        let failed = self.theorems.iter().filter(|check| !check.passed()).count();
        verdict.check(
            "theorems that fail, or whose control does not",
            failed as f64,
            0.0,
        );
    }

    pub fn limit_plot(&self) -> String {
        let mut chart = Chart::new("The product form tends to BoE as c → 0")
            .note("The Fig. 1 network. Dashed lines are BoE; links 3 and 4 are mirror images. 802.11b has c = 0.186.")
            .x_label("c: mean countdown ÷ mean transmission time")
            .y_label(NORMALIZED)
            .log_x()
            .y_from_zero();
        for (link, name) in ["link 1", "link 2", "links 3 and 4"]
            .into_iter()
            .enumerate()
        {
            let points = self.limit.iter().map(|(c, shares)| (*c, shares[link]));
            chart = chart
                .curve(Curve::new(name, points))
                .reference(format!("BoE, {name}"), self.boe[link]);
        }
        chart.to_svg()
    }

    pub fn bianchi_plot(&self) -> String {
        let chart = |(phy, cliques): &(&str, Vec<Clique>)| {
            let curve = |name, mbps: fn(&Clique) -> f64| {
                Curve::new(name, cliques.iter().map(|c| (c.links as f64, mbps(c))))
            };
            let chart = Chart::new(*phy)
                .x_label("Links in the clique")
                .y_label("Total throughput (Mbit/s)");
            chart
                .curve(curve("Bianchi", |c| c.bianchi).dashed())
                .curve(curve("dcfsim", |c| c.dcf).markers_only())
        };
        let grid = ChartGrid::new("The DCF against Bianchi's model", 2)
            .note("Basic access, with the retry limit lifted.");
        self.cliques
            .iter()
            .map(chart)
            .fold(grid, ChartGrid::chart)
            .to_svg()
    }
}
