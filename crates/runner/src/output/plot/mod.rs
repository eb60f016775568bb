//! A run as a picture: the network for one point, and curves for a sweep.

mod quantity;
mod sweep;
mod x_axis;

use super::picture;
use crate::error::{Error, Result, refuse};
use crate::models::{Column, Figure, Outcome, Row};
use crate::plan::Plan;
use crate::scenario::Model;
pub(crate) use quantity::Quantity;
use sweep::Sweep;

/// A picture of a run.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawing {
    /// The picture.
    pub svg: String,
    /// What it leaves out.
    pub warnings: Vec<String>,
}

/// Draws outcomes of `plan` as SVG: the network for one point, and curves for a sweep.
pub fn plot(plan: &Plan, outcomes: &[Outcome]) -> Result<String, Error> {
    draw(plan, outcomes, None).map(|drawing| drawing.svg)
}

/// As [`plot`], with the `column` of the CSV that is to be drawn in place of the throughput. The
/// outcomes may lack some links.
pub fn draw(plan: &Plan, outcomes: &[Outcome], column: Option<&str>) -> Result<Drawing, Error> {
    let mut plot = Plot::new(plan, column.map(|column| figure(plan, column)).transpose()?);
    let links = std::collections::HashSet::<&String>::from_iter(plan.link_names());
    for outcome in outcomes {
        let is_foreign = |row: &Row| plan.points() == 1 && !links.contains(&row.link);
        if outcome.point >= plan.points() || outcome.rows.iter().any(is_foreign) {
            refuse!("these outcomes are not of this plan; pass those that its run gave");
        }
        plot.add(outcome);
    }
    plot.finish()
}

/// The figure in a `column` of the plan's results.
pub fn figure(plan: &Plan, column: &str) -> Result<Figure> {
    let of_column = |column| match column {
        Column::Figure(figure) => Some(figure),
        _ => None,
    };
    let figures = Vec::from_iter(plan.columns().into_iter().filter_map(of_column));
    let names = Vec::from_iter(figures.iter().map(|figure| figure.column()));
    match names
        .iter()
        .position(|name| name.eq_ignore_ascii_case(column.trim()))
    {
        Some(at) => Ok(figures[at]),
        None => refuse!(
            "these results have no figure `{column}` to draw; use one of {}",
            names.join(", ")
        ),
    }
}

/// Collects what a plot needs, and no more.
pub struct Plot<'a> {
    plan: &'a Plan,
    /// What was asked for in place of the usual.
    figure: Option<Figure>,
    /// The models so far, and whether each has had that figure.
    models: Vec<(Model, bool)>,
    single: Option<Outcome>,
    sweep: Option<Sweep<'a>>,
}

impl<'a> Plot<'a> {
    pub fn new(plan: &'a Plan, figure: Option<Figure>) -> Self {
        let quantity = Quantity(figure.unwrap_or(Figure::Throughput));
        Self {
            plan,
            figure,
            models: Vec::new(),
            single: None,
            sweep: (plan.points() > 1).then(|| Sweep::new(plan, quantity)),
        }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        for rows in outcome.by_model() {
            let has_figure = self
                .figure
                .is_none_or(|figure| rows.iter().any(|row| row.get(figure).is_some()));
            match self
                .models
                .iter_mut()
                .find(|(model, _)| *model == rows[0].model)
            {
                Some((_, has_had)) => *has_had |= has_figure,
                None => self.models.push((rows[0].model, has_figure)),
            }
        }
        match &mut self.sweep {
            Some(sweep) => sweep.add(outcome),
            None => self.single = Some(outcome.clone()),
        }
    }

    pub fn finish(&self) -> Result<Drawing> {
        let lacking = self.models.iter().filter(|(_, has_figure)| !has_figure);
        let lacking = Vec::from_iter(lacking.map(|(model, _)| model.name())).join(", ");
        let mut left_out = Vec::new();
        if let Some(figure) = self.figure.filter(|_| !lacking.is_empty()) {
            if self.models.iter().all(|(_, has_figure)| !has_figure) {
                refuse!(
                    "there is nothing to plot, as {} is empty for {lacking}; draw another column, or add the model dcf",
                    figure.column()
                );
            }
            left_out.push(format!("{lacking}, for lack of {}", figure.column()));
        }
        let svg = match (&self.sweep, &self.single) {
            (Some(sweep), _) => {
                left_out.extend(sweep.left_out());
                sweep.svg(&left_out)
            }
            (None, Some(outcome)) => picture::of_point(
                &self.plan.scenario.name,
                self.plan.first(),
                outcome,
                self.figure,
            )?,
            (None, None) => refuse!("there is nothing to plot; run the plan first"),
        };
        let warnings = left_out
            .iter()
            .map(|what| format!("the plot leaves out {what}"))
            .collect();
        Ok(Drawing { svg, warnings })
    }
}
