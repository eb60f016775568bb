//! From metres to pixels, at one scale for both axes.

use crate::axis::{round_step, tick_label};
use crate::canvas::{Anchor, Canvas, Pen, Point, Rect};
use crate::palette::INK;
use crate::text::Font;

/// The side of the square that an AP needs for its channel and its clients.
const PIXELS_PER_AP: f64 = 80.0;
/// The longer side of the picture.
const SHORTEST_SIDE: f64 = 720.0;
const LONGEST_SIDE: f64 = 1400.0;
/// Room for the marker and the name of a station on the edge.
const MARGIN: f64 = 30.0;
/// A floor is at least this long, so that a lone station has surroundings.
const LEAST_METRES: f64 = 10.0;
/// A row of stations is given at least this share of its length as depth.
const LEAST_DEPTH: f64 = 0.12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Projection {
    /// The middle of the page, in metres.
    centre: Point,
    pixels_per_metre: f64,
    page: Rect,
}

impl Projection {
    /// A page for a floor that fills `metres`, large enough for so many `aps`.
    pub fn new(metres: Rect, aps: usize) -> Self {
        let length = metres.width().max(metres.height()).max(LEAST_METRES);
        let width = metres.width().max(LEAST_DEPTH * length);
        let height = metres.height().max(LEAST_DEPTH * length);
        let wanted = PIXELS_PER_AP * (aps as f64 * (length / width) * (length / height)).sqrt();
        let pixels_per_metre = wanted.clamp(SHORTEST_SIDE, LONGEST_SIDE) / length;
        let side = |metres: f64| (metres * pixels_per_metre + 2.0 * MARGIN).round();
        Self {
            centre: metres.centre(),
            pixels_per_metre,
            page: Rect::new((0.0, 0.0), (side(width), side(height))),
        }
    }

    pub fn page(&self) -> Rect {
        self.page
    }

    pub fn pixels(&self, (x, y): Point) -> Point {
        let middle = self.page.centre();
        (
            middle.0 + (x - self.centre.0) * self.pixels_per_metre,
            middle.1 - (y - self.centre.1) * self.pixels_per_metre,
        )
    }

    pub fn metres(&self, (x, y): Point) -> Point {
        let middle = self.page.centre();
        (
            self.centre.0 + (x - middle.0) / self.pixels_per_metre,
            self.centre.1 - (y - middle.1) / self.pixels_per_metre,
        )
    }

    /// A bar of a round length, with its label.
    pub fn scale_bar(&self) -> Canvas {
        const LEAST_PIXELS: f64 = 60.0;
        let metres = round_step(LEAST_PIXELS / self.pixels_per_metre);
        let length = metres * self.pixels_per_metre;
        let label = format!("{} m", tick_label(metres, metres, metres));
        let mut canvas = Canvas::new(length + 8.0 + Font::LABEL.width(&label), 15.0);
        let outline = [(0.0, 4.0), (0.0, 10.0), (length, 10.0), (length, 4.0)];
        canvas.line(outline, Pen::solid(INK, 1.4));
        canvas.text((length + 8.0, 7.0), &label, Font::LABEL, Anchor::Start);
        canvas
    }
}
