//! `--trace`: a CSV of draws, transmissions and outcomes.

use dcf_mac::{Event, EventKind};

use super::csv::{Lines, as_text};
use crate::plan::Point;

const COLUMNS: [&str; 13] = [
    "time_ns",
    "link",
    "station",
    "event",
    "slots",
    "cw",
    "frame",
    "bytes",
    "rate_mbps",
    "airtime_ns",
    "duration_us",
    "sequence",
    "retry",
];

pub fn header() -> String {
    COLUMNS.join(",") + "\n"
}

/// The cells from `event` on, as far as they are filled.
fn details(kind: EventKind) -> Vec<String> {
    let name = match kind {
        EventKind::Backoff { slots, cw, .. } => {
            return vec!["backoff".into(), slots.to_string(), cw.to_string()];
        }
        EventKind::Transmit(sent) => {
            let frame = sent.frame;
            return vec![
                "transmit".into(),
                String::new(),
                String::new(),
                frame.kind.name().into(),
                frame.bytes.to_string(),
                frame.mode.rate().to_string(),
                frame.airtime.nanos().to_string(),
                frame.duration.micros().ceil().to_string(),
                sent.sequence.to_string(),
                u8::from(sent.retry).to_string(),
            ];
        }
        EventKind::Arrival => "arrival",
        EventKind::QueueDrop => "queue_drop",
        EventKind::Deliver => "deliver",
        EventKind::Duplicate => "duplicate",
        EventKind::Success => "success",
        EventKind::Failure => "failure",
        EventKind::RetryDrop => "retry_drop",
        _ => "other",
    };
    vec![name.into()]
}

pub fn lines(point: &Point, events: &[Event]) -> Vec<u8> {
    let mut lines = Lines::new();
    for event in events {
        lines.cell(&event.at.nanos().to_string());
        lines.cell(&as_text(point.name(event.station.link())));
        lines.cell(if event.station.is_receiver() {
            "receiver"
        } else {
            "sender"
        });
        let mut details = details(event.kind);
        details.resize(COLUMNS.len() - 3, String::new());
        lines.end(details);
    }
    lines.bytes()
}
