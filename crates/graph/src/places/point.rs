//! A place, and the checks on a set of them.

use crate::error::Problem;
use crate::note::{Notes, Remark};

/// A place, in metres.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Point {
    /// Across the plan.
    pub x: f64,
    /// Along the plan.
    pub y: f64,
    /// The height.
    pub z: f64,
}

impl Point {
    /// The place at these coordinates.
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }
}

/// Refuses the first coordinate that is not finite. `owner` says whose they are.
pub(super) fn check_finite<const N: usize>(
    columns: [&'static str; N],
    values: [f64; N],
    owner: impl Fn() -> String,
) -> Result<(), Problem> {
    match columns
        .into_iter()
        .zip(values)
        .find(|(_, value)| !value.is_finite())
    {
        None => Ok(()),
        Some((column, value)) => Err(Problem::NotACoordinate {
            column,
            owner: owner(),
            value: value.to_string().into(),
        }),
    }
}

/// Notes places that are a site's latitudes and longitudes rather than metres: all but on top of
/// each other, and away from the origin that a plan in metres would have nearby.
pub(super) fn note_degrees(places: impl Iterator<Item = (f64, f64)> + Clone, notes: &mut Notes) {
    /// Half a degree spans a city, and half a metre no network.
    const WIDEST_SITE: f64 = 0.5;
    let x = Extent::of(places.clone().map(|(x, _)| x));
    let y = Extent::of(places.map(|(_, y)| y));
    let span = x.span().max(y.span());
    let (near, far) = (x.reach().min(y.reach()), x.reach().max(y.reach()));
    let on_the_globe = near <= 90.0 && far <= 180.0;
    if span > 0.0 && span < WIDEST_SITE && far > 2.0 * WIDEST_SITE && on_the_globe {
        notes.add(None, Remark::LikeDegrees);
    }
}

struct Extent {
    low: f64,
    high: f64,
}

impl Extent {
    fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        Self {
            low: values.clone().fold(f64::INFINITY, f64::min),
            high: values.fold(f64::NEG_INFINITY, f64::max),
        }
    }

    fn span(&self) -> f64 {
        self.high - self.low
    }

    /// The greatest distance from 0.
    fn reach(&self) -> f64 {
        self.low.abs().max(self.high.abs())
    }
}
