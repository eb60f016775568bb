//! Colours and markers that stay distinct for colour-blind readers.

use std::fmt;

use crate::canvas::{Canvas, Point};

/// Red, green and blue. It displays as SVG writes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour(pub u8, pub u8, pub u8);

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(red, green, blue) = self;
        write!(f, "#{red:02X}{green:02X}{blue:02X}")
    }
}

pub(crate) const WHITE: Colour = Colour(0xff, 0xff, 0xff);
pub(crate) const BLACK: Colour = Colour(0x00, 0x00, 0x00);
pub(crate) const INK: Colour = Colour(0x22, 0x22, 0x22);
pub(crate) const MUTED: Colour = Colour(0x60, 0x60, 0x60);
pub(crate) const GRID: Colour = Colour(0xe2, 0xe2, 0xe2);
pub(crate) const BLUE: Colour = Colour(0x00, 0x72, 0xb2);
pub(crate) const VERMILION: Colour = Colour(0xd5, 0x5e, 0x00);
/// The fill of a vertex that has no value.
pub(crate) const BLANK: Colour = Colour(0xdd, 0xdd, 0xdd);

/// Okabe and Ito's colours without their yellow, which is faint on white. Black is lightened so
/// that an interval shows on it, and a brown is added.
const SERIES: [Colour; 8] = [
    BLUE,
    Colour(0xe6, 0x9f, 0x00),
    Colour(0x00, 0x9e, 0x73),
    Colour(0xcc, 0x79, 0xa7),
    Colour(0x56, 0xb4, 0xe9),
    VERMILION,
    Colour(0x55, 0x55, 0x55),
    Colour(0x8c, 0x51, 0x0a),
];

/// The dashes and gaps of the lines of one colour, of which the first is solid.
pub(crate) const PATTERNS: [&[f64]; 8] = [
    &[],
    &[6.0, 4.0],
    &[1.8, 2.8],
    &[9.0, 3.0, 2.0, 3.0],
    &[14.0, 4.0],
    &[3.0, 7.0],
    &[9.0, 2.5, 2.0, 2.5, 2.0, 2.5],
    &[2.0, 2.5, 2.0, 9.0],
];

/// Evenly spaced samples of viridis, the colour map of van der Walt and Smith.
const VIRIDIS: [Colour; 8] = [
    Colour(68, 1, 84),
    Colour(70, 50, 127),
    Colour(54, 92, 141),
    Colour(39, 127, 143),
    Colour(31, 162, 136),
    Colour(74, 194, 110),
    Colour(160, 219, 57),
    Colour(254, 232, 37),
];

/// Viridis, from 0 to 1.
pub(crate) fn ramp(fraction: f64) -> Colour {
    let place = fraction.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let below = VIRIDIS[place.floor() as usize];
    let above = VIRIDIS[place.ceil() as usize];
    let from_below = place.ceil() - place;
    let mix = |below: u8, above: u8| {
        ((1.0 - from_below) * f64::from(above) + from_below * f64::from(below)).round() as u8
    };
    Colour(
        mix(below.0, above.0),
        mix(below.1, above.1),
        mix(below.2, above.2),
    )
}

/// The colour of text on `fill`.
pub(crate) fn ink_on(Colour(red, green, blue): Colour) -> Colour {
    let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if luma < 125.0 { WHITE } else { INK }
}

/// The colour and marker of a series. Eight colours and five markers give 40 different pairs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Look(usize);

impl Look {
    pub fn colour(self) -> Colour {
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
