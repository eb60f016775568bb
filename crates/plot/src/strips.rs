//! Throughput over time, a strip for each link.

use std::time::Duration;

use crate::axis::{AXIS_PEN, Axis, draw_title_below, tick_label, upright_title};
use crate::canvas::{Anchor, Canvas, Point, Rect};
use crate::estimate::drawable;
use crate::legend::{Key, legend};
use crate::palette::{BLUE, Colour};
use crate::svg::Heading;
use crate::text::{Font, grouped};

const MAX_STRIPS: usize = 24;
const STRIP_WIDTH: f64 = 720.0;
const STRIP_HEIGHT: f64 = 44.0;
const GAP: f64 = 16.0;
const NAME_WIDTH: f64 = 170.0;
/// A tint of Okabe and Ito's orange.
const STARVED: Colour = Colour(0xf7, 0xdc, 0xa0);

/// Throughput over time: a strip for each link, on shared axes, with starved spells shaded.
///
/// The first 24 strips are drawn. Bins narrower than a pixel are averaged.
///
/// ```
/// use std::time::Duration;
///
/// let svg = dcf_plot::Strips::new("Two islands", Duration::from_millis(100))
///     .value_label("Throughput (Mbit/s)")
///     .strip("1", [6.0, 5.9, 0.0, 0.0])
///     .strip("2", [0.0, 0.1, 6.0, 6.1])
///     .to_svg();
/// assert!(svg.contains("Time (s)"));
/// ```
#[derive(Debug, Clone)]
pub struct Strips {
    heading: Heading,
    bin: Duration,
    value_label: String,
    starved_at: f64,
    strips: Vec<(String, Vec<f64>)>,
}

impl Strips {
    /// An empty picture, whose strips will have a value for every `bin` from time zero.
    pub fn new(title: impl Into<String>, bin: Duration) -> Self {
        Self {
            heading: Heading::new(title),
            bin,
            value_label: String::new(),
            starved_at: 0.0,
            strips: Vec::new(),
        }
    }

    /// Sets the text under the title.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Names the values; include the unit.
    #[must_use]
    pub fn value_label(mut self, label: impl Into<String>) -> Self {
        self.value_label = label.into();
        self
    }

    /// Shades the spells whose values are at most `value`, instead of those at zero.
    #[must_use]
    pub fn starved_at(mut self, value: f64) -> Self {
        self.starved_at = value;
        self
    }

    /// Adds a link's strip. A NaN leaves its bin blank.
    #[must_use]
    pub fn strip(mut self, name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        self.strips
            .push((name.into(), values.into_iter().collect()));
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        let (shown, left_out) = self.strips.split_at(self.strips.len().min(MAX_STRIPS));
        let bins = shown
            .iter()
            .map(|(_, values)| values.len())
            .max()
            .unwrap_or(0)
            .max(1);
        let merged = bins.div_ceil(STRIP_WIDTH as usize);
        let levels = shown
            .iter()
            .flat_map(|(_, values)| values.chunks(merged).filter_map(mean));
        let mut y_axis = Axis::for_bars(levels, 6.0);
        // A strip has room for its first and last ticks only.
        y_axis
            .ticks
            .drain(1.min(y_axis.ticks.len())..y_axis.ticks.len().max(2) - 1);
        let time = Axis::tight([0.0, bins as f64 * self.bin.as_secs_f64()], 10.0, 0.0);

        let height = shown.len().max(1) as f64 * (STRIP_HEIGHT + GAP) - GAP;
        let name_width = Font::LABEL
            .widest(shown.iter().map(|(name, _)| name))
            .min(NAME_WIDTH);
        let title = upright_title(&self.value_label, height.max(104.0));
        let names_end = title.width + 6.0 + name_width;
        let left = names_end + 14.0 + y_axis.label_width() + 8.0;
        let whole = Rect::new(
            (left, 7.0 + (title.height - height) / 2.0),
            (STRIP_WIDTH, height),
        );
        let mut canvas = Canvas::new(whole.right + 90.0, 0.0);
        canvas.place(title, (0.0, 7.0));
        let least_height = canvas.height;

        for (row, (name, values)) in shown.iter().enumerate() {
            let top = whole.top + row as f64 * (STRIP_HEIGHT + GAP);
            let area = Rect::new((left, top), (STRIP_WIDTH, STRIP_HEIGHT));
            let middle = area.centre().1;
            canvas.lines(
                (names_end, middle),
                &Font::LABEL.wrap(name, NAME_WIDTH, 3),
                Font::LABEL,
                Anchor::End,
            );
            y_axis.draw_left(&mut canvas, area);
            self.draw_strip(&mut canvas, area, values, (bins, merged), &y_axis);
            if let Some(mean) = mean(values) {
                let text = format!("mean {}", tick_label(mean, mean.abs() / 10.0, mean.abs()));
                canvas.text(
                    (area.right + 8.0, middle),
                    &text,
                    Font::SMALL,
                    Anchor::Start,
                );
            }
        }
        let below = time.draw_numbers(&mut canvas, whole);
        draw_title_below(&mut canvas, "Time (s)", whole, below);
        canvas.height = canvas.height.max(least_height);

        let starved = if self.starved_at > 0.0 {
            let limit = tick_label(self.starved_at, self.starved_at / 10.0, self.starved_at);
            format!("Starved: at most {limit}")
        } else {
            "Starved: nothing delivered".to_owned()
        };
        let level = format!(
            "Mean over {} s",
            self.bin.as_nanos() as f64 * merged as f64 / 1e9
        );
        canvas.append(
            legend(
                &[
                    (Key::Swatch(BLUE), &level),
                    (Key::Swatch(STARVED), &starved),
                ],
                canvas.width,
            ),
            8.0,
        );
        if !left_out.is_empty() {
            let note = format!("Links not shown: {}.", grouped(left_out.len()));
            canvas.append(Canvas::paragraph(&note, Font::NOTE, canvas.width, 1), 4.0);
        }
        self.heading.document(canvas)
    }

    /// Draws `values` on an axis of `bins` bins, taking `merged` of them at a time.
    fn draw_strip(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        values: &[f64],
        (bins, merged): (usize, usize),
        y_axis: &Axis,
    ) {
        let x = |step: usize| {
            area.left + area.width() * (step * merged).min(values.len()) as f64 / bins as f64
        };
        let levels: Vec<Option<f64>> = values.chunks(merged).map(mean).collect();
        let starved = |level: &Option<f64>| level.is_some_and(|level| level <= self.starved_at);
        let mut step = 0;
        for spell in levels.chunk_by(|a, b| starved(a) == starved(b)) {
            if starved(&spell[0]) {
                canvas.rect(
                    Rect {
                        left: x(step),
                        right: x(step + spell.len()),
                        ..area
                    },
                    STARVED,
                );
            }
            step += spell.len();
        }
        let base = y_axis.y(0.0, area);
        let mut outline: Vec<Point> = vec![(area.left, base)];
        for (step, level) in levels.iter().enumerate() {
            let y = y_axis.y(level.unwrap_or(0.0), area);
            outline.extend([(x(step), y), (x(step + 1), y)]);
        }
        outline.push((x(levels.len()), base));
        canvas.polygon(outline, BLUE, 1.0);
        canvas.line([(area.left, base), (area.right, base)], AXIS_PEN);
    }
}

fn mean(values: &[f64]) -> Option<f64> {
    let known = values.iter().filter(|&&value| drawable(value));
    let count = known.clone().count();
    (count > 0).then(|| known.sum::<f64>() / count as f64)
}
