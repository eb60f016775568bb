//! `dcfsim timing`.

use std::path::PathBuf;

use dcf_mac::{Exchange, Frame, LinkSettings, Profile};
use dcf_phy::{Duration, Phy, Preamble, Standard};

use super::{Sets, print};
use crate::error::Result;
use crate::output::document::{Document, Table, fixed};
use crate::plan::layers::Link;
use crate::{Plan, Scenario};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A scenario whose first link to lay out [default: the default settings]
    input: Option<PathBuf>,
    #[command(flatten)]
    sets: Sets,
}

fn micros(span: Duration) -> String {
    span.micros().to_string()
}

fn tables(document: &mut Document) -> Result<()> {
    // An ACK at 1 Mbit/s always has the long preamble.
    let short = Phy::of(Standard::B)
        .with_preamble(Preamble::Short)
        .with_basic_rates(&[2.0]);
    let mut phys: Vec<_> = Standard::ALL
        .iter()
        .map(|&s| (s.to_string(), Phy::of(s)))
        .collect();
    phys.insert(
        2,
        (
            "802.11b, short preamble".into(),
            short.map_err(crate::Error::input)?,
        ),
    );

    let mut table = Table::new([
        "PHY",
        "slot",
        "SIFS",
        "DIFS",
        "EIFS",
        "ACK\ntimeout",
        "CWmin",
        "CWmax",
        "rates, Mbit/s",
    ]);
    for (name, phy) in phys {
        let (timing, exchange) = (
            phy.standard().timing(),
            Exchange::new(&LinkSettings::new(phy), Profile::Standard),
        );
        let spans = [
            timing.slot,
            timing.sifs,
            timing.difs,
            timing.eifs,
            exchange.ack_timeout,
        ]
        .map(micros);
        let windows = [timing.cw_min, timing.cw_max].map(|cw| cw.to_string());
        let usable = |rate: &&dcf_phy::Rate| phy.mode(**rate).preamble() == phy.preamble();
        let rates: Vec<_> = phy
            .standard()
            .rates()
            .iter()
            .filter(usable)
            .map(|rate| rate.to_string())
            .collect();
        table.row(
            [name]
                .into_iter()
                .chain(spans)
                .chain(windows)
                .chain([rates.join(" ")]),
        );
    }
    document.heading("Timing tables, in µs");
    document.table(table);
    Ok(())
}

fn exchange(document: &mut Document, link: &Link) {
    let (mac, exchange) = (&link.mac, Exchange::new(&link.mac, link.profile));
    let timing = mac.phy.standard().timing();
    let mut table = Table::new([
        "part",
        "from, µs",
        "lasts, µs",
        "bytes",
        "Mbit/s",
        "preamble and\nPHY header, µs",
        "Duration\nfield, µs",
    ]);
    let mut elapsed = Duration::ZERO;
    let mut part = |name: &str, lasts: Duration, frame: Option<Frame>| {
        let details = frame.map(|f| {
            [
                f.bytes.to_string(),
                f.mode.rate().to_string(),
                micros(f.mode.start_delay()),
                micros(f.duration),
            ]
        });
        table.row(
            [name.into(), micros(elapsed), micros(lasts)]
                .into_iter()
                .chain(details.into_iter().flatten()),
        );
        elapsed += lasts;
    };
    part("DIFS", timing.difs, None);
    part("mean backoff", exchange.mean_countdown, None);
    let frames = [exchange.rts, exchange.cts, exchange.data, exchange.ack];
    for (at, frame) in frames
        .into_iter()
        .skip(if mac.rts { 0 } else { 2 })
        .enumerate()
    {
        if at > 0 {
            part("SIFS", timing.sifs, None);
        }
        part(frame.kind.name(), frame.airtime, Some(frame));
    }
    let (standard, rate, bytes) = (mac.phy.standard(), mac.phy.data_rate(), mac.msdu_bytes);
    let profile = if link.profile == Profile::Ns2 {
        ", ns2 profile"
    } else {
        ""
    };
    document.heading(format!(
        "One exchange: {standard} at {rate} Mbit/s, a {bytes}-byte MSDU{profile}"
    ));
    document.table(table);
    let (countdown, transmission) = (exchange.mean_countdown, exchange.transmission_time);
    document.say(format!(
        "c = mean backoff ÷ the rest = {countdown} ÷ {transmission} = {}\n\
         One link alone: {} bits ÷ {elapsed} = {} Mbit/s",
        fixed(exchange.c(), 3),
        8 * bytes,
        fixed(
            exchange.alone_mbps(),
            if exchange.alone_mbps() < 10.0 { 3 } else { 2 }
        ),
    ));
    if link.profile == Profile::Ns2 {
        let c = fixed(link.nominal().c(), 3);
        document.say(format!(
            "The analytic models keep to the standard's timing, where c = {c}."
        ));
    }
}

impl Args {
    pub fn execute(self) -> Result<()> {
        let mut scenario = match self.input {
            Some(input) => Scenario::load(input)?,
            None => Scenario {
                origin: "timing".into(),
                ..Scenario::builtin("path:1")?
            },
        };
        self.sets.apply(&mut scenario)?;
        let point = Plan::new(scenario)?.single("timing")?;
        let mut document = Document::default();
        tables(&mut document)?;
        exchange(&mut document, &point.links[0]);
        print(document.text())
    }
}
