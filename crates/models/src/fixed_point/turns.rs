//! How a sender's turns are shared among its links, and how full each turn is.

use super::network::{Link, Sender, Sharing};

/// A smaller load is taken as this one, which nobody notices.
const LEAST_OFFERED: f64 = 1e-15;

/// A turn's times, which are means here.
#[derive(Debug, Clone, Copy, Default)]
pub struct Times {
    pub success: f64,
    pub opening: f64,
    pub pause: f64,
}

impl Times {
    /// Those of a turn with so many `msdus`, between a single one and a full turn.
    pub fn of(link: &Link, msdus: f64) -> Self {
        let (single, full) = (link.single, link.full);
        let fill = match full.msdus {
            1 => 1.0,
            most => (msdus - 1.0) / f64::from(most - 1),
        };
        let between = |least: f64, most: f64, share: f64| least + share * (most - least);
        Self {
            success: between(single.success_us, full.success_us, fill),
            opening: between(single.opening_us, full.opening_us, fill),
            // The second MSDU brings all of a pause that only aggregates have.
            pause: between(
                single.pause_us,
                full.pause_us,
                (msdus - 1.0).clamp(fill, 1.0),
            ),
        }
    }
}

/// What one link does with its sender's turns.
#[derive(Debug, Clone, Copy)]
pub struct Portion {
    /// Its share of the turns.
    pub share: f64,
    /// The MSDUs in each.
    pub msdus: f64,
    /// Whether that is enough for all that it is offered.
    pub is_carried: bool,
}

/// How a sender's time passes.
pub struct Surroundings {
    /// a: the share of the time in which it is free.
    pub free: f64,
    /// The free time that it counts down for a turn.
    pub countdown: f64,
    /// ν: how often its neighbours start while it is free.
    pub nu: f64,
    /// How long they then block it.
    pub blocked: f64,
}

/// The turns that a link takes in a microsecond if it may, with so many `msdus` in each so far.
///
/// One that aggregates sends all that has come at once, and has no use for a turn until more comes:
/// during its own turn, while it is free, or while it is blocked.
pub fn wanted(link: &Link, msdus: f64, around: &Surroundings) -> f64 {
    let Some(offered) = link.offered.map(|offered| offered.max(LEAST_OFFERED)) else {
        return f64::INFINITY;
    };
    let refills = offered - around.nu * (-offered * around.blocked).exp_m1();
    let stays_empty =
        (-offered * Times::of(link, msdus).success - refills * around.countdown).exp();
    let turns = around.free / (around.countdown + stays_empty / refills);
    turns.max(offered / f64::from(link.full.msdus)).min(offered)
}

/// Shares out so many `turns` a microsecond. No link takes more than it has `wanted`, and one that
/// gets fewer puts more into each, if it can.
pub fn share_out(sender: &Sender, turns: f64, wanted: &[f64], msdus: &[f64]) -> Vec<Portion> {
    let links = &sender.links;
    let turn_costs = |at: usize| match sender.sharing {
        Sharing::Turns => 1.0,
        Sharing::Airtime => Times::of(&links[at], msdus[at]).success,
        Sharing::Msdus => msdus[at],
    };
    let claim = |at: usize| links[at].claim / turn_costs(at);
    let mut modest_first = Vec::from_iter(0..links.len());
    let rounds = |at: usize| wanted[at] / claim(at);
    modest_first.sort_by(|&a, &b| rounds(a).total_cmp(&rounds(b)));

    let mut taken = vec![0.0; links.len()];
    let mut turns_left = turns;
    let mut claims_left: f64 = (0..links.len()).map(claim).sum();
    for at in modest_first {
        let even = turns_left * (claim(at) / claims_left).min(1.0);
        taken[at] = wanted[at].min(even).max(f64::MIN_POSITIVE);
        turns_left -= taken[at];
        claims_left -= claim(at);
    }
    let all: f64 = taken.iter().sum();
    let portion = |(link, taken): (&Link, f64)| {
        let offered = link.offered.unwrap_or(f64::INFINITY);
        let most = f64::from(link.full.msdus);
        Portion {
            share: taken / all,
            msdus: (offered / taken).clamp(1.0, most),
            is_carried: taken >= offered / most,
        }
    };
    links.iter().zip(taken).map(portion).collect()
}

/// The mean times of a sender's turns.
pub fn mean_times(sender: &Sender, portions: &[Portion]) -> Times {
    let mut mean = Times::default();
    for (link, portion) in sender.links.iter().zip(portions) {
        let times = Times::of(link, portion.msdus);
        mean.success += portion.share * times.success;
        mean.opening += portion.share * times.opening;
        mean.pause += portion.share * times.pause;
    }
    mean
}
