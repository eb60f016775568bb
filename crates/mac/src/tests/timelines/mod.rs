//! Timelines with known answers. Times are in microseconds and the draws are scripted.
//!
//! On 802.11a a slot is 9, SIFS 16, DIFS 34 and EIFS 94. A 1500-byte MSDU lasts 248 at 54 Mbit/s
//! and its ACK 28.

mod aggregation;
mod dcf;
mod devices;
mod edca;
mod radio;
mod retry;
mod sharing;

use dcf_phy::{Phy, Standard};

use super::bench::Bench;
use crate::{Event, EventKind, FrameKind, LinkSettings, Reception, Station};

fn a() -> LinkSettings {
    LinkSettings::new(Phy::of(Standard::A))
}

/// A link that makes one attempt at each frame.
fn once(settings: LinkSettings) -> LinkSettings {
    LinkSettings {
        short_retry_limit: 1,
        ..settings
    }
}

fn instants(trace: &[Event], station: Station, wanted: impl Fn(EventKind) -> bool) -> Vec<i64> {
    let events = trace
        .iter()
        .filter(|e| e.station == station && wanted(e.kind));
    events.map(|event| event.at.nanos() / 1000).collect()
}

fn starts(trace: &[Event], station: Station, kind: FrameKind) -> Vec<i64> {
    let wanted = |event| matches!(event, EventKind::Transmit(sent) if sent.frame.kind == kind);
    instants(trace, station, wanted)
}

fn data_starts(trace: &[Event], link: usize) -> Vec<i64> {
    starts(trace, Station::sender(link), FrameKind::Data)
}

fn when(trace: &[Event], link: usize, kind: EventKind) -> Vec<i64> {
    instants(trace, Station::sender(link), |event| event == kind)
}

fn windows(trace: &[Event], link: usize) -> Vec<u32> {
    let window = |event: &Event| match event.kind {
        EventKind::Backoff { cw, .. } if event.station == Station::sender(link) => Some(cw),
        _ => None,
    };
    trace.iter().filter_map(window).collect()
}

/// Link 0 is saturated and first draws `counter`. Link 1 sends one frame at `start`, which link 0
/// hears as `reception`, and gets no response.
fn interrupted(counter: u64, other: LinkSettings, start: i64, reception: Reception) -> Bench {
    let mut bench = Bench::new(&[a(), once(other)]);
    bench.edge(0, 1, reception);
    bench.links[0].backoffs = vec![counter];
    bench.arrive(1, &[start - 34]);
    bench.kill_receiver(1);
    bench
}

/// Link 0 has a counter of 4. It locks onto link 1's frame, from 34 to 282, which a short frame of
/// link 2 then spoils.
fn with_a_bad_frame(more: &[LinkSettings]) -> Bench {
    let short = LinkSettings {
        msdu_bytes: 100,
        ..a()
    };
    let mut bench = Bench::new(&[&[a(), once(a()), once(short)], more].concat());
    bench.hears[0][1] = Some(Reception::DECODED);
    bench.hears[0][2] = Some(Reception::DECODED);
    bench.links[0].backoffs = vec![4];
    bench.arrive(1, &[0]);
    bench.arrive(2, &[50]);
    for link in 1..bench.links.len() {
        bench.links[link].backoffs = vec![0];
    }
    bench
}

/// The kind, start, end and Duration field of each PPDU of `link`, counted `from` this instant.
fn ppdus(trace: &[Event], link: usize, from: i64) -> Vec<(FrameKind, i64, i64, i64)> {
    let ppdu = |event: &Event| {
        let EventKind::Transmit(sent) = event.kind else {
            return None;
        };
        let is_first = sent.subframe.is_none_or(|subframe| subframe.index == 0);
        let start = event.at.nanos() / 1000 - from;
        let end = start + sent.frame.airtime.nanos() / 1000;
        let duration = sent.frame.duration.nanos() / 1000;
        (is_first && event.station.link() == link).then_some((
            sent.frame.kind,
            start,
            end,
            duration,
        ))
    };
    trace.iter().filter_map(ppdu).collect()
}
