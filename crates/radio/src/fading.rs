//! Fast fading: each PPDU's power at each listener is its mean times a random gain.

use std::f64::consts::LN_10;

use libm::exp;

/// The gains that can be drawn. With this many, Rayleigh's reach from −39 to 9.5 dB.
const LEVELS: usize = 4096;
/// The steps in which a density is summed.
const STEPS: usize = 1 << 15;
/// A density is summed out to where it is this many powers of e below its peak.
const TAIL: f64 = 30.0;
/// A smaller spread is lost in the rounding of the gains.
const LEAST_SIGMA_DB: f64 = 1e-6;

/// The distribution of the gain.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Fading {
    /// The gain is 1.
    #[default]
    None,
    /// A gamma distribution of this shape m and of mean 1.
    Nakagami(f64),
    /// A Gaussian in decibels, of this standard deviation and of mean 0 dB.
    SigmaDb(f64),
}

/// A parameter of [`Fading`] that is out of range.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FadingError {
    /// Nakagami's m.
    #[error("Nakagami's m must be 0.5 to 1000; 1 is Rayleigh fading, and more is milder")]
    Shape,
    /// The standard deviation.
    #[error("the standard deviation must be 0 to 20 dB")]
    Sigma,
}

impl Fading {
    /// Nakagami with m = 1: no path stands out.
    pub const RAYLEIGH: Self = Self::Nakagami(1.0);

    /// Checks that its parameter is in range.
    pub fn check(self) -> Result<(), FadingError> {
        match self {
            Self::Nakagami(m) if !(0.5..=1000.0).contains(&m) => Err(FadingError::Shape),
            Self::SigmaDb(sigma) if !(0.0..=20.0).contains(&sigma) => Err(FadingError::Sigma),
            _ => Ok(()),
        }
    }

    /// Its gains, to draw from. `None` if nothing fades, or if it fails its [`check`](Self::check).
    pub fn gains(self) -> Option<Gains> {
        self.check().ok()?;
        match self {
            Self::Nakagami(m) => Some(Gains::of(|x| m * (x - exp(x) + 1.0))),
            Self::SigmaDb(sigma) if sigma >= LEAST_SIGMA_DB => {
                let sigma = sigma * LN_10 / 10.0;
                Some(Gains::of(|x| -(x / sigma) * (x / sigma) / 2.0))
            }
            Self::SigmaDb(_) | Self::None => None,
        }
    }
}

/// Equally likely gains in rising order, as plain ratios. A table makes a draw one look-up, and
/// the same on every platform.
#[derive(Debug, Clone)]
pub struct Gains(Box<[f32; LEVELS]>);

impl Gains {
    /// `ln_density` is that of the gain's natural logarithm, with a peak of 0 at 0.
    fn of(ln_density: impl Fn(f64) -> f64) -> Self {
        let tail = |mut x: f64| {
            while ln_density(x) > -TAIL {
                x *= 1.5;
            }
            x
        };
        let (low, high) = (tail(-1e-9), tail(1e-9));
        let step = (high - low) / STEPS as f64;
        let mut total = 0.0;
        let mut below = vec![0.0];
        below.extend((0..STEPS).map(|at| {
            total += exp(ln_density(low + step * (at as f64 + 0.5)));
            total
        }));
        let quantile = |level: usize| {
            let wanted = total * (level as f64 + 0.5) / LEVELS as f64;
            let at = below.partition_point(|&sum| sum <= wanted) - 1;
            let part = (wanted - below[at]) / (below[at + 1] - below[at]);
            exp(low + step * (at as f64 + part)) as f32
        };
        Self(Box::new(std::array::from_fn(quantile)))
    }

    /// The gain that these random bits draw.
    #[inline]
    pub fn draw(&self, bits: u64) -> f64 {
        self.0[(bits >> (u64::BITS - LEVELS.ilog2())) as usize].into()
    }

    /// The highest that can be drawn.
    pub fn highest(&self) -> f64 {
        self.0[LEVELS - 1].into()
    }

    /// `N` equally likely gains that stand for all, to take a mean over.
    pub fn sample<const N: usize>(&self) -> [f64; N] {
        std::array::from_fn(|at| self.0[(2 * at + 1) * LEVELS / (2 * N)].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Db;

    fn mean_and_variance(fading: Fading, of: fn(f64) -> f64) -> (f64, f64) {
        let all = fading.gains().unwrap().sample::<LEVELS>().map(of);
        let mean = all.iter().sum::<f64>() / LEVELS as f64;
        let squares = all.iter().map(|one| (one - mean).powi(2));
        (mean, squares.sum::<f64>() / LEVELS as f64)
    }

    #[test]
    fn rayleigh_gains_are_exponential() {
        let gains = Fading::RAYLEIGH.gains().unwrap().sample::<LEVELS>();
        for (level, gain) in gains.into_iter().enumerate() {
            let exact = -(1.0 - (level as f64 + 0.5) / LEVELS as f64).ln();
            assert!((gain / exact - 1.0).abs() < 1e-4, "{level}: {gain}");
        }
    }

    #[test]
    fn nakagami_gains_have_mean_1_and_variance_1_over_m() {
        for m in [0.5, 1.5, 7.0, 1000.0] {
            let (mean, variance) = mean_and_variance(Fading::Nakagami(m), |gain| gain);
            assert!((mean - 1.0).abs() < 1e-3 && (variance * m - 1.0).abs() < 0.01);
        }
    }

    #[test]
    fn a_spread_too_small_to_show_is_none() {
        let fades = [0.0, 1e-300, 1e-16, LEAST_SIGMA_DB]
            .map(|sigma| Fading::SigmaDb(sigma).gains().is_some());
        assert_eq!(fades, [false, false, false, true]);
    }

    #[test]
    fn gaussian_gains_spread_by_their_sigma_in_db() {
        for sigma in [0.01, 1.5, 20.0] {
            let in_db = |gain| Db::from_ratio(gain).0;
            let (mean, variance) = mean_and_variance(Fading::SigmaDb(sigma), in_db);
            assert!(mean.abs() < 1e-3 && (variance.sqrt() / sigma - 1.0).abs() < 1e-3);
        }
    }
}
