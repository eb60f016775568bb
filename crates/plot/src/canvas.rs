//! A list of shapes in pixels, with y downwards. Parts of a figure are drawn on canvases of
//! their own and then placed, so that a figure is as large as its content needs.

use crate::palette::Colour;
use crate::text::Font;

pub(crate) type Point = (f64, f64);

/// An upright rectangle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, top): Point, (width, height): Point) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    /// The smallest rectangle around `points`.
    pub fn around(points: &[Point]) -> Self {
        let first = Self::new(points.first().copied().unwrap_or_default(), (0.0, 0.0));
        points.iter().fold(first, |rect, &(x, y)| Self {
            left: rect.left.min(x),
            top: rect.top.min(y),
            right: rect.right.max(x),
            bottom: rect.bottom.max(y),
        })
    }

    pub fn centred((x, y): Point, (width, height): Point) -> Self {
        Self::new((x - width / 2.0, y - height / 2.0), (width, height))
    }

    /// The same rectangle with `margin` more on every side.
    pub fn grown(self, margin: f64) -> Self {
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    pub fn corners(self) -> [Point; 4] {
        [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }

    pub fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && self.top <= other.top
            && other.right <= self.right
            && other.bottom <= self.bottom
    }

    /// The places for a label of `size` that is `gap` away from `centre`, the best first.
    pub fn beside(centre: Point, gap: f64, size: Point) -> impl Iterator<Item = Self> {
        const SIDES: [Point; 8] = [
            (0.0, -1.0),
            (0.0, 1.0),
            (1.0, 0.0),
            (-1.0, 0.0),
            (1.0, -1.0),
            (-1.0, -1.0),
            (1.0, 1.0),
            (-1.0, 1.0),
        ];
        SIDES.into_iter().map(move |(dx, dy)| {
            let reach = gap / distance((dx, dy), (0.0, 0.0));
            let left = centre.0 + dx * reach + (dx - 1.0) * size.0 / 2.0;
            let top = centre.1 + dy * reach + (dy - 1.0) * size.1 / 2.0;
            Self::new((left, top), size)
        })
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        (
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        )
    }

    /// The point of the rectangle nearest to the given one.
    pub fn nearest(self, (x, y): Point) -> Point {
        (
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        )
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    let (dx, dy) = (a.0 - b.0, a.1 - b.1);
    // Unlike `hypot`, `sqrt` gives the same bits on every platform.
    (dx * dx + dy * dy).sqrt()
}

/// How a line is drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of its dashes and gaps in turn; none for a solid line.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: &[],
        }
    }

    pub const fn dashed(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: &[6.0, 4.0],
        }
    }
}

/// Which part of a line of text lies at its point. All are centred across the line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of text that reads upwards.
    UpwardMiddle,
    /// The end of text that reads upwards.
    UpwardEnd,
}

#[derive(Debug, Clone)]
pub(crate) enum Shape {
    Line(Vec<Point>, Pen),
    /// Many straight lines, which take less room as one shape.
    Segments(Vec<[Point; 2]>, Pen),
    /// A filled polygon and its opacity.
    Polygon(Vec<Point>, Colour, f64),
    Rect(Rect, Colour),
    /// Many rectangles of one colour, with no seams between them.
    Tiles(Vec<Rect>, Colour),
    /// A centre, a radius, a fill and a rim.
    Disc(Point, f64, Colour, Option<Pen>),
    Text(Point, String, Font, Anchor),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Canvas {
    pub width: f64,
    pub height: f64,
    /// Each shape with the origin of its coordinates, from back to front.
    pub shapes: Vec<(Point, Shape)>,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            shapes: Vec::new(),
        }
    }

    fn push(&mut self, shape: Shape) {
        self.shapes.push(((0.0, 0.0), shape));
    }

    pub fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.push(Shape::Line(points.into(), pen));
    }

    pub fn polygon(&mut self, points: Vec<Point>, colour: Colour, opacity: f64) {
        self.push(Shape::Polygon(points, colour, opacity));
    }

    pub fn rect(&mut self, rect: Rect, colour: Colour) {
        self.push(Shape::Rect(rect, colour));
    }

    pub fn disc(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.push(Shape::Disc(centre, radius, colour, None));
    }

    pub fn rimmed_disc(&mut self, centre: Point, radius: f64, colour: Colour, rim: Pen) {
        self.push(Shape::Disc(centre, radius, colour, Some(rim)));
    }

    pub fn segments(&mut self, segments: Vec<[Point; 2]>, pen: Pen) {
        if !segments.is_empty() {
            self.push(Shape::Segments(segments, pen));
        }
    }

    pub fn tiles(&mut self, tiles: Vec<Rect>, colour: Colour) {
        if !tiles.is_empty() {
            self.push(Shape::Tiles(tiles, colour));
        }
    }

    pub fn text(&mut self, at: Point, text: &str, font: Font, anchor: Anchor) {
        if !text.is_empty() {
            self.push(Shape::Text(at, text.to_owned(), font, anchor));
        }
    }

    /// Draws `lines` as a block that is centred on `at` across the direction of reading.
    pub fn lines(&mut self, (x, y): Point, lines: &[String], font: Font, anchor: Anchor) {
        for (index, line) in lines.iter().enumerate() {
            let shift = (index as f64 - (lines.len() - 1) as f64 / 2.0) * font.line_height();
            let at = match anchor {
                Anchor::UpwardMiddle | Anchor::UpwardEnd => (x + shift, y),
                _ => (x, y + shift),
            };
            self.text(at, line, font, anchor);
        }
    }

    /// Draws `part` with its top left corner at the given point, and grows to hold it.
    pub fn place(&mut self, part: Self, (x, y): Point) {
        self.width = self.width.max(x + part.width);
        self.height = self.height.max(y + part.height);
        let moved = |((dx, dy), shape): (Point, Shape)| ((x + dx, y + dy), shape);
        self.shapes.extend(part.shapes.into_iter().map(moved));
    }

    /// Adds `part` at the bottom after a gap, unless it is empty.
    pub fn append(&mut self, part: Self, gap: f64) {
        if !part.shapes.is_empty() {
            let gap = if self.height > 0.0 { gap } else { 0.0 };
            self.place(part, (0.0, self.height + gap));
        }
    }

    /// Text wrapped to `width`.
    pub fn paragraph(text: &str, font: Font, width: f64, max_lines: usize) -> Self {
        let lines = font.wrap(text, width, max_lines);
        let mut canvas = Self::new(width, lines.len() as f64 * font.line_height());
        canvas.lines((0.0, canvas.height / 2.0), &lines, font, Anchor::Start);
        canvas
    }

    /// Arranges `cells` in rows of `columns`.
    pub fn grid(cells: Vec<Self>, columns: usize) -> Self {
        let pitch = cells.iter().map(|cell| cell.width).fold(0.0, f64::max) + 32.0;
        let mut canvas = Self::default();
        let mut top = 0.0;
        for (index, cell) in cells.into_iter().enumerate() {
            let column = index % columns.max(1);
            if column == 0 && index > 0 {
                top = canvas.height + 22.0;
            }
            canvas.place(cell, (column as f64 * pitch, top));
        }
        canvas
    }
}
