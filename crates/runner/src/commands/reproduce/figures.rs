//! The figures in the paper's text: single links, c, and small cliques.

use super::verdict::Verdict;
use super::{point, published, solve};
use crate::Model;
use crate::error::Result;
use crate::output::csv::Lines;
use crate::output::document::{Document, Table, fixed};
use crate::row::total_mbps;

struct Figure {
    what: String,
    published: f64,
    ours: f64,
    /// Relative; none where the paper's settings are not fully known.
    tolerance: Option<f64>,
}

pub struct Figures(Vec<Figure>);

impl Figures {
    pub fn measure() -> Result<Self> {
        let exchange = |settings: &[(&str, &str)]| {
            point("path:1", settings).map(|point| point.links[0].nominal())
        };
        let per_link = |links: usize, more: &[(&str, &str)]| {
            let settings = [&[("mac.profile", "ns2"), ("radio.capture", "true")], more].concat();
            solve(Model::Dcf, &point(&format!("clique:{links}"), &settings)?)
                .map(|rows| total_mbps(&rows) / links as f64)
        };
        let mut figures = Vec::new();
        let mut add = |what: &str, published, ours, tolerance| {
            figures.push(Figure {
                what: what.into(),
                published,
                ours,
                tolerance,
            })
        };

        let (b, a) = (exchange(&[])?, ("phy.standard", "802.11a"));
        add(
            "802.11b alone, Mbit/s",
            published::ALONE_802_11B_MBPS,
            b.alone_mbps(),
            Some(0.002),
        );
        add("802.11b, c", published::C, b.c(), Some(0.003));
        for (ack, basic) in [(24, "6,12,24"), (54, "6,54")] {
            let mbps = exchange(&[a, ("phy.basic_rates_mbps", basic)])?.alone_mbps();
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
        Ok(Self(figures))
    }

    pub fn report(&self, document: &mut Document, verdict: &mut Verdict) {
        let mut table = Table::new(["figure", "published", "ours", "difference, %"]);
        for figure in &self.0 {
            let error = figure.ours / figure.published - 1.0;
            table.row([
                figure.what.clone(),
                figure.published.to_string(),
                fixed(figure.ours, 3),
                format!("{:+.1}", 100.0 * error),
            ]);
            if let Some(tolerance) = figure.tolerance {
                verdict.check(
                    format!("{} (relative)", figure.what),
                    error.abs(),
                    tolerance,
                );
            }
        }
        document.heading("Single links and cliques");
        document.say(
            "The paper's 802.11a and TCP figures do not follow exactly from the settings that it states, so both readings of each \
             are shown. The cliques have decoding neighbours and capture. We count all 1500 bytes of the MSDU; counting the paper's 1460 bytes of payload lowers our figures by 2.7%.",
        );
        document.table(table);
    }

    pub fn csv(&self) -> Vec<u8> {
        let mut lines = Lines::new();
        lines.end(["figure", "published", "ours"]);
        self.0
            .iter()
            .for_each(|f| lines.end([f.what.clone(), f.published.to_string(), fixed(f.ours, 6)]));
        lines.bytes()
    }
}
