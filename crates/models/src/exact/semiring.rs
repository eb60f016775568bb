//! The kinds of number that the engine sums over independent sets.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use num_bigint::BigUint;

/// A set's value is the product of its links' weights, and alternatives are added.
pub(crate) trait Semiring: Clone {
    fn zero() -> Self;
    fn one() -> Self;
    fn add(&mut self, other: &Self);
    fn times(&self, other: &Self) -> Self;

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add(other);
        sum
    }
}

impl Semiring for BigUint {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::from(1u8)
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// Counts nothing, so that `Best<()>` finds sizes alone.
impl Semiring for () {
    fn zero() {}
    fn one() {}
    fn add(&mut self, (): &()) {}
    fn times(&self, (): &()) {}
}

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

const UNIT_BITS: i64 = 512;
const UNIT: f64 = power_of_two(UNIT_BITS);
const HIGH: f64 = power_of_two(UNIT_BITS / 2);

/// A non-negative float that cannot overflow: `mantissa` × 2^(512 × `scale`).
///
/// Logarithms would cost an `exp` for each sum and lose digits as Z grows; this does neither.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide {
    /// Zero, or between 2⁻²⁵⁶ and 2²⁵⁶.
    mantissa: f64,
    scale: i64,
}

impl Wide {
    /// `value` must be finite and not negative.
    pub(crate) fn new(value: f64) -> Self {
        let once = Self::scaled(value, 0);
        Self::scaled(once.mantissa, once.scale)
    }

    #[inline]
    fn scaled(mantissa: f64, scale: i64) -> Self {
        let (mantissa, scale) = if mantissa >= HIGH {
            (mantissa / UNIT, scale + 1)
        } else if mantissa >= 1.0 / HIGH {
            (mantissa, scale)
        } else if mantissa > 0.0 {
            (mantissa * UNIT, scale - 1)
        } else {
            return Self::zero();
        };
        Self { mantissa, scale }
    }

    pub(crate) fn reciprocal(self) -> Self {
        Self::scaled(1.0 / self.mantissa, -self.scale)
    }

    pub(crate) fn ln(self) -> f64 {
        self.mantissa.ln() + self.scale as f64 * (UNIT_BITS as f64 * LN_2)
    }

    /// The fraction that `self` is of `whole`, which must not be smaller; 0 of nothing.
    #[inline]
    pub(crate) fn over(self, whole: Self) -> f64 {
        if self.mantissa == 0.0 {
            return 0.0;
        }
        let ratio = self.mantissa / whole.mantissa;
        match whole.scale - self.scale {
            ..0 => 1.0,
            0 => ratio,
            1 => ratio / UNIT,
            2 => ratio / UNIT / UNIT,
            _ => 0.0,
        }
    }
}

impl Semiring for Wide {
    fn zero() -> Self {
        // Below every real scale, yet safe to add to itself.
        Self {
            mantissa: 0.0,
            scale: i64::MIN / 4,
        }
    }

    fn one() -> Self {
        Self::scaled(1.0, 0)
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        *self = match self.scale - other.scale {
            0 => Self::scaled(self.mantissa + other.mantissa, self.scale),
            1 => Self::scaled(self.mantissa + other.mantissa / UNIT, self.scale),
            -1 => Self::scaled(self.mantissa / UNIT + other.mantissa, other.scale),
            2.. => *self,
            _ => *other,
        };
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self::scaled(self.mantissa * other.mantissa, self.scale + other.scale)
    }
}

/// The size of the largest sets, and the sum over those sets alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Best<C> {
    /// Negative when there is no set at all.
    size: i32,
    pub(crate) count: C,
}

impl<C: Semiring> Best<C> {
    /// The weight of one link.
    pub(crate) fn sender() -> Self {
        Self {
            size: 1,
            count: C::one(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.size.max(0) as usize
    }
}

impl Best<Wide> {
    /// The fraction of the largest sets of `whole` that are among `self`.
    pub(crate) fn over(self, whole: Self) -> f64 {
        if self.size < whole.size {
            return 0.0;
        }
        self.count.over(whole.count)
    }
}

impl<C: Semiring> Semiring for Best<C> {
    fn zero() -> Self {
        Self {
            size: i32::MIN,
            count: C::zero(),
        }
    }

    fn one() -> Self {
        Self {
            size: 0,
            count: C::one(),
        }
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        match self.size.cmp(&other.size) {
            Ordering::Less => self.clone_from(other),
            Ordering::Equal => self.count.add(&other.count),
            Ordering::Greater => {}
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self {
            size: self.size.saturating_add(other.size),
            count: self.count.times(&other.count),
        }
    }
}
