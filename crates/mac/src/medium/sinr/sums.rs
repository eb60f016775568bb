//! The summed power at each station, or at each of its [lanes](super::lanes).
//!
//! Most signals change nothing at most of their hearers. So a signal is added to a block of
//! listeners at a time, and only those whose sum has passed a level are looked at singly. The
//! arithmetic is in integers, so a sum neither drifts nor depends on its order.

use dcf_radio::Power;
use wide::bytemuck::{cast_slice, cast_slice_mut};
use wide::i64x8;

use crate::prefetch::fetch_all;

/// The stations in a block.
const BLOCK: usize = 8;
/// As many blocks as have a bit for each station in one word.
const STRIP: usize = u64::BITS as usize / BLOCK;

/// A level that no sum reaches.
pub(super) const UNREACHED: i64 = i64::MAX / 2;
/// More than any energy threshold, which is at most 1 mW.
const HOLD: i64 = 1 << 49;

/// A power as the sums hold it, with a sign for the margins that it is taken from.
pub(super) fn units(power: Power) -> i64 {
    power.units() as i64
}

/// One PPDU's power at each of its hearers.
#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    /// The blocks of stations that have a hearer among them, in order.
    numbers: Vec<u32>,
    powers: Vec<i64x8>,
    /// How many of the blocks have a hearer that contends. Those come first.
    contending: usize,
}

impl Row {
    /// Hearers must come in order.
    pub fn push(&mut self, station: u32, power: i64, contends: bool) {
        if power == 0 {
            return;
        }
        let number = station / BLOCK as u32;
        if self.numbers.last() != Some(&number) {
            self.numbers.push(number);
            self.powers.push(i64x8::ZERO);
        }
        self.powers[self.numbers.len() - 1].as_mut_array()[station as usize % BLOCK] = power;
        if contends {
            self.contending = self.numbers.len();
        }
    }

    pub fn clear(&mut self) {
        self.numbers.clear();
        self.powers.clear();
        self.contending = 0;
    }

    /// Sets the powers of a copy of `row` to what `change` makes of each hearer and its power there.
    pub fn derive(&mut self, row: &Self, change: impl Fn(usize, i64) -> i64) {
        for ((own, given), &number) in self.powers.iter_mut().zip(&row.powers).zip(&row.numbers) {
            let hearers = (number as usize * BLOCK..).zip(given.as_array());
            for (own, (hearer, &power)) in own.as_mut_array().iter_mut().zip(hearers) {
                if power > 0 {
                    *own = change(hearer, power);
                }
            }
        }
    }

    /// Each hearer with its power.
    pub fn hearers(&self) -> impl Iterator<Item = (usize, i64)> {
        let blocks = self.numbers.iter().zip(&self.powers);
        let all =
            blocks.flat_map(|(&number, powers)| (number as usize * BLOCK..).zip(powers.to_array()));
        all.filter(|&(_, power)| power > 0)
    }

    pub fn power_at(&self, station: usize) -> i64 {
        let block = self.numbers.binary_search(&((station / BLOCK) as u32));
        block.map_or(0, |at| self.powers[at].as_array()[station % BLOCK])
    }

    pub fn shrink_to_fit(&mut self) {
        self.numbers.shrink_to_fit();
        self.powers.shrink_to_fit();
    }

    pub fn prefetch(&self) {
        fetch_all(&self.numbers);
        fetch_all(&self.powers);
    }

    pub fn all(&self) -> Blocks<'_> {
        self.first(self.numbers.len())
    }

    pub fn contending(&self) -> Blocks<'_> {
        self.first(self.contending)
    }

    fn first(&self, count: usize) -> Blocks<'_> {
        Blocks {
            numbers: &self.numbers[..count],
            powers: &self.powers[..count],
        }
    }
}

/// A part of a row. As an iterator, it gives itself in strips.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blocks<'a> {
    numbers: &'a [u32],
    powers: &'a [i64x8],
}

impl<'a> Iterator for Blocks<'a> {
    type Item = Strip<'a>;

    fn next(&mut self) -> Option<Strip<'a>> {
        let count = Some(self.numbers.len().min(STRIP)).filter(|&count| count > 0)?;
        Some(Strip(Self {
            numbers: self.numbers.split_off(..count)?,
            powers: self.powers.split_off(..count)?,
        }))
    }
}

/// Blocks that are all worked through before any of their stations is looked at, so that no branch
/// depends on one of them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Strip<'a>(Blocks<'a>);

impl<'a> Strip<'a> {
    /// `change` is given each block's number and powers, and returns a bit for each station.
    fn apply(self, mut change: impl FnMut(usize, i64x8) -> u32) -> Marked<'a> {
        let Blocks { numbers, powers } = self.0;
        let mut mask = 0;
        for at in (0..numbers.len()).rev() {
            let bits = change(numbers[at] as usize, powers[at]);
            mask = mask << BLOCK | u64::from(bits);
        }
        Marked { numbers, mask }
    }
}

/// Some of the stations of a strip.
#[derive(Debug, Clone, Copy)]
pub(super) struct Marked<'a> {
    numbers: &'a [u32],
    mask: u64,
}

impl Iterator for Marked<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let bit = (self.mask != 0).then(|| self.mask.trailing_zeros() as usize)?;
        self.mask &= self.mask - 1;
        Some(self.numbers[bit / BLOCK] as usize * BLOCK + bit % BLOCK)
    }
}

/// A power for each station, in blocks.
#[derive(Debug, Clone)]
struct Powers(Vec<i64x8>);

impl Powers {
    fn new(each: i64, stations: usize) -> Self {
        Self(vec![i64x8::splat(each); stations.div_ceil(BLOCK)])
    }

    fn of(&self, station: usize) -> i64 {
        cast_slice(&self.0)[station]
    }

    fn of_mut(&mut self, station: usize) -> &mut i64 {
        &mut cast_slice_mut(&mut self.0)[station]
    }
}

/// The sum of all signals, and the level above which it matters to the frame being received.
#[derive(Debug, Clone)]
pub(super) struct Interference {
    sums: Powers,
    levels: Powers,
}

impl Interference {
    pub fn new(stations: usize) -> Self {
        Self {
            sums: Powers::new(0, stations),
            levels: Powers::new(UNREACHED, stations),
        }
    }

    pub fn sum(&self, station: usize) -> i64 {
        self.sums.of(station)
    }

    pub fn set_level(&mut self, station: usize, level: i64) {
        *self.levels.of_mut(station) = level;
    }

    /// Returns the stations that are above their level with the signal.
    pub fn start<'a>(&mut self, strip: Strip<'a>) -> Marked<'a> {
        let sums = self.sums.0.as_mut_slice();
        let levels = &self.levels.0[..sums.len()];
        strip.apply(|block, powers| {
            let with = sums[block] + powers;
            let exceeded = (levels[block] - with).to_bitmask();
            sums[block] = with;
            exceeded
        })
    }

    /// Returns the stations that were above their level with the signal.
    pub fn end<'a>(&mut self, strip: Strip<'a>) -> Marked<'a> {
        let sums = self.sums.0.as_mut_slice();
        let levels = &self.levels.0[..sums.len()];
        strip.apply(|block, powers| {
            let with = sums[block];
            let exceeded = (levels[block] - with).to_bitmask();
            sums[block] = with - powers;
            exceeded
        })
    }
}

/// Physical carrier sense. A frame that a station sends or locks onto holds the medium whatever
/// its power, so it counts as more than any threshold.
#[derive(Debug, Clone)]
pub(super) struct CarrierSense {
    /// How far the sensed power is below the energy threshold.
    margins: Powers,
    /// By block, a bit for each margin that was negative when last looked at.
    busy: Vec<u32>,
}

impl CarrierSense {
    /// The stations that contend come first. The others have no threshold, and are never busy.
    pub fn new(thresholds: impl Iterator<Item = i64>, stations: usize) -> Self {
        let mut margins = Powers::new(UNREACHED, stations);
        for (station, threshold) in thresholds.enumerate() {
            *margins.of_mut(station) = threshold - 1;
        }
        Self {
            busy: vec![0; margins.0.len()],
            margins,
        }
    }

    /// Changes the number of frames that hold the medium for `station`. The next look at it shows
    /// what follows.
    pub fn hold(&mut self, station: usize, frames: i32) {
        *self.margins.of_mut(station) -= HOLD * i64::from(frames);
    }

    /// Takes this much `power` out of what `station` senses, or puts it back if it is negative.
    pub fn leave_out(&mut self, station: usize, power: i64) {
        *self.margins.of_mut(station) += power;
    }

    /// Whether `station` has turned busy or idle since the last look.
    pub fn has_turned(&mut self, station: usize) -> bool {
        let (busy, bit) = (&mut self.busy[station / BLOCK], station % BLOCK);
        let has_turned = (self.margins.of(station) < 0) != (*busy >> bit & 1 == 1);
        *busy ^= u32::from(has_turned) << bit;
        has_turned
    }

    /// Returns the stations that have turned busy.
    pub fn start<'a>(&mut self, strip: Strip<'a>) -> Marked<'a> {
        self.change(strip, |margins, powers| margins - powers)
    }

    /// Returns the stations that have turned idle.
    pub fn end<'a>(&mut self, strip: Strip<'a>) -> Marked<'a> {
        self.change(strip, |margins, powers| margins + powers)
    }

    fn change<'a>(&mut self, strip: Strip<'a>, by: impl Fn(i64x8, i64x8) -> i64x8) -> Marked<'a> {
        let margins = self.margins.0.as_mut_slice();
        let were_busy = &mut self.busy[..margins.len()];
        strip.apply(|block, powers| {
            margins[block] = by(margins[block], powers);
            let busy = margins[block].to_bitmask();
            busy ^ std::mem::replace(&mut were_busy[block], busy)
        })
    }
}
