//! Link names on the drawing: inside the vertices, or beside them, or by number with a key.

use dcf_graph::Graph;

use crate::canvas::{Anchor, Canvas, Point, Rect, distance};
use crate::palette::{Colour, WHITE, ink_on};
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
    fills: &[Colour],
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
    } else if let Some(boxes) = boxes_beside(canvas, graph, points, radius, |_| true) {
        for (link, rect) in boxes {
            canvas.text(rect.centre(), &names[link], Font::SMALL, Anchor::Middle);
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

/// Names each vertex inside if its own name fits, and otherwise beside it, over lines if need be.
/// Returns false, having drawn nothing, if some name has no room.
pub(super) fn draw_each(canvas: &mut Canvas, graph: &Graph, points: &[Point], radius: f64) -> bool {
    let names = graph.names();
    let is_outside = |vertex: usize| !fit_inside(&names[vertex..=vertex], radius);
    let clear_of = |lines: &Graph| boxes_beside(canvas, lines, points, radius, is_outside);
    let without_lines = || clear_of(&Graph::new(names.to_vec(), []).ok()?);
    let Some(boxes) = clear_of(graph).or_else(without_lines) else {
        return false;
    };
    for (vertex, rect) in boxes {
        canvas.polygon(rect.corners().into(), WHITE, 0.85);
        canvas.text(rect.centre(), &names[vertex], Font::SMALL, Anchor::Middle);
    }
    for vertex in (0..names.len()).filter(|&vertex| !is_outside(vertex)) {
        canvas.text(
            points[vertex],
            &names[vertex],
            font_inside(radius),
            Anchor::Middle,
        );
    }
    true
}

/// A place beside each `wanted` vertex where its name covers no vertex, edge or other name, if all
/// have one.
fn boxes_beside(
    canvas: &Canvas,
    graph: &Graph,
    points: &[Point],
    radius: f64,
    wanted: impl Fn(usize) -> bool,
) -> Option<Vec<(usize, Rect)>> {
    let mut boxes: Vec<(usize, Rect)> = Vec::new();
    for link in (0..graph.len()).filter(|&link| wanted(link)) {
        let width = Font::SMALL.width(&graph.names()[link]);
        if width > MAX_WIDTH_BESIDE {
            return None;
        }
        let is_free = |rect: &Rect| {
            // A name must be plainly nearer its own vertex than any other.
            let near =
                |other: usize| distance(rect.nearest(points[other]), points[other]) < radius + 10.0;
            Rect::new((0.0, 0.0), (canvas.width, canvas.height)).contains(*rect)
                && !boxes.iter().any(|(_, other)| other.overlaps(*rect))
                && !(0..points.len()).any(|other| other != link && near(other))
                && !graph
                    .edges()
                    .any(|(a, b)| crosses(points[a], points[b], *rect))
        };
        let free = Rect::beside(
            points[link],
            radius + 3.0,
            (width, Font::SMALL.line_height()),
        )
        .find(is_free)?;
        boxes.push((link, free));
    }
    Some(boxes)
}

/// Whether the segment from `a` to `b` passes through `rect`.
fn crosses(a: Point, b: Point, rect: Rect) -> bool {
    let sides = rect
        .corners()
        .map(|(x, y)| (b.0 - a.0) * (y - a.1) > (b.1 - a.1) * (x - a.0));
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
