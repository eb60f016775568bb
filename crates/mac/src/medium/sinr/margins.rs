//! Sums of power, kept as each listener's margin below a level that matters to it.
//!
//! Most signals change nothing at most of their hearers. So a signal is taken from the margins of
//! a block of listeners at a time, and only those whose margin is negative are looked at singly.
//! The arithmetic is in integers, so a sum neither drifts nor depends on its order.

const LANES: usize = 8;
type Block = [i64; LANES];

/// A level that no sum reaches.
pub(super) const UNREACHED: i64 = i64::MAX / 2;

/// One talker's power at each of its hearers.
#[derive(Debug, Default)]
pub(super) struct Row {
    /// The blocks of stations that have a hearer among them, in order.
    numbers: Vec<u32>,
    powers: Vec<Block>,
    /// How many of the blocks have a hearer that contends. Those come first.
    contending: usize,
}

impl Row {
    /// Hearers must come in order.
    pub fn push(&mut self, station: u32, power: i64, contends: bool) {
        let number = station / LANES as u32;
        if self.numbers.last() != Some(&number) {
            self.numbers.push(number);
            self.powers.push([0; LANES]);
        }
        self.powers[self.numbers.len() - 1][station as usize % LANES] = power;
        if contends {
            self.contending = self.numbers.len();
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.numbers.shrink_to_fit();
        self.powers.shrink_to_fit();
    }

    #[inline(always)]
    pub fn all(&self) -> impl Iterator<Item = (&u32, &Block)> {
        self.numbers.iter().zip(&self.powers)
    }

    #[inline(always)]
    pub fn contending(&self) -> impl Iterator<Item = (&u32, &Block)> {
        self.numbers.iter().zip(&self.powers[..self.contending])
    }
}

/// Some of the stations of one block.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lanes {
    first: usize,
    mask: u32,
}

impl Iterator for Lanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.mask != 0).then(|| self.mask.trailing_zeros())?;
        self.mask &= self.mask - 1;
        Some(self.first + lane as usize)
    }
}

/// What a signal's start or end did to one block.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    number: u32,
    /// The margins with the signal and without it.
    with: Block,
    without: Block,
}

impl Change {
    #[inline(always)]
    fn negative(&self, values: Block) -> Lanes {
        let signs = values
            .iter()
            .enumerate()
            .map(|(lane, &value)| u32::from(value < 0) << lane);
        Lanes {
            first: self.number as usize * LANES,
            mask: signs.fold(0, |mask, sign| mask | sign),
        }
    }

    /// The stations whose margin is negative with the signal.
    #[inline(always)]
    pub fn exceeded(&self) -> Lanes {
        self.negative(self.with)
    }

    /// The stations whose margin is negative only with the signal.
    #[inline(always)]
    pub fn crossed(&self) -> Lanes {
        self.negative(std::array::from_fn(|lane| {
            self.with[lane] ^ self.without[lane]
        }))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Margins(Vec<Block>);

impl Margins {
    /// With no signal on the air, each margin is its level.
    pub fn new(levels: &[i64]) -> Self {
        let mut blocks = vec![[UNREACHED; LANES]; levels.len().div_ceil(LANES)];
        blocks.as_flattened_mut()[..levels.len()].copy_from_slice(levels);
        Self(blocks)
    }

    #[inline(always)]
    pub fn of(&self, station: usize) -> i64 {
        self.0.as_flattened()[station]
    }

    #[inline(always)]
    pub fn set(&mut self, station: usize, margin: i64) {
        self.0.as_flattened_mut()[station] = margin;
    }

    #[inline(always)]
    pub fn start(&mut self, (&number, powers): (&u32, &Block)) -> Change {
        let block = &mut self.0[number as usize];
        let without = *block;
        let with = std::array::from_fn(|lane| without[lane].wrapping_sub(powers[lane]));
        *block = with;
        Change {
            number,
            with,
            without,
        }
    }

    #[inline(always)]
    pub fn end(&mut self, (&number, powers): (&u32, &Block)) -> Change {
        let block = &mut self.0[number as usize];
        let with = *block;
        let without = std::array::from_fn(|lane| with[lane].wrapping_add(powers[lane]));
        *block = without;
        Change {
            number,
            with,
            without,
        }
    }
}
