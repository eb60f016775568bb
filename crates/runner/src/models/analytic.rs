//! The models that solve the contention graph: BoE, the product form, and Ng and Liew's.

use super::{Alone, Model};
use crate::error::Result;
use crate::plan::Point;
use crate::{Error, Figure, Row};

pub fn boe(point: &Point, alone: &Alone) -> Result<Vec<Row>> {
    let row = |(link, &share): (usize, &f64)| {
        let row = alone.row(Model::Boe, point, link, share * alone.nominal(link));
        row.with(Figure::Normalized, share)
    };
    Ok(point
        .layout
        .boe()?
        .shares
        .iter()
        .enumerate()
        .map(row)
        .collect())
}

fn from_airtimes(model: Model, point: &Point, alone: &Alone, airtimes: Vec<f64>) -> Vec<Row> {
    let row = |(link, airtime)| alone.airtime_row(model, point, link, airtime);
    airtimes.into_iter().enumerate().map(row).collect()
}

pub fn product_form(point: &Point, alone: &Alone) -> Result<Vec<Row>> {
    let solved = point
        .layout
        .solver()?
        .product_form(&point.overheads())
        .map_err(Error::input)?;
    Ok(from_airtimes(
        Model::ProductForm,
        point,
        alone,
        solved.airtimes,
    ))
}

pub fn ng_liew(point: &Point, alone: &Alone) -> Result<Vec<Row>> {
    let airtimes = dcf_models::ng_liew::solve(&point.layout.graph, &point.overheads());
    Ok(from_airtimes(
        Model::NgLiew,
        point,
        alone,
        airtimes.map_err(Error::input)?,
    ))
}
