//! A contention graph given as `links` and `edges`.

use std::collections::HashSet;

use dcf_graph::{Graph, GraphError, MAX_LINKS};
use serde_json::{Value, json};

use super::names::{NameIndex, NamePair};
use crate::error::{At, Error, Result, refuse};
use crate::scenario::key_path::Owner;
use crate::scenario::value::{self, from_name};

/// A list of names, or a count.
pub fn read_links(links: &Value) -> Result<Vec<String>> {
    if let Some(names) = links.as_array() {
        return names.iter().map(value::name).collect();
    }
    let count = value::number(links)?;
    if count > MAX_LINKS as f64 {
        return Err(Error::input(GraphError::TooManyLinks));
    }
    if count < 1.0 || count.fract() != 0.0 {
        refuse!("{count} is not a number of links; give a whole number from 1, or names");
    }
    Ok((1..=count as usize).map(|n| n.to_string()).collect())
}

/// The names in `pairs`: in numeric order if all are integers, else as they first appear.
pub fn links_in<'a>(pairs: impl Iterator<Item = &'a NamePair>) -> Vec<String> {
    let mut seen = HashSet::new();
    let ends = pairs.flat_map(|(a, b)| [a, b]);
    let mut names: Vec<String> = ends.filter(|&name| seen.insert(name)).cloned().collect();
    if names.iter().all(|name| name.parse::<i64>().is_ok()) {
        names.sort_by_key(|name| name.parse::<i64>().ok());
    }
    names
}

pub fn build(links: Vec<String>, edges: &[NamePair]) -> Result<Graph> {
    let edges = NameIndex::new(Owner::Link, &links).pairs(edges);
    let edges = edges.at("topology.edges")?;
    Graph::new(links, edges).at("topology.links")
}

pub fn named_edges(graph: &Graph) -> Vec<NamePair> {
    let names = graph.names();
    graph
        .edges()
        .map(|(a, b)| (names[a].clone(), names[b].clone()))
        .collect()
}

pub fn written_links(graph: &Graph) -> Value {
    let names = graph.names();
    let are_counted = names
        .iter()
        .zip(1usize..)
        .all(|(name, n)| n.to_string() == *name);
    match are_counted {
        true => json!(names.len()),
        false => names.iter().map(|name| from_name(name)).collect(),
    }
}
