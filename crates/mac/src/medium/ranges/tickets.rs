//! The order in which the members of a cohort end their backoffs.

/// A new ticket is mostly near the front, where moving the others one by one is quickest.
const NEAR: usize = 16;

/// Distinct numbers, in descending order.
#[derive(Debug, Clone, Default)]
pub(super) struct Tickets(Vec<u64>);

impl Tickets {
    /// The lowest.
    #[inline(always)]
    pub fn first(&self) -> Option<u64> {
        self.0.last().copied()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u64> {
        self.0.pop()
    }

    /// Where `ticket` belongs, unless that is near the front.
    #[inline(always)]
    fn far_place(&self, ticket: u64) -> Option<usize> {
        let far = &self.0[..self.0.len().checked_sub(NEAR)?];
        (*far.last()? <= ticket).then(|| far.partition_point(|&other| other > ticket))
    }

    #[inline(always)]
    pub fn insert(&mut self, ticket: u64) {
        if let Some(place) = self.far_place(ticket) {
            return self.0.insert(place, ticket);
        }
        self.0.push(ticket);
        let tickets = self.0.as_mut_slice();
        let mut at = tickets.len() - 1;
        while at > 0 && tickets[at - 1] < ticket {
            tickets[at] = tickets[at - 1];
            at -= 1;
        }
        tickets[at] = ticket;
    }

    #[inline(always)]
    pub fn remove(&mut self, ticket: u64) {
        if let Some(place) = self.far_place(ticket) {
            self.0.remove(place);
            return;
        }
        let mut carried = self.0.pop().unwrap_or(ticket);
        for other in self.0.iter_mut().rev() {
            if carried == ticket {
                break;
            }
            std::mem::swap(other, &mut carried);
        }
    }
}
