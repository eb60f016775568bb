//! What hidden senders do to each other in a round.

use super::neighbourhoods::View;
use super::network::Network;
use super::pair_chain::{self, Rival};
use super::stages::{self, Stages};
use super::standing::{Disturbance, Standing};
use super::state::{PairGuess, State, TINY};
use crate::cancel;

pub struct HiddenPairs<'a> {
    pub network: &'a Network<'a>,
    pub state: &'a State,
    pub view: &'a View<'a>,
}

/// The time between two frames of a rival: a wait, a backoff, and spells in which it is blocked.
struct Gap {
    /// z.
    wait: f64,
    /// L: the longest backoff.
    longest: f64,
    /// β: the time in which it is blocked, for each microsecond of backoff.
    blocked: f64,
    /// The mean length of such a spell.
    spell: f64,
}

impl Gap {
    /// G: the chance that a frame of length `own` starts and ends in a gap. The rival's frames have
    /// the length `other`, and an answer may start `sifs` after one.
    fn holds(&self, own: f64, other: f64, sifs: f64) -> f64 {
        let (backoff, needed) = (self.longest / 2.0, own - self.wait);
        // The means of the time that a gap without a spell has to spare, and of the time that it lacks.
        let spare = ((self.longest - needed).max(0.0).powi(2) - needed.min(0.0).powi(2))
            / (2.0 * self.longest);
        let lacking = spare - (backoff - needed);
        // A spell is longer than a frame, so it adds all its time, less what its gap lacked.
        let short_backoff = backoff.min(needed.max(0.0) / 3.0);
        let has_spell = -(-self.blocked * short_backoff / self.spell.max(own)).exp_m1();
        let room = spare + self.blocked * backoff - has_spell * lacking;
        (room / (other + self.wait.max(sifs) + (1.0 + self.blocked) * backoff)).clamp(0.0, 1.0)
    }
}

impl HiddenPairs<'_> {
    fn has_cts(&self, i: usize, j: usize) -> bool {
        self.network.graph.has_edge(i, j)
    }

    /// Unless a CTS holds j back, it may be sending while i is free, which caps q.
    fn q(&self, i: usize, j: usize) -> f64 {
        let q = self.view.between(i, j).0.max(TINY);
        match self.has_cts(i, j) {
            true => q,
            false => q.min(1.0 / (1.0 + self.state.senders[j].w)),
        }
    }

    pub fn disturbances(&self, stages: &[Stages]) -> Vec<Disturbance> {
        let (network, guesses) = (self.network, &self.state.senders);
        let none = Disturbance {
            acks_leave: 1.0,
            blind: 0.0,
            late: 0.0,
        };
        let mut all = vec![none; guesses.len()];
        for (i, j) in network.hidden.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            let other = &network.senders[j];
            let r = self.q(i, j) * guesses[j].rate;
            // If only j does harm, i is out of reach of j's receiver, and hears no ACK of it.
            let hears_acks = !network.survives(j, i) || network.survives(i, j);
            if self.has_cts(i, j) {
                let h = other.sifs_us + other.sensing_us;
                let unheard = other.links[0].full.opening_us + h;
                all[i].blind += r * -(-guesses[i].rate * unheard).exp_m1() / guesses[i].rate;
                all[i].late += r * h;
            } else if hears_acks {
                let acks = r * (1.0 - stages[j].p) * (other.ack_us + network.senders[i].difs_us);
                all[i].acks_leave *= (1.0 - acks).max(0.0);
            }
        }
        all
    }

    /// For each sender, by stage, the chance that its frame escapes all its rivals in `pairs`.
    pub fn escapes(&self, pairs: &[PairGuess]) -> Vec<Vec<f64>> {
        let guesses = self.state.senders.iter();
        let mut all = Vec::from_iter(guesses.map(|guess| vec![1.0; guess.f.len()]));
        for (&(i, j), pair) in self.network.hidden.iter().zip(pairs) {
            for (end, escapes) in [i, j].into_iter().zip(&pair.escapes) {
                all[end]
                    .iter_mut()
                    .zip(escapes)
                    .for_each(|(all, e)| *all *= e);
            }
        }
        all
    }

    /// j's mean backoff at each stage, in its free time. An empty queue adds to the first.
    fn backoffs(&self, j: usize, stages: &Stages) -> Vec<f64> {
        let (slot, guess) = (self.network.senders[j].slot_us, &self.state.senders[j]);
        let k = (guess.rate * slot * stages.b / guess.backlog).min(1.0);
        let mut slots = Vec::from_iter(stages.windows.iter().copied().map(stages::backoff));
        slots[0] += (1.0 / guess.backlog - 1.0) * stages.b / stages.first;
        slots.into_iter().map(|slots| slot * slots / k).collect()
    }

    /// While i is free, the share of the time in which j sends, or a neighbour of j's that would
    /// spoil i's frame as well. Neither is a gap that the frame could use.
    fn spoilt_share(&self, i: usize, j: usize) -> f64 {
        let network = self.network;
        let spoils = |&l: &usize| network.is_hidden(i, l) && !network.survives(i, l);
        let rivals = network.graph.neighbours(j).filter(spoils).chain([j]);
        rivals.map(|l| self.q(i, l) * self.state.senders[l].w).sum()
    }

    /// j, as i meets it.
    fn rival(&self, i: usize, j: usize, all: &[Standing], otherwise_clean: Vec<f64>) -> Rival {
        let (sender, own) = (&self.network.senders[j], &all[j]);
        let (frame, other_frame) = (own.times.opening, all[i].times.opening);
        let q = self.q(i, j);
        let z = |s: usize| {
            if s == 0 {
                0.0
            } else {
                sender.timeout_us + sender.difs_us
            }
        };
        let gap = |s: usize, backoff: f64, blocked: f64| Gap {
            wait: z(s),
            longest: 2.0 * backoff,
            blocked,
            spell: own.blocked() / (own.a * own.nu),
        };
        let backoffs = self.backoffs(j, &own.stages).into_iter().enumerate();

        let (attempts, mut gaps): (Vec<f64>, Vec<f64>) = if self.has_cts(i, j) {
            // Their clocks stand still from a CTS on, so only the RTSs and the gap after them count.
            let h = sender.sifs_us + sender.sensing_us;
            let at_stage = |(s, backoff): (usize, f64)| {
                (
                    1.0 / (frame + z(s) + backoff / q),
                    gap(s, backoff, 1.0 / q - 1.0).holds(other_frame + h, frame + h, 0.0),
                )
            };
            backoffs.map(at_stage).unzip()
        } else {
            // The time that passes, outside its own turns, for each microsecond in which it is free.
            let dilation = ((1.0 - own.x) / own.a).max(1.0);
            let blocked = (1.0 - self.spoilt_share(i, j)).max(q) / q - 1.0;
            let at_stage = |(s, backoff): (usize, f64)| {
                (
                    1.0 / (own.times.success + backoff * dilation),
                    gap(s, backoff, blocked).holds(other_frame, frame, sender.sifs_us),
                )
            };
            backoffs.map(at_stage).unzip()
        };
        if self.network.survives(i, j) {
            gaps.fill(1.0);
        }
        Rival {
            attempts,
            gaps,
            otherwise_clean,
            resets: own.stages.resets,
        }
    }

    /// e′ of every pair.
    pub fn next(&self, all: &[Standing], kappas: &[f64]) -> Vec<PairGuess> {
        let escapes = self.escapes(&self.state.pairs);
        let otherwise_clean = |end: usize, in_pair: &[f64]| {
            let others = escapes[end].iter().zip(in_pair).map(|(all, e)| all / e);
            Vec::from_iter(others.map(|e| e * (1.0 - kappas[end])))
        };
        let mut pairs = self.state.pairs.clone();
        for (&(i, j), pair) in self.network.hidden.iter().zip(&mut pairs) {
            cancel::checkpoint();
            let first = self.rival(j, i, all, otherwise_clean(i, &pair.escapes[0]));
            let second = self.rival(i, j, all, otherwise_clean(j, &pair.escapes[1]));
            pair.escapes = pair_chain::escapes(&first, &second, &mut pair.law);
        }
        pairs
    }
}
