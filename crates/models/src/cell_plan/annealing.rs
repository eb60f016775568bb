//! Simulated annealing, in which one cell changes channel at a time, or two exchange theirs.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::estimate::{Estimate, Rival};
use crate::cancel;

/// Enough to find the best plan of a small floor, as trying every plan confirms.
const MOVES_PER_CELL: f64 = 1500.0;
/// The steps that all searches together may take: some seconds.
const WORK: f64 = 1e9;
/// In units of the typical cell's cost. At first, a move that halves several cells is often
/// accepted; in the end, hardly one that takes a tenth from one cell.
const FIRST_TEMPERATURE: f64 = 4.0;
const LAST_TEMPERATURE: f64 = 0.02;
/// The share of moves in which two coupled cells exchange channels.
const SWAP_SHARE: f64 = 0.3;
/// The final descent visits every cell so often at most. It is rarely needed more than twice.
const MOST_SWEEPS: usize = 8;
/// A smaller gain is a rounding error.
const LEAST_GAIN: f64 = 1e-9;

/// The best plan met with one of so many `searches`' share of the work.
pub(super) fn search(estimate: &Estimate, searches: usize, rng: &mut Pcg64) -> Vec<usize> {
    let cells = estimate.cell_count();
    let any_channel = |cell, rng: &mut Pcg64| {
        let choices = estimate.choices(cell);
        choices[rng.random_range(0..choices.len())]
    };
    let start = (0..cells).map(|cell| any_channel(cell, rng)).collect();
    let mut state = State::new(estimate, start, WORK / searches as f64);
    state.descend();
    let mut best = state.channels.clone();
    let mut best_cost = state.total_cost();
    let mut keep_if_best = |state: &State| {
        if state.total_cost() < best_cost {
            best_cost = state.total_cost();
            best.clone_from(&state.channels);
        }
    };

    let scale = state.median_cost();
    let all_moves = MOVES_PER_CELL * cells as f64;
    for done in 0..all_moves as usize {
        // A large network runs out of work before it runs out of moves, and so cools sooner.
        let cooled = (done as f64 / all_moves).max(state.share_of_work_done());
        if cooled >= 1.0 {
            break;
        }
        let temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(cooled);
        let bearable = -scale * temperature * rng.random::<f64>().ln();
        let cell = rng.random_range(0..cells);
        let victims = estimate.victims(cell);
        if !victims.is_empty() && rng.random_bool(SWAP_SHARE) {
            state.try_swap(cell, victims[rng.random_range(0..victims.len())], bearable);
        } else {
            state.try_moves([(cell, any_channel(cell, rng))], bearable);
        }
        // Once a sweep, so that it costs no more than the moves.
        if done.is_multiple_of(cells) {
            keep_if_best(&state);
        }
    }
    state.descend();
    keep_if_best(&state);
    best
}

/// A cell and its new channel.
type Move = (usize, usize);

struct State<'a> {
    estimate: &'a Estimate,
    channels: Vec<usize>,
    costs: Vec<f64>,
    work: usize,
    allowed_work: f64,
    /// Scratch space: the cells that a move affects, and their new costs.
    affected: Vec<usize>,
    new_costs: Vec<f64>,
    rivals: Vec<Rival>,
}

impl<'a> State<'a> {
    fn new(estimate: &'a Estimate, channels: Vec<usize>, allowed_work: f64) -> Self {
        let mut state = Self {
            estimate,
            channels,
            costs: Vec::new(),
            work: 0,
            allowed_work,
            affected: Vec::new(),
            new_costs: Vec::new(),
            rivals: Vec::new(),
        };
        state.costs = (0..estimate.cell_count())
            .map(|cell| state.cost_now(cell))
            .collect();
        state
    }

    fn share_of_work_done(&self) -> f64 {
        self.work as f64 / self.allowed_work
    }

    fn total_cost(&self) -> f64 {
        self.costs.iter().sum()
    }

    fn median_cost(&self) -> f64 {
        let mut costs = self.costs.clone();
        costs.sort_by(f64::total_cmp);
        costs.get(costs.len() / 2).copied().unwrap_or(1.0)
    }

    fn cost_now(&mut self, cell: usize) -> f64 {
        let share = self.estimate.share(cell, &self.channels, &mut self.rivals);
        self.work += self.estimate.work(cell, &self.rivals);
        self.estimate.cost(cell, share)
    }

    /// Makes every move that gains, with up to half as much work as the search is allowed.
    fn descend(&mut self) {
        let work_limit = self.work as f64 + self.allowed_work / 2.0;
        for _ in 0..MOST_SWEEPS {
            let mut has_moved = false;
            for cell in 0..self.channels.len() {
                if self.work as f64 > work_limit {
                    return;
                }
                for &channel in self.estimate.choices(cell) {
                    has_moved |= self.try_moves([(cell, channel)], -LEAST_GAIN);
                }
            }
            if !has_moved {
                return;
            }
        }
    }

    /// Exchanges the channels of two cells, if both may use the other's, as [`try_moves`] would.
    /// Where neighbours must differ, this is often the only way out of a plan.
    ///
    /// [`try_moves`]: Self::try_moves
    fn try_swap(&mut self, a: usize, b: usize, bearable: f64) {
        let moves = [(a, self.channels[b]), (b, self.channels[a])];
        let is_allowed = |&(cell, channel): &Move| self.estimate.choices(cell).contains(&channel);
        if moves.iter().all(is_allowed) {
            self.try_moves(moves, bearable);
        }
    }

    /// Makes `moves` if together they add less than `bearable` to the cost.
    fn try_moves<const N: usize>(&mut self, moves: [Move; N], bearable: f64) -> bool {
        cancel::checkpoint();
        let estimate = self.estimate;
        let undo = moves.map(|(cell, _)| (cell, self.channels[cell]));
        if moves == undo {
            return false;
        }
        self.affected.clear();
        for (cell, channel) in moves {
            let before = std::mem::replace(&mut self.channels[cell], channel);
            let load_changes = estimate.gain(cell, before) != estimate.gain(cell, channel);
            let notices = |victim: &&usize| {
                let overlap = |channel| estimate.overlap(self.channels[**victim], channel);
                overlap(before) != overlap(channel) || (load_changes && overlap(channel).is_some())
            };
            self.affected.push(cell);
            self.affected
                .extend(estimate.victims(cell).iter().filter(notices));
        }
        self.affected.sort_unstable();
        self.affected.dedup();

        self.new_costs.clear();
        let mut added = 0.0;
        for at in 0..self.affected.len() {
            let cell = self.affected[at];
            let cost = self.cost_now(cell);
            added += cost - self.costs[cell];
            self.new_costs.push(cost);
        }
        if added >= bearable {
            for (cell, channel) in undo {
                self.channels[cell] = channel;
            }
            return false;
        }
        for (&cell, &cost) in self.affected.iter().zip(&self.new_costs) {
            self.costs[cell] = cost;
        }
        true
    }
}
