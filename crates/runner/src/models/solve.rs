//! Running models on a point.

use super::alone::Alone;
use super::row::{Row, Solved};
use super::{analytic, assumptions, bianchi, dcf, fixed_point, ideal, sampled};
use crate::error::{Error, Result};
use crate::plan::Point;
use crate::progress::Progress;
use crate::scenario::Model;

impl Model {
    fn is_simulated(self) -> bool {
        matches!(self, Self::Dcf | Self::Ideal | Self::Sampled)
    }

    /// One row for each link, or the reason to decline.
    pub(crate) fn rows(self, point: &Point, alone: &Alone, progress: Progress) -> Result<Solved> {
        assumptions::check_applies(self, point)?;
        match self {
            Self::Dcf => dcf::simulate(point, alone, progress).map(|measured| measured.solved),
            Self::Boe => progress.interruptible(|| analytic::boe(point, alone)),
            Self::ProductForm => progress.interruptible(|| analytic::product_form(point, alone)),
            Self::Ideal => ideal::rows(point, alone, progress),
            Self::FixedPoint => progress.interruptible(|| fixed_point::rows(point, alone)),
            Self::Sampled => sampled::rows(point, alone, progress),
            Self::Bianchi => bianchi::rows(point, alone),
            Self::NgLiew => progress.interruptible(|| analytic::ng_liew(point, alone)),
        }
    }

    /// The rows of this model alone.
    pub(crate) fn solve(self, point: &Point, progress: Progress) -> Result<Vec<Row>> {
        let alone = Alone::new(point, progress)?;
        self.rows(point, &alone, progress).map(|solved| solved.rows)
    }
}

/// The rows of all `models` that do not decline, and the warnings.
pub fn evaluate(point: &Point, models: &[Model], progress: Progress) -> Result<Solved> {
    let mut all = Solved {
        rows: Vec::new(),
        warnings: point.warnings.clone(),
    };
    let alone = Alone::new(point, progress)?;
    let simulated = models.iter().filter(|model| model.is_simulated()).count();
    for &model in models {
        match model.rows(point, &alone, progress.part(1.0 / simulated.max(1) as f64)) {
            Ok(solved) => {
                all.warnings.extend(assumptions::broken(model, point));
                all.warnings.extend(solved.warnings);
                all.rows.extend(solved.rows);
            }
            Err(Error::Input(reason)) => all
                .warnings
                .push(format!("{} declines: {reason}", model.name())),
            Err(other) => return Err(other),
        }
    }
    if simulated == 0 {
        progress.advance(1.0)?;
    }
    Ok(all)
}
