//! Legends, which always lie outside the data.

use crate::axis::{Axis, draw_title_below};
use crate::canvas::{Anchor, Canvas, Pen, Rect};
use crate::palette::{BLANK, Colour, Look, WHITE, ramp};
use crate::text::{Font, grouped};

pub(crate) const COLOUR_BAR_WIDTH: f64 = 250.0;
const MAX_ENTRIES: usize = 60;
const KEY_WIDTH: f64 = 26.0;
const ROW_HEIGHT: f64 = 19.0;

/// The sample beside a name.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Key {
    Swatch(Colour),
    /// A line, a marker, or both.
    Stroke(Option<Pen>, Option<Look>),
    /// A vertex that has no value.
    Blank,
    /// The rim of a marked vertex.
    Ring(Pen),
}

/// One row if the entries fit in `width`, and otherwise aligned columns.
pub(crate) fn legend(entries: &[(Key, &str)], width: f64) -> Canvas {
    let font = Font::LABEL;
    let (shown, left_out) = entries.split_at(entries.len().min(MAX_ENTRIES));
    let room = |name: &str| KEY_WIDTH + 6.0 + font.width(name) + 12.0;
    let one_row = shown.iter().map(|(_, name)| room(name)).sum::<f64>() <= width;
    let pitch = shown
        .iter()
        .map(|(_, name)| room(name))
        .fold(0.0, f64::max)
        .min(width);
    let mut canvas = Canvas::new(width, ROW_HEIGHT);
    let mut x = 0.0;
    for (key, name) in shown {
        let advance = if one_row { room(name) } else { pitch };
        if x > 0.0 && x + advance > width {
            x = 0.0;
            canvas.height += ROW_HEIGHT;
        }
        let y = canvas.height - ROW_HEIGHT / 2.0;
        let middle = (x + KEY_WIDTH / 2.0, y);
        match *key {
            Key::Swatch(colour) => canvas.rect(Rect::new((x, y - 5.0), (KEY_WIDTH, 10.0)), colour),
            Key::Blank => canvas.disc(middle, 6.0, BLANK),
            Key::Ring(pen) => canvas.rimmed_disc(middle, 6.0, WHITE, pen),
            Key::Stroke(pen, marker) => {
                if let Some(pen) = pen {
                    canvas.line([(x, y), (x + KEY_WIDTH, y)], pen);
                }
                if let Some(look) = marker {
                    look.draw_marker(&mut canvas, middle);
                }
            }
        }
        let name = font.shorten(name, width - KEY_WIDTH - 6.0);
        canvas.text((x + KEY_WIDTH + 6.0, y), &name, font, Anchor::Start);
        x += advance;
    }
    if !left_out.is_empty() {
        let more = format!("and {} more", grouped(left_out.len()));
        canvas.append(Canvas::paragraph(&more, Font::NOTE, width, 1), 2.0);
    }
    canvas
}

/// The scale of [`ramp`] along `axis`.
pub(crate) fn colour_bar(axis: &Axis, label: &str) -> Canvas {
    const SLICES: u8 = 50;
    let overhang = axis.label_width() / 2.0;
    let area = Rect::new((overhang, 4.0), (COLOUR_BAR_WIDTH, 11.0));
    let mut canvas = Canvas::new(area.right + overhang, 0.0);
    // Each slice runs under the next, which leaves no seams.
    for slice in (0..SLICES).map(f64::from) {
        let left = area.left + area.width() * slice / f64::from(SLICES);
        let right = (left + 8.0).min(area.right);
        canvas.rect(
            Rect {
                left,
                right,
                ..area
            },
            ramp(slice / f64::from(SLICES - 1)),
        );
    }
    let below = axis.draw_numbers(&mut canvas, area);
    draw_title_below(&mut canvas, label, area, below);
    canvas
}
