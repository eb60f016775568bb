//! Colours and markers that stay distinct for colour-blind readers.

use plotters::prelude::{RGBColor, ViridisRGB, WHITE};

use crate::canvas::{Canvas, Point};

pub(crate) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(crate) const MUTED: RGBColor = RGBColor(0x60, 0x60, 0x60);
pub(crate) const GRID: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);
pub(crate) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(crate) const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);
/// The fill of a vertex that has no value.
pub(crate) const BLANK: RGBColor = RGBColor(0xdd, 0xdd, 0xdd);

/// Okabe and Ito's colours without their yellow, which is faint on white. Black is lightened so
/// that an interval shows on it.
const SERIES: [RGBColor; 7] = [
    BLUE,
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x56, 0xb4, 0xe9),
    VERMILION,
    RGBColor(0x55, 0x55, 0x55),
];

/// Viridis, from 0 to 1.
pub(crate) fn ramp(fraction: f64) -> RGBColor {
    ViridisRGB::get_color(fraction.clamp(0.0, 1.0))
}

/// The colour of text on `fill`.
pub(crate) fn ink_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if luma < 125.0 { WHITE } else { INK }
}

/// The colour and marker of a series. Seven colours and five markers give 35 different pairs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Look(usize);

impl Look {
    pub fn colour(self) -> RGBColor {
        SERIES[self.0 % SERIES.len()]
    }

    pub fn draw_marker(self, canvas: &mut Canvas, (x, y): Point) {
        let corners: &[Point] = match self.0 % 5 {
            0 => return canvas.disc((x, y), 3.4, self.colour()),
            1 => &[(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)],
            2 => &[(0.0, -4.6), (4.2, 3.0), (-4.2, 3.0)],
            3 => &[(0.0, -4.4), (4.0, 0.0), (0.0, 4.4), (-4.0, 0.0)],
            _ => &[(0.0, 4.6), (4.2, -3.0), (-4.2, -3.0)],
        };
        let corners = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        canvas.polygon(corners, self.colour(), 1.0);
    }
}

/// Gives each name a look, in order of first appearance, so that the panels of a figure agree.
#[derive(Debug)]
pub(crate) struct Looks<'a>(Vec<&'a str>);

impl<'a> Looks<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(distinct(names))
    }

    pub fn of(&self, name: &str) -> Look {
        Look(self.0.iter().position(|&known| known == name).unwrap_or(0))
    }

    pub fn names(&self) -> &[&'a str] {
        &self.0
    }

    /// Whether colour alone no longer tells the series apart.
    pub fn repeat_colours(&self) -> bool {
        self.0.len() > SERIES.len()
    }
}

/// The items without repeats, in order of first appearance.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
