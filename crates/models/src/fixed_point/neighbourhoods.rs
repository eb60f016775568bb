//! The sums over two senders' common neighbours: step 2, and μ and α of steps 4 and 5.
//!
//! Senders with the same neighbours are free at the same times, so the sums run over classes of such
//! twins. A clique is one class.

use dcf_graph::Graph;

use crate::cancel;
use crate::exact::semiring::Wide;
use crate::exact::{Solver, twins};

/// The most terms in one round's sums.
const MOST_TERMS: usize = 4_000_000_000;
const MOST_COMMON: usize = 50_000_000;

/// In the units of the solver's plan. It allows some hundreds of sparse links, or a grid of 8 × 8.
const MOST_WORK_FOR_Q: usize = 3_000_000;

/// q for each pair, as its lower end sees it and as its higher one does.
pub type Q = Vec<[f64; 2]>;

/// Two classes that are neighbours or hidden from each other.
#[derive(Debug, Clone)]
struct Pair {
    ends: [usize; 2],
    /// C, ascending. It holds the ends if they are neighbours.
    common: Vec<u32>,
}

#[derive(Debug, Clone)]
pub struct Neighbourhoods {
    class_of: Vec<usize>,
    first_members: Vec<usize>,
    classes: Graph,
    pairs: Vec<Pair>,
    /// For each class, the other end and the index of each of its pairs, ascending.
    pairs_of: Vec<Vec<(u32, u32)>>,
    /// For each class, the pairs whose C holds it and a later class that is not its neighbour.
    splits: Vec<Vec<u32>>,
}

/// N\[class\].
fn closed(classes: &Graph, class: usize) -> impl Iterator<Item = usize> {
    classes.neighbours(class).chain([class])
}

impl Neighbourhoods {
    /// `None` if the graph is too dense.
    pub fn new(graph: &Graph, hidden: &[(usize, usize)]) -> Option<Self> {
        let members = twins(graph);
        let mut class_of = vec![0; graph.len()];
        for (class, members) in members.iter().enumerate() {
            members.iter().for_each(|&sender| class_of[sender] = class);
        }
        let first_members = Vec::from_iter(members.iter().map(|members| members[0]));
        let classes = graph.subgraph(&first_members);
        let of_classes =
            |&(a, b): &(usize, usize)| (class_of[a].min(class_of[b]), class_of[a].max(class_of[b]));
        let mut ends = Vec::from_iter(classes.edges().chain(hidden.iter().map(of_classes)));
        ends.retain(|(a, b)| a != b);
        ends.sort_unstable();
        ends.dedup();

        let mut pairs = Vec::with_capacity(ends.len());
        let mut pairs_of = vec![Vec::new(); classes.len()];
        let mut splits = vec![Vec::new(); classes.len()];
        let (mut entries, mut terms) = (0, 0);
        for (at, (a, b)) in ends.into_iter().enumerate() {
            cancel::checkpoint_at(at);
            let (few, many) = if classes.degree(a) <= classes.degree(b) {
                (a, b)
            } else {
                (b, a)
            };
            let common = closed(&classes, few).filter(|&k| k == many || classes.has_edge(many, k));
            let mut common = Vec::from_iter(common.map(|k| k as u32));
            common.sort_unstable();
            entries += common.len();
            terms += common.len().pow(2);
            if entries > MOST_COMMON || terms > MOST_TERMS {
                return None;
            }
            for (place, &k) in common.iter().enumerate() {
                if common[place + 1..]
                    .iter()
                    .any(|&l| !classes.has_edge(k as usize, l as usize))
                {
                    splits[k as usize].push(at as u32);
                }
            }
            pairs_of[a].push((b as u32, at as u32));
            pairs_of[b].push((a as u32, at as u32));
            pairs.push(Pair {
                ends: [a, b],
                common,
            });
        }
        Some(Self {
            class_of,
            first_members,
            classes,
            pairs,
            pairs_of,
            splits,
        })
    }

    pub fn are_twins(&self, i: usize, j: usize) -> bool {
        self.class_of[i] == self.class_of[j]
    }

    fn by_class(&self, of_senders: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.classes.len()];
        self.class_of
            .iter()
            .zip(of_senders)
            .for_each(|(&class, value)| sums[class] += value);
        sums
    }

    /// S for each pair: the share of the time in which all of C is silent.
    fn silences(&self, x: &[f64]) -> Vec<f64> {
        let classes = &self.classes;
        let busy = |pair: &Pair| pair.common.iter().map(|&k| x[k as usize]).sum::<f64>();
        let mut silences = Vec::from_iter(self.pairs.iter().map(|pair| 1.0 - busy(pair)));
        // For the k in hand and each l: Σ x over N[k] ∩ N[l], and whether l is in N[k].
        let mut between = vec![0.0; x.len()];
        let mut is_near = vec![false; x.len()];
        for k in (0..x.len()).filter(|&k| !self.splits[k].is_empty()) {
            cancel::checkpoint_at(k);
            for m in closed(classes, k) {
                is_near[m] = true;
                classes.neighbours(m).for_each(|l| between[l] += x[m]);
            }
            for &at in &self.splits[k] {
                let common = self.pairs[at as usize].common.iter().map(|&l| l as usize);
                let both_on = |l: usize| x[k] * x[l] / (1.0 - between[l]).max(x[k]).max(x[l]);
                silences[at as usize] += common
                    .filter(|&l| l > k && !is_near[l])
                    .map(both_on)
                    .sum::<f64>();
            }
            for m in closed(classes, k) {
                is_near[m] = false;
                classes.neighbours(m).for_each(|l| between[l] = 0.0);
            }
        }
        silences
    }

    /// Step 2 from each sender's airtime `x`, free time `a` and weight `w` alone.
    pub fn estimated_q(&self, x: &[f64], a: &[f64], w: &[f64]) -> Q {
        let sizes = self.by_class(std::iter::repeat(1.0));
        let mut a = self.by_class(a.iter().copied());
        a.iter_mut().zip(sizes).for_each(|(a, size)| *a /= size);
        let silences = self.silences(&self.by_class(x.iter().copied()));
        // S is a small difference of large sums, so it is held within what it can be: an end's a, times at
        // most 1 + w for each of that end's neighbours outside C.
        let bounds = Vec::from_iter(self.by_class(w.iter().copied()).into_iter().map(f64::ln_1p));
        let around = Vec::from_iter(
            (0..a.len()).map(|i| closed(&self.classes, i).map(|k| bounds[k]).sum::<f64>()),
        );
        let q_of = |(pair, silent): (&Pair, f64)| {
            let [i, j] = pair.ends;
            let in_common: f64 = pair.common.iter().map(|&k| bounds[k as usize]).sum();
            let most = |end: usize| a[end] * (around[end] - in_common).exp();
            let silent = silent.min(most(i)).min(most(j));
            [a[j], a[i]].map(|other| other / silent.max(a[i]).max(a[j]))
        };
        self.pairs.iter().zip(silences).map(q_of).collect()
    }

    /// Whether [`Self::exact_q`] is quick with this `solver`.
    pub fn can_solve_q(&self, solver: &Solver) -> bool {
        self.classes.len().saturating_mul(solver.plan().work()) <= MOST_WORK_FOR_Q
    }

    /// Step 2 by solving the product form once for each class, with all of its N[i] held silent.
    pub fn exact_q(&self, solver: &Solver, w: &[f64]) -> Q {
        /// A weight that stands for 0, and still tells how often its sender is free.
        const SILENT: f64 = 1e-100;
        let mut q = vec![[1.0; 2]; self.pairs.len()];
        for (i, pairs) in self
            .pairs_of
            .iter()
            .enumerate()
            .filter(|(_, pairs)| !pairs.is_empty())
        {
            let is_held = |sender: usize| {
                self.class_of[sender] == i || self.classes.has_edge(i, self.class_of[sender])
            };
            let weight = |sender: usize| if is_held(sender) { SILENT } else { w[sender] };
            let airtimes = solver
                .weighted(&Vec::from_iter((0..w.len()).map(weight).map(Wide::new)))
                .airtimes;
            for &(j, at) in pairs {
                let member = self.first_members[j as usize];
                q[at as usize][usize::from(i > j as usize)] =
                    (airtimes[member] / weight(member)).clamp(SILENT, 1.0);
            }
        }
        q
    }

    /// From `q`, and each sender's airtime `x` and attempt `rate`.
    pub fn view(&self, q: Q, x: &[f64], rate: &[f64]) -> View<'_> {
        let [x, rate] = [x, rate].map(|values| self.by_class(values.iter().copied()));
        let mut all = vec![0.0; x.len()];
        let mut apart = vec![0.0; x.len()];
        let mut shared = vec![0.0; self.pairs.len()];
        // For the i in hand, r of each class in N[i].
        let mut r = vec![0.0; x.len()];
        for i in 0..x.len() {
            let pairs = self.pairs_of[i]
                .iter()
                .map(|&(j, at)| (j as usize, at as usize));
            let pairs = Vec::from_iter(pairs.filter(|&(j, _)| self.classes.has_edge(i, j)));
            r[i] = rate[i];
            pairs
                .iter()
                .for_each(|&(j, at)| r[j] = q[at][usize::from(i > j)] * rate[j]);
            all[i] = closed(&self.classes, i).map(|k| r[k]).sum();
            for &(j, at) in &pairs {
                let common: f64 = self.pairs[at].common.iter().map(|&k| r[k as usize]).sum();
                shared[at] += common / 2.0;
                apart[i] += r[j] * (all[i] - common).max(0.0);
            }
        }
        let alpha_of = |(pair, m): (&Pair, f64)| {
            let [i, j] = pair.ends;
            (m / (all[i] + all[j] - m)).min(1.0)
        };
        View {
            neighbourhoods: self,
            alpha: self.pairs.iter().zip(shared).map(alpha_of).collect(),
            q,
            apart,
            x,
        }
    }
}

/// The sums for one round.
pub struct View<'a> {
    neighbourhoods: &'a Neighbourhoods,
    q: Q,
    alpha: Vec<f64>,
    apart: Vec<f64>,
    /// By class.
    x: Vec<f64>,
}

impl View<'_> {
    /// The index of the pair of two classes; none if they are the same.
    fn pair(&self, i: usize, j: usize) -> Option<usize> {
        let pairs = &self.neighbourhoods.pairs_of[i];
        let place = pairs
            .binary_search_by_key(&(j as u32), |&(other, _)| other)
            .ok()?;
        Some(pairs[place].1 as usize)
    }

    fn q_of_classes(&self, i: usize, j: usize) -> f64 {
        self.pair(i, j)
            .map_or(1.0, |at| self.q[at][usize::from(i > j)])
    }

    /// q and α: the chance that j may count when i may, and that their slots are then aligned.
    pub fn between(&self, i: usize, j: usize) -> (f64, f64) {
        let [i, j] = [i, j].map(|sender| self.neighbourhoods.class_of[sender]);
        self.pair(i, j).map_or((1.0, 1.0), |at| {
            (self.q[at][usize::from(i > j)], self.alpha[at])
        })
    }

    /// Σ x_k (min(1, q_kj / q_ki) − q_ij) over C: how much likelier j is to be free just after i was
    /// blocked than at any time when i is free.
    pub fn after_blocking(&self, i: usize, j: usize) -> f64 {
        let [i, j] = [i, j].map(|sender| self.neighbourhoods.class_of[sender]);
        let Some(at) = self.pair(i, j) else {
            return 0.0;
        };
        let q = |from, to| self.q_of_classes(from, to);
        let common = self.neighbourhoods.pairs[at]
            .common
            .iter()
            .map(|&k| k as usize);
        common
            .map(|k| self.x[k] * ((q(k, j) / q(k, i)).min(1.0) - q(i, j)))
            .sum()
    }

    /// μν: the sum of r r over the ordered pairs of i's neighbours that do not hear each other.
    pub fn apart(&self, i: usize) -> f64 {
        self.apart[self.neighbourhoods.class_of[i]]
    }
}
