//! Walls, as lines whose weight shows their loss.

use super::is_placed;
use super::projection::Projection;
use crate::axis::extent;
use crate::canvas::{Canvas, Pen, Point};
use crate::legend::Key;
use crate::palette::Colour;

/// The most loss in dB that each pen stands for: glass, a partition, brick and concrete.
const WEIGHTS: [(f64, Pen); 4] = [
    (4.0, Pen::solid(Colour(0x8a, 0x8a, 0x8a), 1.0)),
    (8.0, Pen::solid(Colour(0x60, 0x60, 0x60), 1.7)),
    (14.0, Pen::solid(Colour(0x44, 0x44, 0x44), 2.8)),
    (f64::INFINITY, Pen::solid(Colour(0x22, 0x22, 0x22), 4.2)),
];
/// With more walls than this, all are drawn thinner, so that they do not cover the rooms.
const FEW_WALLS: f64 = 300.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Wall {
    pub ends: [Point; 2],
    pub loss_db: f64,
}

impl Wall {
    pub fn is_placed(&self) -> bool {
        self.ends.into_iter().all(is_placed)
    }

    fn weight(&self) -> usize {
        let weight = WEIGHTS
            .iter()
            .position(|&(most_db, _)| self.loss_db <= most_db);
        weight.unwrap_or(0)
    }
}

/// Draws the walls, and returns the keys to the pens used.
pub(super) fn draw(
    canvas: &mut Canvas,
    walls: &[Wall],
    projection: &Projection,
) -> Vec<(Key, String)> {
    let thinning = (FEW_WALLS / walls.len() as f64).sqrt().clamp(0.3, 1.0);
    let mut keys = Vec::new();
    for (weight, (_, pen)) in WEIGHTS.into_iter().enumerate() {
        let pen = Pen::solid(pen.colour, pen.width * thinning);
        let alike = walls
            .iter()
            .filter(|wall| wall.is_placed() && wall.weight() == weight);
        let in_pixels = |wall: &Wall| wall.ends.map(|end| projection.pixels(end));
        canvas.segments(alike.clone().map(in_pixels).collect(), pen);

        let tenths = alike.map(|wall| (wall.loss_db * 10.0).round() / 10.0);
        let name = match extent(tenths.filter(|loss| loss.is_finite())) {
            None => continue,
            Some((least, most)) if least == most => format!("{least} dB"),
            Some((least, most)) => format!("{least} to {most} dB"),
        };
        keys.push((Key::Stroke(Some(pen), None), name));
    }
    keys
}
