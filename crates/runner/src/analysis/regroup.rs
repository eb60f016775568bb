//! Rows that were kept as a table, as outcomes again.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Error, Result, refuse};
use crate::models::{Outcome, Row};
use crate::plan::{Plan, Point};
use crate::scenario::Model;

impl Plan {
    /// Makes outcomes of rows in any order, each given with its point. Points, models and links may
    /// be missing, but no row may come twice.
    pub fn regroup(
        &self,
        rows: impl IntoIterator<Item = (usize, Row)>,
    ) -> Result<Vec<Outcome>, Error> {
        let mut grouped: BTreeMap<usize, Vec<Row>> = BTreeMap::new();
        for (point, row) in rows {
            grouped.entry(point).or_default().push(row);
        }
        let outcome = |(index, mut rows): (usize, Vec<Row>)| {
            let point = self.point(index)?;
            sort(&mut rows, &point, &self.scenario.models);
            let outcome = Outcome {
                point: index,
                values: self.labels(index),
                rows,
                warnings: Vec::new(),
            };
            outcome
                .by_model()
                .try_for_each(|rows| check(rows, &point))?;
            Ok(outcome)
        };
        grouped.into_iter().map(outcome).collect()
    }
}

fn sort(rows: &mut [Row], point: &Point, models: &[Model]) {
    let places: HashMap<&String, usize> = point.roster().link_names.iter().zip(0..).collect();
    rows.sort_by_cached_key(|row| {
        let among_models = models.iter().position(|&model| model == row.model);
        (among_models, row.model, places.get(&row.link).copied())
    });
}

/// `rows` are sorted.
fn check(rows: &[Row], point: &Point) -> Result<()> {
    let mut links = point.roster().link_names.iter();
    match rows.iter().find(|row| !links.any(|link| *link == row.link)) {
        Some(row) => refuse!(
            "{} has a row for link `{}` that is repeated, or is not of this scenario; pass rows of one run",
            row.model.name(),
            row.link
        ),
        None => Ok(()),
    }
}
