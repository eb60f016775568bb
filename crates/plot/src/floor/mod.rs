//! A floor to scale: walls, APs with their channels, clients, and coverage.

mod coverage;
mod markers;
mod projection;
mod walls;

use crate::axis::Axis;
use crate::canvas::{Canvas, Pen, Point, Rect};
use crate::estimate::{Estimate, drawable};
use crate::legend::{Key, colour_bar, legend};
use crate::palette::GRID;
use crate::svg::Heading;
use crate::text::{Font, grouped};
use coverage::{Coverage, Grid};
use markers::Markers;
use projection::Projection;
use walls::Wall;

/// A narrower floor still gets this much room for its legend.
const MIN_LEGEND_WIDTH: f64 = 560.0;
/// The badly served clients that are listed under the picture.
const MAX_LISTED: usize = 24;

/// What the legend calls the two kinds of station.
#[derive(Debug)]
struct Words {
    aps: &'static str,
    clients: &'static str,
    join: &'static str,
}

const WITH_APS: Words = Words {
    aps: "APs by channel",
    clients: "Clients",
    join: "To its AP",
};
const WITHOUT_APS: Words = Words {
    aps: "Senders by channel",
    clients: "Receivers",
    join: "Link",
};

/// An AP on a [`Floor`].
#[derive(Debug, Clone)]
#[must_use]
pub struct AccessPoint {
    name: String,
    place: Point,
    channel: String,
}

impl AccessPoint {
    /// An AP at x and y in metres, whose `channel` is a short text such as "36".
    pub fn new(name: impl Into<String>, [x, y]: [f64; 2], channel: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            place: (x, y),
            channel: channel.into(),
        }
    }
}

/// A station on a [`Floor`] that is coloured by what it gets.
#[derive(Debug, Clone)]
#[must_use]
pub struct Client {
    name: String,
    place: Point,
    ap: Option<usize>,
    value: Option<f64>,
    is_badly_served: bool,
}

impl Client {
    /// A client at x and y in metres.
    pub fn new(name: impl Into<String>, [x, y]: [f64; 2]) -> Self {
        Self {
            name: name.into(),
            place: (x, y),
            ap: None,
            value: None,
            is_badly_served: false,
        }
    }

    /// Joins it to an AP. They count from 0 in the order in which they are added.
    pub fn ap(mut self, index: usize) -> Self {
        self.ap = Some(index);
        self
    }

    /// Sets the value that gives it its colour.
    pub fn value(mut self, value: impl Into<Estimate>) -> Self {
        self.value = value.into().value();
        self
    }

    /// Rings it, and names it on the floor and under it.
    pub fn badly_served(mut self, is_badly_served: bool) -> Self {
        self.is_badly_served = is_badly_served;
        self
    }
}

/// One storey seen from above, to scale, with y upwards.
///
/// Markers shrink as stations crowd, and names are drawn where there is room, those of badly served
/// clients first. Whatever has no finite place is left out, and the picture says so.
///
/// ```
/// use dcf_plot::{AccessPoint, Client, Floor};
///
/// let floor = Floor::new("The office")
///     .wall([8.0, 0.0], [8.0, 6.0], 7.0)
///     .ap(AccessPoint::new("hall", [2.0, 3.0], "36"))
///     .client(Client::new("tv", [14.0, 4.0]).ap(0).value(1.5).badly_served(true))
///     .colour_label("Throughput, Mbit/s");
/// let dbm = |[x, y]: [f64; 2]| -40.0 - 2.0 * (x - 2.0).hypot(y - 3.0);
/// let svg = floor.coverage(|places| places.iter().copied().map(dbm).collect()).to_svg();
/// assert!(svg.contains("Badly served"));
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Floor {
    heading: Heading,
    walls: Vec<Wall>,
    aps: Vec<AccessPoint>,
    clients: Vec<Client>,
    hops: Vec<[Point; 2]>,
    /// Places that the picture covers, although nothing may be there.
    included: Vec<Point>,
    words: &'static Words,
    colour_label: String,
    colour_top: f64,
    coverage: Option<Coverage>,
}

impl Floor {
    /// An empty floor.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            heading: Heading::new(title),
            walls: Vec::new(),
            aps: Vec::new(),
            clients: Vec::new(),
            hops: Vec::new(),
            included: Vec::new(),
            words: &WITH_APS,
            colour_label: String::new(),
            colour_top: 0.0,
            coverage: None,
        }
    }

    /// Sets the text under the title.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Adds a wall between two places in metres. The higher its loss, the thicker it is drawn.
    pub fn wall(mut self, start: [f64; 2], end: [f64; 2], loss_db: f64) -> Self {
        let ends = [start.into(), end.into()];
        self.walls.push(Wall { ends, loss_db });
        self
    }

    /// Adds an AP.
    pub fn ap(mut self, ap: AccessPoint) -> Self {
        self.aps.push(ap);
        self
    }

    /// Adds a client.
    pub fn client(mut self, client: Client) -> Self {
        self.clients.push(client);
        self
    }

    /// Joins two places as a client is joined to its AP, for a hop between two others.
    pub fn hop(mut self, from: [f64; 2], to: [f64; 2]) -> Self {
        self.hops.push([from.into(), to.into()]);
        self
    }

    /// Has the legend speak of senders and receivers, for a network that has no APs.
    pub fn without_aps(mut self) -> Self {
        self.words = &WITHOUT_APS;
        self
    }

    /// Extends the picture to these places, so that the storeys of a building line up.
    pub fn including(mut self, places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.included.extend(places.into_iter().map(Point::from));
        self
    }

    /// Names the scale of the clients' colours; include the unit.
    pub fn colour_label(mut self, label: impl Into<String>) -> Self {
        self.colour_label = label.into();
        self
    }

    /// Extends the colour scale to `value`, so that two pictures can share one. It otherwise ends
    /// just past the largest value.
    pub fn colour_up_to(mut self, value: f64) -> Self {
        if drawable(value) {
            self.colour_top = value;
        }
        self
    }

    /// Adds a map of the best signal. `dbm_at` is given a grid of places that covers all that has
    /// been added so far, and returns the power at each: −∞ or NaN where there is none.
    pub fn coverage(mut self, dbm_at: impl FnOnce(&[[f64; 2]]) -> Vec<f64>) -> Self {
        let grid = Grid::over(&self.projection());
        let dbm = dbm_at(&grid.places());
        self.coverage = Some(Coverage { grid, dbm });
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        self.heading.document(self.figure())
    }

    pub(crate) fn panel(&self) -> Canvas {
        self.heading.panel(self.figure())
    }

    fn figure(&self) -> Canvas {
        let projection = self.projection();
        let page = projection.page();
        let values = self.clients.iter().filter_map(|client| client.value);
        let axis = Axis::for_bars(values.chain([self.colour_top]), 6.0);
        let markers = Markers::new(self, &projection);

        let mut canvas = Canvas::new(page.width(), page.height());
        if let Some(coverage) = &self.coverage {
            coverage.draw(&mut canvas, &projection);
        }
        let [a, b, c, d] = page.corners();
        canvas.line([a, b, c, d, a], Pen::solid(GRID, 1.0));
        markers.draw_joins(&mut canvas);
        let wall_keys = walls::draw(&mut canvas, &self.walls, &projection);
        markers.draw(&mut canvas, &axis);
        canvas.append(projection.scale_bar(), 6.0);

        let width = page.width().max(MIN_LEGEND_WIDTH);
        if self.clients.iter().any(|client| client.value.is_some()) {
            canvas.append(colour_bar(&axis, &self.colour_label), 10.0);
            canvas.height += 6.0;
        }
        let coverage_keys = self
            .coverage
            .as_ref()
            .map(Coverage::keys)
            .unwrap_or_default();
        for (title, keys) in [
            (self.words.clients, markers.client_keys()),
            (self.words.aps, markers.channel_keys()),
            ("Walls", wall_keys),
            ("Best signal, dBm", coverage_keys),
        ] {
            canvas.append(titled_legend(title, &keys, width), 3.0);
        }
        let notes: Vec<String> = [self.badly_served_note(), self.unplaced_note()]
            .into_iter()
            .flatten()
            .chain(markers.notes())
            .collect();
        canvas.append(
            Canvas::paragraph(&notes.join(" "), Font::NOTE, width, 12),
            8.0,
        );
        canvas
    }

    fn station_places(&self) -> impl Iterator<Item = Point> {
        let aps = self.aps.iter().map(|ap| ap.place);
        aps.chain(self.clients.iter().map(|client| client.place))
    }

    fn projection(&self) -> Projection {
        let ends = self
            .walls
            .iter()
            .filter(|wall| wall.is_placed())
            .flat_map(|wall| wall.ends);
        let others = self.station_places().chain(self.included.iter().copied());
        let places: Vec<Point> = others
            .filter(|&place| is_placed(place))
            .chain(ends)
            .collect();
        Projection::new(Rect::around(&places), self.aps.len())
    }

    fn badly_served_note(&self) -> Option<String> {
        let clients: Vec<&Client> = self
            .worst_first()
            .filter(|client| client.is_badly_served)
            .collect();
        let (listed, rest) = clients.split_at(clients.len().min(MAX_LISTED));
        let name = |client: &&Client| Font::NOTE.shorten(&client.name, 150.0);
        let mut names = listed.iter().map(name).collect::<Vec<_>>().join(", ");
        if !rest.is_empty() {
            names += &format!(" and {} more", grouped(rest.len()));
        }
        (!clients.is_empty()).then(|| format!("Badly served, worst first: {names}."))
    }

    fn unplaced_note(&self) -> Option<String> {
        let stations = self
            .station_places()
            .filter(|&place| !is_placed(place))
            .count();
        let walls = self.walls.iter().filter(|wall| !wall.is_placed()).count();
        let count = grouped(stations + walls);
        (stations + walls > 0)
            .then(|| format!("Stations and walls left out for lack of a place: {count}."))
    }

    /// The clients by value, after any that are badly served.
    fn worst_first(&self) -> impl Iterator<Item = &Client> {
        let mut clients: Vec<&Client> = self.clients.iter().collect();
        let value = |client: &Client| client.value.unwrap_or(f64::NEG_INFINITY);
        clients.sort_by(|a, b| {
            let by_mark = b.is_badly_served.cmp(&a.is_badly_served);
            by_mark.then(value(a).total_cmp(&value(b)))
        });
        clients.into_iter()
    }
}

fn is_placed((x, y): Point) -> bool {
    drawable(x) && drawable(y)
}

fn titled_legend(title: &str, keys: &[(Key, String)], width: f64) -> Canvas {
    const TITLE_WIDTH: f64 = 136.0;
    let mut canvas = Canvas::default();
    if !keys.is_empty() {
        let entries: Vec<(Key, &str)> = keys
            .iter()
            .map(|(key, name)| (*key, name.as_str()))
            .collect();
        canvas.place(
            Canvas::paragraph(title, Font::NOTE, TITLE_WIDTH, 1),
            (0.0, 2.0),
        );
        canvas.place(legend(&entries, width - TITLE_WIDTH), (TITLE_WIDTH, 0.0));
    }
    canvas
}
