//! A CSV of draws, transmissions and outcomes.

use dcf_mac::{EventKind, FrameKind, Transmission};
use dcf_phy::Standard;

use super::csv::{Lines, as_text};
use crate::models::recording::Recorded;
use crate::plan::{ColumnSet, Link, Point, Sinr};

const COLUMNS: &str = "time_ns,link,station,event,slots,cw,frame,bytes,rate_mbps,airtime_ns,duration_us,sequence,retry";
/// These follow wherever the results name their stations.
const LATER_COLUMNS: &str = "peer,mcs,subframe,acknowledged";
/// And these with dynamic bonding, colours or 802.11be.
const VECTOR_COLUMNS: &str = "width_mhz,tx_power_dbm,bss_color";

fn columns(point: &Point) -> ColumnSet {
    let has_color = |sinr: &Sinr| (0..point.stations.len()).any(|at| sinr.color(at) != 0);
    let is_be = |link: &Link| link.mac.phy.standard() == Standard::Be;
    let has_vectors = point.has_narrowing_links()
        || point.layout.air.sinr().is_some_and(has_color)
        || point.links.iter().any(is_be);
    match has_vectors {
        true => ColumnSet::Sharing,
        false => point.columns,
    }
}

pub fn header(point: &Point) -> String {
    match columns(point) {
        ColumnSet::Links => format!("{COLUMNS}\n"),
        ColumnSet::Stations => format!("{COLUMNS},{LATER_COLUMNS}\n"),
        ColumnSet::Sharing => format!("{COLUMNS},{LATER_COLUMNS},{VECTOR_COLUMNS}\n"),
    }
}

fn event_name(kind: &EventKind) -> &'static str {
    match kind {
        EventKind::Arrival => "arrival",
        EventKind::QueueDrop => "queue_drop",
        EventKind::Backoff { .. } => "backoff",
        EventKind::Transmit(_) => "transmit",
        EventKind::Deliver => "deliver",
        EventKind::Duplicate => "duplicate",
        EventKind::Success => "success",
        EventKind::Failure => "failure",
        EventKind::RetryDrop => "retry_drop",
        EventKind::InternalCollision => "internal_collision",
        _ => "other",
    }
}

fn cell<T: ToString>(value: Option<T>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The sequence numbers that a Block Ack reports, with spaces between them.
fn acknowledged(sent: &Transmission) -> Option<String> {
    let numbers = || Vec::from_iter(sent.acknowledged().map(|number| number.to_string())).join(" ");
    (sent.frame.kind == FrameKind::BlockAck).then(numbers)
}

fn put(lines: &mut Lines, point: &Point, columns: ColumnSet, recorded: &Recorded) {
    let event = &recorded.event;
    let station = |id, is_receiver| match (point.roster().has_named_stations, is_receiver) {
        (true, _) => as_text(point.station_name(recorded.station(id))),
        (false, true) => "receiver".into(),
        (false, false) => "sender".into(),
    };
    let backoff = match event.kind {
        EventKind::Backoff { slots, cw, .. } => Some((slots, cw)),
        _ => None,
    };
    let sent = match &event.kind {
        EventKind::Transmit(sent) => Some(sent),
        _ => None,
    };
    let frame = sent.map(|sent| sent.frame);
    let of_event = event.sequence.filter(|_| columns > ColumnSet::Links);
    lines.cell(&event.at.nanos().to_string());
    let is_beacon = frame.is_some_and(|frame| frame.kind == FrameKind::Beacon);
    let unless_beacon = |text| if is_beacon { "".into() } else { text };
    lines.cell(&unless_beacon(as_text(point.name(recorded.link()))));
    lines.cell(&station(event.by, event.station.is_receiver()));
    lines.cell(event_name(&event.kind));
    lines.cell(&cell(backoff.map(|(slots, _)| slots)));
    lines.cell(&cell(backoff.map(|(_, cw)| cw)));
    lines.cell(frame.map_or("", |frame| frame.kind.name()));
    lines.cell(&cell(frame.map(|frame| frame.bytes)));
    lines.cell(&cell(
        frame.map(|frame| (frame.mode.mbps() * 1e3).round() / 1e3),
    ));
    lines.cell(&cell(frame.map(|frame| frame.airtime.nanos())));
    lines.cell(&cell(frame.map(|frame| frame.duration.micros().ceil())));
    lines.cell(&cell(sent.map(|sent| sent.sequence).or(of_event)));
    lines.cell(&cell(sent.map(|sent| u8::from(sent.retry))));
    if columns > ColumnSet::Links {
        lines.cell(&unless_beacon(station(
            event.peer,
            !event.station.is_receiver(),
        )));
        lines.cell(&cell(
            frame
                .and_then(|frame| frame.mode.mcs())
                .map(|mcs| mcs.index()),
        ));
        lines.cell(&cell(
            sent.and_then(|sent| sent.subframe)
                .map(|subframe| subframe.index),
        ));
        lines.cell(&cell(sent.and_then(acknowledged)));
    }
    if columns == ColumnSet::Sharing {
        let vector = frame.map(|frame| frame.vector);
        let power = vector.and_then(|vector| recorded.tx_power(point, vector));
        lines.cell(&cell(vector.map(|vector| vector.width().mhz())));
        lines.cell(&cell(power.map(|power| (power.0 * 100.0).round() / 100.0)));
        lines.cell(&cell(vector.map(|vector| vector.bss_color())));
    }
    lines.end([""; 0]);
}

pub fn lines(point: &Point, events: &[Recorded]) -> Vec<u8> {
    let (mut lines, columns) = (Lines::new(), columns(point));
    // An A-MSDU has one line, whose bytes are those of all its MSDUs.
    events
        .iter()
        .filter(|recorded| !matches!(recorded.event.kind, EventKind::Packed(_)))
        .for_each(|recorded| put(&mut lines, point, columns, recorded));
    lines.bytes()
}
