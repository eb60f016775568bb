//! What a cell gets under a plan, judged from its neighbours alone.
//!
//! The cell's turn at the medium is the product form of its neighbourhood, cut off after pairs:
//! 1 / (1 + its rivals + the pairs of rivals that can send together). That is exact for a clique
//! and for the middle of three in a row, whose starvation a mere count of rivals would miss.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::{Cell, CellPlan, Coupling, PlanError};

/// 1/c of a saturated cell: between 802.11b's 5 and the 50 of long A-MPDUs.
const SATURATED_INTENSITY: f64 = 10.0;
/// The worst interferer leaves this share, so that one is still better than two.
const LEFT_BY_INTERFERER: f64 = 0.05;
/// No share counts as less, which keeps costs finite.
const LEAST_SHARE: f64 = 1e-6;
/// How much the room to spare counts for a cell that carries its load. It only breaks ties.
const HEADROOM_WEIGHT: f64 = 0.05;
/// A varied coupling is up to this many times weaker or stronger: about how well they are known.
const VARIATION: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
struct Effect {
    deferral: f64,
    interference: f64,
}

/// The couplings from one source, as their victim holds them.
#[derive(Debug, Clone)]
struct Neighbour {
    cell: usize,
    /// By the kind of overlap.
    effects: Vec<Option<Effect>>,
}

impl Neighbour {
    fn effect(&self, overlap: Option<usize>) -> Option<Effect> {
        *self.effects.get(overlap?)?
    }
}

/// A neighbour that the cell waits for under the plan at hand.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rival {
    cell: usize,
    /// The number of saturated rivals that it is worth, up to 1.
    strength: f64,
    /// Its time on the air over its time off it, were it alone.
    intensity: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Estimate {
    /// With loads of at most 1, and weights whose mean is 1.
    cells: Vec<Cell>,
    overlap: Vec<Vec<Option<usize>>>,
    /// By cell and channel.
    gains: Vec<Vec<f64>>,
    /// For each cell, those that it suffers from, in ascending order.
    sources: Vec<Vec<Neighbour>>,
    /// For each cell, those that suffer from it.
    victims: Vec<Vec<usize>>,
}

fn is_share(value: f64) -> bool {
    (0.0..=1.0).contains(&value)
}

impl Estimate {
    pub fn new(
        cells: &[Cell],
        overlap: &[Vec<Option<usize>>],
        couplings: &[Coupling],
    ) -> Result<Self, PlanError> {
        let most_kinds = overlap.len().pow(2);
        let is_row = |row: &Vec<Option<usize>>| {
            row.len() == overlap.len() && row.iter().flatten().all(|&kind| kind < most_kinds)
        };
        if !overlap.iter().all(is_row) {
            return Err(PlanError::Overlaps);
        }
        for (index, cell) in cells.iter().enumerate() {
            if cell
                .channels
                .iter()
                .max()
                .is_none_or(|&last| last >= overlap.len())
            {
                return Err(PlanError::Channels(index));
            }
            if !(cell.load >= 0.0 && cell.weight > 0.0 && cell.weight.is_finite()) {
                return Err(PlanError::LoadOrWeight(index));
            }
            let are_shares = cell.gains.iter().all(|&gain| gain > 0.0 && is_share(gain));
            if !are_shares || ![0, cell.channels.len()].contains(&cell.gains.len()) {
                return Err(PlanError::Gains(index));
            }
        }
        let mean_weight: f64 = cells
            .iter()
            .map(|cell| cell.weight / cells.len() as f64)
            .sum();
        let scaled = |cell: &Cell| {
            cell.clone()
                .load(cell.load.min(1.0))
                .weight(cell.weight / mean_weight)
        };
        let gains = |cell: &Cell| Vec::from_iter((0..overlap.len()).map(|row| cell.gain_on(row)));
        let mut estimate = Self {
            gains: cells.iter().map(gains).collect(),
            cells: cells.iter().map(scaled).collect(),
            overlap: overlap.to_vec(),
            sources: vec![Vec::new(); cells.len()],
            victims: vec![Vec::new(); cells.len()],
        };
        let mut in_order: Vec<(usize, &Coupling)> = couplings.iter().enumerate().collect();
        in_order.sort_by_key(|(_, coupling)| coupling.source);
        for (index, coupling) in in_order {
            if coupling.overlap >= most_kinds || !estimate.add(coupling) {
                return Err(PlanError::Coupling(index));
            }
        }
        Ok(estimate)
    }

    /// Whether it could be added. Couplings must come in the order of their sources.
    fn add(&mut self, coupling: &Coupling) -> bool {
        let Coupling {
            victim,
            source,
            overlap,
            deferral,
            interference,
        } = *coupling;
        let joins_two_cells = victim != source && victim.max(source) < self.cells.len();
        if !(joins_two_cells && is_share(deferral) && is_share(interference)) {
            return false;
        }
        let sources = &mut self.sources[victim];
        if sources.last().is_none_or(|last| last.cell != source) {
            sources.push(Neighbour {
                cell: source,
                effects: Vec::new(),
            });
            self.victims[source].push(victim);
        }
        let last = sources.len() - 1;
        let effects = &mut sources[last].effects;
        effects.resize(effects.len().max(overlap + 1), None);
        effects[overlap]
            .replace(Effect {
                deferral,
                interference,
            })
            .is_none()
    }

    /// The same cells with each coupling, and each weight, made weaker or stronger at random.
    pub fn varied(&self, rng: &mut Pcg64) -> Self {
        let mut varied = self.clone();
        let mut factor = || VARIATION.powf(rng.random_range(-1.0..1.0));
        for neighbour in varied.sources.iter_mut().flatten() {
            let of_deferral = factor();
            let of_interference = factor();
            for effect in neighbour.effects.iter_mut().flatten() {
                effect.deferral = (effect.deferral * of_deferral).min(1.0);
                effect.interference = (effect.interference * of_interference).min(1.0);
            }
        }
        for cell in &mut varied.cells {
            cell.weight *= factor();
        }
        varied
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn choices(&self, cell: usize) -> &[usize] {
        &self.cells[cell].channels
    }

    pub fn sources(&self, cell: usize) -> impl Iterator<Item = usize> {
        let neighbours = self.sources.get(cell).into_iter().flatten();
        neighbours.map(|neighbour| neighbour.cell)
    }

    pub fn victims(&self, cell: usize) -> &[usize] {
        &self.victims[cell]
    }

    pub fn overlap(&self, victim_channel: usize, source_channel: usize) -> Option<usize> {
        self.overlap[victim_channel][source_channel]
    }

    pub fn gain(&self, cell: usize, channel: usize) -> f64 {
        self.gains[cell][channel]
    }

    pub fn is_plan(&self, channels: &[usize]) -> bool {
        channels.len() == self.cells.len() && channels.iter().all(|&at| at < self.overlap.len())
    }

    /// Whether every coupling has the same overlap under both plans, and every cell the same gain.
    pub fn are_alike(&self, a: &[usize], b: &[usize]) -> bool {
        self.victims.iter().enumerate().all(|(source, victims)| {
            let under = |plan: &[usize], victim: usize| self.overlap(plan[victim], plan[source]);
            self.gain(source, a[source]) == self.gain(source, b[source])
                && victims
                    .iter()
                    .all(|&victim| under(a, victim) == under(b, victim))
        })
    }

    pub fn plan(&self, channels: Vec<usize>) -> CellPlan {
        let mut rivals = Vec::new();
        let cells = 0..self.cells.len();
        let shares: Vec<f64> = cells
            .map(|cell| self.share(cell, &channels, &mut rivals))
            .collect();
        let costs = shares
            .iter()
            .enumerate()
            .map(|(cell, &share)| self.cost(cell, share));
        CellPlan {
            cost: costs.sum::<f64>() / shares.len().max(1) as f64,
            channels,
            shares,
        }
    }

    /// The reciprocal of what a cell gets, so that halving a starved cell costs more than halving a
    /// well served one.
    pub fn cost(&self, cell: usize, share: f64) -> f64 {
        let Cell { load, weight, .. } = self.cells[cell];
        let shortfall = (load / share).max(1.0);
        weight * (shortfall + HEADROOM_WEIGHT * load * (1.0 / share - 1.0))
    }

    /// The steps that the last call of [`share`](Self::share) took.
    pub fn work(&self, cell: usize, rivals: &[Rival]) -> usize {
        1 + self.sources[cell].len() + 4 * rivals.len().pow(2)
    }

    /// What `cell` could get. `rivals` is scratch space.
    pub fn share(&self, cell: usize, channels: &[usize], rivals: &mut Vec<Rival>) -> f64 {
        rivals.clear();
        let overlap_with = &self.overlap[channels[cell]];
        let mut undisturbed = 1.0;
        for neighbour in &self.sources[cell] {
            let Some(effect) = neighbour.effect(overlap_with[channels[neighbour.cell]]) else {
                continue;
            };
            let gain = self.gain(neighbour.cell, channels[neighbour.cell]);
            let load = (self.cells[neighbour.cell].load / gain).min(1.0);
            undisturbed *= (1.0 - effect.interference * load).max(LEFT_BY_INTERFERER);
            if effect.deferral > 0.0 {
                let intensity = (load / (1.0 - load)).min(SATURATED_INTENSITY);
                rivals.push(Rival {
                    cell: neighbour.cell,
                    strength: effect.deferral * intensity.min(1.0),
                    intensity,
                });
            }
        }
        let mut crowd = 1.0;
        for (at, a) in rivals.iter().enumerate() {
            crowd += a.strength;
            for b in &rivals[..at] {
                let exclusion = self
                    .deferral(a.cell, b.cell, channels)
                    .midpoint(self.deferral(b.cell, a.cell, channels));
                let persistence = a.intensity.min(b.intensity).max(1.0);
                crowd += a.strength * b.strength * (1.0 - exclusion) * persistence;
            }
        }
        (self.gain(cell, channels[cell]) * undisturbed / crowd).max(LEAST_SHARE)
    }

    fn deferral(&self, victim: usize, source: usize, channels: &[usize]) -> f64 {
        let sources = &self.sources[victim];
        let found = sources.binary_search_by_key(&source, |neighbour| neighbour.cell);
        let overlap = self.overlap(channels[victim], channels[source]);
        let effect = found.ok().and_then(|at| sources[at].effect(overlap));
        effect.map_or(0.0, |effect| effect.deferral)
    }
}
