//! The paper beside dcfsim: a page, its tables as CSV, and pictures.

mod networks;
mod theory;

use super::csv::Lines;
use super::document::{Document, Table, ToDocument};
use crate::analysis::Reproduction;
use crate::prose::fixed;

/// One of the files that a reproduction is written as.
#[derive(Clone, Copy)]
pub struct File {
    pub name: &'static str,
    pub contents: fn(&Reproduction) -> Vec<u8>,
}

const fn file(name: &'static str, contents: fn(&Reproduction) -> Vec<u8>) -> File {
    File { name, contents }
}

pub const FILES: [File; 7] = [
    file("reproduce.md", page),
    file("reproduce.csv", networks::csv),
    file("figures.csv", figures_csv),
    file("reproduce.svg", networks::sheet),
    file("profiles.svg", networks::profiles),
    file("boe-limit.svg", theory::limit_plot),
    file("bianchi.svg", theory::bianchi_plot),
];

fn page(all: &Reproduction) -> Vec<u8> {
    let pictures = FILES
        .iter()
        .map(|file| file.name)
        .filter(|name| name.ends_with(".svg"));
    let pictures: String = pictures
        .map(|name| format!("\n![{name}]({name})\n"))
        .collect();
    let tables = all.document().markdown();
    format!("# The paper beside dcfsim\n\n`dcfsim reproduce` writes this page.\n{tables}\n## Pictures\n{pictures}").into()
}

fn figures_csv(all: &Reproduction) -> Vec<u8> {
    let mut lines = Lines::new();
    lines.end(["figure", "published", "ours"]);
    for figure in &all.figures {
        lines.end([
            figure.what.clone(),
            figure.published.to_string(),
            fixed(figure.ours, 6),
        ]);
    }
    lines.bytes()
}

fn report_figures(all: &Reproduction, document: &mut Document) {
    let mut table = Table::new(["figure", "published", "ours", "difference, %"]);
    for figure in &all.figures {
        table.row([
            figure.what.clone(),
            figure.published.to_string(),
            fixed(figure.ours, 3),
            format!("{:+.1}", 100.0 * figure.relative_error()),
        ]);
    }
    document.heading("Single links and cliques");
    document.say(
            "The paper's 802.11a and TCP figures do not follow exactly from the settings that it states, so both readings of each \
             are shown. The cliques have decoding neighbours and capture. We count all 1500 bytes of the MSDU; counting the paper's 1460 bytes of payload lowers our figures by 2.7%.",
        );
    document.table(table);
}

fn report_tolerances(all: &Reproduction, document: &mut Document) {
    let mut table = Table::new(["check", "error", "tolerance", "result"]);
    for check in &all.tolerances {
        table.row([
            check.what.clone(),
            fixed(check.error, 4),
            check.tolerance.to_string(),
            if check.is_met() { "ok" } else { "MISSED" }.into(),
        ]);
    }
    document.heading("Tolerances");
    document.table(table);
}

impl ToDocument for Reproduction {
    fn document(&self) -> Document {
        let mut document = Document::default();
        networks::report(self, &mut document);
        report_figures(self, &mut document);
        theory::report(&self.theory, &mut document);
        report_tolerances(self, &mut document);
        document.say(format!(
            "Against the published NS2 figures, in normalized throughput:\n\
             UDP: worst error {:.3}, mean error {:.3}. TCP: worst error {:.3}, mean error {:.3}.",
            self.udp.worst, self.udp.mean, self.tcp.worst, self.tcp.mean
        ));
        document
    }
}
