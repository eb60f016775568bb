//! The models that a scenario can ask for, each turning a point into rows.

mod alone;
mod analytic;
mod assumptions;
mod bianchi;
pub(crate) mod dcf;
mod ideal;
pub(crate) mod parts;
mod replicate;

use serde_json::Value;

use crate::Row;
use crate::error::{Result, refuse};
use crate::plan::Point;
use crate::scenario::typed;
pub(crate) use alone::Alone;
pub(crate) use assumptions::{broken as broken_assumptions, broken_by_settings};

/// Is told of each further fraction of a job that is done.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// A way of predicting throughput.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The simulated 802.11 DCF.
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
    ];

    /// Its name in scenarios and results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dcf => "dcf",
            Self::Boe => "boe",
            Self::ProductForm => "product-form",
            Self::Ideal => "ideal",
            Self::Bianchi => "bianchi",
            Self::NgLiew => "ng-liew",
        }
    }

    pub(crate) fn named(name: &Value) -> Result<Self> {
        let names: Vec<_> = Self::ALL.iter().map(|model| model.name()).collect();
        let name = typed::word(name, &names)?;
        Ok(Self::ALL[names.iter().position(|&other| other == name).unwrap_or(0)])
    }

    pub(crate) fn list(value: &Value) -> Result<Vec<Self>> {
        let mut models = Vec::new();
        for name in typed::list(value) {
            let model = Self::named(&name)?;
            if !models.contains(&model) {
                models.push(model);
            }
        }
        if models.is_empty() {
            refuse!("there are no models; give at least one, such as dcf");
        }
        Ok(models)
    }

    pub(crate) fn is_simulated(self) -> bool {
        matches!(self, Self::Dcf | Self::Ideal)
    }

    /// One row for each link, or the reason to decline.
    pub(crate) fn rows(self, point: &Point, alone: &Alone, progress: Progress) -> Result<Vec<Row>> {
        match self {
            Self::Dcf => dcf::rows(point, alone, progress),
            Self::Boe => analytic::boe(point, alone),
            Self::ProductForm => analytic::product_form(point, alone),
            Self::Ideal => ideal::rows(point, alone, progress),
            Self::Bianchi => bianchi::rows(point, alone),
            Self::NgLiew => analytic::ng_liew(point, alone),
        }
    }

    /// The rows of this model alone.
    pub(crate) fn solve(self, point: &Point, progress: Progress) -> Result<Vec<Row>> {
        self.rows(point, &Alone::new(point)?, progress)
    }
}

/// The rows of all `models` that do not decline, and the warnings.
pub(crate) fn evaluate(
    point: &Point,
    models: &[Model],
    progress: Progress,
) -> (Vec<Row>, Vec<String>) {
    let (mut rows, mut warnings) = (Vec::new(), point.warnings.clone());
    let alone = match Alone::new(point) {
        Ok(alone) => alone,
        Err(error) => return (rows, vec![error.to_string()]),
    };
    let simulated = models.iter().filter(|model| model.is_simulated()).count();
    for &model in models {
        let name = model.name();
        match model.rows(point, &alone, &|done| progress(done / simulated as f64)) {
            Err(reason) => warnings.push(format!("{name} declines: {reason}")),
            Ok(new) => {
                warnings.extend(assumptions::broken(model, point));
                warnings.extend(bianchi::retry_warning(point, &new));
                warnings.extend(replicate::width_warning(&new, &point.run));
                rows.extend(new);
            }
        }
    }
    if simulated == 0 {
        progress(1.0);
    }
    (rows, warnings)
}
