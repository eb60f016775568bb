//! Axes: their range, their ticks, and the labels under a horizontal one.

use crate::canvas::{Anchor, Canvas, Pen, Rect};
use crate::palette::{GRID, MUTED};
use crate::text::Font;

pub(crate) const AXIS_PEN: Pen = Pen::solid(MUTED, 1.0);
pub(crate) const GRID_PEN: Pen = Pen::solid(GRID, 1.0);
const TICK_LENGTH: f64 = 4.0;

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    /// The ends, as powers of ten on a logarithmic axis.
    low: f64,
    high: f64,
    logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From round number to round number around `values`, in at most about `steps` steps.
    pub fn rounded(values: impl IntoIterator<Item = f64>, steps: f64) -> Self {
        let (low, high) = spread(values);
        let step = round_step((high - low) / steps);
        let (low, high) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        Self::linear(low * step, high * step, step)
    }

    /// Just around `values`, with a share `padding` of their range added at each end.
    pub fn tight(values: impl IntoIterator<Item = f64>, steps: f64, padding: f64) -> Self {
        let (low, high) = spread(values);
        let pad = (high - low) * padding;
        Self::linear(low - pad, high + pad, round_step((high - low) / steps))
    }

    /// From zero to just past `values`, so that bars use the room that there is.
    pub fn for_bars(values: impl IntoIterator<Item = f64>, steps: f64) -> Self {
        let (low, high) = spread(values.into_iter().chain([0.0]));
        let step = round_step((high - low) / steps);
        // A share of 1.003 should not cost a whole step more than a share of 1.
        let last = (high / step - 0.3).ceil() * step;
        Self::linear(low, high.max(last), step)
    }

    fn linear(low: f64, high: f64, step: f64) -> Self {
        let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let largest = low.abs().max(high.abs());
        let ticks = multiples
            .map(|n| n as f64 * step)
            .map(|value| (value, tick_label(value, step, largest)))
            .collect();
        Self {
            low,
            high,
            logarithmic: false,
            ticks,
        }
    }

    /// A logarithmic axis around the positive `values`.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>) -> Self {
        let powers = values.into_iter().filter(|&v| v > 0.0).map(f64::log10);
        let (low, high) = extent(powers).unwrap_or((0.0, 1.0));
        // At least a factor of 6 from end to end, which always holds two ticks.
        let pad = ((high - low) * 0.03).max((0.8 - (high - low)) / 2.0);
        let (low, high) = (low - pad, high + pad);
        let mantissas: &[u8] = if high - low < 3.5 { &[1, 2, 5] } else { &[1] };
        let stride = ((high - low) / 10.0).ceil() as i32;
        let plain = low > -5.0 && high < 6.0;
        let ticks = (low.floor() as i32..=high.ceil() as i32)
            .filter(|power| power % stride == 0)
            .flat_map(|power| mantissas.iter().map(move |m| format!("{m}e{power}")))
            .filter_map(|text| Some((text.parse::<f64>().ok()?, text)))
            .filter(|(value, _)| (low..=high).contains(&value.log10()))
            .map(|(value, text)| {
                (
                    value,
                    if plain {
                        value.to_string()
                    } else {
                        text.replace('-', "−")
                    },
                )
            })
            .collect();
        Self {
            low,
            high,
            logarithmic: true,
            ticks,
        }
    }

    /// A slot for each name, centred on 0, 1, 2, ….
    pub fn categories(names: &[String]) -> Self {
        Self {
            low: -0.5,
            high: names.len().max(1) as f64 - 0.5,
            logarithmic: false,
            ticks: (0..).map(f64::from).zip(names.iter().cloned()).collect(),
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        (value - self.low) / (self.high - self.low)
    }

    pub fn x(&self, value: f64, area: Rect) -> f64 {
        area.left + self.fraction(value).clamp(0.0, 1.0) * area.width()
    }

    pub fn y(&self, value: f64, area: Rect) -> f64 {
        area.bottom - self.fraction(value).clamp(0.0, 1.0) * area.height()
    }

    pub fn label_width(&self) -> f64 {
        Font::SMALL.widest(self.ticks.iter().map(|(_, label)| label))
    }

    /// Draws labels left of `area` and grid lines across it.
    pub fn draw_left(&self, canvas: &mut Canvas, area: Rect) {
        for (value, label) in &self.ticks {
            let y = self.y(*value, area);
            canvas.line([(area.left, y), (area.right, y)], GRID_PEN);
            canvas.text((area.left - 6.0, y), label, Font::SMALL, Anchor::End);
        }
    }

    /// Draws a grid line up through `area` at each tick.
    pub fn draw_uprights(&self, canvas: &mut Canvas, area: Rect) {
        for (value, _) in &self.ticks {
            let x = self.x(*value, area);
            canvas.line([(x, area.top), (x, area.bottom)], GRID_PEN);
        }
    }

    /// The ticks to label when each label needs `room` pixels along `area`.
    fn spaced(&self, area: Rect, room: f64) -> impl Iterator<Item = (f64, &str)> {
        let mut free = f64::NEG_INFINITY;
        self.ticks.iter().filter_map(move |(value, label)| {
            let x = self.x(*value, area);
            (x >= free).then(|| {
                free = x + room;
                (x, label.as_str())
            })
        })
    }

    /// Draws the axis with its numbers under `area`, and returns the y below them.
    pub fn draw_numbers(&self, canvas: &mut Canvas, area: Rect) -> f64 {
        draw_baseline(canvas, area);
        for (x, label) in self.spaced(area, self.label_width() + 5.0) {
            draw_tick(canvas, x, area);
            canvas.text((x, area.bottom + 13.0), label, Font::SMALL, Anchor::Middle);
        }
        area.bottom + 22.0
    }

    /// Like [`draw_numbers`](Self::draw_numbers) for categories. Names that do not fit across
    /// their slots are turned upright, and thinned out if there is still no room.
    pub fn draw_names(&self, canvas: &mut Canvas, area: Rect) -> f64 {
        const UPRIGHT_LENGTH: f64 = 190.0;
        let font = Font::SMALL;
        let slot = area.width() / self.ticks.len().max(1) as f64;
        let across = slot - 6.0;
        let level = self.ticks.iter().all(|(_, name)| {
            font.widest(name.split(' ')) <= across && font.wrap(name, across, 6).len() < 6
        });
        let top = area.bottom + TICK_LENGTH + 3.0;
        let mut depth: f64 = 0.0;
        draw_baseline(canvas, area);
        for (x, name) in self.spaced(area, if level { 0.0 } else { font.line_height() }) {
            draw_tick(canvas, x, area);
            if level {
                let lines = font.wrap(name, across, 5);
                let height = lines.len() as f64 * font.line_height();
                canvas.lines((x, top + height / 2.0), &lines, font, Anchor::Middle);
                depth = depth.max(height);
            } else {
                let lines = font.wrap(name, UPRIGHT_LENGTH, (across / font.line_height()) as usize);
                canvas.lines((x, top), &lines, font, Anchor::UpwardEnd);
                depth = depth.max(font.widest(&lines));
            }
        }
        top + depth + 3.0
    }
}

fn draw_baseline(canvas: &mut Canvas, area: Rect) {
    canvas.line(
        [(area.left, area.bottom), (area.right, area.bottom)],
        AXIS_PEN,
    );
}

fn draw_tick(canvas: &mut Canvas, x: f64, area: Rect) {
    canvas.line([(x, area.bottom), (x, area.bottom + TICK_LENGTH)], AXIS_PEN);
}

/// Writes the title of a horizontal axis from `top` down, and ends the canvas under it.
pub(crate) fn draw_title_below(canvas: &mut Canvas, title: &str, area: Rect, top: f64) {
    let lines = Font::LABEL.wrap(title, area.width() + 16.0, 3);
    let height = lines.len() as f64 * Font::LABEL.line_height();
    canvas.lines(
        (area.centre().0, top + height / 2.0),
        &lines,
        Font::LABEL,
        Anchor::Middle,
    );
    canvas.height = top + height;
}

/// The title of a vertical axis of the given length.
pub(crate) fn upright_title(title: &str, length: f64) -> Canvas {
    let lines = Font::LABEL.wrap(title, length, 3);
    let width = lines.len() as f64 * Font::LABEL.line_height();
    let mut canvas = Canvas::new(width + 4.0, length);
    canvas.lines(
        (width / 2.0, length / 2.0),
        &lines,
        Font::LABEL,
        Anchor::UpwardMiddle,
    );
    canvas
}

/// The least and the greatest of `values`.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .into_iter()
        .map(|v| (v, v))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The extent of `values`, widened if they are equal but for rounding.
fn spread(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let (low, high) = extent(values).unwrap_or_default();
    let largest = low.abs().max(high.abs());
    if largest < 1e-150 {
        (0.0, 1.0)
    } else if high - low < largest * 1e-9 {
        (low - largest / 10.0, high + largest / 10.0)
    } else {
        (low, high)
    }
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10f64.powi(least.log10().floor() as i32);
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|m| m * power >= least * (1.0 - 1e-9))
        .unwrap_or(10.0)
        * power
}

/// `value` with just the digits that ticks `step` apart need.
pub(crate) fn tick_label(value: f64, step: f64, largest: f64) -> String {
    let power = |v: f64| (v.abs().log10() + 1e-9).floor();
    let text = if value == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e7).contains(&largest) {
        format!("{value:.*}", -power(step) as usize)
    } else {
        format!("{value:.*e}", (power(value) - power(step)) as usize)
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        let labels: Vec<_> = axis.ticks.into_iter().map(|(_, label)| label).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_have_only_the_digits_they_need() {
        assert_eq!(labels(Axis::rounded([0.02, 0.29], 3.0)), "0 0.1 0.2 0.3");
        assert_eq!(labels(Axis::rounded([-3.0, 11.0], 4.0)), "−5 0 5 10 15");
        assert_eq!(
            labels(Axis::rounded([0.0, 1.5e9], 3.0)),
            "0 5e8 1.0e9 1.5e9"
        );
    }

    #[test]
    fn equal_values_lie_in_the_middle_of_an_axis() {
        assert_eq!(labels(Axis::rounded([5.0, 5.0], 2.0)), "4.5 5.0 5.5");
    }

    #[test]
    fn logarithmic_ticks_are_finer_over_few_decades() {
        assert_eq!(
            labels(Axis::logarithmic([0.001, 10.0])),
            "0.001 0.01 0.1 1 10"
        );
        assert_eq!(labels(Axis::logarithmic([2.0, 50.0, 0.0])), "2 5 10 20 50");
    }
}
