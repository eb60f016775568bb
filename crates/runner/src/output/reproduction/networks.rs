//! The paper's ten networks as tables and pictures.

use dcf_plot::Sheet;

use crate::analysis::{PaperLink, Reproduction};
use crate::output::csv::Lines;
use crate::output::document::{Document, Table};
use crate::output::picture;
use crate::prose::fixed;

#[derive(Clone, Copy)]
enum Source {
    Published,
    Ours,
    Difference,
}

#[derive(Clone, Copy)]
struct Column {
    /// In the CSV.
    name: &'static str,
    heading: &'static str,
    source: Source,
    figure: fn(&PaperLink) -> Option<f64>,
}

const PAPER_BOE: Column = Column {
    name: "published_boe",
    heading: "BoE:\npublished",
    source: Source::Published,
    figure: |link| Some(link.paper.boe),
};
const BOE: Column = Column {
    name: "boe",
    heading: "BoE:\nours",
    source: Source::Ours,
    figure: |link| Some(link.boe),
};
const PAPER_UDP: Column = Column {
    name: "published_ns2_udp",
    heading: "NS2:\npublished",
    source: Source::Published,
    figure: |link| Some(link.paper.ns2_udp),
};
const DCF: Column = Column {
    name: "dcf_udp",
    heading: "our DCF,\npaper's settings",
    source: Source::Ours,
    figure: |link| Some(link.dcf),
};
const DCF_CI95: Column = Column {
    name: "dcf_udp_ci95",
    heading: "± 95%",
    source: Source::Ours,
    figure: |link| link.dcf_ci95,
};
const UDP_ERROR: Column = Column {
    name: "udp_difference",
    heading: "difference",
    source: Source::Difference,
    figure: PaperLink::udp_difference,
};
const STANDARD_DCF: Column = Column {
    name: "standard_dcf",
    heading: "our DCF,\nstandard",
    source: Source::Ours,
    figure: |link| Some(link.standard),
};
const PRODUCT_FORM: Column = Column {
    name: "product_form",
    heading: "product\nform",
    source: Source::Ours,
    figure: |link| Some(link.product_form),
};
const FIXED_POINT: Column = Column {
    name: "fixed_point",
    heading: "fixed\npoint",
    source: Source::Ours,
    figure: |link| Some(link.fixed_point),
};
const PAPER_TCP: Column = Column {
    name: "published_ns2_tcp",
    heading: "NS2:\npublished",
    source: Source::Published,
    figure: |link| link.paper.ns2_tcp,
};
const DCF_TCP: Column = Column {
    name: "dcf_tcp",
    heading: "our DCF,\npaper's settings",
    source: Source::Ours,
    figure: |link| link.tcp,
};
const TCP_ERROR: Column = Column {
    name: "tcp_difference",
    heading: "difference",
    source: Source::Difference,
    figure: PaperLink::tcp_difference,
};
const PAPER_TESTBED: Column = Column {
    name: "published_testbed",
    heading: "testbed:\npublished",
    source: Source::Published,
    figure: |link| link.paper.testbed,
};
const DCF_TESTBED: Column = Column {
    name: "standard_dcf_802_11a",
    heading: "our DCF,\nstandard 802.11a",
    source: Source::Ours,
    figure: |link| link.testbed,
};
const BLEND_OF_OTHER: Column = Column {
    name: "blend_fitted_on_other",
    heading: "blend, fitted on\nthe other network",
    source: Source::Ours,
    figure: |link| link.blend_fitted_on_other,
};
const BLEND_OF_BOTH: Column = Column {
    name: "blend_fitted_on_both",
    heading: "blend,\nfitted on both",
    source: Source::Ours,
    figure: |link| link.blend_fitted_on_both,
};
const PAPER_NG_LIEW: Column = Column {
    name: "published_ng_liew",
    heading: "Ng–Liew:\npublished",
    source: Source::Published,
    figure: |link| link.paper.ng_liew,
};
const NG_LIEW: Column = Column {
    name: "ng_liew",
    heading: "Ng–Liew:\nours",
    source: Source::Ours,
    figure: |link| link.ng_liew,
};

impl Column {
    fn of(&self, link: &PaperLink) -> Option<f64> {
        (self.figure)(link)
    }

    fn cell(&self, link: &PaperLink) -> String {
        match (self.source, self.of(link)) {
            (Source::Difference, Some(value)) => format!("{value:+.3}"),
            (Source::Published, value) => fixed(value, 2),
            (_, value) => fixed(value, 3),
        }
    }
}

fn links(all: &Reproduction) -> impl Iterator<Item = &PaperLink> {
    all.networks.iter().flat_map(|network| &network.links)
}

fn names(link: &PaperLink) -> impl Iterator<Item = String> {
    [link.paper.case.clone(), link.name.clone()].into_iter()
}

/// The links that have a published figure.
fn table(all: &Reproduction, published: Column, others: &[Column]) -> Table {
    let columns = [&[published], others].concat();
    let headings = columns.iter().map(|column| column.heading);
    let mut table = Table::new(["network", "link"].into_iter().chain(headings));
    for link in links(all).filter(|link| published.of(link).is_some()) {
        table.row(names(link).chain(columns.iter().map(|column| column.cell(link))));
    }
    table
}

fn report_testbed(all: &Reproduction, document: &mut Document) {
    document.heading("Fig. 2: the testbed, and a fit to it");
    document.say(
        "The paper measured these on 802.11a hardware, and neither it nor the DCF reproduces them. The blend supposes that for a share p of the \
         time every link senses every other, and mixes the DCF's figures for the graph and for a clique. It is a fit, and proves no cause: p is \
         fitted to these few figures, the second row has one decimal, and the rule is the best of eight that were tried.",
    );
    document.table(table(
        all,
        PAPER_TESTBED,
        &[DCF_TESTBED, BLEND_OF_OTHER, BLEND_OF_BOTH],
    ));
    let mut fits = Table::new(["fitted on", "tried on", "p", "worst error"]);
    for fit in &all.testbed_fits {
        fits.row([
            fit.fitted_on.join(", "),
            fit.tried_on.join(", "),
            fixed(fit.clique_share, 3),
            fixed(fit.worst, 3),
        ]);
    }
    document.table(fits);
}

pub fn report(all: &Reproduction, document: &mut Document) {
    document.heading("Fig. 2 and Fig. A1: saturated UDP");
    document.say(
            "Throughput is normalized: 1 is what the link gets alone. The paper's settings are ns-2's: neighbours are sensed but not \
             decoded, frames are captured, and EIFS follows every signal. The standard DCF starves the middle links less, much as \
             the product form does, and the fixed point adds its collisions. The graphs are reconstructed from the paper's tables; fig2-6 and fig2-7 are uncertain.",
        );
    document.table(table(
        all,
        PAPER_BOE,
        &[
            BOE,
            PAPER_UDP,
            DCF,
            UDP_ERROR,
            STANDARD_DCF,
            FIXED_POINT,
            PRODUCT_FORM,
        ],
    ));
    document.heading("Fig. 2: TCP, with delayed ACKs");
    document.table(table(all, PAPER_TCP, &[DCF_TCP, TCP_ERROR]));
    report_testbed(all, document);
    document.heading("Fig. A1: Ng and Liew's method");
    document.table(table(all, PAPER_NG_LIEW, &[NG_LIEW]));
}

pub fn csv(all: &Reproduction) -> Vec<u8> {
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
        FIXED_POINT,
        BLEND_OF_OTHER,
        BLEND_OF_BOTH,
    ];
    let mut lines = Lines::new();
    lines.end(
        ["case", "link"]
            .into_iter()
            .chain(columns.map(|column| column.name)),
    );
    for link in links(all) {
        lines.end(names(link).chain(columns.map(|column| fixed(column.of(link), 6))));
    }
    lines.bytes()
}

fn draw(all: &Reproduction, title: &str, wanted: impl Fn(&str) -> bool) -> Vec<u8> {
    let series = [
        ("BoE", BOE),
        ("NS2, published", PAPER_UDP),
        ("dcfsim, paper's settings", DCF),
        ("dcfsim, standard", STANDARD_DCF),
        ("Product form", PRODUCT_FORM),
        ("Fixed point", FIXED_POINT),
    ];
    let mut sheet = Sheet::new(title, 2);
    for network in all.networks.iter().filter(|network| wanted(&network.name)) {
        let shares = network.links.iter().map(|link| link.dcf).collect();
        let coloured_by = "dcfsim with the paper's settings";
        let mut panel = picture::graph(&network.name, &network.layout, coloured_by, shares);
        for (name, column) in series {
            panel = panel.bars(name, network.links.iter().map(column.figure));
        }
        sheet = sheet.panel(panel);
    }
    sheet.to_svg().into()
}

pub fn sheet(all: &Reproduction) -> Vec<u8> {
    draw(all, "The paper's ten networks, with saturated UDP", |_| {
        true
    })
}

pub fn profiles(all: &Reproduction) -> Vec<u8> {
    let title = "ns-2 starves a link between two others harder than the standard does";
    draw(all, title, |case| ["fig2-1", "fig2-3"].contains(&case))
}
