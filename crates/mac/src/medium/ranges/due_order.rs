//! The order in which the members of a cohort end their backoffs.

/// A new key is mostly near the front, where moving the others one by one is quickest.
const NEAR: usize = 16;

/// Distinct numbers, in descending order.
#[derive(Debug, Clone, Default)]
pub(super) struct DueOrder(Vec<u64>);

impl DueOrder {
    /// The lowest.
    pub fn first(&self) -> Option<u64> {
        self.0.last().copied()
    }

    pub fn pop(&mut self) -> Option<u64> {
        self.0.pop()
    }

    /// Where `key` belongs, unless that is near the front.
    fn far_place(&self, key: u64) -> Option<usize> {
        let far = &self.0[..self.0.len().checked_sub(NEAR)?];
        (*far.last()? <= key).then(|| far.partition_point(|&other| other > key))
    }

    #[inline(always)]
    pub fn insert(&mut self, key: u64) {
        if let Some(place) = self.far_place(key) {
            return self.0.insert(place, key);
        }
        self.0.push(key);
        let keys = self.0.as_mut_slice();
        let mut at = keys.len() - 1;
        while at > 0 && keys[at - 1] < key {
            keys[at] = keys[at - 1];
            at -= 1;
        }
        keys[at] = key;
    }

    pub fn remove(&mut self, key: u64) {
        if let Some(place) = self.far_place(key) {
            self.0.remove(place);
            return;
        }
        let mut carried = self.0.pop().unwrap_or(key);
        for other in self.0.iter_mut().rev() {
            if carried == key {
                break;
            }
            std::mem::swap(other, &mut carried);
        }
    }
}
