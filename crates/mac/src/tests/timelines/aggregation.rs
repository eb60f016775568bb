//! A-MPDUs and Block Acks on the `ns3` profile. With a draw of 0, best effort sends at 43.

use dcf_phy::{AccessCategory, McsChoice};

use super::*;
use crate::FrameKind::{BlockAck, Cts, Data, Rts};
use crate::{Exchange, Profile};

fn phy(standard: Standard, width_mhz: u32, mcs: u32, streams: u32) -> Phy {
    let choice = McsChoice::default()
        .width_mhz(width_mhz)
        .index(mcs)
        .streams(streams);
    Phy::of(standard).with_mcs(choice).unwrap()
}

fn n() -> LinkSettings {
    LinkSettings::new(phy(Standard::N, 20, 7, 1))
}

fn drawing_zero(settings: &[LinkSettings]) -> Bench {
    let mut bench = Bench::new(settings);
    bench.profile = Profile::Ns3;
    bench.links[0].backoffs = vec![0, 0];
    bench
}

/// The sequence numbers in each data PPDU of link 0.
fn contents(trace: &[Event]) -> Vec<Vec<u16>> {
    let is_data = |kind| matches!(kind, EventKind::Transmit(sent) if sent.frame.kind == Data);
    let mpdus: Vec<_> = trace
        .iter()
        .filter(|event| event.hop == 0 && is_data(event.kind))
        .collect();
    let ppdus = mpdus.chunk_by(|a, b| a.at == b.at);
    ppdus
        .map(|ppdu| ppdu.iter().filter_map(|event| event.sequence).collect())
        .collect()
}

fn first_block_ack(trace: &[Event]) -> Vec<u16> {
    let bitmap = |event: &Event| match event.kind {
        EventKind::Transmit(sent) if sent.frame.kind == BlockAck => Some(sent.acknowledged()),
        _ => None,
    };
    trace.iter().find_map(bitmap).unwrap().collect()
}

#[test]
fn an_a_mpdu_stops_at_the_longest_ppdu() {
    let trace = drawing_zero(&[n()]).trace(43 + 5400);
    assert_eq!(
        ppdus(&trace, 0, 43),
        [(Data, 0, 5332, 48), (BlockAck, 5348, 5380, 0)]
    );
    assert_eq!(contents(&trace), [Vec::from_iter(0..28)]);
    assert_eq!(Exchange::new(&n(), Profile::Ns3).data.bytes, 43_006);
}

#[test]
fn a_missing_block_ack_is_one_failure_and_the_same_mpdus_go_again() {
    let mut bench = drawing_zero(&[n()]);
    bench.kill_receiver(0);
    let trace = bench.trace(6000);
    assert_eq!(when(&trace, 0, EventKind::Failure), [43 + 5377]);
    assert_eq!(windows(&trace, 0), [15, 31]);
    assert_eq!(ppdus(&trace, 0, 43)[1].1, 5420);
    assert_eq!(contents(&trace), vec![Vec::from_iter(0..28); 2]);
}

/// Link 1's frame lasts 200 from `start` after that of the A-MPDU, at link 0's receiver alone.
fn overlapped_from(start: i64) -> Vec<Event> {
    let short = LinkSettings {
        msdu_bytes: 1172,
        ..a()
    };
    let mut bench = drawing_zero(&[n(), short]);
    bench.hears[2][1] = Some(Reception::DECODED);
    bench.arrive(1, &[43 + start - 34]);
    let trace = bench.trace(6000);
    assert_eq!(ppdus(&trace, 1, 43)[0], (Data, start, start + 200, 44));
    trace
}

#[test]
fn a_signal_loses_only_the_subframes_that_it_overlaps() {
    // The third and fourth last from 414.3 to 792.4.
    let trace = overlapped_from(500);
    let survivors = (0..28).filter(|sequence| ![2, 3].contains(sequence));
    assert_eq!(first_block_ack(&trace), Vec::from_iter(survivors));
    assert_eq!(windows(&trace, 0), [15, 15]);
    assert_eq!(contents(&trace)[1][..3], [2, 3, 28]);
    assert_eq!(
        first_block_ack(&overlapped_from(5330)),
        Vec::from_iter(0..27)
    );
}

#[test]
fn a_signal_on_the_preamble_loses_the_whole_a_mpdu() {
    assert_eq!(
        when(&overlapped_from(35), 0, EventKind::Failure),
        [43 + 5377]
    );
    assert_eq!(when(&overlapped_from(36), 0, EventKind::Failure), []);
}

#[test]
fn the_last_a_mpdu_of_a_txop_is_cut_to_fit() {
    let video = LinkSettings::edca(phy(Standard::N, 40, 6, 2), AccessCategory::Video);
    let trace = drawing_zero(&[video]).trace(34 + 4120);
    let sent = ppdus(&trace, 0, 34);
    let spans: Vec<_> = sent
        .iter()
        .map(|&(_, start, end, _)| (start, end))
        .collect();
    assert_eq!(spans, [(0, 2164), (2180, 2212), (2228, 4040), (4056, 4088)]);
    assert_eq!(sent[3].3, 8);
    assert_eq!(
        contents(&trace),
        [Vec::from_iter(0..42), Vec::from_iter(42..77)]
    );
}

#[test]
fn a_loss_near_the_front_of_the_window_makes_the_next_a_mpdu_short() {
    let mut bench = drawing_zero(&[LinkSettings::new(phy(Standard::Ac, 80, 9, 1))]);
    bench.links[0].settings.frame_error_rate = 1e-300;
    bench.links[0].losses = (0..64).map(|index| index == 2 || index == 40).collect();
    assert_eq!(
        contents(&bench.trace(3000))[..2],
        [Vec::from_iter(0..64), vec![2, 40, 64, 65]]
    );
}

#[test]
fn an_rts_reserves_the_whole_aggregated_exchange() {
    let mut settings = LinkSettings::new(phy(Standard::Ac, 40, 7, 1));
    settings.msdu_bytes = 500;
    settings.rts = true;
    let sent = ppdus(&drawing_zero(&[settings]).trace(2000), 0, 43);
    assert_eq!(
        sent,
        [
            (Rts, 0, 52, 2196),
            (Cts, 68, 112, 2136),
            (Data, 128, 2200, 48)
        ]
    );
    assert_eq!(Exchange::new(&settings, Profile::Ns3).data.bytes, 34_302);
}

#[test]
fn a_lone_mpdu_goes_bare_on_n_and_with_its_delimiter_on_ac() {
    for (standard, bytes, airtime) in [(Standard::N, 1037, 464), (Standard::Ac, 1041, 468)] {
        let mut settings = LinkSettings::new(phy(standard, 20, 2, 1));
        settings.msdu_bytes = 1007;
        let mut bench = drawing_zero(&[settings]);
        bench.arrive(0, &[0]);
        let ack = (FrameKind::Ack, airtime + 16, airtime + 48, 0);
        assert_eq!(
            ppdus(&bench.trace(1000), 0, 43),
            [(Data, 0, airtime, 48), ack]
        );
        settings.ampdu_bytes = 0;
        assert_eq!(Exchange::new(&settings, Profile::Ns3).data.bytes, bytes);
    }
}

#[test]
fn a_station_defers_to_a_newer_format_that_it_cannot_decode_and_then_waits_eifs() {
    let mut bench = drawing_zero(&[n(), a()]);
    bench.hears[1][0] = Some(Reception::DECODED);
    bench.links[0].backoffs = vec![0, 15];
    bench.links[1].backoffs = vec![2];
    assert_eq!(data_starts(&bench.trace(5500), 1), [43 + 5332 + 94 + 9]);
}
