//! The paper's theory as tables and pictures.

use dcf_plot::{Chart, ChartGrid, Curve};

use crate::analysis::{Clique, Cliques, Reproduction, Theory};
use crate::output::document::{Document, Table};
use crate::output::picture::NORMALIZED;
use crate::prose::fixed;

pub fn report(theory: &Theory, document: &mut Document) {
    document.heading("The DCF against Bianchi's model");
    document.say("Total throughput of a clique, with the retry limit lifted as the model assumes.");
    let mut table = Table::new([
        "PHY",
        "links",
        "our DCF,\nMbit/s",
        "Bianchi,\nMbit/s",
        "difference, %",
    ]);
    for phy in &theory.bianchi {
        for clique in &phy.cliques {
            table.row([
                phy.standard.to_string(),
                clique.links.to_string(),
                fixed(clique.dcf, 3),
                fixed(clique.bianchi, 3),
                format!("{:+.1}", 100.0 * clique.relative_error()),
            ]);
        }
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
    for theorem in &theory.theorems {
        table.row([
            theorem.name.to_string(),
            fixed(theorem.deviation, 4),
            theorem.tolerance.to_string(),
            fixed(theorem.control_deviation, 4),
            theorem.control.to_string(),
        ]);
    }
    document.table(table);
    for theorem in &theory.theorems {
        document.say(format!("{}: {}", theorem.name, theorem.statement));
    }
}

pub fn limit_plot(all: &Reproduction) -> Vec<u8> {
    let limit = &all.theory.limit;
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
        let points = limit
            .steps
            .iter()
            .map(|step| (step.c, step.normalized[link]));
        chart = chart
            .curve(Curve::new(name, points))
            .reference(format!("BoE, {name}"), limit.boe[link]);
    }
    chart.to_svg().into()
}

pub fn bianchi_plot(all: &Reproduction) -> Vec<u8> {
    let chart = |phy: &Cliques| {
        let curve = |name, mbps: fn(&Clique) -> f64| {
            Curve::new(name, phy.cliques.iter().map(|c| (c.links as f64, mbps(c))))
        };
        let chart = Chart::new(phy.standard)
            .x_label("Links in the clique")
            .y_label("Total throughput (Mbit/s)");
        chart
            .curve(curve("Bianchi", |c| c.bianchi).dashed())
            .curve(curve("dcfsim", |c| c.dcf).markers_only())
    };
    let grid = ChartGrid::new("The DCF against Bianchi's model", 2)
        .note("Basic access, with the retry limit lifted.");
    all.theory
        .bianchi
        .iter()
        .map(chart)
        .fold(grid, ChartGrid::chart)
        .to_svg()
        .into()
}
