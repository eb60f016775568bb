//! Power: in decibels for link budgets, and as an integer for sums.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use dcf_phy::Width;

/// A signal weaker than this does not exist for a station: it enters no sum.
pub const SIGNAL_FLOOR: Dbm = Dbm(-101.0);

/// A power, in decibels above 1 mW.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Dbm(pub f64);

/// A ratio of powers, in decibels.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Db(pub f64);

impl Db {
    /// A plain ratio in decibels.
    pub fn from_ratio(ratio: f64) -> Self {
        Self(10.0 * libm::log10(ratio))
    }

    /// The plain ratio.
    pub fn ratio(self) -> f64 {
        libm::exp10(self.0 / 10.0)
    }
}

impl Dbm {
    /// A power in milliwatts, in dBm.
    pub fn from_milliwatts(milliwatts: f64) -> Self {
        Self(Db::from_ratio(milliwatts).0)
    }

    /// The power in milliwatts.
    pub fn milliwatts(self) -> f64 {
        Db(self.0).ratio()
    }
}

/// The thermal noise at 290 K in a channel of `width`, raised by the receiver's noise figure.
pub fn noise(width: Width, noise_figure: Db) -> Dbm {
    // ns-3's value of Boltzmann's constant, which is 0.001 dB below the exact one.
    const JOULES_PER_KELVIN: f64 = 1.3803e-23;
    let watts = JOULES_PER_KELVIN * 290.0 * f64::from(width.mhz()) * 1e6;
    Dbm::from_milliwatts(1e3 * watts) + noise_figure
}

/// A power in fixed point. Sums are exact, so they neither drift nor depend on their order.
///
/// The unit is 2⁻⁴⁸ mW, which holds a signal at [`SIGNAL_FLOOR`] to 0.0001 dB. A sum is right up to
/// 65 W, which is 6,500 signals of [`Power::STRONGEST_SIGNAL`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Power(u64);

impl Power {
    /// No power.
    pub const ZERO: Self = Self(0);
    /// The most that one received signal may have.
    pub const STRONGEST_SIGNAL: Dbm = Dbm(10.0);
    const UNITS_PER_MILLIWATT: f64 = (1_u64 << 48) as f64;

    /// The power of `units` × 2⁻⁴⁸ mW.
    pub const fn from_units(units: u64) -> Self {
        Self(units)
    }

    /// The power in units of 2⁻⁴⁸ mW.
    pub const fn units(self) -> u64 {
        self.0
    }

    /// The power in dBm; −∞ for none.
    pub fn dbm(self) -> Dbm {
        Dbm::from_milliwatts(self.0 as f64 / Self::UNITS_PER_MILLIWATT)
    }

    /// This power over `other`, as a plain ratio.
    #[inline]
    pub fn over(self, other: Self) -> f64 {
        self.0 as f64 / other.0 as f64
    }
}

impl From<Dbm> for Power {
    fn from(power: Dbm) -> Self {
        Self((power.milliwatts() * Self::UNITS_PER_MILLIWATT).round() as u64)
    }
}

// Wrapping arithmetic needs no overflow check, so a loop over listeners vectorises in any build.
impl Add for Power {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Power {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

impl AddAssign for Power {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Power {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Power {
    fn sum<I: Iterator<Item = Self>>(powers: I) -> Self {
        powers.fold(Self::ZERO, Add::add)
    }
}

macro_rules! in_decibels {
    ($($name:ident::$method:ident($left:ident, $right:ident) -> $output:ident;)*) => {$(
        impl $name<$right> for $left {
            type Output = $output;
            fn $method(self, other: $right) -> $output {
                $output(self.0.$method(other.0))
            }
        }
    )*};
}

in_decibels! {
    Add::add(Db, Db) -> Db;
    Sub::sub(Db, Db) -> Db;
    Add::add(Dbm, Db) -> Dbm;
    Sub::sub(Dbm, Db) -> Dbm;
    Sub::sub(Dbm, Dbm) -> Db;
}

impl fmt::Display for Db {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*} dB", f.precision().unwrap_or(1), self.0)
    }
}

impl fmt::Display for Dbm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.*} dBm", f.precision().unwrap_or(1), self.0)
    }
}
