//! A value with an optional confidence interval.

/// Whether `value` can be drawn. The bound keeps the differences of values finite.
pub(crate) fn drawable(value: f64) -> bool {
    value.abs() < 1e150
}

/// A value to draw, which may be missing and may have an interval around it.
///
/// Functions take anything that converts: `0.5`, `None`, or a value with the half-width of its
/// interval, as `(0.5, 0.01)` or with either part an `Option`. NaN and infinities count as missing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    value: Option<f64>,
    half_width: f64,
}

impl Estimate {
    /// The value, unless it is missing.
    pub fn value(self) -> Option<f64> {
        self.value
    }

    /// The ends of the interval, which coincide when there is none.
    pub(crate) fn ends(self) -> Option<[f64; 2]> {
        self.value
            .map(|value| [value - self.half_width, value + self.half_width])
    }
}

impl<V: Into<Option<f64>>, H: Into<Option<f64>>> From<(V, H)> for Estimate {
    fn from((value, half_width): (V, H)) -> Self {
        Self {
            value: value.into().filter(|&value| drawable(value)),
            half_width: half_width
                .into()
                .filter(|&half| drawable(half))
                .map_or(0.0, f64::abs),
        }
    }
}

impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        (value, None).into()
    }
}

impl From<Option<f64>> for Estimate {
    fn from(value: Option<f64>) -> Self {
        (value, None).into()
    }
}
