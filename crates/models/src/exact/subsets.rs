//! The independent subsets of a separator: counting them, and numbering them as table entries.

use std::collections::HashMap;
use std::ops::Range;

use fixedbitset::FixedBitSet;

/// How many links the count of one separator may visit before it settles for a lower bound.
const COUNT_WORK: usize = 50_000;

/// Counts independent subsets without listing them. Returns the count and the work it took.
pub(super) fn count(conflicts: &[FixedBitSet]) -> (f64, usize) {
    let mut all = FixedBitSet::with_capacity(conflicts.len());
    all.insert_range(..);
    let mut counter = Counter {
        conflicts,
        known: HashMap::new(),
        work: 0,
    };
    (counter.any(all), counter.work)
}

struct Counter<'a> {
    conflicts: &'a [FixedBitSet],
    known: HashMap<FixedBitSet, f64>,
    work: usize,
}

impl Counter<'_> {
    /// Unconnected parts multiply.
    fn any(&mut self, mut links: FixedBitSet) -> f64 {
        let mut product = 1.0;
        while let Some(first) = links.minimum() {
            let mut part = FixedBitSet::with_capacity(links.len());
            let mut open = part.clone();
            open.insert(first);
            while let Some(link) = open.minimum() {
                self.work += 1;
                part.insert(link);
                links.remove(link);
                open.union_with(&self.conflicts[link]);
                open.intersect_with(&links);
            }
            product *= self.connected(part);
        }
        product
    }

    /// Branches on the link with the most neighbours.
    fn connected(&mut self, links: FixedBitSet) -> f64 {
        if let Some(&count) = self.known.get(&links) {
            return count;
        }
        let size = links.count_ones(..);
        let degrees = links
            .ones()
            .map(|link| (self.conflicts[link].intersection_count(&links), link));
        let (ends, (_, pivot)) = degrees.fold((0, (0, 0)), |(sum, most), link| {
            (sum + link.0, most.max(link))
        });
        let free_pairs = (size * (size - 1) - ends) / 2;
        // A set of three needs three free pairs.
        let up_to_pairs = (1 + size + free_pairs) as f64;
        if free_pairs < 3 {
            return up_to_pairs;
        }
        if self.work > COUNT_WORK {
            return up_to_pairs.max(self.subsets_of_one_set(links));
        }
        let mut without = links.clone();
        without.remove(pivot);
        let mut with = without.clone();
        with.difference_with(&self.conflicts[pivot]);
        let count = self.any(with) + self.any(without);
        self.known.insert(links, count);
        count
    }

    fn subsets_of_one_set(&self, mut links: FixedBitSet) -> f64 {
        let mut count = 1.0;
        while let Some(link) = links.minimum() {
            links.remove(link);
            links.difference_with(&self.conflicts[link]);
            count *= 2.0;
        }
        count
    }
}

/// The independent subsets as a trie, numbered breadth first: entry 0 is the empty set, and an
/// entry's extensions each add one later member of the separator.
pub(super) struct Subsets {
    separator: Vec<u32>,
    /// The place in the separator of each entry's last member.
    last: Vec<u32>,
    /// Where each entry's extensions start; they end where the next entry's start.
    starts: Vec<u32>,
}

impl Subsets {
    /// `None` if there are more than `limit`.
    pub(super) fn new(separator: Vec<u32>, conflicts: &[FixedBitSet], limit: u32) -> Option<Self> {
        let mut last: Vec<u32> = [0].into_iter().chain(0..separator.len() as u32).collect();
        let mut starts = vec![1];
        let mut parent = 0;
        let mut entry = 1;
        while entry < last.len() {
            if last.len() > limit as usize {
                return None;
            }
            starts.push(last.len() as u32);
            while starts[parent + 1] as usize <= entry {
                parent += 1;
            }
            // Whatever extends this entry also extends its parent, so only siblings are tried.
            let blocked = &conflicts[last[entry] as usize];
            for sibling in entry + 1..starts[parent + 1] as usize {
                if !blocked.contains(last[sibling] as usize) {
                    last.push(last[sibling]);
                }
            }
            entry += 1;
        }
        starts.push(last.len() as u32);
        Some(Self {
            separator,
            last,
            starts,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.last.len()
    }

    pub(super) fn separator(&self) -> &[u32] {
        &self.separator
    }

    fn extensions(&self, entry: usize) -> Range<usize> {
        self.starts[entry] as usize..self.starts[entry + 1] as usize
    }

    /// A value for each entry, made from its parent's value and the place of its last member.
    pub(super) fn fold<T: Copy>(&self, empty: T, extend: impl Fn(T, usize) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.len());
        values.push(empty);
        for parent in 0..self.len() {
            for entry in self.extensions(parent) {
                values.push(extend(values[parent], self.last[entry] as usize));
            }
        }
        values
    }

    /// The entry that adds the member at `place` to `entry`, if that set is independent.
    pub(super) fn extended(&self, entry: u32, place: usize) -> Option<u32> {
        let range = self.extensions(entry as usize);
        let found = self.last[range.clone()].binary_search(&(place as u32));
        found.ok().map(|offset| (range.start + offset) as u32)
    }
}
