//! Exact tests of whether a line crosses a wall.
//!
//! Places are rounded to a millimetre and losses to a thousandth of a decibel. With integers, a
//! joint is recognised for certain, and both directions of a path give the same answer.

use std::ops::Sub;

use crate::Db;

pub(super) const MAX_COORDINATE_M: f64 = 1e9;
pub(super) const MILLIMETRES_PER_METRE: f64 = 1e3;

/// A place on the plan, or the step between two, in millimetres.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    pub x: i64,
    pub y: i64,
}

impl Point {
    pub fn from_metres(metres: [f64; 2]) -> Self {
        let in_range = |metres: f64| metres.clamp(-MAX_COORDINATE_M, MAX_COORDINATE_M);
        let [x, y] = metres.map(|m| (in_range(m) * MILLIMETRES_PER_METRE).round() as i64);
        Self { x, y }
    }

    pub fn to_floats(self) -> [f64; 2] {
        [self.x as f64, self.y as f64]
    }

    /// Positive if `other` points to the left of `self`.
    pub fn cross(self, other: Self) -> i128 {
        i128::from(self.x) * i128::from(other.y) - i128::from(self.y) * i128::from(other.x)
    }

    pub fn dot(self, other: Self) -> i128 {
        i128::from(self.x) * i128::from(other.x) + i128::from(self.y) * i128::from(other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

/// A loss in thousandths of a decibel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct MilliDb(pub u64);

impl MilliDb {
    pub fn from_db(loss: Db) -> Self {
        Self((loss.0 * 1e3).round() as u64)
    }

    pub fn db(self) -> Db {
        Db(self.0 as f64 / 1e3)
    }
}

/// A straight stretch of wall.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub start: Point,
    pub end: Point,
    pub loss: MilliDb,
}

/// The walls that a path crosses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Crossings {
    pub loss: MilliDb,
    pub walls: u32,
}

impl Crossings {
    /// Those of `segments` that the path crosses, once moved a hair to its better side.
    pub fn of<'a>(from: Point, to: Point, segments: impl Iterator<Item = &'a Segment>) -> Self {
        let path = to - from;
        let mut moved_left = Self::default();
        let mut moved_right = Self::default();
        for segment in segments {
            let (start, end) = (segment.start - from, segment.end - from);
            let wall = end - start;
            let side_of_from = start.cross(wall).signum();
            let side_of_to = (start - path).cross(wall).signum();
            if side_of_from * side_of_to >= 0 {
                continue;
            }
            let (side_of_start, side_of_end) = (path.cross(start), path.cross(end));
            if (side_of_start > 0) != (side_of_end > 0) {
                moved_left.add(segment);
            }
            if (side_of_start < 0) != (side_of_end < 0) {
                moved_right.add(segment);
            }
        }
        moved_left.min(moved_right)
    }

    fn add(&mut self, segment: &Segment) {
        self.loss.0 += segment.loss.0;
        self.walls += 1;
    }
}
