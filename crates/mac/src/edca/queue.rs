//! The frames that wait for one hop, and its Block Ack window (10.25.6).
//!
//! MSDUs that have had the same history are kept as one batch, so an undisturbed A-MPDU from a
//! saturated queue is handled as one frame.

use std::collections::VecDeque;

use dcf_phy::Instant;

use super::backoff::Retries;
use crate::NEVER;
use crate::subframes::Subframes;

/// What an MSDU takes along from hop to hop.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Msdu {
    /// When it arrived at its source.
    pub created: Instant,
    /// The segment that TCP sends or asks for.
    pub segment: u64,
}

impl Msdu {
    /// One of a saturated source's.
    pub fn at(created: Instant) -> Self {
        Self {
            created,
            segment: 0,
        }
    }
}

/// In place of a sequence number, for an MSDU that waits to be packed into an [A-MSDU](super::amsdu).
const UNNUMBERED: u64 = u64::MAX / 2;

/// Like MPDUs with consecutive sequence numbers. On a hop with A-MSDUs, each is a batch by itself.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Batch {
    /// That of the first. It does not wrap; the frames carry its last 12 bits.
    pub sequence: u64,
    pub count: u32,
    /// The MSDUs in each.
    pub msdus: u16,
    /// The first of those.
    pub msdu: Msdu,
    /// When they joined this queue.
    pub queued: Instant,
    pub retries: Retries,
    /// When an earlier attempt first put them on the air; [`NEVER`] if none has.
    pub first_sent: Instant,
    /// The addressee's record of them, kept here because a passive one has no state.
    pub is_received: bool,
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            sequence: 0,
            count: 0,
            msdus: 1,
            msdu: Msdu::default(),
            queued: Instant::ZERO,
            retries: Retries::default(),
            first_sent: NEVER,
            is_received: false,
        }
    }
}

impl Batch {
    pub fn sequences(&self) -> std::ops::Range<u64> {
        self.sequence..self.sequence + u64::from(self.count)
    }

    /// All its MSDUs.
    pub fn frames(&self) -> u32 {
        self.count * u32::from(self.msdus)
    }

    pub fn is_numbered(&self) -> bool {
        self.sequence != UNNUMBERED
    }

    pub fn was_sent(&self) -> bool {
        self.first_sent != NEVER
    }
}

/// The front of a queue that one PPDU carries.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Selection {
    pub batches: u32,
    pub mpdus: u32,
}

impl Selection {
    pub const ONE: Self = Self {
        batches: 1,
        mpdus: 1,
    };
    /// That of a BlockAckReq, which is one frame and carries none of the queue's.
    pub const REQUEST: Self = Self {
        batches: 0,
        mpdus: 1,
    };
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Queue {
    /// The oldest batch, unless there are no frames. It is apart so that the commonest case
    /// follows no pointer.
    pub head: Batch,
    frames: u32,
    next_sequence: u64,
    rest: VecDeque<Batch>,
    /// The MSDUs that it has ever held and that have no sequence number to themselves.
    unnumbered: u64,
}

impl Queue {
    pub fn frames(&self) -> u32 {
        self.frames
    }

    pub fn is_empty(&self) -> bool {
        self.frames == 0
    }

    /// All the frames that it has ever held.
    pub fn ever_held(&self) -> u64 {
        self.next_sequence + self.unnumbered
    }

    pub fn next_sequence(&self) -> u64 {
        self.next_sequence
    }

    /// The sequence number that the oldest frame has, or will get.
    pub fn window_start(&self) -> u64 {
        self.head.sequence.min(self.next_sequence)
    }

    pub fn push(&mut self, msdu: Msdu, count: u32, now: Instant) {
        // Built in each branch, it is stored in its place and not copied there.
        let sequence = self.next_sequence;
        let batch = || Batch {
            sequence,
            count,
            msdu,
            queued: now,
            ..Batch::default()
        };
        if self.is_empty() {
            self.head = batch();
        } else {
            self.rest.push_back(batch());
        }
        self.frames += count;
        self.next_sequence += u64::from(count);
    }

    pub fn push_unnumbered(&mut self, msdu: Msdu, now: Instant) {
        let next_sequence = std::mem::replace(&mut self.next_sequence, UNNUMBERED);
        self.push(msdu, 1, now);
        self.next_sequence = next_sequence;
        self.unnumbered += 1;
    }

    /// Makes the next MPDU of this many unnumbered `msdus`, from the one at `index` on, and of
    /// `further` ones that a saturated source adds.
    pub fn merge(&mut self, index: usize, msdus: usize, further: u32) {
        let sequence = self.next_sequence;
        let Some(first) = self.get_mut(index) else {
            return;
        };
        (first.sequence, first.msdus) = (sequence, msdus as u16 + further as u16);
        self.rest.drain(index..index + msdus - 1);
        self.next_sequence += 1;
        self.frames += further;
        self.unnumbered = self.unnumbered + u64::from(further) - 1;
    }

    /// How many batches it holds.
    pub fn len(&self) -> usize {
        usize::from(!self.is_empty()) + self.rest.len()
    }

    pub fn get_mut(&mut self, index: usize) -> Option<&mut Batch> {
        match index {
            0 => (!self.is_empty()).then_some(&mut self.head),
            _ => self.rest.get_mut(index - 1),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Batch> {
        let head = (!self.is_empty()).then_some(&self.head);
        head.into_iter().chain(&self.rest)
    }

    #[inline(always)]
    pub fn remove(&mut self, index: usize) {
        if index > 0 {
            self.frames -= self
                .rest
                .remove(index - 1)
                .map_or(0, |batch| batch.frames());
            return;
        }
        self.frames -= self.head.frames();
        if self.frames > 0
            && let Some(next) = self.rest.pop_front()
        {
            self.head = next;
        }
    }

    /// Leaves the first `count` frames of a batch in its place, and the others behind them.
    #[cold]
    fn split(&mut self, index: usize, count: u32) {
        let Some(batch) = self.get_mut(index) else {
            return;
        };
        let others = Batch {
            sequence: batch.sequence + u64::from(count),
            count: batch.count - count,
            ..*batch
        };
        batch.count = count;
        self.rest.insert(index, others);
    }

    /// The oldest frames, up to `most` and to the end of the `window`. A saturated queue is filled
    /// as needed, with frames that have waited `saturated_since`.
    #[inline(always)]
    pub fn select(
        &mut self,
        most: u32,
        window: u32,
        saturated_since: Option<Instant>,
    ) -> Selection {
        let window_end = self.head.sequence + u64::from(window);
        if let Some(since) = saturated_since {
            let room = window_end.saturating_sub(self.next_sequence) as u32;
            let more = most.saturating_sub(self.frames).min(room);
            if self.rest.is_empty() && !self.head.was_sent() && self.head.queued == since {
                self.head.count += more;
                self.frames += more;
                self.next_sequence += u64::from(more);
            } else if more > 0 {
                self.push(Msdu::at(since), more, since);
            }
        }
        let mut selection = Selection {
            batches: 0,
            mpdus: 0,
        };
        while selection.mpdus < most
            && let Some(batch) = self.get_mut(selection.batches as usize)
        {
            let room = window_end.saturating_sub(batch.sequence) as u32;
            let count = batch.count.min(room).min(most - selection.mpdus);
            if count == 0 {
                break;
            }
            if count < batch.count {
                self.split(selection.batches as usize, count);
            }
            selection.batches += 1;
            selection.mpdus += count;
        }
        selection
    }

    /// Splits the batches of `selection` until each is wholly among the `lost` or wholly not.
    pub fn part_by(&mut self, selection: &mut Selection, lost: &Subframes) {
        let mut first = 0;
        let mut index = 0;
        while first < selection.mpdus
            && let Some(batch) = self.get_mut(index)
        {
            let count = batch.count;
            let differs = |&offset: &u32| lost.contains(first + offset) != lost.contains(first);
            let alike = (1..count).find(differs).unwrap_or(count);
            if alike < count {
                self.split(index, alike);
                selection.batches += 1;
            }
            first += alike;
            index += 1;
        }
    }

    /// The first sequence number that the addressee still waits for.
    pub fn first_missing(&self) -> u64 {
        let missing = self.iter().find(|batch| !batch.is_received);
        missing.map_or(self.next_sequence, |batch| batch.sequence)
    }

    /// What has arrived within the `window`, counted from the head. Frames are dropped oldest
    /// first, so any that has left from behind the head was acknowledged.
    pub fn scoreboard(&self, window: u32) -> Subframes {
        let start = self.head.sequence;
        let end = self.next_sequence.min(start + u64::from(window));
        let in_window = self.iter().take_while(|batch| batch.sequence < end);
        let missing = in_window.filter(|batch| !batch.is_received);
        let mut arrived = Subframes::NONE;
        let mut next = start;
        for gap in missing
            .map(Batch::sequences)
            .chain(std::iter::once(end..end))
        {
            arrived.insert_all((next - start) as u32..(gap.start - start) as u32);
            next = gap.end;
        }
        arrived
    }
}
