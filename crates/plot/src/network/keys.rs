//! The scales that the panels of a picture share, and the legend that explains them.

use super::Network;
use super::stations::{HEARING_PEN, Stations};
use crate::axis::Axis;
use crate::canvas::{Canvas, Pen};
use crate::legend::{COLOUR_BAR_WIDTH, Key, colour_bar, legend};
use crate::palette::{BLANK, Colour, Looks, VERMILION, ramp};

pub(super) const EDGE_PEN: Pen = Pen::solid(Colour(0x88, 0x88, 0x88), 1.4);
pub(super) const HIDDEN_PEN: Pen = Pen::dashed(VERMILION, 1.6);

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

    pub fn fill(&self, value: Option<f64>) -> Colour {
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
        if any(|network| {
            network
                .stations
                .as_ref()
                .is_some_and(Stations::draws_hearing)
        }) {
            entries.push((Key::Stroke(Some(HEARING_PEN), None), "Hear each other"));
        }
        if any(|network| network.stations.is_none() && !network.hidden.is_empty()) {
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
            colour_bar(&self.colour_axis, &network.colour_label)
        });
        let left = canvas.width + 30.0;
        if coloured.is_some() && width - left >= 340.0 {
            canvas.place(legend(&entries, width - left), (left, 0.0));
        } else {
            canvas.append(legend(&entries, width.max(COLOUR_BAR_WIDTH)), 8.0);
        }
        canvas
    }
}
