//! A chart of curves.

use crate::axis::{Axis, draw_title_below, upright_title};
use crate::canvas::{Anchor, Canvas, Pen, Rect};
use crate::curve::Curve;
use crate::estimate::drawable;
use crate::legend::{Key, legend};
use crate::palette::{Looks, MUTED, distinct};
use crate::svg::Heading;
use crate::text::Font;

const REFERENCE_PEN: Pen = Pen::dashed(MUTED, 1.0);

#[derive(Debug, Clone)]
enum Scale {
    Linear,
    Logarithmic,
    Categories(Vec<String>),
}

/// Curves over a numeric, logarithmic or categorical x axis, with a legend under them.
///
/// ```
/// use dcf_plot::{Chart, Curve};
///
/// let svg = Chart::new("Link 2 as the countdown shrinks")
///     .x_label("c")
///     .log_x()
///     .y_label("Normalized throughput")
///     .curve(Curve::new("product form", [(0.01, 0.005), (0.1, 0.045), (1.0, 0.29)]))
///     .reference("BoE", 0.0)
///     .to_svg();
/// assert!(svg.contains("product form"));
/// ```
#[derive(Debug, Clone)]
pub struct Chart {
    pub(crate) heading: Heading,
    x_label: String,
    y_label: String,
    scale: Scale,
    from_zero: bool,
    curves: Vec<Curve>,
    references: Vec<(String, f64)>,
}

impl Chart {
    /// An empty chart with a linear x axis.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            heading: Heading::new(title),
            x_label: String::new(),
            y_label: String::new(),
            scale: Scale::Linear,
            from_zero: false,
            curves: Vec::new(),
            references: Vec::new(),
        }
    }

    /// Sets the text under the title.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Names the x axis; include the unit.
    #[must_use]
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.x_label = label.into();
        self
    }

    /// Names the y axis; include the unit.
    #[must_use]
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.y_label = label.into();
        self
    }

    /// Makes the x axis logarithmic. Points whose x is not positive are left out.
    #[must_use]
    pub fn log_x(mut self) -> Self {
        self.scale = Scale::Logarithmic;
        self
    }

    /// Makes the x axis categorical: a point's x is the index of its name, from 0.
    #[must_use]
    pub fn categories(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.scale = Scale::Categories(names.into_iter().map(Into::into).collect());
        self
    }

    /// Extends the y axis to zero. It otherwise spans just the data.
    #[must_use]
    pub fn y_from_zero(mut self) -> Self {
        self.from_zero = true;
        self
    }

    /// Adds a curve.
    #[must_use]
    pub fn curve(mut self, curve: Curve) -> Self {
        self.curves.push(curve);
        self
    }

    /// Adds a horizontal line at `y`, labelled in the right margin.
    #[must_use]
    pub fn reference(mut self, label: impl Into<String>, y: f64) -> Self {
        if drawable(y) {
            self.references.push((label.into(), y));
        }
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        let charts = std::slice::from_ref(self);
        let looks = looks(charts);
        let mut body = self.draw((780.0, 380.0), charts, &looks);
        body.append(legend_of(charts, &looks, body.width), 12.0);
        self.heading.document(body)
    }

    /// The values that the y axis must reach.
    fn heights(&self) -> impl Iterator<Item = f64> {
        let points = self.curves.iter().flat_map(|curve| &curve.points);
        let ends = points.flat_map(|(_, y)| {
            // An interval around a rate or a share is cut off at zero, as the quantity is.
            let floor = if self.from_zero && y.value() >= Some(0.0) {
                0.0
            } else {
                f64::MIN
            };
            y.ends()
                .into_iter()
                .flatten()
                .map(move |end| end.max(floor))
        });
        ends.chain(self.references.iter().map(|(_, y)| *y))
            .chain(self.from_zero.then_some(0.0))
    }

    fn x_axis(&self, width: f64) -> Axis {
        let xs = self
            .curves
            .iter()
            .flat_map(|curve| &curve.points)
            .map(|(x, _)| *x);
        match &self.scale {
            Scale::Logarithmic => Axis::logarithmic(xs),
            Scale::Categories(names) => Axis::categories(names),
            Scale::Linear => {
                let mut axis = Axis::tight(xs.clone(), width / 60.0, 0.03);
                // A count of links or bytes has no halves.
                if xs.clone().all(|x| x.fract() == 0.0) {
                    axis.ticks.retain(|(x, _)| (x - x.round()).abs() < 1e-6);
                    for (_, label) in &mut axis.ticks {
                        if let Some((whole, _)) =
                            label.split_once('.').filter(|_| !label.contains('e'))
                        {
                            *label = whole.to_owned();
                        }
                    }
                }
                axis
            }
        }
    }

    /// Draws the chart `width` wide in all, with data `height` high on a y axis that spans `peers`.
    pub(crate) fn draw(
        &self,
        (width, height): (f64, f64),
        peers: &[Self],
        looks: &Looks,
    ) -> Canvas {
        let y_axis = Axis::rounded(peers.iter().flat_map(Self::heights), height / 36.0);
        let x_axis = self.x_axis(width);
        let title = upright_title(&self.y_label, height);
        let left = title.width + y_axis.label_width() + 8.0;
        let labels = peers
            .iter()
            .flat_map(|chart| &chart.references)
            .map(|(label, _)| label);
        let reference_room = Font::SMALL.widest(labels).min(width / 4.0);
        let overhang = match self.scale {
            Scale::Categories(_) => 0.0,
            _ => x_axis.label_width() / 2.0,
        };
        let right = (reference_room + 6.0).max(overhang);
        let area = Rect::new((left, 7.0), (width - left - right, height));

        let mut canvas = Canvas::new(width, 0.0);
        canvas.place(title, (0.0, area.top));
        y_axis.draw_left(&mut canvas, area);
        let below = if let Scale::Categories(_) = self.scale {
            x_axis.draw_names(&mut canvas, area)
        } else {
            x_axis.draw_uprights(&mut canvas, area);
            x_axis.draw_numbers(&mut canvas, area)
        };
        draw_title_below(&mut canvas, &self.x_label, area, below);
        self.draw_references(&mut canvas, area, &y_axis, reference_room);
        for curve in &self.curves {
            curve.draw(&mut canvas, area, (&x_axis, &y_axis), looks);
        }
        if self
            .curves
            .iter()
            .flat_map(|curve| &curve.points)
            .all(|(_, y)| y.value().is_none())
        {
            canvas.text(area.centre(), "No values", Font::NOTE, Anchor::Middle);
        }
        canvas
    }

    fn draw_references(&self, canvas: &mut Canvas, area: Rect, y_axis: &Axis, room: f64) {
        let font = Font {
            colour: MUTED,
            ..Font::SMALL
        };
        let mut lines: Vec<(f64, &str)> = self
            .references
            .iter()
            .map(|(label, y)| (y_axis.y(*y, area), label.as_str()))
            .collect();
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (y, _) in &lines {
            canvas.line([(area.left, *y), (area.right, *y)], REFERENCE_PEN);
        }
        lines.dedup_by(|a, b| a.1.is_empty() || (a.1 == b.1 && a.0 - b.0 < font.line_height()));
        // Labels of close lines are stacked: pushed down, then back up from the bottom edge.
        lines.truncate((area.height() / font.line_height()) as usize);
        let mut free = area.top;
        for (y, _) in &mut lines {
            *y = y.max(free);
            free = *y + font.line_height();
        }
        free = area.bottom;
        for (y, label) in lines.into_iter().rev() {
            let y = y.min(free);
            free = y - font.line_height();
            canvas.text(
                (area.right + 6.0, y),
                &font.shorten(label, room),
                font,
                Anchor::Start,
            );
        }
    }
}

fn curves(charts: &[Chart]) -> impl Iterator<Item = &Curve> {
    charts.iter().flat_map(|chart| &chart.curves)
}

pub(crate) fn looks(charts: &[Chart]) -> Looks<'_> {
    Looks::new(curves(charts).map(|curve| curve.group.as_str()))
}

pub(crate) fn legend_of(charts: &[Chart], looks: &Looks, width: f64) -> Canvas {
    let named = curves(charts).filter(|curve| !curve.name.is_empty());
    let entries: Vec<(Key, &str)> =
        distinct(named.map(|curve| (curve.key(looks), curve.name.as_str())));
    let mut all = legend(&entries, width);
    let patterns = distinct(curves(charts).filter_map(|curve| curve.pattern_entry(looks)));
    all.append(legend(&patterns, width), 2.0);
    all
}
