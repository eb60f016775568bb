//! The links' values: rows of bars, or sorted curves when there are too many links to name.

use super::{Format, Keys, Network};
use crate::axis::{AXIS_PEN, draw_title_below};
use crate::canvas::{Anchor, Canvas, Pen, Rect};
use crate::chart::Chart;
use crate::curve::Curve;
use crate::estimate::Estimate;
use crate::palette::{BLACK, Look};
use crate::text::Font;

/// The numbers and one line of title under the bars.
pub(super) const AXIS_HEIGHT: f64 = 37.0;
const MAX_ROWS_IN_ONE_COLUMN: usize = 20;
const NAME_WIDTH: f64 = 190.0;

/// A row for each link. The bars lie level, so that names of any length read across.
pub(super) fn draw(network: &Network, names: &[String], format: Format, keys: &Keys) -> Canvas {
    let links = names.len();
    let columns = if links > MAX_ROWS_IN_ONE_COLUMN { 2 } else { 1 };
    let rows = links.div_ceil(columns).max(1);
    let (length, wanted_height) = match (format, columns) {
        (Format::Panel, _) => (270.0, 150.0),
        (Format::Figure, 1) => (420.0, 300.0),
        (Format::Figure, _) => (230.0, 520.0),
    };
    let series = network.series.len() as f64;
    let thickness = (wanted_height / rows as f64 / (series + 1.0))
        .clamp(if columns == 1 { 5.0 } else { 4.0 }, 20.0);
    let name_width = Font::LABEL.widest(names).min(NAME_WIDTH);
    let names: Vec<Vec<String>> = names
        .iter()
        .map(|name| Font::LABEL.wrap(name, NAME_WIDTH, 2))
        .collect();
    let name_height =
        names.iter().map(Vec::len).max().unwrap_or(1) as f64 * Font::LABEL.line_height();
    let pitch = (thickness * series + thickness.max(7.0)).max(name_height + 4.0);

    let axis = &keys.bar_axis;
    let area = Rect::new((name_width + 8.0, 0.0), (length, pitch * rows as f64));
    let column = |(column, names): (usize, &[Vec<String>])| {
        let mut canvas = Canvas::new(area.right + axis.label_width() / 2.0, 0.0);
        axis.draw_uprights(&mut canvas, area);
        for (row, name) in names.iter().enumerate() {
            let middle = (row as f64 + 0.5) * pitch;
            canvas.lines((name_width, middle), name, Font::LABEL, Anchor::End);
            for (index, (series_name, values)) in network.series.iter().enumerate() {
                let top = middle + (index as f64 - series / 2.0) * thickness;
                let lane = Rect {
                    top,
                    bottom: top + thickness - 0.6,
                    ..area
                };
                draw_bar(
                    &mut canvas,
                    lane,
                    values[column * rows + row],
                    keys.looks.of(series_name),
                    keys,
                );
            }
        }
        let base = axis.x(0.0, area);
        canvas.line([(base, area.top), (base, area.bottom)], AXIS_PEN);
        let below = axis.draw_numbers(&mut canvas, area);
        draw_title_below(&mut canvas, &network.value_label, area, below);
        canvas
    };
    Canvas::grid(
        names.chunks(rows).enumerate().map(column).collect(),
        columns,
    )
}

fn draw_bar(canvas: &mut Canvas, lane: Rect, estimate: Estimate, look: Look, keys: &Keys) {
    let (Some(value), Some(ends)) = (estimate.value(), estimate.ends()) else {
        return;
    };
    let x = |value| keys.bar_axis.x(value, lane);
    // Every bar starts just behind the base line, so that zero looks different from missing.
    canvas.rect(
        Rect {
            left: x(value).min(x(0.0) - 2.5),
            right: x(value).max(x(0.0)),
            ..lane
        },
        look.colour(),
    );
    let ([low, high], y) = (ends.map(x), lane.centre().1);
    if high - low >= 1.0 {
        let cap = (lane.height() / 3.0).min(3.0);
        let (top, bottom) = (y - cap, y + cap);
        let outline = [
            (low, top),
            (low, bottom),
            (low, y),
            (high, y),
            (high, top),
            (high, bottom),
        ];
        canvas.line(outline, Pen::solid(BLACK, 1.0));
    }
}

/// Each series in its own ascending order, which shows how many links starve under it.
pub(super) fn draw_sorted(network: &Network, keys: &Keys) -> Canvas {
    let mut chart = Chart::new("")
        .x_label("Links, each series in ascending order")
        .y_label(&network.value_label)
        .y_from_zero();
    for (name, values) in &network.series {
        let mut known: Vec<(f64, Estimate)> = values
            .iter()
            .filter_map(|&e| Some((e.value()?, e)))
            .collect();
        known.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ranks = (1..).map(f64::from);
        chart = chart.curve(Curve::new(
            name,
            ranks.zip(known.into_iter().map(|(_, estimate)| estimate)),
        ));
    }
    chart.draw((500.0, 400.0), std::slice::from_ref(&chart), &keys.looks)
}
