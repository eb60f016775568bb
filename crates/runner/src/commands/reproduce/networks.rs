//! The ten networks of Fig. 2 and Fig. A1.

use std::sync::Arc;

use dcf_graph::PAPER_NETWORKS;
use dcf_plot::Sheet;
use rayon::prelude::*;

use super::verdict::{Verdict, largest};
use super::{point, published, solve};
use crate::error::Result;
use crate::models::Progress;
use crate::output::csv::Lines;
use crate::output::document::{Document, Table, fixed};
use crate::output::plot;
use crate::plan::layout::Layout;
use crate::{Model, Row};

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
struct Link {
    paper: published::Link,
    name: String,
    boe: f64,
    dcf: f64,
    dcf_ci95: Option<f64>,
    standard: f64,
    product_form: f64,
    tcp: Option<f64>,
    /// The standard DCF on 802.11a.
    testbed: Option<f64>,
    ng_liew: Option<f64>,
}

type Column = (&'static str, &'static str, fn(&Link) -> Option<f64>);

const PAPER_BOE: Column = ("published_boe", "BoE:\npublished", |l| Some(l.paper.boe));
const BOE: Column = ("boe", "BoE:\nours", |l| Some(l.boe));
const PAPER_UDP: Column = ("published_ns2_udp", "NS2:\npublished", |l| {
    Some(l.paper.ns2_udp)
});
const DCF: Column = ("dcf_udp", "our DCF,\npaper's settings", |l| Some(l.dcf));
const DCF_CI95: Column = ("dcf_udp_ci95", "± 95%", |l| l.dcf_ci95);
const UDP_ERROR: Column = ("udp_difference", "difference", |l| {
    Some(l.dcf - l.paper.ns2_udp)
});
const STANDARD_DCF: Column = ("standard_dcf", "our DCF,\nstandard", |l| Some(l.standard));
const PRODUCT_FORM: Column = ("product_form", "product\nform", |l| Some(l.product_form));
const PAPER_TCP: Column = ("published_ns2_tcp", "NS2:\npublished", |l| l.paper.ns2_tcp);
const DCF_TCP: Column = ("dcf_tcp", "our DCF,\npaper's settings", |l| l.tcp);
const TCP_ERROR: Column = ("tcp_difference", "difference", |l| {
    Some(l.tcp? - l.paper.ns2_tcp?)
});
const PAPER_TESTBED: Column = ("published_testbed", "testbed:\npublished", |l| {
    l.paper.testbed
});
const DCF_TESTBED: Column = ("standard_dcf_802_11a", "our DCF,\nstandard 802.11a", |l| {
    l.testbed
});
const PAPER_NG_LIEW: Column = ("published_ng_liew", "Ng–Liew:\npublished", |l| {
    l.paper.ng_liew
});
const NG_LIEW: Column = ("ng_liew", "Ng–Liew:\nours", |l| l.ng_liew);

pub struct Networks(Vec<(Arc<Layout>, Vec<Link>)>);

fn measure(case: &str, paper: Vec<published::Link>) -> Result<(Arc<Layout>, Vec<Link>)> {
    let with = |more: &[&[(&str, &str)]]| point(case, &[&PRECISE[..], &more.concat()].concat());
    let (as_in_paper, standard) = (with(&[])?, with(&[&STANDARD])?);
    let any = |figure: fn(&published::Link) -> Option<f64>| {
        paper.iter().any(|link| figure(link).is_some())
    };
    let solve_if = |wanted: bool, model, point| {
        if wanted {
            solve(model, &point)
        } else {
            Ok(Vec::new())
        }
    };
    let tcp = solve_if(any(|l| l.ns2_tcp), Model::Dcf, with(&[&TCP])?)?;
    let testbed = solve_if(
        any(|l| l.testbed),
        Model::Dcf,
        with(&[&STANDARD, &TESTBED])?,
    )?;
    let ng_liew = solve_if(any(|l| l.ng_liew), Model::NgLiew, standard.clone())?;
    let (boe, dcf) = (
        solve(Model::Boe, &as_in_paper)?,
        solve(Model::Dcf, &as_in_paper)?,
    );
    let (product_form, standard) = (
        solve(Model::ProductForm, &standard)?,
        solve(Model::Dcf, &standard)?,
    );
    let link = |(at, paper)| Link {
        paper,
        name: as_in_paper.name(at).into(),
        boe: boe[at].share(),
        dcf: dcf[at].share(),
        dcf_ci95: dcf[at].share_ci95(),
        standard: standard[at].share(),
        product_form: product_form[at].share(),
        tcp: tcp.get(at).map(Row::share),
        testbed: testbed.get(at).map(Row::share),
        ng_liew: ng_liew.get(at).map(Row::share),
    };
    Ok((
        as_in_paper.layout.clone(),
        paper.into_iter().enumerate().map(link).collect(),
    ))
}

impl Networks {
    pub fn measure(progress: Progress) -> Result<Self> {
        let one = |case: &&str| {
            let paper = published::links()?
                .into_iter()
                .filter(|link| link.case == *case);
            measure(case, paper.collect()).inspect(|_| progress(1.0 / PAPER_NETWORKS.len() as f64))
        };
        PAPER_NETWORKS
            .par_iter()
            .map(one)
            .collect::<Result<_>>()
            .map(Self)
    }

    fn links(&self) -> impl Iterator<Item = &Link> + Clone {
        self.0.iter().flat_map(|(_, links)| links)
    }

    /// The links that have a figure in the first column.
    fn table(&self, columns: &[Column]) -> Table {
        let mut table = Table::new(
            ["network", "link"]
                .into_iter()
                .chain(columns.iter().map(|column| column.1)),
        );
        for link in self.links().filter(|link| columns[0].2(link).is_some()) {
            let cell = |(name, _, figure): &Column| match figure(link) {
                Some(value) if name.ends_with("difference") => format!("{value:+.3}"),
                value => fixed(value, if name.starts_with("published") { 2 } else { 3 }),
            };
            table.row(
                [link.paper.case.clone(), link.name.clone()]
                    .into_iter()
                    .chain(columns.iter().map(cell)),
            );
        }
        table
    }

    /// The worst and the mean size of a difference.
    fn errors(&self, column: Column) -> (f64, f64) {
        let errors = self.links().filter_map(column.2);
        (
            largest(errors.clone()),
            errors.clone().map(f64::abs).sum::<f64>() / errors.count() as f64,
        )
    }

    pub fn report(&self, document: &mut Document, verdict: &mut Verdict) {
        document.heading("Fig. 2 and Fig. A1: saturated UDP");
        document.say(
            "Throughput is normalized: 1 is what the link gets alone. The paper's settings are ns-2's: neighbours are sensed but not \
             decoded, frames are captured, and EIFS follows every signal. The standard DCF starves the middle links less, much as \
             the product form does. The graphs are reconstructed from the paper's tables; fig2-6 and fig2-7 are uncertain.",
        );
        document.table(self.table(&[
            PAPER_BOE,
            BOE,
            PAPER_UDP,
            DCF,
            UDP_ERROR,
            STANDARD_DCF,
            PRODUCT_FORM,
        ]));
        document.heading("Fig. 2: TCP, with delayed ACKs");
        document.table(self.table(&[PAPER_TCP, DCF_TCP, TCP_ERROR]));
        document.heading("Fig. 2: the testbed");
        document.say("The paper measured these on 802.11a hardware. No tolerance is set for them.");
        document.table(self.table(&[PAPER_TESTBED, DCF_TESTBED]));
        document.heading("Fig. A1: Ng and Liew's method");
        document.table(self.table(&[PAPER_NG_LIEW, NG_LIEW]));

        let worst = |error: fn(&Link) -> Option<f64>| largest(self.links().filter_map(error));
        let (udp_worst, udp_mean) = self.errors(UDP_ERROR);
        verdict.check(
            "BoE, worst link (published to two decimals)",
            worst(|l| Some(l.boe - l.paper.boe)),
            0.005,
        );
        verdict.check("UDP, worst link", udp_worst, 0.035);
        verdict.check("UDP, mean", udp_mean, 0.01);
        verdict.check(
            "TCP, worst link outside fig2-7",
            worst(|l| TCP_ERROR.2(l).filter(|_| l.paper.case != NOISY_CASE)),
            0.035,
        );
        verdict.check(
            "TCP, worst link of fig2-7",
            worst(|l| TCP_ERROR.2(l).filter(|_| l.paper.case == NOISY_CASE)),
            0.06,
        );
        verdict.check(
            "Ng–Liew, worst link",
            worst(|l| Some(l.ng_liew? - l.paper.ng_liew?)),
            0.006,
        );
    }

    pub fn headline(&self) -> String {
        let ((udp_worst, udp_mean), (tcp_worst, tcp_mean)) =
            (self.errors(UDP_ERROR), self.errors(TCP_ERROR));
        format!(
            "Against the published NS2 figures, in normalized throughput:\n\
             UDP: worst error {udp_worst:.3}, mean error {udp_mean:.3}. TCP: worst error {tcp_worst:.3}, mean error {tcp_mean:.3}."
        )
    }

    pub fn csv(&self) -> Vec<u8> {
        let columns = [
            PAPER_BOE,
            BOE,
            PAPER_UDP,
            DCF,
            DCF_CI95,
            UDP_ERROR,
            STANDARD_DCF,
            PRODUCT_FORM,
            PAPER_TCP,
            DCF_TCP,
            TCP_ERROR,
            PAPER_TESTBED,
            DCF_TESTBED,
            PAPER_NG_LIEW,
            NG_LIEW,
        ];
        let mut lines = Lines::new();
        lines.end(
            ["case", "link"]
                .into_iter()
                .chain(columns.map(|column| column.0)),
        );
        for link in self.links() {
            let figures = columns.map(|column| fixed(column.2(link), 6));
            lines.end(
                [link.paper.case.clone(), link.name.clone()]
                    .into_iter()
                    .chain(figures),
            );
        }
        lines.bytes()
    }

    fn draw(&self, sheet: Sheet<'static>, wanted: impl Fn(&str) -> bool) -> String {
        let series = [
            ("BoE", BOE),
            ("NS2, published", PAPER_UDP),
            ("dcfsim, paper's settings", DCF),
            ("dcfsim, standard", STANDARD_DCF),
            ("Product form", PRODUCT_FORM),
        ];
        let mut sheet: Sheet = sheet;
        for (layout, links) in self
            .0
            .iter()
            .filter(|(_, links)| wanted(&links[0].paper.case))
        {
            let shares = links.iter().map(|link| link.dcf).collect();
            let panel = plot::network(
                &links[0].paper.case,
                layout,
                "dcfsim with the paper's settings",
                shares,
            );
            sheet = sheet.panel(series.iter().fold(panel, |panel, (name, column)| {
                panel.bars(*name, links.iter().map(column.2))
            }));
        }
        sheet.to_svg()
    }

    pub fn sheet(&self) -> String {
        self.draw(
            Sheet::new("The paper's ten networks, with saturated UDP", 2),
            |_| true,
        )
    }

    pub fn profiles(&self) -> String {
        let sheet = Sheet::new(
            "ns-2 starves a link between two others harder than the standard does",
            2,
        );
        self.draw(sheet, |case| ["fig2-1", "fig2-3"].contains(&case))
    }
}
