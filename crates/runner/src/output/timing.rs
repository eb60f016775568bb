//! The timing tables and one channel access, as tables.

use super::document::{Document, Table, ToDocument};
use crate::analysis::{AccessTiming, Timing};
use crate::prose::{counted, fixed};

fn phys(timing: &Timing, document: &mut Document) {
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
    for phy in &timing.phys {
        let rates = Vec::from_iter(phy.rates_mbps.iter().map(f64::to_string)).join(" ");
        table.row([
            phy.phy.clone(),
            phy.slot_us.to_string(),
            phy.sifs_us.to_string(),
            phy.difs_us.to_string(),
            phy.eifs_us.to_string(),
            phy.ack_timeout_us.to_string(),
            phy.cw_min.to_string(),
            phy.cw_max.to_string(),
            if rates.is_empty() {
                "by MCS".into()
            } else {
                rates
            },
        ]);
    }
    document.heading("Timing tables, in µs");
    document.table(table);
}

fn mcs(timing: &Timing, document: &mut Document) {
    let columns = timing
        .mcs_columns
        .iter()
        .map(|(width, guard)| format!("{width}\n{guard}"));
    let mut table = Table::new(
        ["MCS".to_owned(), "MHz:\nguard, ns:".to_owned()]
            .into_iter()
            .chain(columns),
    );
    for row in &timing.mcs {
        let rates = row.mbps.iter().map(|&mbps| fixed(mbps, 1));
        table.row(
            [row.mcs.to_string(), row.coding.clone()]
                .into_iter()
                .chain(rates),
        );
    }
    let streams = counted(timing.mcs_streams as usize, "stream");
    document.heading(format!("{} with {streams}, in Mbit/s", timing.mcs_standard));
    document.table(table);
}

fn access(access: &AccessTiming, document: &mut Document) {
    let is_aggregated = access
        .parts
        .iter()
        .filter_map(|part| part.frame.as_ref())
        .any(|frame| frame.mpdus > 1);
    let mut table = Table::new([
        "part",
        "from, µs",
        "lasts, µs",
        "MPDUs",
        "bytes",
        "Mbit/s",
        "preamble and\nPHY header, µs",
        "Duration\nfield, µs",
    ]);
    for part in &access.parts {
        let details = part.frame.iter().flat_map(|frame| {
            [
                if is_aggregated && frame.mpdus > 0 {
                    frame.mpdus.to_string()
                } else {
                    String::new()
                },
                frame.bytes.to_string(),
                ((frame.mbps * 10.0).round() / 10.0).to_string(),
                frame.header_us.to_string(),
                frame.duration_us.to_string(),
            ]
        });
        let times = [
            part.name.to_owned(),
            part.from_us.to_string(),
            part.lasts_us.to_string(),
        ];
        table.row(times.into_iter().chain(details));
    }
    let msdus = match access.msdus {
        1 => format!("a {}-byte MSDU", access.msdu_bytes),
        count => format!("{count} MSDUs of {} bytes", access.msdu_bytes),
    };
    let profile = match access.profile {
        "standard" => String::new(),
        other => format!(", {other} profile"),
    };
    document.heading(format!("One exchange: {}, {msdus}{profile}", access.phy));
    document.table(table);

    let (countdown, transmission) = (access.countdown_us, access.transmission_us);
    let waiting = match access.parts.iter().any(|part| part.name == "pause") {
        true => "mean backoff and pause",
        false => "mean backoff",
    };
    let beacons = access
        .parts
        .iter()
        .find(|part| part.name.starts_with("beacons"));
    let cycle = countdown + transmission + beacons.map_or(0.0, |part| part.lasts_us);
    // Whole nanoseconds, which a sum of floats may miss.
    let cycle = (cycle * 1e3).round() / 1e3;
    let rest = match beacons {
        Some(_) => "the rest without beacons",
        None => "the rest",
    };
    document.say(format!(
        "c = {waiting} ÷ {rest} = {countdown} µs ÷ {transmission} µs = {}\n\
         One link alone: {} bits ÷ {cycle} µs = {} Mbit/s",
        fixed(access.c, 3),
        8 * access.msdu_bytes * access.msdus,
        fixed(
            access.alone_mbps,
            if access.alone_mbps < 10.0 { 3 } else { 2 }
        ),
    ));
    if access.nominal_c != access.c {
        let c = fixed(access.nominal_c, 3);
        document.say(format!(
            "The analytic models keep to the standard's timing, where c = {c}."
        ));
    }
}

impl ToDocument for Timing {
    fn document(&self) -> Document {
        let mut document = Document::default();
        phys(self, &mut document);
        mcs(self, &mut document);
        access(&self.access, &mut document);
        document
    }
}
