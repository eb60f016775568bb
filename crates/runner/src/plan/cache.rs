//! The layouts that no link's settings affect, kept so that sweep points share a graph and its solver.

use std::sync::{Arc, Mutex, PoisonError};

use dcf_graph::Graph;
use dcf_models::exact::Budget;

use super::air::{Air, Ranges};
use super::layout::Layout;
use super::roster::Roster;
use crate::error::{At, Result, refuse};
use crate::scenario::key_path::Owner;
use crate::scenario::topology::{Source, Topology};

const KEPT: usize = 16;
/// A solver for more links may be large, so only the newest such layout is kept.
const SMALL: usize = 100;

#[derive(Debug)]
struct Entry {
    topology: Arc<Topology>,
    ranges: Ranges,
    layout: Arc<Layout>,
}

#[derive(Debug, Default)]
pub struct Layouts(Mutex<Vec<Entry>>);

fn of_graph(graph: Graph, topology: &Topology, budget: Budget) -> Result<Layout> {
    let roster = Roster::of_graph(&graph);
    let hidden = roster
        .index(Owner::Link)
        .pairs(&topology.hidden)
        .at("topology.hidden")?;
    if let Some(at) = hidden.iter().position(|&(a, b)| graph.has_edge(a, b)) {
        let (a, b) = &topology.hidden[at];
        refuse!(
            "topology.hidden: [{a}, {b}] is also an edge, so its senders do hear each other; keep one of the two"
        );
    }
    Ok(Layout::of_graph(roster.into(), graph, hidden, budget))
}

fn lay_out(topology: &Topology, ranges: Ranges, budget: Budget) -> Result<Option<Layout>> {
    Ok(Some(match topology.source() {
        Some(Source::Graph(graph)) => of_graph(graph.clone(), topology, budget)?,
        Some(Source::BuiltinGraph(name)) => {
            let Some(builtin) = dcf_graph::builtin(name).at("topology")? else {
                refuse!("topology: `{name}` is not a built-in name");
            };
            let mut layout = of_graph(builtin.graph, topology, budget)?;
            layout.coordinates = builtin.coordinates;
            layout
        }
        Some(Source::Positions(table, rows)) if table.stations().is_none() => {
            let roster = Roster::of_positions(table, rows);
            let air = Air::of_ranges(&roster, ranges)?;
            Layout::of_air(roster.into(), air, &[], budget)?
        }
        _ => return Ok(None),
    }))
}

impl Layouts {
    /// The layout on one channel, if the links own their stations. Positions are taken with `ranges`.
    pub fn get(
        &self,
        topology: &Arc<Topology>,
        ranges: Ranges,
        budget: Budget,
    ) -> Result<Option<Arc<Layout>>> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |entry: &&Entry| {
            Arc::ptr_eq(&entry.topology, topology)
                && entry.ranges == ranges
                && entry.layout.budget().bytes() == budget.bytes()
        };
        if let Some(entry) = kept().iter().find(is_same) {
            return Ok(Some(entry.layout.clone()));
        }
        let Some(layout) = lay_out(topology, ranges, budget)?.map(Arc::new) else {
            return Ok(None);
        };
        let mut kept = kept();
        kept.retain(|entry| entry.layout.graph.len() <= SMALL);
        let entry = Entry {
            topology: topology.clone(),
            ranges,
            layout: layout.clone(),
        };
        kept.insert(0, entry);
        kept.truncate(KEPT);
        Ok(Some(layout))
    }
}
