//! One series of a chart, and how it is thinned to what the page can show.

use std::collections::BTreeSet;

use crate::axis::{Axis, extent};
use crate::canvas::{Canvas, Pen, Point, Rect};
use crate::estimate::{Estimate, drawable};
use crate::legend::Key;
use crate::palette::{INK, Look, Looks, PATTERNS};

/// With more points than this, a line has a band for its intervals and not a marker on each point.
const MAX_MARKED_POINTS: usize = 50;
const MAX_MARKERS: usize = 600;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stroke {
    Solid,
    /// With this one of the [`PATTERNS`].
    Dashed(usize),
    MarkersOnly,
}

/// A named series of points for a [`Chart`](crate::Chart).
#[derive(Debug, Clone)]
pub struct Curve {
    pub(crate) name: String,
    pub(crate) group: String,
    /// What its dashes stand for, if the legend is to say so.
    pub(crate) pattern: Option<String>,
    pub(crate) stroke: Stroke,
    /// In ascending order of x.
    pub(crate) points: Vec<(f64, Estimate)>,
}

/// A point in pixels, with the ends of its interval.
#[derive(Debug, Clone, Copy)]
struct Spot {
    at: Point,
    ends: [f64; 2],
}

impl Curve {
    /// A solid line through `(x, y)` points in ascending order of x. A missing y breaks the line.
    pub fn new<Y: Into<Estimate>>(
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, Y)>,
    ) -> Self {
        let mut points: Vec<_> = points
            .into_iter()
            .filter(|(x, _)| drawable(*x))
            .map(|(x, y)| (x, y.into()))
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let name = name.into();
        Self {
            group: name.clone(),
            name,
            pattern: None,
            stroke: Stroke::Solid,
            points,
        }
    }

    /// Draws a dashed line without markers.
    #[must_use]
    pub fn dashed(mut self) -> Self {
        self.stroke = Stroke::Dashed(1);
        self
    }

    /// Draws it with the `number`th of eight kinds of line, of which 0 is solid. The legend then has the
    /// curve's name beside its colour, and `meaning` beside that kind, however many curves combine them.
    #[must_use]
    pub fn pattern(mut self, number: usize, meaning: impl Into<String>) -> Self {
        self.stroke = match number % PATTERNS.len() {
            0 => Stroke::Solid,
            number => Stroke::Dashed(number),
        };
        self.pattern = Some(meaning.into());
        self
    }

    /// Draws markers without a line.
    #[must_use]
    pub fn markers_only(mut self) -> Self {
        self.stroke = Stroke::MarkersOnly;
        self
    }

    /// Shares a colour with the other curves of `group`, such as a model and its simulation.
    /// A curve's group is otherwise its name.
    #[must_use]
    pub fn group(mut self, group: impl Into<String>) -> Self {
        self.group = group.into();
        self
    }

    fn pen(&self, look: Look) -> Option<Pen> {
        match self.stroke {
            Stroke::Solid => Some(Pen::solid(look.colour(), 1.8)),
            Stroke::Dashed(pattern) => Some(Pen {
                dashes: PATTERNS[pattern],
                ..Pen::solid(look.colour(), 1.8)
            }),
            Stroke::MarkersOnly => None,
        }
    }

    fn is_dense(&self) -> bool {
        self.points.len() > MAX_MARKED_POINTS
    }

    fn is_marked(&self, looks: &Looks) -> bool {
        looks.repeat_colours()
            || match self.stroke {
                Stroke::Solid => !self.is_dense(),
                Stroke::Dashed(_) => self.points.len() == 1,
                Stroke::MarkersOnly => true,
            }
    }

    pub(crate) fn key(&self, looks: &Looks) -> Key {
        let look = looks.of(&self.group);
        match self.pattern {
            Some(_) => Key::Stroke(
                Some(Pen::solid(look.colour(), 1.8)),
                (!self.is_dense()).then_some(look),
            ),
            None => Key::Stroke(self.pen(look), self.is_marked(looks).then_some(look)),
        }
    }

    /// The legend's entry for its kind of line.
    pub(crate) fn pattern_entry(&self, looks: &Looks) -> Option<(Key, &str)> {
        let pen = self
            .pen(looks.of(&self.group))
            .map(|pen| Pen { colour: INK, ..pen });
        Some((Key::Stroke(pen, None), self.pattern.as_deref()?))
    }

    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        (x_axis, y_axis): (&Axis, &Axis),
        looks: &Looks,
    ) {
        let look = looks.of(&self.group);
        let spots: Vec<(f64, Option<Spot>)> = self
            .points
            .iter()
            .filter(|(x, _)| (0.0..=1.0).contains(&x_axis.fraction(*x)))
            .map(|&(x, y)| {
                let x = x_axis.x(x, area);
                let spot = y.value().zip(y.ends()).map(|(y, ends)| Spot {
                    at: (x, y_axis.y(y, area)),
                    ends: ends.map(|end| y_axis.y(end, area)),
                });
                (x, spot)
            })
            .collect();
        let present: Vec<Spot> = spots.iter().filter_map(|(_, spot)| *spot).collect();
        let Some(pen) = self.pen(look) else {
            for spot in scattered(&present) {
                draw_interval(canvas, spot, look);
                look.draw_marker(canvas, spot.at);
            }
            return;
        };

        let columns: Vec<Vec<Spot>> = spots
            .chunk_by(|a, b| a.0.floor() == b.0.floor())
            .map(|column| column.iter().filter_map(|(_, spot)| *spot).collect())
            .collect();
        for run in columns.split(Vec::is_empty) {
            if self.is_dense() {
                draw_band(canvas, run, look);
            }
            let line: Vec<Point> = run.iter().flat_map(|column| extremes(column)).collect();
            match line[..] {
                [] => {}
                [alone] => canvas.disc(alone, 2.0, look.colour()),
                _ => canvas.line(line, pen),
            }
        }
        // A dense line keeps a few markers when its colour alone does not identify it.
        let stride = if self.is_dense() {
            present.len().div_ceil(9).max(1)
        } else {
            1
        };
        for &spot in present.iter().skip(stride / 2).step_by(stride) {
            if !self.is_dense() {
                draw_interval(canvas, spot, look);
            }
            if self.is_marked(looks) {
                look.draw_marker(canvas, spot.at);
            }
        }
    }
}

/// The highest and lowest points of a pixel column, in order, so that thinning loses no spike.
fn extremes(column: &[Spot]) -> Vec<Point> {
    let by_height = |a: &usize, b: &usize| column[*a].at.1.total_cmp(&column[*b].at.1);
    let ends = [
        (0..column.len()).min_by(by_height),
        (0..column.len()).max_by(by_height),
    ];
    let ends: BTreeSet<usize> = ends.into_iter().flatten().collect();
    ends.into_iter().map(|index| column[index].at).collect()
}

/// One spot for each cell of the finest grid that leaves few enough, so that outliers stay.
fn scattered(spots: &[Spot]) -> Vec<Spot> {
    let mut kept = spots.to_vec();
    let mut cell = 3.0;
    while kept.len() > MAX_MARKERS {
        let mut taken = BTreeSet::new();
        let is_first =
            |spot: &Spot| taken.insert(((spot.at.0 / cell) as i32, (spot.at.1 / cell) as i32));
        kept = spots.iter().copied().filter(is_first).collect();
        cell *= 1.5;
    }
    kept
}

fn draw_interval(canvas: &mut Canvas, spot: Spot, look: Look) {
    let (x, [low, high]) = (spot.at.0, spot.ends);
    if low - high >= 1.0 {
        let (left, right) = (x - 3.0, x + 3.0);
        let outline = [
            (left, low),
            (right, low),
            (x, low),
            (x, high),
            (left, high),
            (right, high),
        ];
        canvas.line(outline, Pen::solid(look.colour(), 1.1));
    }
}

fn draw_band(canvas: &mut Canvas, columns: &[Vec<Spot>], look: Look) {
    if columns
        .iter()
        .flatten()
        .all(|spot| spot.ends[0] == spot.ends[1])
    {
        return;
    }
    let (mut upper, lower): (Vec<Point>, Vec<Point>) = columns
        .iter()
        .filter_map(|column| {
            let (top, bottom) = extent(column.iter().flat_map(|spot| spot.ends))?;
            let x = column.first()?.at.0;
            Some(((x, top), (x, bottom)))
        })
        .unzip();
    upper.extend(lower.into_iter().rev());
    canvas.polygon(upper, look.colour(), 0.2);
}
