//! How power falls with distance, walls and floors.

use libm::{log10, pow};

use crate::Db;

/// A model of path loss. Those of TGax are from IEEE 802.11-14/0980, "TGax Simulation Scenarios".
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum PathLoss {
    /// Free space up to 10 m, then an exponent of 3.5. A wall takes 7 dB, and a floor nothing.
    #[default]
    TgaxEnterprise,
    /// Free space up to 5 m, then an exponent of 3.5. A wall takes 5 dB, the first floor 18.3 dB,
    /// and further floors less.
    TgaxResidential,
    /// One exponent from 1 m on. A wall takes 5 dB, and a floor nothing.
    LogDistance {
        /// Power falls with this power of the distance.
        exponent: f64,
        /// The loss at 1 m. Without one, that of free space.
        reference_loss: Option<Db>,
    },
}

const FREE_SPACE_EXPONENT: f64 = 2.0;
const TGAX_FAR_EXPONENT: f64 = 3.5;

impl PathLoss {
    /// The loss over `metres` with nothing in the way. Less than 1 m counts as 1 m.
    pub fn over(self, metres: f64, ghz: f64) -> Db {
        self.at(ghz).over(metres)
    }

    /// The loss of a wall that has none of its own.
    pub fn wall(self) -> Db {
        match self {
            Self::TgaxEnterprise => Db(7.0),
            Self::TgaxResidential | Self::LogDistance { .. } => Db(5.0),
        }
    }

    /// The loss of `count` floors.
    pub fn floors(self, count: u32) -> Db {
        if self != Self::TgaxResidential || count == 0 {
            return Db(0.0);
        }
        let count = f64::from(count);
        Db(18.3 * pow(count, (count + 2.0) / (count + 1.0) - 0.46))
    }

    pub(crate) fn at(self, ghz: f64) -> Slope {
        let free_space = 40.05 + 20.0 * log10(ghz / 2.4);
        let tgax = |breakpoint_m| Slope::new(free_space, breakpoint_m, TGAX_FAR_EXPONENT);
        match self {
            Self::TgaxEnterprise => tgax(10.0),
            Self::TgaxResidential => tgax(5.0),
            Self::LogDistance {
                exponent,
                reference_loss,
            } => Slope::new(
                reference_loss.map_or(free_space, |loss| loss.0),
                1.0,
                exponent,
            ),
        }
    }
}

/// Loss against distance at one frequency: free space up to a breakpoint, then another exponent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slope {
    at_one_metre: f64,
    breakpoint_m: f64,
    at_breakpoint: f64,
    far_exponent: f64,
}

impl Slope {
    fn new(at_one_metre: f64, breakpoint_m: f64, far_exponent: f64) -> Self {
        Self {
            at_one_metre,
            breakpoint_m,
            at_breakpoint: at_one_metre + 10.0 * FREE_SPACE_EXPONENT * log10(breakpoint_m),
            far_exponent,
        }
    }

    pub fn over(self, metres: f64) -> Db {
        Db(if metres > self.breakpoint_m {
            self.at_breakpoint + 10.0 * self.far_exponent * log10(metres / self.breakpoint_m)
        } else {
            self.at_one_metre + 10.0 * FREE_SPACE_EXPONENT * log10(metres.max(1.0))
        })
    }

    /// The distance beyond which more than `loss` is lost.
    pub fn range_m(self, loss: Db) -> f64 {
        let stretch = |db: f64, exponent: f64| (db / (10.0 * exponent) * 10_f64.ln()).exp();
        if loss.0 > self.at_breakpoint {
            self.breakpoint_m * stretch(loss.0 - self.at_breakpoint, self.far_exponent)
        } else {
            stretch(loss.0 - self.at_one_metre, FREE_SPACE_EXPONENT).max(1.0)
        }
    }
}
