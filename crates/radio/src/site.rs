//! A building: its walls and floors, and the power that reaches one place from another.

mod geometry;
mod propagation;
mod view;
mod walls;

pub use propagation::{Listening, MAX_SIGNALS, MAX_STATIONS, Propagation, Signal, Strongest};
pub use walls::{MAX_WALLS, Wall};

use crate::{Channel, Db, Dbm, PathLoss, Power};
use geometry::{Crossings, MAX_COORDINATE_M, Point};
use walls::Walls;

/// The storey height of TGax's residential scenario.
const DEFAULT_STOREY_M: f64 = 3.0;
const MAX_LOSS_DB: f64 = 1000.0;

/// A place, in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Position {
    /// Eastwards.
    pub x: f64,
    /// Northwards.
    pub y: f64,
    /// Upwards from the ground floor.
    pub z: f64,
}

impl Position {
    /// A place at height 0.
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, z: 0.0 }
    }

    /// The distance to `other`, in metres.
    pub fn distance(self, other: Self) -> f64 {
        let squares = [self.x - other.x, self.y - other.y, self.z - other.z].map(|d| d * d);
        squares.iter().sum::<f64>().sqrt()
    }

    fn is_valid(self) -> bool {
        [self.x, self.y, self.z]
            .map(f64::abs)
            .iter()
            .all(|&m| m <= MAX_COORDINATE_M)
    }

    fn on_plan(self) -> Point {
        Point::from_metres([self.x, self.y])
    }
}

/// A station's radio.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Radio {
    /// Where it is.
    pub position: Position,
    /// The power that it sends, over its whole channel.
    pub tx_power: Dbm,
    /// Where it sends and listens.
    pub channel: Channel,
}

impl Radio {
    /// A radio at `position` that sends `tx_power` on `channel`.
    pub fn new(position: Position, tx_power: Dbm, channel: Channel) -> Self {
        Self {
            position,
            tx_power,
            channel,
        }
    }
}

/// What lies on the straight line between two places.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Obstacles {
    /// The walls crossed.
    pub walls: u32,
    /// The floors crossed.
    pub floors: u32,
    /// The loss of both.
    pub loss: Db,
}

/// Why a site cannot be modelled. Walls, radios and places count from 0 in the order given; the
/// messages leave it to the caller to name them.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SiteError {
    /// The exponent of the path loss is out of range.
    #[error("the path loss exponent cannot be {0}; use 1 to 10, such as 3 indoors")]
    Exponent(f64),
    /// The loss at 1 m is out of range.
    #[error(
        "the reference loss cannot be {0}; give the loss at 1 m as a positive number, such as 46.7"
    )]
    ReferenceLoss(Db),
    /// The height of a storey is out of range.
    #[error("a storey cannot be {0} m high; use at least 1 m")]
    StoreyHeight(f64),
    /// The loss of a floor is out of range.
    #[error("a floor cannot have a loss of {0}; use 0 to {MAX_LOSS_DB} dB")]
    FloorLoss(Db),
    /// There are more than [`MAX_WALLS`].
    #[error("there are {0} walls; the limit is {MAX_WALLS}")]
    TooManyWalls(usize),
    /// An end of a wall is not a usable place.
    #[error("the wall's ends must be numbers within {MAX_COORDINATE_M:e} m of the origin")]
    WallPosition {
        /// The wall.
        wall: usize,
    },
    /// A wall's ends are the same, to a millimetre.
    #[error("the wall has no length; give it two different ends, in metres, or remove it")]
    WallWithoutLength {
        /// The wall.
        wall: usize,
    },
    /// A wall's loss is out of range.
    #[error(
        "a wall cannot have a loss of {loss}; use 0 to {MAX_LOSS_DB} dB, such as 5 for a light wall"
    )]
    WallLoss {
        /// The wall.
        wall: usize,
        /// Its loss.
        loss: Db,
    },
    /// There are more than [`MAX_STATIONS`].
    #[error("there are {0} stations; the limit is {MAX_STATIONS}")]
    TooManyStations(usize),
    /// A radio or a place is not at a usable position.
    #[error("the position must be numbers within {MAX_COORDINATE_M:e} m of the origin")]
    Position {
        /// The radio or the place.
        index: usize,
    },
    /// A radio would be received above [`Power::STRONGEST_SIGNAL`], or its power is not a number.
    #[error(
        "a transmit power of {tx_power} gives {at_one_metre} at 1 m, and the limit is {}; give the \
         power in dBm, not mW, and check the reference loss",
        Power::STRONGEST_SIGNAL
    )]
    TxPower {
        /// The radio.
        index: usize,
        /// Its power.
        tx_power: Dbm,
        /// What is left of that at 1 m.
        at_one_metre: Dbm,
    },
    /// There are more than [`MAX_SIGNALS`].
    #[error(
        "more than {} pairs of stations hear each other; simulate a part of the site, add its \
         walls, or lower the transmit power",
        MAX_SIGNALS / 2
    )]
    TooManySignals,
}

/// A model of path loss, with the walls and floors that it applies to.
///
/// Walls run through every storey. The same loss applies in both directions.
#[derive(Debug, Clone)]
pub struct Site {
    model: PathLoss,
    walls: Walls,
    storey_m: f64,
    floor_loss: Option<Db>,
}

impl Site {
    /// A site with storeys of 3 m.
    pub fn new(model: PathLoss, walls: &[Wall]) -> Result<Self, SiteError> {
        if let PathLoss::LogDistance {
            exponent,
            reference_loss,
        } = model
        {
            if !(1.0..=10.0).contains(&exponent) {
                return Err(SiteError::Exponent(exponent));
            }
            if let Some(loss) = reference_loss.filter(|&loss| !is_loss(loss)) {
                return Err(SiteError::ReferenceLoss(loss));
            }
        }
        Ok(Self {
            model,
            walls: Walls::new(walls, model.wall())?,
            storey_m: DEFAULT_STOREY_M,
            floor_loss: None,
        })
    }

    /// The same site with a floor at every multiple of `metres`.
    pub fn with_storey_height(mut self, metres: f64) -> Result<Self, SiteError> {
        if !(1.0..).contains(&metres) {
            return Err(SiteError::StoreyHeight(metres));
        }
        self.storey_m = metres;
        Ok(self)
    }

    /// The same site with `loss` for each floor, in place of the model's term for floors.
    pub fn with_floor_loss(mut self, loss: Db) -> Result<Self, SiteError> {
        if !is_loss(loss) {
            return Err(SiteError::FloorLoss(loss));
        }
        self.floor_loss = Some(loss);
        Ok(self)
    }

    /// The walls that lie on top of another, by their place in the list. Where walls coincide,
    /// only the one with the highest loss counts.
    pub fn coinciding_walls(&self) -> &[usize] {
        &self.walls.coinciding
    }

    /// The storey of `position`. The ground floor is 0.
    pub fn storey(&self, position: Position) -> i32 {
        // The millimetre keeps a height such as 3 × 2.7 m from rounding into the storey below.
        ((position.z + 0.001) / self.storey_m).floor() as i32
    }

    /// The walls and floors between two places.
    ///
    /// A line through the end of a wall is moved aside by a hair, to the side that loses less. So a
    /// joint in a wall counts once, and a station on a wall is on both sides of it.
    pub fn obstacles(&self, from: Position, to: Position) -> Obstacles {
        let crossings = self.walls.between(from.on_plan(), to.on_plan());
        self.with_floors(crossings, from, to)
    }

    fn with_floors(&self, crossings: Crossings, from: Position, to: Position) -> Obstacles {
        let floors = self.storey(from).abs_diff(self.storey(to));
        let floor_loss = match self.floor_loss {
            Some(each) => Db(each.0 * f64::from(floors)),
            None => self.model.floors(floors),
        };
        Obstacles {
            walls: crossings.walls,
            floors,
            loss: crossings.loss.db() + floor_loss,
        }
    }

    /// The whole power of `sender`'s signal at `place`, however weak.
    pub fn received(&self, sender: &Radio, place: Position) -> Dbm {
        let metres = sender.position.distance(place);
        let open = self.model.over(metres, sender.channel.centre_ghz());
        sender.tx_power - open - self.obstacles(sender.position, place).loss
    }
}

fn is_loss(loss: Db) -> bool {
    (0.0..=MAX_LOSS_DB).contains(&loss.0)
}
