//! The engine and the twin must give the same trace. Set `TWIN_SCENARIOS` to try more benches.

use std::collections::BTreeMap;

use dcf_phy::{Duration, Instant, TxVector};

use super::Twin;
use crate::medium::ranges::Overhearing;
use crate::network::MediumPlan;
use crate::tests::bench::Bench;
use crate::tests::random;
use crate::{Body, Event, EventKind, Frame, FrameKind, StationId};

#[derive(Debug, Clone, PartialEq)]
pub struct Sent {
    kind: FrameKind,
    vector: TxVector,
    pub bytes: u32,
    airtime: Duration,
    duration: Duration,
    /// Of a data frame: its sequence number, Retry flag and body.
    pub mpdu: Option<(u16, bool, Body)>,
    pub acknowledged: Vec<u16>,
}

impl Sent {
    pub fn of(frame: &Frame) -> Self {
        Self {
            kind: frame.kind,
            vector: frame.vector,
            bytes: frame.bytes,
            airtime: frame.airtime,
            duration: frame.duration,
            mpdu: None,
            acknowledged: Vec::new(),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Deed {
    Transmit(Sent),
    /// With the sequence number that it is about.
    Other(EventKind, Option<u16>),
}

impl Deed {
    pub fn about(kind: EventKind, sequence: Option<u64>) -> Self {
        Self::Other(kind, sequence.map(|sequence| (sequence % 4096) as u16))
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Transmit(sent) => sent.kind.name(),
            Self::Other(EventKind::InternalCollision, _) => "internal collision",
            Self::Other(EventKind::Duplicate, _) => "duplicate",
            Self::Other(EventKind::RetryDrop, _) => "drop",
            Self::Other(EventKind::Packed(_), _) => "TCP in an A-MSDU",
            Self::Other(..) => "other",
        }
    }
}

/// The part of an [`Event`] that the twin works out for itself.
#[derive(Debug, PartialEq)]
pub struct Record {
    pub at: Instant,
    pub by: StationId,
    pub hop: usize,
    pub deed: Deed,
}

impl Record {
    fn of(event: Event) -> Self {
        let deed = match event.kind {
            EventKind::Transmit(sent) => Deed::Transmit(Sent {
                mpdu: event
                    .sequence
                    .map(|sequence| (sequence, sent.retry, sent.body)),
                acknowledged: sent.acknowledged().collect(),
                ..Sent::of(&sent.frame)
            }),
            kind => Deed::Other(kind, event.sequence),
        };
        Self {
            at: event.at,
            by: event.by,
            hop: event.hop,
            deed,
        }
    }
}

/// Compares the traces of random benches, in which each of the `expected` must be common.
fn compare(random: fn(u64, i64) -> Bench, expected: &[&str]) {
    // With signals in dBm, a bench takes the twin five times as long.
    let has_signals = !matches!(random(0, 1).network().medium, MediumPlan::Ranges(_));
    let usual = if has_signals { 60 } else { 200 };
    let scenarios = std::env::var("TWIN_SCENARIOS").map_or(usual, |count| count.parse().unwrap());
    let mut seen = BTreeMap::<&str, u64>::new();
    for seed in 0..scenarios {
        // A few run long enough for the timers of TCP and Minstrel.
        let until = if seed % 25 == 0 { 400_000 } else { 40_000 };
        let bench = random(seed, until);
        let network = bench.network();
        let mut ours: Vec<_> = bench.trace(until).into_iter().map(Record::of).collect();
        let (mut twins, mut names) = Twin::new(&bench, &network).run(until);
        for trace in [&mut ours, &mut twins] {
            trace.sort_by_key(|record| (record.at, record.by));
        }
        for (index, (ours, twins)) in ours.iter().zip(&twins).enumerate() {
            assert_eq!(ours, twins, "seed {seed}, event {index}");
        }
        assert_eq!(ours.len(), twins.len(), "seed {seed}");

        names.extend(ours.iter().map(|record| record.deed.name()));
        if let MediumPlan::Ranges(wiring) = &network.medium {
            names.extend((!wiring.cohorts.is_empty()).then_some("cohort"));
            names.extend(network.shortcuts.sends_whole_exchanges.then_some(
                match wiring.overhearing {
                    Overhearing::Sensed => "sensed whole",
                    _ => "decoded whole",
                },
            ));
        }
        names.sort_unstable();
        names.dedup();
        names
            .into_iter()
            .for_each(|name| *seen.entry(name).or_default() += 1);
    }
    for name in expected {
        assert!(
            seen.get(name) > Some(&(scenarios / 50)),
            "{name} is rare in {seen:?}"
        );
    }
}

const QOS: [&str; 4] = ["BlockAck", "CF-End", "CTS-to-self", "internal collision"];
const BLOCK_ACK: [&str; 3] = ["retry limit under Block Ack", "expiry", "release at a drop"];
const DCF: [&str; 4] = ["ACK", "CTS", "duplicate", "drop"];

#[test]
fn the_twin_agrees_on_links_that_own_their_stations() {
    compare(random::links, &[&DCF[..], &["cohort"]].concat());
}

#[test]
fn the_twin_agrees_on_exchanges_that_are_sent_whole() {
    compare(
        random::deferring,
        &[
            "sensed whole",
            "decoded whole",
            "cohort",
            "BlockAck",
            "internal collision",
        ],
    );
}

#[test]
fn the_twin_agrees_on_shared_stations_relays_edca_and_aggregation() {
    compare(
        random::stations,
        &[&DCF[..], &QOS, &BLOCK_ACK, &["cohort", "two slots"]].concat(),
    );
}

#[test]
fn the_twin_agrees_on_signals_in_dbm() {
    compare(random::radios, &[&DCF[..], &QOS, &["two slots"]].concat());
}

#[test]
fn the_twin_agrees_on_channels_of_several_widths() {
    let widths = [
        "busy secondary",
        "narrow TXOP",
        "too wide",
        "uneven payload",
    ];
    compare(random::widths, &[&widths[..], &BLOCK_ACK].concat());
}

const DEVICES: [&str; 12] = [
    "BlockAckReq",
    "expiry at an answer",
    "A-MSDU",
    "A-MSDU cut to fit",
    "TCP in an A-MSDU",
    "cut",
    "Beacon",
    "late beacon",
    "beacon wins",
    "pause",
    "no pause after a lone MPDU",
    "bytes",
];

#[test]
fn the_twin_agrees_on_beacons_pauses_amsdus_and_block_ack_requests() {
    compare(
        random::devices,
        &[&DEVICES[..], &["decoded whole", "cohort"]].concat(),
    );
}

#[test]
fn the_twin_agrees_on_fading_leakage_and_better_decoders() {
    let radio = [
        "lock by fading",
        "slower BlockAckReq",
        "leakage",
        "foreign frame ignored",
        "busy secondary",
        "uneven payload",
    ];
    compare(random::devices_in_dbm, &[&DEVICES[..], &radio].concat());
}

#[test]
fn the_twin_agrees_on_dynamic_bonding() {
    let bonding = [
        "narrowed",
        "narrower CTS",
        "busy secondary",
        "BlockAckReq",
        "A-MSDU",
    ];
    compare(random::bonding, &bonding);
}

#[test]
fn the_twin_agrees_on_colours_and_spatial_reuse() {
    let reuse = [
        "ignored",
        "low power",
        "counted again",
        "freed with nothing to send",
        "TXOP field",
        "RTS ignored",
        "CTS ignored",
        "reuse of a secondary",
        "narrowed",
        "Beacon",
        "lock by fading",
    ];
    compare(random::reuse, &reuse);
}

#[test]
fn the_twin_agrees_on_the_custom_phy() {
    compare(
        random::custom,
        &[&DCF[..], &["decoded whole", "cohort"]].concat(),
    );
}
