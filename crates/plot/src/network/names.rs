//! Link names on the drawing: inside the vertices, or beside them, or by number with a key.

use dcf_graph::Graph;
use plotters::style::RGBColor;

use crate::canvas::{Anchor, Canvas, Point, Rect, distance};
use crate::palette::ink_on;
use crate::text::Font;

const MAX_WIDTH_BESIDE: f64 = 130.0;

fn font_inside(radius: f64) -> Font {
    Font {
        size: (radius * 0.95).clamp(10.0, 13.0).round(),
        ..Font::LABEL
    }
}

pub(super) fn fit_inside(names: &[String], radius: f64) -> bool {
    font_inside(radius).widest(names) <= 2.0 * radius - 2.0
}

/// Names the vertices, and returns what to call each link elsewhere in the picture.
pub(super) fn draw(
    canvas: &mut Canvas,
    graph: &Graph,
    points: &[Point],
    radius: f64,
    fills: &[RGBColor],
) -> Vec<String> {
    let names = graph.names();
    let inside = |canvas: &mut Canvas, labels: &[String]| {
        for ((label, &point), &fill) in labels.iter().zip(points).zip(fills) {
            canvas.text(
                point,
                label,
                Font {
                    colour: ink_on(fill),
                    ..font_inside(radius)
                },
                Anchor::Middle,
            );
        }
    };
    if fit_inside(names, radius) {
        inside(canvas, names);
    } else if let Some(boxes) = boxes_beside(canvas, graph, points, radius) {
        for (name, rect) in names.iter().zip(boxes) {
            canvas.text(rect.centre(), name, Font::SMALL, Anchor::Middle);
        }
    } else {
        let numbers: Vec<String> = (1..=names.len()).map(|number| number.to_string()).collect();
        inside(canvas, &numbers);
        return numbers
            .iter()
            .zip(names)
            .map(|(number, name)| format!("({number}) {name}"))
            .collect();
    }
    names.to_vec()
}

/// A place beside each vertex where its name covers no vertex, edge or other name, if all have one.
fn boxes_beside(
    canvas: &Canvas,
    graph: &Graph,
    points: &[Point],
    radius: f64,
) -> Option<Vec<Rect>> {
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
    let mut boxes: Vec<Rect> = Vec::new();
    for (link, (name, &(x, y))) in graph.names().iter().zip(points).enumerate() {
        let (width, height) = (Font::SMALL.width(name), Font::SMALL.line_height());
        if width > MAX_WIDTH_BESIDE {
            return None;
        }
        let beside = |(dx, dy): Point| {
            let reach = (radius + 3.0) / distance((dx, dy), (0.0, 0.0));
            let corner = (
                x + dx * reach + (dx - 1.0) * width / 2.0,
                y + dy * reach + (dy - 1.0) * height / 2.0,
            );
            Rect::new(corner, (width, height))
        };
        let is_free = |rect: &Rect| {
            // A name must be plainly nearer its own vertex than any other.
            let near =
                |other: usize| distance(rect.nearest(points[other]), points[other]) < radius + 10.0;
            rect.left >= 0.0
                && rect.top >= 0.0
                && rect.right <= canvas.width
                && rect.bottom <= canvas.height
                && !boxes.iter().any(|other| other.overlaps(*rect))
                && !(0..points.len()).any(|other| other != link && near(other))
                && !graph
                    .edges()
                    .any(|(a, b)| crosses(points[a], points[b], *rect))
        };
        let free = SIDES.into_iter().map(beside).find(is_free)?;
        boxes.push(free);
    }
    Some(boxes)
}

/// Whether the segment from `a` to `b` passes through `rect`.
fn crosses(a: Point, b: Point, rect: Rect) -> bool {
    let corners = [
        (rect.left, rect.top),
        (rect.right, rect.top),
        (rect.left, rect.bottom),
        (rect.right, rect.bottom),
    ];
    let sides = corners.map(|(x, y)| (b.0 - a.0) * (y - a.1) > (b.1 - a.1) * (x - a.0));
    rect.overlaps(Rect::around(&[a, b])) && sides.contains(&true) && sides.contains(&false)
}

/// The key to numbered vertices, for a picture that has no bars to carry the names.
pub(super) fn list(names: &[String]) -> Canvas {
    let column = |names: &[String]| {
        let mut canvas = Canvas::default();
        for name in names {
            canvas.append(Canvas::paragraph(name, Font::LABEL, 260.0, 2), 2.0);
        }
        canvas
    };
    Canvas::grid(names.chunks(32).map(column).collect(), 2)
}
