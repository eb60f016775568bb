//! A contention graph beside its links' values.

mod bars;
mod diagram;
mod keys;
mod names;
mod placement;
mod sheet;
mod stations;

use dcf_graph::Graph;

use crate::canvas::{Canvas, Point};
use crate::estimate::{Estimate, drawable};
use crate::svg::Heading;
use keys::Keys;
pub use sheet::Sheet;
pub use stations::Stations;

/// With more links than this, names are left out and bars give way to sorted curves.
const MAX_NAMED_LINKS: usize = 64;
/// With more links than this, the graph is a map of mean values, whose size is bounded.
const MAX_VERTICES: usize = 4_000;

/// Whether a network fills a picture or is a panel of a sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Figure,
    Panel,
}

/// A contention graph, coloured by a value, beside bars for each link.
///
/// Up to 64 links have names and bars. Beyond that, each series is a curve of its values in
/// ascending order. Beyond 4,000 links the graph is a map of mean values. Values are given in the
/// order of the graph's links; those past the end of a short list are missing.
#[derive(Debug, Clone)]
pub struct Network<'a> {
    heading: Heading,
    graph: &'a Graph,
    positions: Option<Vec<Point>>,
    hidden: Vec<(usize, usize)>,
    stations: Option<Stations<'a>>,
    colour_label: String,
    /// One for each link, or none at all.
    colour_values: Vec<Option<f64>>,
    colour_top: f64,
    value_label: String,
    /// Each with one value for each link.
    series: Vec<(String, Vec<Estimate>)>,
}

impl<'a> Network<'a> {
    /// A picture of `graph` alone.
    pub fn new(title: impl Into<String>, graph: &'a Graph) -> Self {
        Self {
            heading: Heading::new(title),
            graph,
            positions: None,
            hidden: Vec::new(),
            stations: None,
            colour_label: String::new(),
            colour_values: Vec::new(),
            colour_top: 0.0,
            value_label: String::new(),
            series: Vec::new(),
        }
    }

    /// Sets the text under the title.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Places the links at `(x, y)`, in any unit, with y upwards. Unless every link gets a finite
    /// position, the graph is laid out from its edges. Vertices that would overlap are nudged apart;
    /// if that fails too, as in a long straight line, the picture uses the edges and says so.
    #[must_use]
    pub fn positions(mut self, positions: impl IntoIterator<Item = impl Into<(f64, f64)>>) -> Self {
        let points: Vec<Point> = positions
            .into_iter()
            .take(self.graph.len())
            .map(Into::into)
            .map(|(x, y)| (x, -y))
            .collect();
        let usable = points.len() == self.graph.len()
            && points.iter().all(|&(x, y)| drawable(x) && drawable(y));
        self.positions = usable.then_some(points);
        self
    }

    /// Joins hidden pairs, given as link indices, with dashed lines. Unknown links are left out.
    #[must_use]
    pub fn hidden(mut self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let pairs = pairs.into_iter().map(|(a, b)| (a.min(b), a.max(b)));
        self.hidden = pairs
            .filter(|&(a, b)| a < b && b < self.graph.len())
            .collect();
        self.hidden.sort_unstable();
        self.hidden.dedup();
        self
    }

    /// Draws `stations` in place of the graph, with each link as arrows in its colour. Of the graph
    /// only the links' names are then used, and positions and hidden pairs are not.
    #[must_use]
    pub fn stations(mut self, stations: Stations<'a>) -> Self {
        self.stations = Some(stations);
        self
    }

    /// Colours the vertices by `values`, on a scale that includes zero and is named `label`.
    #[must_use]
    pub fn colour_by(
        mut self,
        label: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Estimate>>,
    ) -> Self {
        self.colour_label = label.into();
        self.colour_values = self.per_link(values).map(Estimate::value).collect();
        self
    }

    /// Extends the colour scale to `value`, such as 1 for shares. It otherwise ends just past the
    /// largest value, so that links which all starve alike would look bright.
    #[must_use]
    pub fn colour_up_to(mut self, value: f64) -> Self {
        if drawable(value) {
            self.colour_top = value;
        }
        self
    }

    /// Names the axis of the bars; include the unit.
    #[must_use]
    pub fn value_label(mut self, label: impl Into<String>) -> Self {
        self.value_label = label.into();
        self
    }

    /// Adds a series of bars. Colours repeat after seven series.
    #[must_use]
    pub fn bars(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = impl Into<Estimate>>,
    ) -> Self {
        let values = self.per_link(values).collect();
        self.series.push((name.into(), values));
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
        let keys = Keys::new(std::slice::from_ref(self));
        keys.under(self.draw(Format::Figure, &keys))
    }

    fn per_link(
        &self,
        values: impl IntoIterator<Item = impl Into<Estimate>>,
    ) -> impl Iterator<Item = Estimate> {
        let missing = std::iter::repeat(Estimate::from(None));
        values
            .into_iter()
            .map(Into::into)
            .chain(missing)
            .take(self.graph.len())
    }

    fn is_named(&self) -> bool {
        self.graph.len() <= MAX_NAMED_LINKS
    }

    fn draw(&self, format: Format, keys: &Keys) -> Canvas {
        let (diagram, row_names) = match &self.stations {
            Some(stations) => (
                stations.draw(self, format, keys),
                self.graph.names().to_vec(),
            ),
            None => diagram::draw(self, format, keys),
        };
        let values = if self.series.is_empty() {
            Canvas::default()
        } else if self.is_named() {
            bars::draw(self, &row_names, format, keys)
        } else {
            bars::draw_sorted(self, keys)
        };
        // The diagram is centred on the bars and not on the axis under them.
        let spare = values.height - diagram.height;
        let diagram_top = ((spare - bars::AXIS_HEIGHT) / 2.0).max(0.0);
        let values_at = (diagram.width + 18.0, (-spare / 2.0).max(0.0));
        let mut canvas = Canvas::default();
        canvas.place(diagram, (0.0, diagram_top));
        if self.series.is_empty() && row_names != self.graph.names() {
            canvas.place(names::list(&row_names), (values_at.0, 0.0));
        } else {
            canvas.place(values, values_at);
        }
        canvas
    }
}
