//! Dynamic bonding, colours and spatial reuse. Link 0 is the one that is watched, and link 1 its
//! neighbour, which hears nothing of it. On 802.11ax, best effort has an AIFS of 43.

use dcf_phy::{Duration, McsChoice, Width};
use dcf_radio::{Channel, Dbm};

use super::*;
use crate::{Beacons, Bonding, Profile, RadioSettings, RateControl};

/// The stations of a bench of two links.
const SENDER: usize = 0;
const NEIGHBOUR: usize = 1;
const RECEIVER: usize = 2;
const NEIGHBOURS_RECEIVER: usize = 3;

/// With A-MPDUs of this many `mpdus`.
fn link(standard: Standard, mcs: u32, mhz: u32, mpdus: u32) -> LinkSettings {
    let phy = Phy::of(standard).with_mcs(McsChoice::default().index(mcs).width_mhz(mhz));
    LinkSettings {
        ampdu_frames: mpdus,
        bonding: Bonding::Dynamic,
        ..LinkSettings::new(phy.unwrap())
    }
}

/// Links on these primary channels, whose own stations get each other at −35 dBm.
fn cells(profile: Profile, links: &[(LinkSettings, u32)]) -> Bench {
    let mut bench = super::radio::on_channels(links, &[]);
    bench.profile = profile;
    for power in bench.powers.iter_mut().flatten().flatten() {
        *power = Dbm(-35.0);
    }
    bench
}

fn radio(bench: &mut Bench, station: usize) -> &mut RadioSettings {
    bench.stations[station].radio.as_mut().unwrap()
}

/// A PPDU as "DATA 100..497.6, 80 MHz, 16 dBm".
fn described(trace: &[Event], link: usize, from: i64) -> Vec<String> {
    let describe = |event: &Event| {
        let EventKind::Transmit(sent) = event.kind else {
            return None;
        };
        let (frame, start) = (sent.frame, event.at - crate::tests::bench::at(from));
        let is_first = sent.subframe.is_none_or(|subframe| subframe.index == 0);
        (is_first && event.station.link() == link).then(|| {
            format!(
                "{} {}..{}, {}, {} dBm",
                frame.kind.name(),
                start.micros(),
                (start + frame.airtime).micros(),
                frame.vector.width(),
                16.0 - frame.vector.power_cut_db()
            )
        })
    };
    trace.iter().filter_map(describe).collect()
}

/// The instant that the timelines of bonding count from. Their link is due 100 later.
const BONDING_ZERO: i64 = 303;

/// An 80 MHz link on channel 36, beside one frame of 802.11a that `ends` then on another channel.
fn bonding(profile: Profile, channel: u32, ends: i64, dbm: f64) -> Bench {
    let links = [(link(Standard::Ax, 4, 80, 6), 36), (once(a()), channel)];
    let mut bench = cells(profile, &links);
    bench.links[0].backoffs = vec![40, 0];
    bench.arrive(1, &[BONDING_ZERO + ends - 248 - 34]);
    bench.powers[SENDER][NEIGHBOUR] = Some(Dbm(dbm));
    bench
}

fn bonded(bench: &Bench) -> Vec<String> {
    described(&bench.trace(6000), 0, BONDING_ZERO)
}

#[test]
fn the_width_doubles_while_the_next_secondary_has_been_idle_for_pifs() {
    let first = |channel, ends, dbm| bonded(&bonding(Profile::Ns3, channel, ends, dbm)).remove(0);
    assert_eq!(first(44, 75, -50.0), "DATA 100..497.6, 80 MHz, 16 dBm");
    assert_eq!(first(44, 76, -50.0), "DATA 100..864.8, 40 MHz, 16 dBm");
    assert_eq!(first(40, 200, -71.0), "DATA 100..1585.6, 20 MHz, 16 dBm");
    assert_eq!(first(40, 200, -73.0), "DATA 100..497.6, 80 MHz, 16 dBm");
}

#[test]
fn a_response_is_as_wide_as_its_frame_or_on_ns3_takes_the_primary_alone() {
    let response = |profile| bonded(&bonding(profile, 44, 76, -50.0)).remove(1);
    assert_eq!(
        response(Profile::Standard),
        "BlockAck 880..912, 40 MHz, 16 dBm"
    );
    assert_eq!(
        response(Profile::Ns3),
        "BlockAck 880.8..912.8, 20 MHz, 16 dBm"
    );
}

#[test]
fn a_txop_keeps_its_first_width_and_the_next_access_widens_again() {
    let mut bench = bonding(Profile::Standard, 44, 76, -50.0);
    bench.links[0].settings.txop_limit = Duration::from_micros(1750);
    let ppdus = bonded(&bench);
    assert_eq!(ppdus[2], "DATA 928..1692, 40 MHz, 16 dBm");
    assert_eq!(ppdus[4], "CF-End 1756..1808, 40 MHz, 16 dBm");
    assert_eq!(ppdus[5], "DATA 1851..2247.8, 80 MHz, 16 dBm");
}

#[test]
fn a_cts_takes_only_the_channels_that_were_idle_at_its_sender_and_the_data_fits_its_reservation() {
    let ppdus = |profile| {
        let mut bench = bonding(profile, 44, 200, -50.0);
        bench.powers[RECEIVER][NEIGHBOUR] =
            bench.powers[SENDER][NEIGHBOUR].take().map(|_| Dbm(-70.0));
        bench.links[0].settings.rts = true;
        bonded(&bench)
    };
    // Two MPDUs at 40 MHz fit into the time of six at 80.
    assert_eq!(
        ppdus(Profile::Standard)[..3],
        [
            "RTS 100..152, 80 MHz, 16 dBm",
            "CTS 168..212, 40 MHz, 16 dBm",
            "DATA 228..516, 40 MHz, 16 dBm"
        ]
    );
    assert_eq!(ppdus(Profile::Ns3)[2], "DATA 228..625.6, 80 MHz, 16 dBm");
}

#[test]
fn a_narrowed_ppdu_keeps_the_rate_that_the_snr_gave_and_one_frame_goes_at_once() {
    let mut bench = bonding(Profile::Standard, 40, 200, -50.0);
    bench.links[0].settings.rate_control = RateControl::Snr;
    bench.powers[RECEIVER][SENDER] = Some(Dbm(-67.0));
    bench.links[0].backoffs = vec![0];
    bench.arrive(0, &[BONDING_ZERO + 100, 2000]);
    let sent = |event: &Event| match event.kind {
        EventKind::Transmit(sent) if event.station == Station::sender(0) => sent.frame.mode.mcs(),
        _ => None,
    };
    let trace = bench.trace(3000);
    let modes = trace.iter().filter_map(sent);
    let modes = Vec::from_iter(modes.map(|mcs| (mcs.index(), mcs.width())));
    assert_eq!(modes, [(4, Width::Mhz20), (4, Width::Mhz80)]);
    assert_eq!(data_starts(&trace, 0)[0], BONDING_ZERO + 100);
}

/// The instant that the timelines of spatial reuse count from, when the neighbour starts.
const REUSE_ZERO: i64 = 43;

/// Link 0 has a level of −68 dBm, and 3 slots left. Its neighbour's 12 MPDUs last until 4341.6.
fn reuse(profile: Profile, dbm: f64) -> Bench {
    let links = [4, 12].map(|mpdus| (link(Standard::Ax, 3, 20, mpdus), 36));
    let mut bench = cells(profile, &links);
    bench.links[0].backoffs = vec![4, 0];
    bench.links[1].backoffs = vec![0, 1000];
    bench.powers[SENDER][NEIGHBOUR] = Some(Dbm(dbm));
    for station in 0..4 {
        radio(&mut bench, station).bss_color = 1 + station as u8 % 2;
        radio(&mut bench, station).obss_pd = Some(Dbm(-68.0));
    }
    bench
}

fn reused(bench: &Bench) -> Vec<String> {
    described(&bench.trace(9000), 0, REUSE_ZERO)
}

#[test]
fn a_weak_foreign_frame_is_ignored_after_32_us_and_the_next_access_has_less_power() {
    let bench = reuse(Profile::Ns3, -70.0);
    let neighbour = described(&bench.trace(100), 1, REUSE_ZERO);
    assert_eq!(neighbour, ["DATA 0..4341.6, 20 MHz, 16 dBm"]);
    assert_eq!(
        reused(&bench)[..2],
        [
            "DATA 102..1587.6, 20 MHz, 7 dBm",
            "BlockAck 1603.6..1635.6, 20 MHz, 16 dBm"
        ]
    );
}

#[test]
fn an_ignored_frame_stays_ignored_or_on_ns3_counts_again_after_a_reception() {
    let second = |profile| {
        let mut bench = reuse(profile, -70.0);
        radio(&mut bench, SENDER).energy = Some(Dbm(-82.0));
        reused(&bench).remove(2)
    };
    assert_eq!(second(Profile::Ns3), "DATA 4384.6..5870.2, 20 MHz, 16 dBm");
    // The standard's training field is 0.8 shorter than ns-3's, with which this would be 1678.6.
    assert_eq!(
        second(Profile::Standard),
        "DATA 1677.8..3162.6, 20 MHz, 16 dBm"
    );
}

#[test]
fn a_frame_is_not_ignored_if_it_is_too_strong_or_of_the_own_colour() {
    assert_eq!(
        reused(&reuse(Profile::Ns3, -67.0))[0],
        "DATA 4411.6..5897.2, 20 MHz, 16 dBm"
    );
    // This one is decoded, so its Duration of 48 is waited out too.
    let mut bench = reuse(Profile::Ns3, -70.0);
    radio(&mut bench, NEIGHBOUR).bss_color = 1;
    assert_eq!(reused(&bench)[0], "DATA 4459.6..5945.2, 20 MHz, 16 dBm");
}

#[test]
fn a_frame_that_began_during_an_own_one_is_never_read_and_counts_as_energy() {
    let mut bench = reuse(Profile::Ns3, -70.0);
    bench.links[0].backoffs = vec![0, 0];
    assert_eq!(reused(&bench)[2], "DATA 4384.6..5870.2, 20 MHz, 16 dBm");
}

#[test]
fn a_foreign_frame_that_is_not_ignored_sets_the_nav_from_its_txop_field() {
    let start = |limit| {
        let mut bench = reuse(Profile::Standard, -67.0);
        bench.links[1].settings.txop_limit = Duration::from_micros(limit);
        bench.links[1].settings.ampdu_frames = 2;
        // Without an answer it sends no CF-End.
        bench.powers[NEIGHBOURS_RECEIVER][NEIGHBOUR] = None;
        reused(&bench).remove(0)
    };
    // The neighbour ends at 764. Its Duration is 48, or 1236 in the TXOP, of which the field keeps 1152.
    assert!(start(0).starts_with("DATA 882.."), "{}", start(0));
    assert!(start(2000).starts_with("DATA 1986.."), "{}", start(2000));
}

#[test]
fn the_limit_lasts_for_the_whole_txop() {
    let mut bench = reuse(Profile::Standard, -70.0);
    bench.links[0].settings.txop_limit = Duration::from_micros(3200);
    let powers = Vec::from_iter(reused(&bench).into_iter().filter_map(|ppdu| {
        let is_response = ppdu.starts_with("BlockAck");
        (!is_response).then(|| ppdu.ends_with(" 7 dBm"))
    }));
    assert_eq!(powers[..4], [true, true, true, false]);
}

#[test]
fn a_station_with_nothing_to_send_is_free_of_the_limit_when_the_frame_ends() {
    let is_limited = |arrival| {
        let mut bench = reuse(Profile::Standard, -70.0);
        bench.arrive(0, &[arrival]);
        reused(&bench)[0].ends_with(" 7 dBm")
    };
    assert_eq!([4383, 4384].map(is_limited), [true, false]);
}

#[test]
fn a_weak_foreign_rts_and_its_cts_reserve_nothing_except_on_ns3() {
    let first = |profile, cts_dbm| {
        let mut bench = reuse(profile, -70.0);
        bench.links[1].settings.rts = true;
        bench.powers[SENDER][NEIGHBOURS_RECEIVER] = Some(Dbm(cts_dbm));
        reused(&bench).remove(0)
    };
    // The neighbour's data starts at 128, and its Block Ack ends at 4516.8, or on ns-3 at 4517.6.
    assert!(first(Profile::Standard, -70.0).starts_with("DATA 230.."));
    assert!(first(Profile::Standard, -60.0).starts_with("DATA 4587.."));
    assert!(first(Profile::Ns3, -70.0).starts_with("DATA 4588.."));
}

#[test]
fn the_rate_follows_the_snr_that_is_left_at_the_lower_power() {
    let mut bench = reuse(Profile::Standard, -70.0);
    bench.links[0].settings.rate_control = RateControl::Snr;
    bench.powers[RECEIVER][SENDER] = Some(Dbm(-64.0));
    let mcs_of = |event: &Event| match event.kind {
        EventKind::Transmit(sent) if event.station == Station::sender(0) => {
            Some((sent.frame.mode.mcs()?.index(), sent.frame.vector.is_cut()))
        }
        _ => None,
    };
    let mut modes = Vec::from_iter(bench.trace(3000).iter().filter_map(mcs_of));
    modes.dedup();
    assert_eq!(modes, [(4, true), (7, false)]);
}

#[test]
fn a_beacon_keeps_to_the_limit_and_leaves_it_to_the_data() {
    let mut bench = reuse(Profile::Hardware, -70.0);
    bench.links[0].backoffs = vec![200];
    bench.stations[SENDER].beacons = Some(Beacons::every(Duration::from_micros(1000)));
    let ppdus = reused(&bench);
    let data = ppdus.iter().position(|ppdu| ppdu.starts_with("DATA"));
    let up_to_data = &ppdus[..=data.unwrap()];
    assert!(up_to_data.len() > 1 && up_to_data.iter().all(|ppdu| ppdu.ends_with(" 7 dBm")));
}

#[test]
fn a_level_frees_a_secondary_of_a_foreign_frame_at_the_price_of_the_limit() {
    let first = |color| {
        let mut bench = reuse(Profile::Standard, -70.0);
        bench.links[0].settings = link(Standard::Ax, 3, 40, 4);
        let channel = Channel::of(bench.links[0].settings.phy, 40).unwrap();
        radio(&mut bench, SENDER).channel = channel;
        radio(&mut bench, RECEIVER).channel = channel;
        radio(&mut bench, NEIGHBOUR).bss_color = color;
        reused(&bench).remove(0)
    };
    assert!(first(2).ends_with("40 MHz, 7 dBm"), "{}", first(2));
    assert!(first(1).ends_with("20 MHz, 16 dBm"), "{}", first(1));
}

#[test]
fn the_limit_is_4_db_higher_at_an_access_point_with_three_streams_or_on_ns3_with_two() {
    let mut radio = RadioSettings::new(Channel::default_for(Phy::of(Standard::Ax)));
    radio.obss_pd = Some(Dbm(-68.0));
    let cuts = |profile, is_ap| [1, 2, 3].map(|streams| radio.power_cut(profile, is_ap, streams).0);
    assert_eq!(cuts(Profile::Standard, true), [9.0, 9.0, 5.0]);
    assert_eq!(cuts(Profile::Standard, false), [9.0; 3]);
    assert_eq!(cuts(Profile::Ns3, false), [9.0, 5.0, 5.0]);
}

#[test]
fn a_window_of_1024_on_802_11be_has_a_block_ack_of_152_bytes() {
    let choice = McsChoice::default().width_mhz(160).streams(2);
    let mut settings = LinkSettings::new(Phy::of(Standard::Be).with_mcs(choice).unwrap());
    settings.ampdu_frames = 1024;
    let mut bench = cells(Profile::Ns3, &[(settings, 36)]);
    bench.links[0].backoffs = vec![0];
    assert_eq!(
        described(&bench.trace(4500), 0, 43),
        [
            "DATA 0..4421.6, 160 MHz, 16 dBm",
            "BlockAck 4437.6..4509.6, 160 MHz, 16 dBm"
        ]
    );
    let sizes = |window| {
        settings.ampdu_frames = window;
        let exchange = crate::Exchange::new(&settings, Profile::Ns3);
        (exchange.data.bytes, exchange.ack.bytes)
    };
    let [of_64, of_256, of_512, of_1024] = [64, 256, 512, 1024].map(sizes);
    assert_eq!([of_64.1, of_256.1, of_512.1], [32, 56, 88]);
    assert_eq!(of_1024, (1_572_862, 152));
}
