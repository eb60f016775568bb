//! Charts in rows, with one title and one legend.

use crate::canvas::Canvas;
use crate::chart::{Chart, legend_of, looks};
use crate::svg::Heading;
use crate::text::Font;

const GAP_BETWEEN_SECTIONS: f64 = 26.0;

/// Several charts in one picture. Curves of the same name look alike and share a legend entry.
#[derive(Debug, Clone)]
pub struct ChartGrid {
    heading: Heading,
    columns: usize,
    shared_y: bool,
    charts: Vec<Chart>,
    /// Each section's title, and the number of charts before it.
    sections: Vec<(String, usize)>,
}

impl ChartGrid {
    /// An empty grid with `columns` charts to a row; 1 stacks them.
    pub fn new(title: impl Into<String>, columns: usize) -> Self {
        Self {
            heading: Heading::new(title),
            columns,
            shared_y: false,
            charts: Vec::new(),
            sections: vec![(String::new(), 0)],
        }
    }

    /// Sets the text under the title.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.heading.note = note.into();
        self
    }

    /// Gives all the charts of a section the same y axis.
    #[must_use]
    pub fn shared_y(mut self) -> Self {
        self.shared_y = true;
        self
    }

    /// Starts a section with a title: the charts that follow begin a new row.
    #[must_use]
    pub fn section(mut self, title: impl Into<String>) -> Self {
        self.sections.push((title.into(), self.charts.len()));
        self
    }

    /// Adds a chart.
    #[must_use]
    pub fn chart(mut self, chart: Chart) -> Self {
        self.charts.push(chart);
        self
    }

    /// The grid as an SVG document.
    pub fn to_svg(&self) -> String {
        let size = match self.columns.min(self.charts.len()) {
            0 | 1 => (780.0, 280.0),
            2 => (500.0, 260.0),
            3 => (400.0, 230.0),
            _ => (320.0, 200.0),
        };
        let looks = looks(&self.charts);
        let ends = self
            .sections
            .iter()
            .skip(1)
            .map(|&(_, start)| start)
            .chain([self.charts.len()]);
        let mut body = Canvas::default();
        for ((title, start), end) in self.sections.iter().zip(ends) {
            let charts = &self.charts[*start..end];
            let panel = |chart: &Chart| {
                let peers = if self.shared_y {
                    charts
                } else {
                    std::slice::from_ref(chart)
                };
                chart.heading.panel(chart.draw(size, peers, &looks))
            };
            let rows = Canvas::grid(charts.iter().map(panel).collect(), self.columns);
            let mut section = Canvas::paragraph(title, Font::SECTION_TITLE, rows.width, 2);
            section.append(rows, 8.0);
            body.append(section, GAP_BETWEEN_SECTIONS);
        }
        let legend = legend_of(&self.charts, &looks, body.width);
        // Sections make a long figure, whose legend would be found last.
        let has_sections = self.sections.iter().any(|(title, _)| !title.is_empty());
        let [mut upper, lower] = if has_sections {
            [legend, body]
        } else {
            [body, legend]
        };
        upper.append(lower, 12.0);
        self.heading.document(upper)
    }
}
