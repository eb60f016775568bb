//! One point as a picture: its floor, or else its network beside a bar for each link and model.

use dcf_graph::Graph;
use dcf_phy::Width;
use dcf_plot::{Network, Stack, Stations};

use super::floor;
use crate::error::{Error, Result};
use crate::models::{Figure, Outcome, shares};
use crate::plan::{Air, Layout, Point};

pub const NORMALIZED: &str = "Throughput ÷ that of the link alone";

fn coloured<'a>(title: &str, links: &'a Graph, coloured_by: &str, shares: Vec<f64>) -> Network<'a> {
    Network::new(title, links)
        .colour_by(format!("Normalized throughput, {coloured_by}"), shares)
        .colour_up_to(1.0)
        .value_label(NORMALIZED)
}

/// The contention graph of links that own their stations, coloured by `shares` and ready for bars.
pub fn graph<'a>(
    title: &str,
    layout: &'a Layout,
    coloured_by: &str,
    shares: Vec<f64>,
) -> Network<'a> {
    let network =
        coloured(title, &layout.graph, coloured_by, shares).hidden(layout.hidden.iter().copied());
    match &layout.coordinates {
        Some(coordinates) => network.positions(coordinates.iter().copied()),
        None => network,
    }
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

fn with_bars<'a>(mut network: Network<'a>, outcome: &Outcome) -> Network<'a> {
    if outcome
        .rows
        .iter()
        .any(|row| row.get(Figure::Ci95).is_some())
    {
        network = network.note("Intervals are 95%, over the replications.");
    }
    for rows in outcome.by_model() {
        let bars = rows
            .iter()
            .map(|row| (row.get(Figure::Normalized), row.share_ci95()));
        network = network.bars(rows[0].model.name(), bars);
    }
    network
}

pub fn of_point(title: &str, point: &Point, outcome: &Outcome) -> Result<String> {
    let first = outcome.by_model().next().unwrap_or_default();
    let coloured_by = first.first().map_or("", |row| row.model.name());
    let roster = point.roster();
    let contention = |title| {
        let network = graph(title, &point.layout, coloured_by, shares(first));
        with_bars(network, outcome)
    };
    if roster.has_places() && !first.is_empty() {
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
    Ok(with_bars(
        coloured(title, &links, coloured_by, shares(first)).stations(stations),
        outcome,
    )
    .to_svg())
}
