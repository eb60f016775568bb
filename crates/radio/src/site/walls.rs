//! A site's walls: checked, joined into straight stretches, and indexed by place.

use std::collections::BTreeMap;

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::geometry::{Crossings, MilliDb, Point, Segment};
use super::{Position, SiteError, is_loss};
use crate::Db;

/// The most walls that a site may have.
pub const MAX_WALLS: usize = 100_000;

/// A straight wall.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// One end, as x and y in metres.
    pub start: [f64; 2],
    /// The other end.
    pub end: [f64; 2],
    /// Its loss. Without one, that of the model of path loss.
    pub loss: Option<Db>,
}

impl Wall {
    /// A wall with the model's loss.
    pub fn new(start: [f64; 2], end: [f64; 2]) -> Self {
        let loss = None;
        Self { start, end, loss }
    }

    /// The same wall with a loss of its own.
    pub fn with_loss(self, loss: Db) -> Self {
        let loss = Some(loss);
        Self { loss, ..self }
    }

    fn checked(&self, wall: usize, default_loss: Db) -> Result<Segment, SiteError> {
        let ends = [self.start, self.end];
        if !ends.iter().all(|&[x, y]| Position::new(x, y).is_valid()) {
            return Err(SiteError::WallPosition { wall });
        }
        let [a, b] = ends.map(Point::from_metres);
        if a == b {
            return Err(SiteError::WallWithoutLength { wall });
        }
        let loss = self.loss.unwrap_or(default_loss);
        if !is_loss(loss) {
            return Err(SiteError::WallLoss { wall, loss });
        }
        Ok(Segment {
            start: a.min(b),
            end: a.max(b),
            loss: MilliDb::from_db(loss),
        })
    }
}

#[derive(Debug, Clone)]
pub(super) struct Walls {
    tree: RTree<GeomWithData<Line<[f64; 2]>, Segment>>,
    pub coinciding: Vec<usize>,
}

impl Walls {
    pub fn new(walls: &[Wall], default_loss: Db) -> Result<Self, SiteError> {
        if walls.len() > MAX_WALLS {
            return Err(SiteError::TooManyWalls(walls.len()));
        }
        let mut by_line: BTreeMap<StraightLine, Vec<(usize, Segment)>> = BTreeMap::new();
        for (index, wall) in walls.iter().enumerate() {
            let segment = wall.checked(index, default_loss)?;
            let line = StraightLine::through(&segment);
            by_line.entry(line).or_default().push((index, segment));
        }
        let mut coinciding: Vec<usize> = by_line
            .values_mut()
            .flat_map(|on| overlapping(on))
            .collect();
        coinciding.sort_unstable();
        let indexed = |segment: Segment| {
            let line = Line::new(segment.start.to_floats(), segment.end.to_floats());
            GeomWithData::new(line, segment)
        };
        let stretches = by_line.values().flat_map(|on| joined(on)).map(indexed);
        Ok(Self {
            tree: RTree::bulk_load(stretches.collect()),
            coinciding,
        })
    }

    pub fn between(&self, from: Point, to: Point) -> Crossings {
        let around = AABB::from_corners(from.to_floats(), to.to_floats());
        let near = self.tree.locate_in_envelope_intersecting(around);
        Crossings::of(from, to, near.map(|wall| &wall.data))
    }

    /// Every stretch with its distance from `point` in millimetres, nearest first.
    pub fn nearest_first(&self, point: Point) -> impl Iterator<Item = (Segment, f64)> {
        self.tree
            .nearest_neighbor_iter_with_distance_2(point.to_floats())
            .map(|(wall, squared)| (wall.data, squared.sqrt()))
    }
}

/// An unbounded line, in a form that is the same for every segment on it.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct StraightLine {
    direction: Point,
    offset: i128,
}

impl StraightLine {
    fn through(segment: &Segment) -> Self {
        let Point { x, y } = segment.end - segment.start;
        let divisor = greatest_common_divisor(x.abs(), y.abs());
        let direction = Point {
            x: x / divisor,
            y: y / divisor,
        };
        Self {
            direction,
            offset: direction.cross(segment.start),
        }
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 {
        a
    } else {
        greatest_common_divisor(b, a % b)
    }
}

/// The walls of one line that begin before an earlier one has ended.
fn overlapping(walls: &mut [(usize, Segment)]) -> Vec<usize> {
    walls.sort_by_key(|(_, segment)| segment.start);
    let mut covered_to = None;
    let mut found = Vec::new();
    for &(index, segment) in walls.iter() {
        if Some(segment.start) < covered_to {
            found.push(index);
        }
        covered_to = covered_to.max(Some(segment.end));
    }
    found
}

/// The walls of one line as the fewest stretches that do not overlap, each with the highest loss
/// given for it. A long stretch hides more from a [`View`](super::view::View) than its pieces.
fn joined(walls: &[(usize, Segment)]) -> Vec<Segment> {
    let mut changes: Vec<(Point, MilliDb, i32)> = walls
        .iter()
        .flat_map(|(_, wall)| [(wall.start, wall.loss, 1), (wall.end, wall.loss, -1)])
        .collect();
    changes.sort_unstable();
    let mut standing: BTreeMap<MilliDb, i32> = BTreeMap::new();
    let mut stretches: Vec<Segment> = Vec::new();
    for pair in changes.windows(2) {
        let [(start, loss, change), (end, ..)] = [pair[0], pair[1]];
        let count = standing.entry(loss).or_default();
        *count += change;
        if *count == 0 {
            standing.remove(&loss);
        }
        let Some((&loss, _)) = standing.last_key_value().filter(|_| start < end) else {
            continue;
        };
        match stretches.last_mut() {
            Some(last) if last.end == start && last.loss == loss => last.end = end,
            _ => stretches.push(Segment { start, end, loss }),
        }
    }
    stretches
}
