//! The bytes of frames.

use dcf_phy::{Phy, Standard};

use super::bench::Bench;
use super::random;
use crate::{EventKind, FrameKind, LinkSettings};

/// Each frame that the bench sends, as bytes and as its nominal length.
fn frames(bench: &Bench, micros: i64) -> Vec<(Vec<u8>, u32)> {
    let network = bench.network();
    let mut frames = Vec::new();
    for event in bench.trace(micros) {
        if let EventKind::Transmit(sent) = event.kind {
            let mut bytes = Vec::new();
            if bench.links_own_stations && sent.frame.kind != FrameKind::Beacon {
                let settings = &bench.links[event.station.link()].settings;
                sent.emit(event.station, settings, &mut bytes);
            } else {
                network.emit(&event, |station| station.index() as u32, &mut bytes);
            }
            frames.push((bytes, sent.frame.bytes));
        }
    }
    frames
}

#[test]
fn every_frame_has_the_length_behind_its_airtime_and_a_good_fcs() {
    /// What CRC-32 gives over any message followed by its own CRC.
    const RESIDUE: u32 = 0x2144_df1c;
    let mut benches: Vec<_> = (0..90).map(|seed| random::any(seed, 20_000)).collect();
    for msdu_bytes in [1, 7, 8, 35, 36, 37] {
        let settings = LinkSettings::new(Phy::of(Standard::A));
        benches.push(Bench::new(&[LinkSettings {
            msdu_bytes,
            ..settings
        }]));
    }
    let all: Vec<_> = benches
        .iter()
        .flat_map(|bench| frames(bench, 20_000))
        .collect();
    assert!(all.len() > 1000);
    for (bytes, length) in all {
        assert_eq!(bytes.len(), length as usize);
        assert_eq!(crc32fast::hash(&bytes), RESIDUE);
    }
}

#[test]
fn an_exchange_has_the_standards_header_fields() {
    let mut settings = LinkSettings::new(Phy::of(Standard::A));
    (settings.rts, settings.msdu_bytes) = (true, 38);
    let hex = |(bytes, _): &(Vec<u8>, u32)| -> String {
        let without_fcs = &bytes[..bytes.len() - 4];
        without_fcs
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    };
    let sent: Vec<_> = frames(&Bench::new(&[settings]), 1000)
        .iter()
        .map(hex)
        .collect();
    let expected = [
        "b400 9800 020000000006 020000000005",
        "c400 5c00 020000000005",
        "0800 2c00 020000000006 020000000005 020000000000 0000 aaaa03000000 0800 \
         4500 001e 0000 4000 4011 26c5 0a000005 0a000006 c000 0009 000a 2bc6 0000",
        "d400 0000 020000000005",
    ];
    assert_eq!(sent[..4], expected.map(|frame| frame.replace(' ', "")));
}
