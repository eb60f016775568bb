//! Several networks in one picture.

use super::{Format, Keys, Network};
use crate::canvas::Canvas;
use crate::svg::Heading;

/// A grid of small [`Network`] panels with one legend, one colour scale and one scale for bars.
#[derive(Debug, Clone)]
pub struct Sheet<'a> {
    heading: Heading,
    columns: usize,
    panels: Vec<Network<'a>>,
}

impl<'a> Sheet<'a> {
    /// An empty sheet with `columns` panels to a row. Two make a picture about 1,000 pixels wide.
    pub fn new(title: impl Into<String>, columns: usize) -> Self {
        Self {
            heading: Heading::new(title),
            columns,
            panels: Vec::new(),
        }
    }

    /// Sets the text under the title.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Adds a panel. Series of the same name have the same colour in every panel.
    #[must_use]
    pub fn panel(mut self, network: Network<'a>) -> Self {
        self.panels.push(network);
        self
    }

    /// The sheet as an SVG document.
    pub fn to_svg(&self) -> String {
        let keys = Keys::new(&self.panels);
        let panel = |network: &Network| network.heading.panel(network.draw(Format::Panel, &keys));
        let grid = Canvas::grid(self.panels.iter().map(panel).collect(), self.columns);
        // A tall sheet is read from the top, so that is where its legend goes.
        let mut body = keys.draw(grid.width);
        body.append(grid, 16.0);
        self.heading.document(body)
    }
}
