//! Collecting links and edges as a file gives them, within the limits.

use foldhash::HashSet;

use super::name_index::NameIndex;
use crate::error::{Problem, ReadError};
use crate::name::{MAX_NAME_BYTES, check_name};
use crate::table::Number;
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS};

/// A graph in the making. Links are indexed in order of first appearance.
#[derive(Default)]
pub(crate) struct Builder {
    names: Vec<String>,
    indices: NameIndex,
    /// The lower index in the upper half, so that repeats sort together cheaply.
    edges: Vec<u64>,
    /// How many repeated edges may pile up past the limit before they are looked for.
    slack: usize,
    /// By link, as far as any has one.
    labels: Vec<String>,
}

impl Builder {
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn index(&self, name: &str) -> Option<u32> {
        self.indices.get(name)
    }

    /// The index of the link with this name, which is added if it is new.
    pub fn link(&mut self, name: &str) -> Result<u32, Problem> {
        self.index(name).map_or_else(|| self.new_link(name), Ok)
    }

    /// Adds a link whose name must be new.
    pub fn new_link(&mut self, name: &str) -> Result<u32, Problem> {
        if name.is_empty() {
            return Err(Problem::EmptyName);
        }
        check_name(name)?;
        if self.names.len() == MAX_LINKS {
            return Err(GraphError::TooManyLinks.into());
        }
        let index = self.names.len() as u32;
        if self.indices.insert(name, index).is_some() {
            return Err(GraphError::RepeatedName(name.to_owned()).into());
        }
        self.names.push(name.to_owned());
        Ok(index)
    }

    /// Adds an edge between two indices that this builder gave out.
    pub fn edge(&mut self, a: u32, b: u32) -> Result<(), Problem> {
        if a == b {
            return Err(GraphError::SelfLoop(self.names[a as usize].clone()).into());
        }
        self.edges
            .push(u64::from(a.min(b)) << 32 | u64::from(a.max(b)));
        if self.edges.len() > MAX_EDGES + self.slack {
            self.slack = MAX_EDGES / 2;
            self.drop_repeats()?;
        }
        Ok(())
    }

    /// Adds an edge, and its links if they are new.
    pub fn join(&mut self, a: &str, b: &str) -> Result<(), Problem> {
        let (a, b) = (self.link(a)?, self.link(b)?);
        self.edge(a, b)
    }

    /// Changes how a link's name is spelt in the graph.
    pub fn respell(&mut self, link: u32, name: &str) {
        name.clone_into(&mut self.names[link as usize]);
    }

    /// Notes the text that a drawing program shows for a link.
    pub fn label(&mut self, link: u32, label: &str) {
        self.labels.resize(self.names.len(), String::new());
        if label.len() <= MAX_NAME_BYTES && !label.trim().is_empty() {
            self.labels[link as usize] = label.split_whitespace().collect::<Vec<_>>().join(" ");
        }
    }

    /// Puts the links and edges of `top` before those collected here.
    pub fn prepend(&mut self, top: Self) -> Result<(), Problem> {
        let rest = std::mem::replace(self, top);
        self.append(rest, str::to_owned)
    }

    /// Respells names such as `2.0` as integers if all are whole numbers. NumPy writes every
    /// name so, and pandas those in a column that has a gap.
    pub fn with_whole_numbers(self) -> Result<Self, Problem> {
        let whole = |name: &str| {
            let number = Number::parse(name).filter(|n| n.mark.is_some() && !n.ambiguous)?;
            (number.value.fract() == 0.0 && number.value.abs() < 1e15)
                .then_some(number.value as i64)
        };
        let mut others = self
            .names
            .iter()
            .filter(|name| integer(name).is_none())
            .peekable();
        if others.peek().is_none() || !others.all(|name| whole(name).is_some()) {
            return Ok(self);
        }
        let mut respelt = Self::default();
        respelt.append(self, |name| {
            whole(name).map_or_else(|| name.to_owned(), |n| n.to_string())
        })?;
        Ok(respelt)
    }

    fn append(&mut self, other: Self, respell: impl Fn(&str) -> String) -> Result<(), Problem> {
        let links = other.names.iter().map(|name| self.link(&respell(name)));
        let links = links.collect::<Result<Vec<_>, _>>()?;
        (other.edges.into_iter().map(ends)).try_for_each(|(a, b)| self.edge(links[a], links[b]))
    }

    /// Names the links by their labels where a program made up the ids, as `0` or `n0`, and
    /// every link has a label of its own.
    fn prefer_labels(&mut self) {
        let made_up = |id: &String| integer(id.strip_prefix('n').unwrap_or(id)).is_some();
        let labels = self.labels.iter().filter(|label| !label.is_empty());
        if labels.collect::<HashSet<_>>().len() == self.names.len()
            && self.names.iter().all(made_up)
        {
            self.names = std::mem::take(&mut self.labels);
        }
    }

    fn drop_repeats(&mut self) -> Result<(), GraphError> {
        // The stable sort merges with what an earlier call left sorted.
        self.edges.sort();
        self.edges.dedup();
        if self.edges.len() > MAX_EDGES {
            return Err(GraphError::TooManyEdges);
        }
        Ok(())
    }

    /// The graph, with its links in numeric order if all their names are integers.
    pub fn finish(mut self) -> Result<Graph, ReadError> {
        self.drop_repeats()?;
        self.prefer_labels();
        let mut order: Vec<usize> = (0..self.names.len()).collect();
        if let Some(numbers) = self
            .names
            .iter()
            .map(|n| integer(n))
            .collect::<Option<Vec<_>>>()
        {
            order.sort_by_key(|&old| numbers[old]);
        }
        let mut new_index = vec![0; order.len()];
        let mut names = Vec::with_capacity(order.len());
        for (new, old) in order.into_iter().enumerate() {
            new_index[old] = new;
            names.push(std::mem::take(&mut self.names[old]));
        }
        let edges = self.edges.into_iter().map(ends);
        Ok(Graph::new(
            names,
            edges.map(|(a, b)| (new_index[a], new_index[b])),
        )?)
    }
}

fn ends(edge: u64) -> (usize, usize) {
    ((edge >> 32) as usize, edge as u32 as usize)
}

/// The value of a name that is an integer.
pub(crate) fn integer(name: &str) -> Option<i128> {
    name.parse().ok()
}
