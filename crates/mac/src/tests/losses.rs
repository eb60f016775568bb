//! The counts of why frames are lost, and to whom.

use std::collections::BTreeSet;

use dcf_phy::{Phy, Standard};
use dcf_radio::{Channel, Dbm};

use super::bench::{Bench, at};
use super::random;
use crate::{Counters, FrameKind, LinkSettings, Loss, LossCause, RadioSettings};

fn counted(bench: &Bench, micros: i64) -> (Vec<Counters>, Vec<Loss>) {
    let network = bench.network();
    let mut simulation = bench.simulation(&network);
    simulation.count_losses();
    simulation.run_until(at(micros));
    (simulation.take_counters(), simulation.take_losses())
}

/// Two saturated links on 802.11a, whose own stations get each other at −60 dBm. The senders are
/// stations 0 and 1, and the receivers 2 and 3. Each signal is a listener, a transmitter and dBm.
fn pair(signals: &[(usize, usize, f64)]) -> Bench {
    let settings = LinkSettings::new(Phy::of(Standard::A));
    let mut bench = Bench::new(&[settings; 2]);
    for station in 0..4 {
        bench.stations[station].radio =
            Some(RadioSettings::new(Channel::default_for(settings.phy)));
        bench.powers[station][(station + 2) % 4] = Some(Dbm(-60.0));
    }
    for &(listener, transmitter, dbm) in signals {
        bench.powers[listener][transmitter] = Some(Dbm(dbm));
    }
    bench
}

/// What link 0 loses, why, and to which transmitter and initiator. Each failure must have a loss.
fn reasons(bench: &Bench) -> Vec<(FrameKind, LossCause, Option<[usize; 2]>)> {
    let (counters, mut losses) = counted(bench, 1_000_000);
    losses.retain(|loss| loss.hop == 0);
    let frames: u64 = losses.iter().map(|loss| loss.frames).sum();
    // The last one may still await its timeout.
    assert!(counters[0].failures > 50 && frames - counters[0].failures <= 1);
    let index = |id| (0..4).find(|&station| bench.id(station) == id).unwrap();
    let reason = |loss: &Loss| {
        let culprit = loss
            .culprit
            .map(|one| [one.station, one.initiator].map(index));
        (loss.frame, loss.cause, culprit)
    };
    Vec::from_iter(losses.iter().map(reason).collect::<BTreeSet<_>>())
}

#[test]
fn senders_that_hear_each_other_lose_frames_only_to_collisions() {
    let all = [(0, 1), (1, 0), (0, 3), (1, 2), (2, 1), (3, 0)].map(|(a, b)| (a, b, -60.0));
    let collision = (FrameKind::Data, LossCause::Collision, Some([1, 1]));
    assert_eq!(reasons(&pair(&all)), [collision]);
}

#[test]
fn a_lost_ack_is_laid_on_the_response_that_spoilt_it_and_on_the_sender_of_that_exchange() {
    let mut bench = pair(&[(0, 3, -63.0)]);
    bench.stations[0].radio.as_mut().unwrap().preamble = Dbm(-61.0);
    let reasons = reasons(&bench);
    assert!(reasons.contains(&(FrameKind::Ack, LossCause::Interference, Some([3, 1]))));
    let is_ack_to_3 = |&(frame, _, culprit)| (frame, culprit) == (FrameKind::Ack, Some([3, 1]));
    assert!(reasons.iter().all(is_ack_to_3), "{reasons:?}");
}

#[test]
fn a_receiver_that_has_locked_onto_a_hidden_sender_is_busy() {
    let busy = (FrameKind::Data, LossCause::ReceiverBusy, Some([1, 1]));
    assert!(reasons(&pair(&[(2, 1, -75.0)])).contains(&busy));
}

#[test]
fn a_frame_that_noise_would_have_spoilt_is_nobodys_fault() {
    let mut bench = pair(&[(2, 1, -100.0)]);
    bench.powers[2][0] = Some(Dbm(-80.0));
    assert_eq!(reasons(&bench), [(FrameKind::Data, LossCause::Noise, None)]);
}

#[test]
fn counting_changes_no_result() {
    let mut causes = BTreeSet::new();
    for seed in 0..100 {
        let bench = [random::radios, random::widths][seed as usize % 2](seed, 100_000);
        let (counters, losses) = counted(&bench, 100_000);
        assert_eq!(counters, bench.counters(100_000), "seed {seed}");
        causes.extend(losses.iter().map(|loss| loss.cause));
    }
    assert_eq!(causes.len(), 5, "{causes:?}");
}
