//! Several pictures under each other, such as the storeys of a building.

use crate::canvas::Canvas;
use crate::svg::Heading;
use crate::{Floor, Network};

const GAP: f64 = 22.0;

/// Pictures under one title, each with its own as a smaller heading.
///
/// ```
/// use dcf_plot::{AccessPoint, Floor, Stack};
///
/// let storey = |title, x| Floor::new(title).ap(AccessPoint::new("AP", [x, 0.0], "36"));
/// let svg = Stack::new("The house").floor(&storey("Ground", 0.0)).floor(&storey("Attic", 5.0)).to_svg();
/// assert!(svg.contains("Ground") && svg.contains("Attic"));
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Stack {
    heading: Heading,
    panels: Canvas,
}

impl Stack {
    /// A stack with nothing in it.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            heading: Heading::new(title),
            panels: Canvas::default(),
        }
    }

    /// Sets the text under the title.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Adds a floor under what is there.
    pub fn floor(self, floor: &Floor) -> Self {
        self.with(floor.panel())
    }

    /// Adds a network under what is there.
    pub fn network(self, network: &Network) -> Self {
        self.with(network.panel())
    }

    fn with(mut self, panel: Canvas) -> Self {
        self.panels.append(panel, GAP);
        self
    }

    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        self.heading.document(self.panels.clone())
    }
}
