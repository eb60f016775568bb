//! Why a file cannot be read.

use std::fmt;

pub(crate) use crate::problem::Problem;
use crate::{Format, GraphError, TextError};

/// Why a file cannot be read. It displays the line, the cause and the fix, but no file name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    problem: Box<Problem>,
    formats: &'static [Format],
}

impl ReadError {
    /// The line at fault, from 1, if one line is.
    pub fn line(&self) -> Option<usize> {
        match *self.problem {
            Problem::Text(
                TextError::ControlCharacter { line }
                | TextError::UnknownCodePage { line }
                | TextError::Damaged { line, .. },
            ) => Some(line),
            _ => self.line,
        }
    }

    /// Whether a file read as a graph is one for [`read_positions`](crate::read_positions).
    pub fn is_table_of_positions(&self) -> bool {
        *self.problem == Problem::PositionsAsGraph
    }

    /// The formats among which the file leaves a doubt. Naming one to [`read`](crate::read())
    /// settles it, as the file fits each. Empty if the file itself has to change.
    pub fn formats(&self) -> &'static [Format] {
        self.formats
    }

    pub(crate) fn settled_by(self, formats: &'static [Format]) -> Self {
        Self { formats, ..self }
    }

    /// Whether a row does not have the shape of an edge.
    pub(crate) fn is_about_a_row(&self) -> bool {
        matches!(*self.problem, Problem::NotAnEdge(_))
    }

    /// Whether it says only that the rows are no edges, and not what they are.
    pub(crate) fn is_about_a_shape(&self) -> bool {
        matches!(
            *self.problem,
            Problem::NotAnEdge(_)
                | Problem::ManyNumbers(_)
                | Problem::MixedSeparators(_)
                | Problem::TitleOrLinks(_)
                | Problem::LikeAdjacencyList
                | Problem::RepeatedLone(_)
        )
    }

    /// Whether a cell is no matrix's.
    pub(crate) fn is_about_a_bit(&self) -> bool {
        matches!(*self.problem, Problem::NotABit(_))
    }

    /// Whether a row was understood, but is no valid edge.
    pub(crate) fn is_about_an_edge(&self) -> bool {
        matches!(
            *self.problem,
            Problem::ZeroWeight | Problem::Graph(GraphError::SelfLoop(_))
        )
    }
}

impl Problem {
    pub fn at(self, line: usize) -> ReadError {
        self.on(Some(line))
    }

    /// For a row that has a line only if it came from a file.
    pub fn on(self, line: Option<usize>) -> ReadError {
        ReadError {
            line,
            formats: self.formats(),
            problem: Box::new(self),
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.problem.fmt(f)
    }
}

impl From<Problem> for ReadError {
    fn from(problem: Problem) -> Self {
        problem.on(None)
    }
}

impl From<GraphError> for ReadError {
    fn from(error: GraphError) -> Self {
        Problem::Graph(error).into()
    }
}

impl From<TextError> for ReadError {
    fn from(error: TextError) -> Self {
        Problem::Text(error).into()
    }
}

/// A piece of the file, made short and printable for a message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Excerpt(String);

impl<T: AsRef<str>> From<T> for Excerpt {
    fn from(text: T) -> Self {
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let mut chars = text.as_ref().chars().map(printable);
        let mut shown: String = chars.by_ref().take(60).collect();
        shown.extend(chars.next().map(|_| '…'));
        Self(shown)
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// Several excerpts, of which a message shows the first few.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Excerpts(Vec<Excerpt>);

impl Excerpts {
    const MOST_SHOWN: usize = 40;

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T: AsRef<str>> FromIterator<T> for Excerpts {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        Self(texts.into_iter().map(Excerpt::from).collect())
    }
}

impl fmt::Display for Excerpts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, excerpt) in self.0.iter().take(Self::MOST_SHOWN).enumerate() {
            let comma = if at == 0 { "" } else { ", " };
            write!(f, "{comma}{excerpt}")?;
        }
        match self.len().saturating_sub(Self::MOST_SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
