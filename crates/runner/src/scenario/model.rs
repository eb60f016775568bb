//! The names of the models that a scenario can ask for.

use serde_json::Value;

use super::keyword::Keyword;
use super::value;
use crate::error::{Result, refuse};

/// A way of predicting throughput.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The simulated 802.11 MAC: DCF or EDCA.
    Dcf,
    /// The back-of-the-envelope method: shares of the maximum independent sets.
    Boe,
    /// The paper's equation (4).
    ProductForm,
    /// The simulated ideal CSMA network.
    Ideal,
    /// Bianchi's model of a clique.
    Bianchi,
    /// Ng and Liew's method.
    NgLiew,
    /// The product form with collisions, window doubling, EIFS and hidden pairs.
    FixedPoint,
    /// The product form, estimated by sampling.
    Sampled,
}

impl Keyword for Model {
    const WORDS: &'static [(&'static str, Self)] = &[
        ("dcf", Self::Dcf),
        ("boe", Self::Boe),
        ("product-form", Self::ProductForm),
        ("ideal", Self::Ideal),
        ("bianchi", Self::Bianchi),
        ("ng-liew", Self::NgLiew),
        ("fixed-point", Self::FixedPoint),
        ("sampled", Self::Sampled),
    ];
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] = &[
        Self::Dcf,
        Self::Boe,
        Self::ProductForm,
        Self::Ideal,
        Self::Bianchi,
        Self::NgLiew,
        Self::FixedPoint,
        Self::Sampled,
    ];

    /// Its name in scenarios and results.
    pub fn name(self) -> &'static str {
        self.word()
    }

    pub(crate) fn list(value: &Value) -> Result<Vec<Self>> {
        let mut models = Vec::new();
        for name in value::list(value) {
            let model = Self::read(&name)?;
            if !models.contains(&model) {
                models.push(model);
            }
        }
        if models.is_empty() {
            refuse!("there are no models; give at least one, such as dcf");
        }
        Ok(models)
    }
}

impl serde::Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
