//! The walls around one sender, sorted by direction.
//!
//! The plan is cut into sectors. A wall that spans a whole sector shortens the signal's reach in
//! it, so far rooms are never looked at, and a path is tested only against its own sector's walls.
//! Floats only choose what to test, and always err towards testing more.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::geometry::{Crossings, MILLIMETRES_PER_METRE, MilliDb, Point, Segment};
use super::walls::Walls;
use crate::Db;
use crate::path_loss::Slope;

/// More would hide more behind short walls, but cost more for each long one.
const SECTORS: usize = 64;
/// Far more than the rounding of an angle, in sectors.
const ANGLE_SLACK: f64 = 1e-6;
/// Far more than the rounding of places to a millimetre.
const DISTANCE_SLACK_MM: f64 = 10.0;

/// The direction in which each sector begins.
static EDGES: LazyLock<[[f64; 2]; SECTORS]> = LazyLock::new(|| {
    std::array::from_fn(|sector| {
        let (y, x) = (TAU * sector as f64 / SECTORS as f64).sin_cos();
        [x, y]
    })
});

#[derive(Debug, Clone, Default)]
struct Sector {
    walls: Vec<Segment>,
    /// The loss of the walls that span the sector.
    certain_loss: MilliDb,
    /// How far it is to the back of those walls.
    behind_mm: f64,
    /// Beyond this the signal is certainly too weak.
    reach_mm: f64,
}

#[derive(Debug)]
pub(super) struct View {
    origin: Point,
    sectors: Vec<Sector>,
    reach_mm: f64,
}

impl View {
    /// The view from `origin`, as far as a signal can get with a loss of at most `budget`.
    pub fn new(walls: &Walls, origin: Point, slope: Slope, budget: Db) -> Self {
        let range_mm = |wall_loss: MilliDb| {
            slope.range_m(budget - wall_loss.db()) * MILLIMETRES_PER_METRE + DISTANCE_SLACK_MM
        };
        let mut view = Self {
            origin,
            sectors: Vec::new(),
            reach_mm: range_mm(MilliDb(0)),
        };
        for (segment, distance_mm) in walls.nearest_first(origin) {
            if distance_mm > view.reach_mm + DISTANCE_SLACK_MM {
                break;
            }
            view.add(segment, distance_mm, range_mm);
        }
        view
    }

    fn add(&mut self, segment: Segment, distance_mm: f64, range_mm: impl Fn(MilliDb) -> f64) {
        let (mut first, mut last) = (segment.start - self.origin, segment.end - self.origin);
        if first.cross(last) < 0 {
            (first, last) = (last, first);
        }
        let area = first.cross(last) as f64;
        if area == 0.0 {
            // Seen edge on, it is never crossed.
            return;
        }
        let open = Sector {
            reach_mm: self.reach_mm,
            ..Sector::default()
        };
        self.sectors.resize(SECTORS, open);

        let from = bearing(first);
        let to = from + in_sectors(area.atan2(first.dot(last) as f64));
        let [wall_x, wall_y] = (last - first).to_floats();
        let distance_along_edge = |edge: usize| {
            let [x, y] = EDGES[edge % SECTORS];
            area / (x * wall_y - y * wall_x)
        };
        for edge in (from - ANGLE_SLACK) as usize..=(to + ANGLE_SLACK) as usize {
            let sector = &mut self.sectors[edge % SECTORS];
            if distance_mm > sector.reach_mm + DISTANCE_SLACK_MM {
                continue;
            }
            sector.walls.push(segment);
            let spans_sector =
                from + ANGLE_SLACK < edge as f64 && edge as f64 + 1.0 < to - ANGLE_SLACK;
            if !spans_sector {
                continue;
            }
            let back_mm = distance_along_edge(edge).max(distance_along_edge(edge + 1));
            if back_mm < sector.reach_mm {
                sector.certain_loss.0 += segment.loss.0;
                sector.behind_mm = sector.behind_mm.max(back_mm + DISTANCE_SLACK_MM);
                let reach_mm = range_mm(sector.certain_loss).max(sector.behind_mm);
                sector.reach_mm = sector.reach_mm.min(reach_mm);
            }
        }
        let reaches = self.sectors.iter().map(|sector| sector.reach_mm);
        self.reach_mm = reaches.fold(0.0, f64::max);
    }

    /// How far the signal gets in its best direction, in millimetres.
    pub fn reach_mm(&self) -> f64 {
        self.reach_mm
    }

    /// The walls on the way to `target`, or `None` if it is certainly out of reach.
    pub fn crossings(&self, target: Point) -> Option<Crossings> {
        if self.sectors.is_empty() {
            return Some(Crossings::default());
        }
        let path = target - self.origin;
        let sector = &self.sectors[bearing(path) as usize % SECTORS];
        let [x, y] = path.to_floats();
        let is_within_reach = x * x + y * y <= sector.reach_mm * sector.reach_mm;
        is_within_reach.then(|| Crossings::of(self.origin, target, sector.walls.iter()))
    }
}

fn in_sectors(radians: f64) -> f64 {
    radians * (SECTORS as f64 / TAU)
}

/// The direction of `step` in sectors, with a whole turn added to keep it positive.
fn bearing(step: Point) -> f64 {
    let [x, y] = step.to_floats();
    in_sectors(y.atan2(x) + TAU)
}
