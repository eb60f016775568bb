//! The map of the best signal, in a few pale bands that leave the clients' colours clear.

use super::projection::Projection;
use crate::canvas::{Canvas, Point, Rect};
use crate::legend::Key;
use crate::palette::Colour;

/// The side of a tile. It keeps a grid to at most 86,000 places.
const TILE_PIXELS: f64 = 5.0;

struct Band {
    least_dbm: f64,
    colour: Colour,
    name: &'static str,
}

/// Blue down to −67 dBm, which planners take as enough for any use, and red below −82 dBm, where
/// a receiver need not detect a frame.
#[rustfmt::skip]
const BANDS: [Band; 6] = [
    Band { least_dbm: -50.0, colour: Colour(0xc9, 0xde, 0xf0), name: "≥ −50" },
    Band { least_dbm: -60.0, colour: Colour(0xde, 0xeb, 0xf7), name: "≥ −60" },
    Band { least_dbm: -67.0, colour: Colour(0xf1, 0xf6, 0xfb), name: "≥ −67" },
    Band { least_dbm: -75.0, colour: Colour(0xfe, 0xf0, 0xd9), name: "≥ −75" },
    Band { least_dbm: -82.0, colour: Colour(0xfd, 0xd9, 0xae), name: "≥ −82" },
    Band { least_dbm: f64::NEG_INFINITY, colour: Colour(0xf2, 0xb8, 0xae), name: "weaker" },
];

/// Tiles that cover a page.
#[derive(Debug, Clone)]
pub(super) struct Grid {
    projection: Projection,
    columns: usize,
    rows: usize,
}

impl Grid {
    pub fn over(projection: &Projection) -> Self {
        let page = projection.page();
        Self {
            projection: *projection,
            columns: (page.width() / TILE_PIXELS).ceil() as usize,
            rows: (page.height() / TILE_PIXELS).ceil() as usize,
        }
    }

    /// The place in metres that lies so many tiles from the top left corner.
    fn metres(&self, column: f64, row: f64) -> Point {
        let page = self.projection.page();
        self.projection.metres((
            page.width() * column / self.columns as f64,
            page.height() * row / self.rows as f64,
        ))
    }

    /// The middle of each tile, row by row.
    pub fn places(&self) -> Vec<[f64; 2]> {
        let middle = |tile: usize| {
            let column = (tile % self.columns) as f64;
            let row = (tile / self.columns) as f64;
            self.metres(column + 0.5, row + 0.5).into()
        };
        (0..self.columns * self.rows).map(middle).collect()
    }
}

#[derive(Debug, Clone)]
pub(super) struct Coverage {
    pub grid: Grid,
    pub dbm: Vec<f64>,
}

impl Coverage {
    /// Each tile's band, row by row. Tiles that were given no value are left out.
    fn bands(&self) -> Vec<usize> {
        let band = |&dbm: &f64| BANDS.iter().position(|band| dbm >= band.least_dbm);
        let given = self.dbm.iter().take(self.grid.columns * self.grid.rows);
        given
            .map(|dbm| band(dbm).unwrap_or(BANDS.len() - 1))
            .collect()
    }

    /// Each run of tiles in one band is one rectangle.
    pub fn draw(&self, canvas: &mut Canvas, projection: &Projection) {
        let corner = |column: usize, row: usize| {
            let pixels = projection.pixels(self.grid.metres(column as f64, row as f64));
            projection.page().nearest(pixels)
        };
        let mut tiles = BANDS.map(|_| Vec::new());
        for (row, bands) in self.bands().chunks(self.grid.columns).enumerate() {
            let mut column = 0;
            for run in bands.chunk_by(|a, b| a == b) {
                let corners = [corner(column, row), corner(column + run.len(), row + 1)];
                tiles[run[0]].push(Rect::around(&corners));
                column += run.len();
            }
        }
        for (band, tiles) in BANDS.iter().zip(tiles) {
            canvas.tiles(tiles, band.colour);
        }
    }

    pub fn keys(&self) -> Vec<(Key, String)> {
        let weakest = self.bands().into_iter().max();
        let shown = BANDS.iter().take(weakest.map_or(0, |band| band + 1));
        shown
            .map(|band| (Key::Swatch(band.colour), band.name.to_owned()))
            .collect()
    }
}
