//! Collecting links and edges as a file gives them, within the limits.

use foldhash::HashSet;

use super::name_index::NameIndex;
use crate::error::{Problem, ReadError};
use crate::name::{MAX_NAME_BYTES, check_name};
use crate::table::{Number, Row};
use crate::{Graph, GraphError, MAX_EDGES, MAX_LINKS};

/// So many lone names may be repeated by a slip, or one in so many of a long list.
const FEW_REPEATS: usize = 2;
const LONE_LINKS_PER_REPEAT: usize = 20;

/// A graph in the making. Links are indexed in order of first appearance.
#[derive(Default)]
pub(crate) struct Builder {
    names: Vec<String>,
    indices: NameIndex,
    /// The lower index in the upper half, so that repeats sort together cheaply.
    edges: Vec<u64>,
    /// How many repeated edges may pile up past the limit before they are looked for.
    slack: usize,
    /// How many edges were added, with their repeats.
    edges_given: usize,
    /// By link, as far as any has one.
    labels: Vec<String>,
    /// The links that have stood alone on a row, and how many such rows repeated one.
    lone: HashSet<u32>,
    lone_repeats: usize,
}

impl Builder {
    /// So many links, named with the numbers from `first` up.
    pub fn numbered(first: usize, count: usize) -> Result<Self, Problem> {
        if count > MAX_LINKS {
            return Err(GraphError::TooManyLinks.into());
        }
        let mut links = Self::default();
        for number in first..first + count {
            links.new_link(&number.to_string())?;
        }
        Ok(links)
    }

    /// The index of a link, where they are numbered from 1.
    pub fn numbered_link(&self, number: &str) -> Result<u32, Problem> {
        let links = self.names.len();
        match number.parse::<u32>() {
            Ok(number) if (1..=links).contains(&(number as usize)) => Ok(number - 1),
            _ => Err(Problem::NotALinkNumber {
                found: number.into(),
                links,
            }),
        }
    }

    /// Whether an edge joins the links with these names. It looks through all edges.
    pub fn joins(&self, a: &str, b: &str) -> bool {
        let pair = self.index(a).zip(self.index(b));
        pair.is_some_and(|(a, b)| self.edges.contains(&edge_key(a, b)))
    }

    pub fn distinct_edges(&self) -> usize {
        self.edges.iter().collect::<HashSet<_>>().len()
    }

    /// How many links have a neighbour.
    pub fn joined_links(&self) -> usize {
        let mut is_joined = vec![false; self.names.len()];
        for (a, b) in self.edges.iter().copied().map(ends) {
            is_joined[a] = true;
            is_joined[b] = true;
        }
        is_joined.into_iter().filter(|&joined| joined).count()
    }

    /// Whether no link is named in two edges.
    pub fn is_matching(&self) -> bool {
        self.joined_links() == 2 * self.edges_given
    }

    pub fn edges_given(&self) -> usize {
        self.edges_given
    }

    /// The error for a row that starts as a spreadsheet's totals do, if it proves to be the last.
    pub fn summary_error(&self, row: &Row) -> Option<ReadError> {
        let is_summary = row.is_summary() && self.index(row.cell(0)).is_none();
        is_summary.then(|| Problem::Summary(row.text.into()).at(row.line))
    }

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

    /// As [`link`](Self::link), for a name that is alone on its row. A list has no reason to keep
    /// repeating those, while drawings, logs and columns of figures do.
    pub fn lone_link(&mut self, name: &str) -> Result<u32, Problem> {
        let link = self.link(name)?;
        self.lone_repeats += usize::from(!self.lone.insert(link));
        match self.lone_repeats > FEW_REPEATS.max(self.lone.len() / LONE_LINKS_PER_REPEAT) {
            true => Err(Problem::RepeatedLone(name.into())),
            false => Ok(link),
        }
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
        self.edges_given += 1;
        self.edges.push(edge_key(a, b));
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
        let edges_given = self.edges_given + other.edges_given;
        for (a, b) in other.edges.into_iter().map(ends) {
            self.edge(links[a], links[b])?;
        }
        self.edges_given = edges_given;
        Ok(())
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

fn edge_key(a: u32, b: u32) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

fn ends(edge: u64) -> (usize, usize) {
    ((edge >> 32) as usize, edge as u32 as usize)
}

/// The value of a name that is an integer.
pub(crate) fn integer(name: &str) -> Option<i128> {
    name.parse().ok()
}
