//! The plan: every index that a pass needs, worked out once, so that a pass is only arithmetic.

use std::collections::HashMap;

use dcf_graph::Graph;

use super::separators::Separators;
use super::subsets::Subsets;
use super::{Budget, TooWide, order};
use crate::cancel;

/// Sums out one link, or several with the same closed neighbourhood, such as a whole clique.
///
/// Its table has an entry for each independent subset of its separator. An entry is the sum of a
/// row in which the links are silent and, unless the subset silences them, one in which one sends.
#[derive(Debug, Clone)]
pub(super) struct Step {
    pub(super) links: Vec<usize>,
    /// The earlier steps whose tables this one multiplies.
    pub(super) children: Vec<usize>,
    /// Whether this is the last step of its component, with the component's total as its entry.
    pub(super) is_root: bool,
    pub(super) entries: usize,
    /// The entries that have a sending row, ascending. These rows follow all the silent ones.
    pub(super) free: Vec<u32>,
    /// For each row, an entry of each child's table.
    rows: Vec<u32>,
}

impl Step {
    #[inline]
    pub(super) fn row(&self, row: usize) -> &[u32] {
        &self.rows[row * self.children.len()..][..self.children.len()]
    }

    fn new(links: Vec<usize>, table: &Subsets, silenced: &[bool], children: &[Child]) -> Self {
        let is_free = table.fold(true, |free, place| free && !silenced[place]);
        let free: Vec<u32> = (0..table.len() as u32)
            .filter(|&entry| is_free[entry as usize])
            .collect();
        let mut rows = vec![0; (table.len() + free.len()) * children.len()];
        for (column, (_, child)) in children.iter().enumerate() {
            let place_in_child = |link| child.separator().binary_search(link).ok();
            let places: Vec<_> = table.separator().iter().map(place_in_child).collect();
            // The look-up fails only for a sending row that does not exist and is never read.
            let project = |entry, place: usize| match places[place] {
                Some(place) => child.extended(entry, place).unwrap_or(0),
                None => entry,
            };
            let silent = table.fold(0, project);
            // The link summed out here leads the child's separator, so alone it is entry 1.
            let sending = table.fold(1, project);
            let sending = free.iter().map(|&entry| sending[entry as usize]);
            for (row, entry) in silent.into_iter().chain(sending).enumerate() {
                rows[row * children.len() + column] = entry;
            }
        }
        Self {
            links,
            children: children.iter().map(|&(step, _)| step).collect(),
            is_root: table.separator().is_empty(),
            entries: table.len(),
            free,
            rows,
        }
    }
}

/// A step's index and the numbering of its table, which is kept until its parent is planned.
type Child = (usize, Subsets);

/// The steps for all components, children before parents.
#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub(super) links: usize,
    pub(super) steps: Vec<Step>,
}

impl Plan {
    pub(crate) fn new(graph: &Graph, budget: Budget) -> Result<Self, TooWide> {
        let mut twins = twins(graph);
        let merged = graph.subgraph(&twins.iter().map(|group| group[0]).collect::<Vec<_>>());
        let mut estimated = 0.0;
        let mut parts = Vec::new();
        for members in merged.components() {
            let part = merged.subgraph(&members);
            let order = order::choose(&part, budget.bytes() as f64 - estimated);
            estimated += order.bytes;
            budget.admit(estimated)?;
            parts.push((members, part, order.links));
        }
        let mut plan = Self {
            links: graph.len(),
            steps: Vec::with_capacity(twins.len()),
        };
        let mut used = 0.0;
        for (members, part, order) in parts {
            let mut separators = Separators::new(&part, &order);
            let mut waiting: Vec<Vec<Child>> = order.iter().map(|_| Vec::new()).collect();
            for (at, &link) in order.iter().enumerate() {
                cancel::checkpoint();
                let children = std::mem::take(&mut waiting[at]);
                let separator = separators.eliminate(at);
                let silenced = separators.silenced_by(at, &separator);
                let conflicts = separators.conflicts(&separator);
                // The estimate can be low on tangled separators, so the budget is checked again.
                let each = order::entry_bytes(children.len());
                let room = ((budget.bytes() as f64 - used) / each).min(f64::from(i32::MAX));
                let table = Subsets::new(separator, &conflicts, room as u32).ok_or(TooWide {
                    estimated_bytes: used + (room + 1.0) * each,
                    budget,
                })?;
                used += table.len() as f64 * each;
                let links = std::mem::take(&mut twins[members[link]]);
                let step = Step::new(links, &table, &silenced, &children);
                if let Some(&parent) = table.separator().first() {
                    waiting[parent as usize].push((plan.steps.len(), table));
                }
                plan.steps.push(step);
            }
        }
        Ok(plan)
    }

    pub(crate) fn entries(&self) -> usize {
        self.steps.iter().map(|step| step.entries).sum()
    }

    /// The multiplications in one pass, roughly: a measure of time that needs no clock.
    pub(crate) fn work(&self) -> usize {
        let work = |step: &Step| step.rows.len() + step.entries + 16 * step.links.len();
        self.steps.iter().map(work).sum()
    }
}

/// Groups the links that have the same closed neighbourhood, in the order of their first links.
pub(crate) fn twins(graph: &Graph) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut known = HashMap::new();
    for link in 0..graph.len() {
        let closed = graph.neighbours(link).chain([link]);
        let mut closed: Vec<u32> = closed.map(|member| member as u32).collect();
        closed.sort();
        let group = *known.entry(closed).or_insert(groups.len());
        match groups.get_mut(group) {
            Some(group) => group.push(link),
            None => groups.push(vec![link]),
        }
    }
    groups
}
