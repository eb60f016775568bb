//! One point as a picture: its floor, or else its network beside a bar for each link and model.

use std::collections::HashMap;

use dcf_graph::Graph;
use dcf_phy::Width;
use dcf_plot::{Estimate, Network, Stack, Stations};

use super::floor;
use super::plot::Quantity;
use crate::error::{Error, Result};
use crate::models::{Figure, Outcome, Row};
use crate::plan::{Air, Layout, Point};

pub const NORMALIZED: &str = "Throughput ÷ that of the link alone";

/// The contention graph of links that own their stations.
fn bare_graph<'a>(title: &str, layout: &'a Layout) -> Network<'a> {
    let network = Network::new(title, &layout.graph).hidden(layout.hidden.iter().copied());
    match &layout.coordinates {
        Some(coordinates) => network.positions(coordinates.iter().copied()),
        None => network,
    }
}

/// The same, coloured by `shares` and ready for bars.
pub fn graph<'a>(
    title: &str,
    layout: &'a Layout,
    coloured_by: &str,
    shares: Vec<f64>,
) -> Network<'a> {
    bare_graph(title, layout)
        .colour_by(format!("Normalized throughput, {coloured_by}"), shares)
        .colour_up_to(1.0)
        .value_label(NORMALIZED)
}

/// The stations that hear each other; without edges if all do.
fn hearing(point: &Point) -> Result<(Graph, bool)> {
    let layout = &point.layout;
    let names = point
        .roster()
        .stations
        .iter()
        .map(|station| station.name.clone())
        .collect();
    let all_hear = matches!(&layout.air, Air::Everyone(channels) if channels.iter().all(|&other| other == channels[0]));
    let pairs: Vec<_> = match &layout.air {
        Air::Everyone(_) => Vec::new(),
        air => layout
            .couplings()
            .filter(|&(a, b)| {
                air.sinr().is_none() || air.reaches(point.roster(), (a, b), Width::Mhz20)
            })
            .collect(),
    };
    Ok((Graph::new(names, pairs).map_err(Error::input)?, all_hear))
}

/// A model's estimate for each of the point's links, some of which may have no row.
fn by_link(point: &Point, rows: &[Row], quantity: Quantity) -> Vec<Estimate> {
    let named: HashMap<&String, &Row> = rows.iter().map(|row| (&row.link, row)).collect();
    let of_link = |name| {
        named
            .get(name)
            .map_or(None::<f64>.into(), |row| quantity.of(row))
    };
    point.roster().link_names.iter().map(of_link).collect()
}

/// The `network`, coloured by the first model that has the `quantity`, with bars for all of those.
fn with_figures<'a>(
    mut network: Network<'a>,
    point: &Point,
    outcome: &Outcome,
    quantity: Quantity,
) -> Network<'a> {
    if outcome
        .rows
        .iter()
        .any(|row| quantity.interval(row).is_some())
    {
        network = network.note("Intervals are 95%, over the replications.");
    }
    network = match quantity.0 {
        Figure::Normalized => network.colour_up_to(1.0).value_label(NORMALIZED),
        _ => network.value_label(quantity.label()),
    };
    let has_it = |rows: &&[Row]| {
        quantity.0 == Figure::Normalized || rows.iter().any(|row| row.get(quantity.0).is_some())
    };
    for (at, rows) in outcome.by_model().filter(has_it).enumerate() {
        let (model, estimates) = (rows[0].model.name(), by_link(point, rows, quantity));
        if at == 0 {
            let values = estimates.iter().map(|estimate| estimate.value());
            network = network.colour_by(format!("{}, {model}", quantity.label()), values);
        }
        network = network.bars(model, estimates);
    }
    network
}

/// Bars show the `figure`, or else the normalized throughput. A floor shows only the throughput of all
/// its links, so it gives way to bars for anything else.
pub fn of_point(
    title: &str,
    point: &Point,
    outcome: &Outcome,
    figure: Option<Figure>,
) -> Result<String> {
    let first = outcome.by_model().next().unwrap_or_default();
    let quantity = Quantity(figure.unwrap_or(Figure::Normalized));
    let roster = point.roster();
    let contention =
        |title| with_figures(bare_graph(title, &point.layout), point, outcome, quantity);
    if roster.has_places() && figure.is_none() && first.len() == point.links.len() {
        let mut stack = floor::add(Stack::new(title), point, first)?;
        if !roster.has_named_stations {
            stack = stack.network(&contention("Who contends with whom"));
        }
        return Ok(stack.to_svg());
    }
    if !roster.has_named_stations {
        return Ok(contention(title).to_svg());
    }
    let links = Graph::new(roster.link_names.clone(), []).map_err(Error::input)?;
    let (hearing, all_hear) = hearing(point)?;
    let mut stations = Stations::new(&hearing, roster.routes.clone());
    if all_hear {
        stations = stations.all_hear_each_other();
    }
    let network = Network::new(title, &links).stations(stations);
    Ok(with_figures(network, point, outcome, quantity).to_svg())
}
