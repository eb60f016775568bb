//! A graph with named links, and the pieces from which the layouts write it.

/// A graph as the writers see it.
#[derive(Debug)]
pub struct Drawn {
    pub names: Vec<String>,
    pub edges: Vec<(usize, usize)>,
}

pub type Cells = Vec<Vec<String>>;

impl Drawn {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_numeric(&self) -> bool {
        self.names[0].parse::<u32>().is_ok()
    }

    /// A row for each edge, with its ends spelt by `spell`.
    pub fn pairs(&self, spell: impl Fn(&str) -> String) -> Cells {
        let row = |&(a, b): &(usize, usize)| vec![spell(&self.names[a]), spell(&self.names[b])];
        self.edges.iter().map(row).collect()
    }

    pub fn plain_pairs(&self) -> Cells {
        self.pairs(str::to_owned)
    }

    /// R quotes text, but not numbers.
    pub fn r_pairs(&self) -> Cells {
        self.pairs(|name| {
            if self.is_numeric() {
                name.to_owned()
            } else {
                quoted(name)
            }
        })
    }

    pub fn matrix(&self, [zero, one]: [&str; 2]) -> Cells {
        let cell = |a: usize, b: usize| {
            if self.edges.contains(&(a.min(b), a.max(b))) {
                one
            } else {
                zero
            }
        };
        (0..self.len())
            .map(|a| (0..self.len()).map(|b| cell(a, b).to_owned()).collect())
            .collect()
    }

    /// A line or block for each link, from its name and its neighbours that come after it.
    pub fn each_link(&self, write: impl Fn(&str, Vec<&str>) -> String) -> String {
        let later = |link| {
            self.edges
                .iter()
                .filter(move |edge| edge.0 == link)
                .map(|edge| &*self.names[edge.1])
        };
        (0..self.len())
            .map(|link| write(&self.names[link], later(link).collect()))
            .collect()
    }

    pub fn each_edge(&self, write: impl Fn(usize, usize) -> String) -> String {
        self.edges.iter().map(|&(a, b)| write(a, b)).collect()
    }

    pub fn each_name(&self, write: impl Fn(usize, &str) -> String) -> String {
        self.names
            .iter()
            .enumerate()
            .map(|(at, name)| write(at, name))
            .collect()
    }
}

pub fn quoted(text: impl AsRef<str>) -> String {
    format!("\"{}\"", text.as_ref())
}

pub fn lines(rows: Cells, separator: &str) -> String {
    rows.iter().map(|row| row.join(separator) + "\n").collect()
}

pub fn labelled(labels: impl IntoIterator<Item = String>, rows: Cells) -> Cells {
    labels
        .into_iter()
        .zip(rows)
        .map(|(label, row)| [vec![label], row].concat())
        .collect()
}

pub fn numbers(first: usize) -> impl Iterator<Item = String> {
    (first..).map(|number| number.to_string())
}

pub fn header(cells: impl IntoIterator<Item = String>, separator: &str) -> String {
    lines(vec![cells.into_iter().collect()], separator)
}
