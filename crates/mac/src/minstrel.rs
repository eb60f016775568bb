//! Rate control by measured success, after the ideas of Linux's Minstrel.
//!
//! Each hop keeps a moving average of the share of MPDUs that arrive at each rate, and sends at the
//! rate that promises the most throughput. Now and then it tries one that could do better. A frame
//! that keeps failing moves down a chain of safer rates.

use dcf_phy::{Duration, Instant};

use crate::dice::Dice;
use crate::profile::Rules;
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
const SAMPLE_EVERY: u32 = 12;
/// Below this share a rate counts as useless, and is tried only once in [`USELESS_PAUSE`].
const USELESS: f64 = 0.1;
const USELESS_PAUSE: Duration = Duration::from_millis(200);
/// The attempts at each link of the retry chain.
const ATTEMPTS_PER_RATE: u32 = 2;

#[derive(Debug, Clone)]
struct Rate {
    /// The MPDUs of a whole exchange, and its time with AIFS.
    mpdus: f64,
    exchange: Duration,
    /// The share of MPDUs that arrive, once any have been sent.
    success: Option<f64>,
    /// The attempts that this share is worth.
    weight: f64,
    /// In the present interval.
    attempts: u32,
    sent: u32,
    arrived: u32,
    last_tried: Instant,
}

impl Rate {
    /// Takes in the present interval. Earlier attempts keep the share `kept` of their weight, and
    /// a rate that had none starts from the `guess`.
    fn close_interval(&mut self, kept: f64, guess: f64) {
        self.weight = (kept * self.weight).max(LEAST_WEIGHT);
        if self.attempts == 0 {
            return;
        }
        let measured = f64::from(self.arrived) / f64::from(self.sent);
        let attempts = f64::from(self.attempts);
        let old = self.success.unwrap_or(guess);
        self.weight += attempts;
        self.success = Some(old + (measured - old) * attempts / self.weight);
        (self.attempts, self.sent, self.arrived) = (0, 0, 0);
    }
}

/// A rate's place on the ladder, and whether it is only being tried.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Choice {
    pub step: u32,
    pub is_sample: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Minstrel {
    /// Slowest first.
    rates: Vec<Rate>,
    /// The mean backoff after no failure, one, two and so on.
    backoffs: [Duration; 7],
    /// The best rate, the next best below it, the safest and the slowest.
    chain: [usize; 4],
    next_update: Instant,
    until_sample: u32,
    dice: Dice,
}

impl Minstrel {
    pub fn new(
        ladder: &[Timetable],
        first: usize,
        contention: &Contention,
        rules: &Rules,
        dice: Dice,
    ) -> Self {
        let rate = |table: &Timetable| {
            let mpdus = match contention.txop_limit {
                Duration::ZERO => table.most_mpdus(),
                limit => table.mpdus_within(limit, rules).max(1),
            };
            Rate {
                mpdus: mpdus.into(),
                exchange: table.exchange_time(mpdus, rules) + rules.aifs(contention.aifsn as u8),
                success: None,
                weight: 0.0,
                attempts: 0,
                sent: 0,
                arrived: 0,
                last_tried: LONG_AGO,
            }
        };
        let doubled =
            |failures: usize| (((contention.cw_min + 1) << failures) - 1).min(contention.cw_max);
        Self {
            rates: ladder.iter().map(rate).collect(),
            backoffs: std::array::from_fn(|failures| rules.mean_backoff(doubled(failures))),
            chain: [first, first.saturating_sub(1), first.saturating_sub(2), 0],
            next_update: Instant::ZERO + INTERVAL,
            until_sample: SAMPLE_EVERY,
            dice,
        }
    }

    /// The rate for a frame that has had these `failures`.
    #[inline]
    pub fn choose(&mut self, failures: u32, now: Instant) -> Choice {
        if now >= self.next_update {
            self.update(now);
        }
        let sample = if failures == 0 {
            self.sample(now)
        } else {
            None
        };
        let link = (failures / ATTEMPTS_PER_RATE) as usize;
        Choice {
            step: sample.unwrap_or(self.chain[link.min(self.chain.len() - 1)]) as u32,
            is_sample: sample.is_some(),
        }
    }

    /// Of the MPDUs `sent` at `step`, these were `acknowledged`.
    #[inline]
    pub fn report(&mut self, step: u32, sent: u32, acknowledged: u32) {
        let rate = &mut self.rates[step as usize];
        rate.attempts += 1;
        rate.sent += sent;
        rate.arrived += acknowledged;
    }

    /// MPDUs per microsecond at `step`, if this share of them arrives.
    fn throughput(&self, step: usize, success: f64) -> f64 {
        let rate = &self.rates[step];
        // A lone MPDU that fails doubles the window. An A-MPDU seldom fails as a whole.
        let failure = if rate.mpdus > 1.0 { 0.0 } else { 1.0 - success };
        let (mut reached, mut attempts, mut backoff) = (1.0, 0.0, 0.0);
        for mean in self.backoffs {
            attempts += reached;
            backoff += reached * mean.micros();
            reached *= failure;
        }
        success * rate.mpdus / (rate.exchange.micros() + backoff / attempts)
    }

    fn expected(&self, step: usize) -> f64 {
        let success = self.rates[step]
            .success
            .filter(|&success| success >= USELESS);
        success.map_or(0.0, |success| self.throughput(step, success))
    }

    /// Every so often, one of the rates that would beat the best if all its MPDUs arrived.
    #[inline]
    fn sample(&mut self, now: Instant) -> Option<usize> {
        self.until_sample -= 1;
        if self.until_sample > 0 {
            return None;
        }
        self.until_sample = SAMPLE_EVERY;
        let best = self.chain[0];
        let to_beat = self.expected(best);
        let is_worth_trying = |&step: &usize| {
            let rate = &self.rates[step];
            let is_useless = rate.success.is_some_and(|success| success < USELESS);
            let is_resting = is_useless && now < rate.last_tried + USELESS_PAUSE;
            step != best && !is_resting && self.throughput(step, 1.0) > to_beat
        };
        // Further up than two steps, a rate is bound to do worse than the one between.
        let steps: Vec<usize> = (0..self.rates.len().min(best + 3))
            .filter(is_worth_trying)
            .collect();
        let step = *steps.get(self.dice.below(steps.len() as u64) as usize)?;
        self.rates[step].last_tried = now;
        Some(step)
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
        // Of equals, the slowest.
        let highest = |steps: std::ops::Range<usize>, merit: &dyn Fn(usize) -> f64| {
            steps
                .rev()
                .max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
                .unwrap_or(0)
        };
        let best = highest(0..self.rates.len(), &|step| self.expected(step));
        // A slower rate that has not been tried is taken to be safe.
        let safety = |step: usize| self.rates[step].success.unwrap_or(1.0);
        let second = highest(0..best, &|step| self.throughput(step, safety(step)));
        let safest = highest(0..second, &|step| {
            safety(step) * self.throughput(step, safety(step))
        });
        self.chain = [best, second, safest, 0];
    }
}
