//! A-MSDUs (10.11): the queue of a hop that sends several MSDUs in one MPDU.
//!
//! An MSDU waits without a sequence number. When a PPDU first has room for it, it is packed with
//! those behind it into an MPDU, which has one number and from then on one fate.

use dcf_phy::Instant;

use super::queue::{Batch, Msdu, Queue, Selection};
use crate::framing::Packer;

/// The MSDUs of each MPDU in the window, by its sequence number. The last that is listed stands for
/// any further ones, as those of a saturated source are all alike.
#[derive(Debug, Clone)]
pub(crate) struct Amsdus(Vec<Vec<Msdu>>);

impl Amsdus {
    pub fn new(window: u32) -> Self {
        Self(vec![Vec::new(); window as usize])
    }

    fn place(&self, sequence: u64) -> usize {
        (sequence % self.0.len() as u64) as usize
    }

    pub fn msdu(&self, mpdu: &Batch, index: usize) -> Msdu {
        let listed = &self.0[self.place(mpdu.sequence)];
        listed[index.min(listed.len() - 1)]
    }

    /// The MSDUs that are listed for an MPDU, each with the number that it stands for.
    pub fn runs(&self, mpdu: &Batch) -> impl Iterator<Item = (Msdu, u32)> {
        let listed = &self.0[self.place(mpdu.sequence)];
        let further = u32::from(mpdu.msdus) - listed.len() as u32;
        let counts = std::iter::repeat_n(1, listed.len() - 1).chain([1 + further]);
        listed.iter().copied().zip(counts)
    }

    /// Fills a PSDU from the front of the `queue`. Its first MPDU goes even if it has no room. A
    /// saturated queue is filled as needed, with frames that have waited `saturated_since`.
    pub fn select(
        &mut self,
        queue: &mut Queue,
        packer: &mut Packer,
        saturated_since: Option<Instant>,
    ) -> Selection {
        let window_end = queue.window_start() + self.0.len() as u64;
        loop {
            let index = packer.mpdus as usize;
            let room = packer.room();
            let is_first = index == 0;
            let msdus = match queue.get_mut(index).copied() {
                Some(mpdu) if mpdu.is_numbered() => u32::from(mpdu.msdus),
                _ if queue.next_sequence() == window_end || (room == 0 && !is_first) => break,
                _ => self.pack(queue, index, room.max(1), saturated_since),
            };
            if msdus == 0 || (msdus > room && !is_first) {
                break;
            }
            packer.add(msdus);
        }
        Selection {
            batches: packer.mpdus,
            mpdus: packer.mpdus,
        }
    }

    /// Makes an MPDU of up to `most` MSDUs at this `index` in the queue. Returns how many it has.
    fn pack(
        &mut self,
        queue: &mut Queue,
        index: usize,
        most: u32,
        saturated_since: Option<Instant>,
    ) -> u32 {
        let lacking = most.saturating_sub((queue.len() - index) as u32);
        let mut further = 0;
        if let Some(since) = saturated_since.filter(|_| lacking > 0) {
            queue.push_unnumbered(Msdu::at(since), since);
            further = lacking - 1;
        }
        let place = self.place(queue.next_sequence());
        let msdus = &mut self.0[place];
        msdus.clear();
        let waiting = queue.iter().skip(index).take(most as usize);
        msdus.extend(waiting.map(|batch| batch.msdu));
        queue.merge(index, msdus.len(), further);
        msdus.len() as u32 + further
    }
}
