//! Rate control by measured success, after the ideas of Linux's minstrel_ht.
//!
//! Each hop keeps a moving average of the share of MPDUs that arrive at each rate, and sends at the
//! rate that promises the most throughput. Now and then it tries one that could do better. While
//! its PPDUs get no answer, it moves down a chain of safer rates.

use dcf_phy::{Duration, Instant, TxVector};

use super::Choice;
use crate::profile::Rules;
use crate::random::RandomStream;
use crate::timetable::Timetable;
use crate::{Contention, LONG_AGO};

/// How often the averages take in what has been counted.
const INTERVAL: Duration = Duration::from_millis(50);
/// The averages remember about this many of the hop's attempts. In a crowd a hop has few turns and
/// half of them collide, so a memory counted in time would take each collision for a bad rate.
const MEMORY: f64 = 100.0;
/// However many attempts an interval had, the earlier ones keep this share of their weight.
const LEAST_KEPT: f64 = 0.5;
/// A guess, or an average long out of date, still weighs as much as this many attempts.
const LEAST_WEIGHT: f64 = 2.0;
/// One first attempt in this many tries another rate.
const PROBE_EVERY: u32 = 12;
/// Below this share a rate counts as useless, and is tried only once in [`USELESS_PAUSE`].
const USELESS: f64 = 0.1;
const USELESS_PAUSE: Duration = Duration::from_millis(200);
/// A higher share of answered PPDUs counts as this, so that a stray collision does not decide between
/// two good rates. Linux caps the share of MPDUs, and so takes a faster rate that carries up to a
/// tenth less. But the gaps in a Block Ack that did come are no collisions, so here they count in full.
const MOST_ANSWERED: f64 = 0.9;
/// The last rate of the chain is the best of those with at least this share.
const RELIABLE: f64 = 0.75;
/// If none has, it is the best of those with this many times the share of the rate before it.
const CLEARLY_SAFER: f64 = 1.25;
/// The attempts at each link of the retry chain.
const ATTEMPTS_PER_RATE: u32 = 2;

#[derive(Debug, Clone)]
struct Rate {
    vector: TxVector,
    /// MSDUs per microsecond if all arrive, in whole exchanges with AIFS and a mean backoff.
    capacity: f64,
    /// The share of MPDUs that arrive, once any have been sent.
    success: Option<f64>,
    /// The share of PPDUs that are answered.
    answered: f64,
    /// The attempts that these shares are worth.
    weight: f64,
    /// In the present interval.
    attempts: u32,
    answers: u32,
    sent: u32,
    arrived: u32,
    last_tried: Instant,
}

impl Rate {
    fn new(table: &Timetable, contention: &Contention, rules: &Rules) -> Self {
        let psdu = table.first_psdu(contention.txop_limit, rules);
        let access = rules.aifs(contention.aifsn as u8) + rules.mean_backoff(contention.cw_min);
        Self {
            vector: table.vector(),
            capacity: f64::from(psdu.msdus) / (access + table.exchange_time(psdu, rules)).micros(),
            success: None,
            answered: 1.0,
            weight: 0.0,
            attempts: 0,
            answers: 0,
            sent: 0,
            arrived: 0,
            last_tried: LONG_AGO,
        }
    }

    /// MSDUs per microsecond, if this share of them arrives.
    fn throughput(&self, success: f64) -> f64 {
        match success < USELESS {
            true => 0.0,
            false => {
                self.capacity * success * (MOST_ANSWERED / self.answered.max(success)).min(1.0)
            }
        }
    }

    fn count(&mut self, sent: u32, arrived: u32) {
        self.attempts += 1;
        self.answers += u32::from(arrived > 0);
        self.sent += sent;
        self.arrived += arrived;
    }

    /// Takes in the present interval. Earlier attempts keep the share `kept` of their weight, and
    /// a rate that had none starts from the `guess`.
    fn close_interval(&mut self, kept: f64, guess: f64) {
        self.weight = (kept * self.weight).max(LEAST_WEIGHT);
        if self.attempts == 0 {
            return;
        }
        let attempts = f64::from(self.attempts);
        self.weight += attempts;
        let blend = |old: f64, part: u32, whole: u32| {
            old + (f64::from(part) / f64::from(whole) - old) * attempts / self.weight
        };
        let answered = self.success.map_or(guess, |_| self.answered);
        self.answered = blend(answered, self.answers, self.attempts);
        self.success = Some(blend(
            self.success.unwrap_or(guess),
            self.arrived,
            self.sent,
        ));
        (self.attempts, self.answers, self.sent, self.arrived) = (0, 0, 0, 0);
    }
}

/// Rates go by their step on the ladder.
#[derive(Debug, Clone)]
pub(crate) struct Minstrel {
    /// Slowest first.
    rates: Vec<Rate>,
    /// The best rate, the next best below it, and a reliable one.
    chain: [usize; 3],
    /// The data PPDUs in a row that have had no answer.
    unanswered: u32,
    /// The step of the last choice.
    chosen: usize,
    next_update: Instant,
    until_probe: u32,
    random: RandomStream,
}

impl Minstrel {
    pub fn new(
        ladder: &[Timetable],
        first: usize,
        contention: &Contention,
        rules: &Rules,
        random: RandomStream,
    ) -> Self {
        let rate = |table| Rate::new(table, contention, rules);
        Self {
            rates: ladder.iter().map(rate).collect(),
            chain: [0, 1, 2].map(|down| first.saturating_sub(down)),
            unanswered: 0,
            chosen: first,
            next_update: Instant::ZERO + INTERVAL,
            until_probe: PROBE_EVERY,
            random,
        }
    }

    pub fn choose(&mut self, now: Instant) -> Choice {
        if now >= self.next_update {
            self.update(now);
        }
        let probe = match self.unanswered {
            0 => self.probe(now),
            _ => None,
        };
        let link = (self.unanswered / ATTEMPTS_PER_RATE) as usize;
        self.chosen = probe.unwrap_or(self.chain[link.min(self.chain.len() - 1)]);
        Choice {
            vector: self.rates[self.chosen].vector,
            is_probe: probe.is_some(),
        }
    }

    pub fn on_answer(&mut self, sent: u32, arrived: u32) {
        self.rates[self.chosen].count(sent, arrived);
        self.restart_chain();
    }

    pub fn on_no_answer(&mut self, sent: u32) {
        self.rates[self.chosen].count(sent, 0);
        // A probe goes before the chain, and takes none of its attempts.
        let was_probe = self.unanswered == 0 && self.chosen != self.chain[0];
        self.unanswered = self.unanswered.saturating_add(u32::from(!was_probe));
    }

    pub fn restart_chain(&mut self) {
        self.unanswered = 0;
    }

    /// Every so often, one of the rates that would beat the best if all its MPDUs arrived.
    fn probe(&mut self, now: Instant) -> Option<usize> {
        self.until_probe -= 1;
        if self.until_probe > 0 {
            return None;
        }
        self.until_probe = PROBE_EVERY;
        let best = self.chain[0];
        let to_beat = self.rates[best].throughput(self.rates[best].success.unwrap_or(0.0));
        let is_worth_trying = |&step: &usize| {
            let rate = &self.rates[step];
            let is_useless = rate.success.is_some_and(|success| success < USELESS);
            let is_resting = is_useless && now < rate.last_tried + USELESS_PAUSE;
            step != best && !is_resting && rate.throughput(1.0) > to_beat
        };
        // Further up than two steps, a rate is bound to do worse than the one between.
        let steps: Vec<usize> = (0..self.rates.len().min(best + 3))
            .filter(is_worth_trying)
            .collect();
        let step = *steps.get(self.random.below(steps.len() as u64) as usize)?;
        self.rates[step].last_tried = now;
        Some(step)
    }

    /// By step, the share that is expected to arrive. A rate that has not been tried is taken to be
    /// as good as any faster one that has.
    fn successes(&self) -> Vec<f64> {
        let mut of_faster: f64 = 0.0;
        let fastest_first = self.rates.iter().rev().map(|rate| {
            let success = rate.success.unwrap_or(of_faster);
            of_faster = of_faster.max(success);
            success
        });
        let mut all: Vec<f64> = fastest_first.collect();
        all.reverse();
        all
    }

    #[cold]
    fn update(&mut self, now: Instant) {
        self.next_update = now + INTERVAL;
        let attempts: u32 = self.rates.iter().map(|rate| rate.attempts).sum();
        let kept = (MEMORY / (MEMORY + f64::from(attempts))).max(LEAST_KEPT);
        // Collisions spoil every rate alike, so the rate in use is the best guess for a new one.
        let guess = self.rates[self.chain[0]].success.unwrap_or(1.0);
        for rate in &mut self.rates {
            rate.close_interval(kept, guess);
        }
        if self.rates.iter().all(|rate| rate.success.is_none()) {
            return;
        }
        let successes = self.successes();
        let throughput = |step: usize| self.rates[step].throughput(successes[step]);
        let is_reliable = |&step: &usize| successes[step] >= RELIABLE;
        let best = highest(0..self.rates.len(), throughput).unwrap_or(0);
        let second = highest(0..best, throughput).unwrap_or(0);
        // Where all rates fail alike, a slow one only makes each failure last longer.
        let is_safer = |&step: &usize| successes[step] > CLEARLY_SAFER * successes[second];
        let reliable = highest((0..=second).filter(is_reliable), throughput)
            .or_else(|| highest((0..second).filter(is_safer), throughput));
        self.chain = [best, second, reliable.unwrap_or(second)];
    }
}

/// Of equals, the slowest.
fn highest(
    steps: impl DoubleEndedIterator<Item = usize>,
    merit: impl Fn(usize) -> f64,
) -> Option<usize> {
    steps.rev().max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
}
