//! The scales that the panels of a picture share, and the legend that explains them.

use plotters::style::RGBColor;

use super::Network;
use crate::axis::{Axis, draw_title_below};
use crate::canvas::{Canvas, Pen, Rect};
use crate::legend::{Key, legend};
use crate::palette::{BLANK, Looks, VERMILION, ramp};

pub(super) const EDGE_PEN: Pen = Pen::solid(RGBColor(0x88, 0x88, 0x88), 1.4);
pub(super) const HIDDEN_PEN: Pen = Pen::dashed(VERMILION, 1.6);
const COLOUR_BAR_WIDTH: f64 = 250.0;

pub(super) struct Keys<'a> {
    networks: &'a [Network<'a>],
    pub looks: Looks<'a>,
    pub bar_axis: Axis,
    colour_axis: Axis,
}

impl<'a> Keys<'a> {
    pub fn new(networks: &'a [Network<'a>]) -> Self {
        let series = networks.iter().flat_map(|network| &network.series);
        let estimates = series.clone().flat_map(|(_, values)| values);
        // The lower end of an interval is cut off at zero rather than moving the bars' base.
        let reach = estimates.filter_map(|estimate| Some([estimate.value()?, estimate.ends()?[1]]));
        let colour_values = networks.iter().flat_map(|network| &network.colour_values);
        Self {
            networks,
            looks: Looks::new(series.map(|(name, _)| name.as_str())),
            bar_axis: Axis::for_bars(reach.flatten(), 6.0),
            colour_axis: Axis::for_bars(
                colour_values
                    .flatten()
                    .copied()
                    .chain(networks.iter().map(|network| network.colour_top)),
                6.0,
            ),
        }
    }

    pub fn fill(&self, value: Option<f64>) -> RGBColor {
        value.map_or(BLANK, |value| ramp(self.colour_axis.fraction(value)))
    }

    /// `body` with the legend under it.
    pub fn under(&self, mut body: Canvas) -> Canvas {
        body.append(self.draw(body.width), 14.0);
        body
    }

    /// The colour bar, with the legend beside it if `width` allows.
    pub fn draw(&self, width: f64) -> Canvas {
        let any = |test: fn(&Network) -> bool| self.networks.iter().any(test);
        let swatch = |&name: &&'a str| (Key::Swatch(self.looks.of(name).colour()), name);
        let mut entries: Vec<(Key, &str)> = self.looks.names().iter().map(swatch).collect();
        if any(|network| !network.hidden.is_empty()) {
            if any(|network| network.graph.edge_count() > 0) {
                entries.push((Key::Stroke(Some(EDGE_PEN), None), "Sense each other"));
            }
            entries.push((Key::Stroke(Some(HIDDEN_PEN), None), "Hidden pair"));
        }
        if any(|network| network.colour_values.contains(&None)) {
            entries.push((Key::Blank, "No value"));
        }
        let coloured = self
            .networks
            .iter()
            .find(|network| !network.colour_values.is_empty());
        let mut canvas = coloured.map_or_else(Canvas::default, |network| {
            self.colour_bar(&network.colour_label)
        });
        let left = canvas.width + 30.0;
        if coloured.is_some() && width - left >= 340.0 {
            canvas.place(legend(&entries, width - left), (left, 0.0));
        } else {
            canvas.append(legend(&entries, width.max(COLOUR_BAR_WIDTH)), 8.0);
        }
        canvas
    }

    fn colour_bar(&self, label: &str) -> Canvas {
        const SLICES: u8 = 50;
        let overhang = self.colour_axis.label_width() / 2.0;
        let area = Rect::new((overhang, 4.0), (COLOUR_BAR_WIDTH, 11.0));
        let mut canvas = Canvas::new(area.right + overhang, 0.0);
        // Each slice runs under the next, which leaves no seams.
        for slice in (0..SLICES).map(f64::from) {
            let left = area.left + area.width() * slice / f64::from(SLICES);
            let right = (left + 8.0).min(area.right);
            canvas.rect(
                Rect {
                    left,
                    right,
                    ..area
                },
                ramp(slice / f64::from(SLICES - 1)),
            );
        }
        let below = self.colour_axis.draw_numbers(&mut canvas, area);
        draw_title_below(&mut canvas, label, area, below);
        canvas
    }
}
