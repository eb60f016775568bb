//! The distributions of countdown and transmission times.

use rand::RngExt;
use rand_distr::{Exp1, Gamma};
use rand_pcg::Pcg64Mcg;

use super::IdealError;

/// The form of a duration's distribution. Each is scaled to the mean that the link asks for.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Distribution {
    /// Uniform between 0 and twice the mean, like an 802.11 backoff.
    Uniform,
    /// Exponential, which has no memory.
    Exponential,
    /// Always the mean, like frames of one size.
    Fixed,
    /// Gamma, whose variance is the squared mean divided by `shape`.
    Gamma {
        /// Between 0.001 and 10⁹.
        shape: f64,
    },
    /// A mixture of gamma distributions, as in the paper's appendix C.
    Mixture(Vec<MixturePart>),
}

/// One gamma distribution in a [`Distribution::Mixture`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MixturePart {
    /// How often this part is drawn, relative to the others.
    pub weight: f64,
    /// Its gamma shape.
    pub shape: f64,
    /// Its mean, relative to the others'.
    pub mean: f64,
}

impl MixturePart {
    /// A part with the given relative weight, gamma shape and relative mean.
    pub fn new(weight: f64, shape: f64, mean: f64) -> Self {
        Self {
            weight,
            shape,
            mean,
        }
    }
}

impl Distribution {
    /// Checks the parameters, without running anything.
    pub fn validate(&self) -> Result<(), IdealError> {
        Sampler::new(self).map(drop)
    }
}

/// A checked distribution with mean 1.
#[derive(Debug, Clone)]
pub(super) enum Sampler {
    Uniform,
    Exponential,
    Fixed,
    Gamma(Gamma<f64>),
    /// Each part after the probability of drawing it or an earlier one. Never empty.
    Mixture(Vec<(f64, Gamma<f64>)>),
}

impl Sampler {
    pub(super) fn new(distribution: &Distribution) -> Result<Self, IdealError> {
        Ok(match distribution {
            Distribution::Uniform => Self::Uniform,
            Distribution::Exponential => Self::Exponential,
            Distribution::Fixed => Self::Fixed,
            Distribution::Gamma { shape } => Self::Gamma(gamma(*shape, 1.0)?),
            Distribution::Mixture(parts) => Self::Mixture(mixture(parts)?),
        })
    }

    #[inline]
    pub(super) fn draw(&self, rng: &mut Pcg64Mcg) -> f64 {
        match self {
            Self::Uniform => 2.0 * rng.random::<f64>(),
            Self::Exponential => rng.sample(Exp1),
            Self::Fixed => 1.0,
            Self::Gamma(gamma) => rng.sample(gamma),
            Self::Mixture(parts) => {
                let pick = rng.random::<f64>();
                let part = parts.partition_point(|&(up_to, _)| up_to <= pick);
                rng.sample(parts[part.min(parts.len() - 1)].1)
            }
        }
    }
}

fn gamma(shape: f64, mean: f64) -> Result<Gamma<f64>, IdealError> {
    Gamma::new(shape, mean / shape)
        .ok()
        .filter(|_| (1e-3..=1e9).contains(&shape))
        .ok_or(IdealError::Shape(shape))
}

fn mixture(parts: &[MixturePart]) -> Result<Vec<(f64, Gamma<f64>)>, IdealError> {
    if parts.is_empty() {
        return Err(IdealError::EmptyMixture);
    }
    let usable = |value| (1e-9..=1e9).contains(&value);
    if let Some(index) = parts
        .iter()
        .position(|p| !(usable(p.weight) && usable(p.mean)))
    {
        return Err(IdealError::MixturePart(index + 1));
    }
    let weight: f64 = parts.iter().map(|part| part.weight).sum();
    let mean: f64 = parts.iter().map(|p| p.weight / weight * p.mean).sum();
    let mut up_to = 0.0;
    let scaled = parts.iter().map(|part| {
        up_to += part.weight / weight;
        Ok((up_to, gamma(part.shape, part.mean / mean)?))
    });
    scaled.collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn every_distribution_has_mean_one_and_its_own_variance() {
        // The parts' means scale to 1/2 and 5/2, and a gamma's E[X²] is mean² (1 + 1/shape).
        let parts = vec![
            MixturePart::new(3.0, 2.0, 1.0),
            MixturePart::new(1.0, 5.0, 5.0),
        ];
        let mixed = 0.75 * 0.25 * 1.5 + 0.25 * 6.25 * 1.2 - 1.0;
        for (distribution, variance) in [
            (Distribution::Uniform, 1.0 / 3.0),
            (Distribution::Exponential, 1.0),
            (Distribution::Fixed, 0.0),
            (Distribution::Gamma { shape: 0.8 }, 1.25),
            (Distribution::Mixture(parts), mixed),
        ] {
            let sampler = Sampler::new(&distribution).unwrap();
            let mut rng = Pcg64Mcg::seed_from_u64(1);
            let errors: Vec<f64> = (0..200_000).map(|_| sampler.draw(&mut rng) - 1.0).collect();
            let moment = |power| errors.iter().map(|e| e.powi(power)).sum::<f64>() / 200_000.0;
            assert!(moment(1).abs() < 0.012, "{distribution:?}");
            assert!((moment(2) - variance).abs() < 0.04, "{distribution:?}");
        }
    }
}
