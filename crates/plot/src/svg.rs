//! Turns a canvas into an SVG document.
//!
//! It has no ids and no style sheet, so any number of pictures can be put inline in one page.

use std::fmt::{self, Display, Formatter};

use crate::canvas::{Anchor, Canvas, Pen, Point, Rect, Shape};
use crate::palette::WHITE;
use crate::text::{Font, printable};

/// The view box counts tenths of a pixel, so that every coordinate is a short whole number.
const UNITS_PER_PIXEL: f64 = 10.0;
const MARGIN: f64 = 18.0;
const MIN_WIDTH: f64 = 360.0;
/// `dy="0.5ex"` centres lower-case letters. Digits and capitals reach higher, by this share of an em.
const CAPITAL_RISE: f64 = 0.09;

/// The title of a figure, and the note in small type under it.
#[derive(Debug, Clone)]
pub(crate) struct Heading {
    pub title: String,
    pub note: String,
}

impl Heading {
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            note: String::new(),
        }
    }

    fn draw(&self, font: Font, width: f64) -> Canvas {
        let mut canvas = Canvas::paragraph(&self.title, font, width, 3);
        canvas.append(Canvas::paragraph(&self.note, Font::NOTE, width, 6), 2.0);
        canvas
    }

    /// `body` under this heading, as one panel of a larger figure.
    pub fn panel(&self, body: Canvas) -> Canvas {
        let mut panel = self.draw(Font::PANEL_TITLE, body.width);
        panel.append(body, 6.0);
        panel
    }

    /// `body` under this heading, as a whole document.
    pub fn document(&self, body: Canvas) -> String {
        let mut content = self.draw(Font::TITLE, body.width.max(MIN_WIDTH));
        content.append(body, 12.0);
        let width = (content.width + 2.0 * MARGIN).ceil();
        let height = (content.height + 2.0 * MARGIN).ceil();
        let mut page = Canvas::default();
        page.rect(Rect::new((0.0, 0.0), (width, height)), WHITE);
        page.place(content, (MARGIN, MARGIN));

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {} {}\" role=\"img\" stroke-linejoin=\"round\" \
             font-family=\"Arial,sans-serif\">\n<title>{}</title>\n",
            units(width),
            units(height),
            escaped(&self.title),
        );
        for (origin, shape) in &page.shapes {
            let origin = *origin;
            svg += &Element { origin, shape }.to_string();
        }
        svg + "</svg>\n"
    }
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// A shape as one line of SVG.
struct Element<'a> {
    origin: Point,
    shape: &'a Shape,
}

impl Element<'_> {
    fn at(&self, (x, y): Point) -> (i32, i32) {
        (units(self.origin.0 + x), units(self.origin.1 + y))
    }

    /// The top left corner and the size, rounded so that adjoining rectangles still adjoin.
    fn frame(&self, rect: Rect) -> [i32; 4] {
        let (left, top) = self.at((rect.left, rect.top));
        let (right, bottom) = self.at((rect.right, rect.bottom));
        [left, top, right - left, bottom - top]
    }

    fn points(&self, points: &[Point]) -> String {
        let pair = |&point: &Point| {
            let (x, y) = self.at(point);
            format!("{x},{y}")
        };
        points.iter().map(pair).collect::<Vec<_>>().join(" ")
    }

    fn segments(&self, f: &mut Formatter, segments: &[[Point; 2]], pen: Pen) -> fmt::Result {
        write!(
            f,
            r#"<path fill="none" {} stroke-linecap="square" d=""#,
            Stroke(pen)
        )?;
        for &segment in segments {
            let [(x, y), (to_x, to_y)] = segment.map(|point| self.at(point));
            write!(f, "M{x} {y}l{} {}", to_x - x, to_y - y)?;
        }
        write!(f, r#""/>"#)
    }

    fn text(
        &self,
        f: &mut Formatter,
        at: Point,
        text: &str,
        font: Font,
        anchor: Anchor,
    ) -> fmt::Result {
        let is_upward = matches!(anchor, Anchor::UpwardMiddle | Anchor::UpwardEnd);
        let lower = CAPITAL_RISE * font.size;
        let (x, y) = if is_upward {
            self.at((at.0 + lower, at.1))
        } else {
            self.at((at.0, at.1 + lower))
        };
        let along = match anchor {
            Anchor::Start => "start",
            Anchor::Middle | Anchor::UpwardMiddle => "middle",
            Anchor::End | Anchor::UpwardEnd => "end",
        };
        write!(
            f,
            r#"<text x="{x}" y="{y}" dy="0.5ex" text-anchor="{along}" font-size="{}" fill="{}""#,
            units(font.size),
            font.colour
        )?;
        if font.bold {
            write!(f, r#" font-weight="bold""#)?;
        }
        if is_upward {
            write!(f, r#" transform="rotate(270 {x} {y})""#)?;
        }
        write!(f, ">{}</text>", escaped(text))
    }
}

impl Display for Element<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.shape {
            Shape::Line(points, pen) => {
                let points = self.points(points);
                write!(
                    f,
                    r#"<polyline fill="none" {} points="{points}"/>"#,
                    Stroke(*pen)
                )?;
            }
            Shape::Segments(segments, pen) => self.segments(f, segments, *pen)?,
            Shape::Polygon(points, colour, opacity) => {
                write!(
                    f,
                    r#"<polygon fill="{colour}" points="{}""#,
                    self.points(points)
                )?;
                if *opacity < 1.0 {
                    write!(f, r#" opacity="{opacity}""#)?;
                }
                write!(f, "/>")?;
            }
            Shape::Rect(rect, colour) => {
                let [x, y, width, height] = self.frame(*rect);
                write!(
                    f,
                    r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}"/>"#
                )?;
            }
            Shape::Tiles(tiles, colour) => {
                write!(
                    f,
                    r#"<path fill="{colour}" shape-rendering="crispEdges" d=""#
                )?;
                for &tile in tiles {
                    let [x, y, width, height] = self.frame(tile);
                    write!(f, "M{x} {y}h{width}v{height}h{}z", -width)?;
                }
                write!(f, r#""/>"#)?;
            }
            Shape::Disc(centre, radius, colour, rim) => {
                let (x, y) = self.at(*centre);
                write!(
                    f,
                    r#"<circle cx="{x}" cy="{y}" r="{}" fill="{colour}""#,
                    units(*radius)
                )?;
                if let Some(pen) = rim {
                    write!(f, " {}", Stroke(*pen))?;
                }
                write!(f, "/>")?;
            }
            Shape::Text(at, text, font, anchor) => self.text(f, *at, text, *font, *anchor)?,
        }
        writeln!(f)
    }
}

/// A pen as attributes.
struct Stroke(Pen);

impl Display for Stroke {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Pen {
            colour,
            width,
            dashes,
        } = self.0;
        write!(f, r#"stroke="{colour}" stroke-width="{}""#, units(width))?;
        if !dashes.is_empty() {
            let lengths = Vec::from_iter(dashes.iter().map(|&length| units(length).to_string()));
            write!(f, r#" stroke-dasharray="{}""#, lengths.join(" "))?;
        }
        Ok(())
    }
}
