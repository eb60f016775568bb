//! 64 Markov chains over the independent sets of a graph, one in each bit of a word.

use dcf_graph::Graph;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::GROUPS;
use crate::cancel;

/// A bit for each chain.
type Lanes = u64;

const CHAINS_PER_GROUP: usize = Lanes::BITS as usize / GROUPS;
/// A group counts in one byte, which holds no more sweeps than this.
const MOST_SWEEPS: usize = u8::MAX as usize / CHAINS_PER_GROUP;
/// How often in a sweep each link may trade places with a neighbour.
const SWAPS: usize = 2;

pub(crate) struct Chains {
    /// The link at each place. Neighbours get places near each other, and so share the cache.
    links: Vec<usize>,
    /// Where each place's neighbours start.
    starts: Vec<usize>,
    neighbours: Vec<u32>,
    on: Vec<Lanes>,
    /// The chains in which it was free at every sweep since [`Self::forget`], and at any.
    always_free: Vec<Lanes>,
    ever_free: Vec<Lanes>,
    rng: Pcg64Mcg,
}

/// The number of set bits in each byte.
fn ones_by_byte(lanes: Lanes) -> u64 {
    let pairs = lanes - (lanes >> 1 & 0x5555_5555_5555_5555);
    let fours = (pairs & 0x3333_3333_3333_3333) + (pairs >> 2 & 0x3333_3333_3333_3333);
    (fours + (fours >> 4)) & 0x0F0F_0F0F_0F0F_0F0F
}

impl Chains {
    /// Every link starts off.
    pub fn new(graph: &Graph, rng: Pcg64Mcg) -> Self {
        let links = graph.breadth_first().concat();
        let mut place_of = vec![0; links.len()];
        for (place, &link) in links.iter().enumerate() {
            place_of[link] = place as u32;
        }
        let mut starts = vec![0];
        let mut neighbours = Vec::with_capacity(2 * graph.edge_count());
        for &link in &links {
            neighbours.extend(graph.neighbours(link).map(|other| place_of[other]));
            starts.push(neighbours.len());
        }
        Self {
            on: vec![0; links.len()],
            always_free: vec![Lanes::MAX; links.len()],
            ever_free: vec![0; links.len()],
            links,
            starts,
            neighbours,
            rng,
        }
    }

    fn around(&self, place: usize) -> &[u32] {
        &self.neighbours[self.starts[place]..self.starts[place + 1]]
    }

    /// The chains in which a neighbour of `place` is on, and those in which two are.
    fn blocked(&self, place: usize) -> (Lanes, Lanes) {
        let on = self.around(place).iter().map(|&at| self.on[at as usize]);
        on.fold((0, 0), |(once, twice), on| (once | on, twice | once & on))
    }

    /// Those of `lanes` in which no neighbour of `place` is on.
    fn clear(&self, place: usize, mut lanes: Lanes) -> Lanes {
        let mut rest = self.around(place);
        loop {
            let some;
            (some, rest) = rest.split_at(rest.len().min(32));
            lanes &= !some.iter().fold(0, |any, &at| any | self.on[at as usize]);
            // A hub is soon found blocked. Reading on for each of its leaves would be quadratic.
            if rest.is_empty() || lanes == 0 {
                return lanes;
            }
        }
    }

    /// Keeps each lane with this `chance`, by comparing random binary digits with the chance's.
    fn thin(&mut self, mut undecided: Lanes, chance: f64) -> Lanes {
        if chance >= 1.0 {
            return undecided;
        }
        let mut digits = (chance * 2f64.powi(64)) as u64;
        let mut kept = 0;
        while undecided != 0 {
            let decided = undecided & self.rng.next_u64();
            kept |= decided & (digits >> 63).wrapping_neg();
            undecided ^= decided;
            digits <<= 1;
        }
        kept
    }

    /// Lets a link and one neighbour trade places, where nothing else blocks the one that is off.
    /// No swap changes the chains in which v is `blocked_twice`.
    fn swap(&mut self, v: usize, blocked_twice: Lanes, weights: &[f64]) {
        // One pick is nobody: were a swap certain, two in a row would hold an isolated pair still.
        let picks = self.around(v).len() as u64 + 1;
        let pick = ((self.rng.next_u64() >> 32) * picks) >> 32;
        let Some(u) = self.around(v).get(pick as usize).map(|&u| u as usize) else {
            return;
        };
        let [was_v, was_u] = [v, u].map(|place| std::mem::take(&mut self.on[place]));
        let to_v = self.thin(was_u & !blocked_twice, weights[v] / weights[u]);
        let to_u = self.thin(self.clear(u, was_v), weights[u] / weights[v]);
        self.on[v] = was_v ^ to_v ^ to_u;
        self.on[u] = was_u ^ to_v ^ to_u;
    }

    pub fn forget(&mut self) {
        self.always_free.fill(Lanes::MAX);
        self.ever_free.fill(0);
    }

    /// The links that one chain has had free at every sweep, and another at none.
    pub fn stuck(&self) -> impl Iterator<Item = usize> {
        let is_stuck =
            |&place: &usize| self.always_free[place] != 0 && self.ever_free[place] != Lanes::MAX;
        (0..self.links.len())
            .filter(is_stuck)
            .map(|place| self.links[place])
    }

    /// Runs some `sweeps` with each link's weight, 1/c. Returns each link's airtime in each group.
    ///
    /// That is not how often the link was on, but how often it was free to be, times the chance that
    /// it then is. The mean is the same, and the noise less.
    pub fn run(&mut self, weights: &[f64], sweeps: usize) -> Vec<[f64; GROUPS]> {
        assert!(sweeps <= MOST_SWEEPS);
        let weights = Vec::from_iter(self.links.iter().map(|&link| weights[link]));
        let chances = Vec::from_iter(weights.iter().map(|w| w / (1.0 + w)));
        let mut counts = vec![0; weights.len()];
        for _ in 0..sweeps {
            for place in 0..weights.len() {
                cancel::checkpoint_at(place);
                let (once, twice) = self.blocked(place);
                let clear = !once;
                self.always_free[place] &= clear;
                self.ever_free[place] |= clear;
                counts[place] += ones_by_byte(clear);
                self.on[place] = self.thin(clear, chances[place]);
                (0..SWAPS).for_each(|_| self.swap(place, twice, &weights));
            }
        }
        let mut airtimes = vec![[0.0; GROUPS]; weights.len()];
        for ((&link, count), chance) in self.links.iter().zip(counts).zip(chances) {
            let worth = chance / (sweeps * CHAINS_PER_GROUP) as f64;
            airtimes[link] = count.to_le_bytes().map(|count| f64::from(count) * worth);
        }
        airtimes
    }
}
