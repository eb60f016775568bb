//! Turns a canvas into an SVG document.

use plotters::prelude::{
    Color, DrawingBackend, FontStyle, FontTransform, IntoFont, SVGBackend, WHITE,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::canvas::{Anchor, Canvas, Point, Rect, Shape};
use crate::text::{Font, printable};

/// Plotters takes whole coordinates, so the view box counts tenths of a pixel.
const UNITS_PER_PIXEL: f64 = 10.0;
/// Plotters divides font sizes by this.
const LINE_PER_EM: f64 = 1.24;
const MARGIN: f64 = 18.0;
const MIN_WIDTH: f64 = 360.0;
const FONT_FAMILY: &str = "Arial,sans-serif";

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

        let title = printable(&self.title)
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {} {}\" role=\"img\" stroke-linejoin=\"round\">\n<title>{title}</title>\n",
            units(width),
            units(height),
        );
        // Plotters would write an element for every dash; one attribute on a group does the same.
        let dashed = |shape: &Shape| matches!(shape, Shape::Line(_, pen) if pen.dashed);
        for run in page.shapes.chunk_by(|a, b| dashed(&a.1) == dashed(&b.1)) {
            if dashed(&run[0].1) {
                let (dash, gap) = (units(6.0), units(4.0));
                svg += &format!(
                    "<g stroke-dasharray=\"{dash} {gap}\">\n{}</g>\n",
                    elements(run)
                );
            } else {
                svg += &elements(run);
            }
        }
        svg + "</svg>\n"
    }
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

/// The shapes as SVG elements, without the root element that plotters puts around them.
fn elements(shapes: &[(Point, Shape)]) -> String {
    let mut svg = String::new();
    let mut backend = SVGBackend::with_string(&mut svg, (0, 0));
    for (origin, shape) in shapes {
        draw(&mut backend, *origin, shape);
    }
    drop(backend);
    let inner = svg.split_once('>').map_or("", |(_, inner)| inner);
    inner.trim_start().trim_end_matches("</svg>\n").to_owned()
}

fn draw(backend: &mut SVGBackend, origin: Point, shape: &Shape) {
    let at = |&(x, y): &Point| (units(origin.0 + x), units(origin.1 + y));
    // The backend's only errors are those of writing a file, and it writes to a string.
    let _ = match shape {
        Shape::Line(points, pen) => {
            let style = pen.colour.stroke_width(units(pen.width).unsigned_abs());
            backend.draw_path(points.iter().map(at), &style)
        }
        Shape::Polygon(points, colour, opacity) => {
            backend.fill_polygon(points.iter().map(at), &colour.mix(*opacity))
        }
        Shape::Rect(rect, colour) => backend.draw_rect(
            at(&(rect.left, rect.top)),
            at(&(rect.right, rect.bottom)),
            colour,
            true,
        ),
        Shape::Disc(centre, radius, colour) => {
            backend.draw_circle(at(centre), units(*radius).unsigned_abs(), colour, true)
        }
        Shape::Text(point, text, font, anchor) => {
            let (along, turn) = match anchor {
                Anchor::Start => (HPos::Left, FontTransform::None),
                Anchor::Middle => (HPos::Center, FontTransform::None),
                Anchor::End => (HPos::Right, FontTransform::None),
                Anchor::UpwardMiddle => (HPos::Center, FontTransform::Rotate270),
                Anchor::UpwardEnd => (HPos::Right, FontTransform::Rotate270),
            };
            let weight = if font.bold {
                FontStyle::Bold
            } else {
                FontStyle::Normal
            };
            let size = font.size * UNITS_PER_PIXEL * LINE_PER_EM;
            let style = (FONT_FAMILY, size, weight)
                .into_font()
                .transform(turn)
                .color(&font.colour)
                .pos(Pos::new(along, VPos::Center));
            // Plotters centres lower-case letters; digits and capitals reach higher.
            let lower = 0.09 * font.size;
            let point = match anchor {
                Anchor::UpwardMiddle | Anchor::UpwardEnd => (point.0 + lower, point.1),
                _ => (point.0, point.1 + lower),
            };
            backend.draw_text(&printable(text), &style, at(&point))
        }
    };
}
