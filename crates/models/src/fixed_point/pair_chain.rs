//! The backoff stages of two hidden senders.
//!
//! The loser of a clash backs off for longer, and so leaves the winner more room. Their stages are
//! thus far from independent, and are followed together in one Markov chain.

/// Each round goes on from the law of the last, so the law settles as the rounds do.
const SWEEPS: usize = 4;
/// For each attempt. Without them a state that is never left would end the flow for good.
const RESTARTS: f64 = 1e-9;
/// Keeps an escape, which is divided by, above 0.
const LEAST_ESCAPE: f64 = 1e-9;

/// One sender of a pair. Each list has an entry for each of its stages.
pub struct Rival {
    /// m: its attempts in a microsecond.
    pub attempts: Vec<f64>,
    /// G: the chance that a frame of the other's escapes it.
    pub gaps: Vec<f64>,
    /// The chance that nothing but the other spoils its frame.
    pub otherwise_clean: Vec<f64>,
    /// The share of the last stage's failures that reset its window.
    pub resets: f64,
}

impl Rival {
    /// The stages that can follow a failure at stage `s`, with their chances.
    fn after_failure(&self, s: usize) -> [(usize, f64); 2] {
        match s + 1 < self.attempts.len() {
            true => [(s + 1, 1.0), (0, 0.0)],
            false => [(0, self.resets), (s, 1.0 - self.resets)],
        }
    }
}

/// From one state of the chain to another, at a rate. The state of stages s and u is s × stages + u.
type Transition = (usize, usize, f64);

fn transitions(i: &Rival, j: &Rival) -> Vec<Transition> {
    let state = |s: usize, u: usize| s * j.attempts.len() + u;
    let mut all = Vec::new();
    for s in 0..i.attempts.len() {
        for u in 0..j.attempts.len() {
            let (m_i, m_j) = (i.attempts[s], j.attempts[u]);
            let both_fail = (m_i * (1.0 - j.gaps[u])).min(m_j * (1.0 - i.gaps[s]));
            let i_wins = m_i * j.gaps[u] * i.otherwise_clean[s];
            let j_wins = m_j * i.gaps[s] * j.otherwise_clean[u];
            let mut add = |to: usize, rate: f64| {
                all.extend((rate > 0.0 && to != state(s, u)).then_some((state(s, u), to, rate)));
            };
            add(state(0, 0), RESTARTS * (m_i + m_j));
            add(state(0, u), i_wins);
            add(state(s, 0), j_wins);
            for (next_s, chance) in i.after_failure(s) {
                add(state(next_s, u), chance * (m_i - i_wins - both_fail));
                for (next_u, other_chance) in j.after_failure(u) {
                    add(state(next_s, next_u), chance * other_chance * both_fail);
                }
            }
            for (next_u, chance) in j.after_failure(u) {
                add(state(s, next_u), chance * (m_j - j_wins - both_fail));
            }
        }
    }
    all
}

/// Refines `law` towards the stationary one. A sweep passes each state's flow on at once, so it goes
/// all the way up the stages, and only what returns to stage 0 waits for the next.
fn refine(law: &mut [f64], transitions: &[Transition]) {
    let mut leaving = vec![f64::MIN_POSITIVE; law.len()];
    let mut returning = vec![0.0; law.len()];
    for &(from, to, rate) in transitions {
        leaving[from] += rate;
        returning[to] += if to < from { law[from] * rate } else { 0.0 };
    }
    let mut entering = vec![0.0; law.len()];
    for _ in 0..SWEEPS {
        let total = returning.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        returning.iter_mut().for_each(|flow| *flow /= total);
        entering.copy_from_slice(&returning);
        let mut returned = vec![0.0; law.len()];
        for &(from, to, rate) in transitions {
            let flow = entering[from] * rate / leaving[from];
            *(if to < from {
                &mut returned[to]
            } else {
                &mut entering[to]
            }) += flow;
        }
        // Half a step, as a chain that takes turns would swing for ever.
        for (old, new) in returning.iter_mut().zip(returned) {
            *old = old.midpoint(new);
        }
    }
    for ((share, entering), leaving) in law.iter_mut().zip(entering).zip(leaving) {
        *share = entering / leaving;
    }
}

/// e for i and for j: by its own stage, the chance that its frame escapes the other. `law` is the
/// chain's from the round before, and becomes this round's.
pub fn escapes(i: &Rival, j: &Rival, law: &mut [f64]) -> [Vec<f64>; 2] {
    let transitions = transitions(i, j);
    if !transitions.is_empty() {
        // No state is ever quite given up, so each stage has a mean.
        let total: f64 = law.iter().sum();
        law.iter_mut()
            .for_each(|share| *share = *share / total + 1e-30);
        refine(law, &transitions);
    }
    let share = |s: usize, u: usize| law[s * j.attempts.len() + u].max(f64::MIN_POSITIVE);
    let mean = |other: &Rival, share: &dyn Fn(usize) -> f64| {
        let stages = 0..other.gaps.len();
        let all: f64 = stages.clone().map(share).sum();
        stages
            .map(|u| share(u) / all * other.gaps[u])
            .sum::<f64>()
            .max(LEAST_ESCAPE)
    };
    [
        (0..i.attempts.len())
            .map(|s| mean(j, &|u| share(s, u)))
            .collect(),
        (0..j.attempts.len())
            .map(|u| mean(i, &|s| share(s, u)))
            .collect(),
    ]
}
