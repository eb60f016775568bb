//! Why a graph or positions file cannot be read.

use std::fmt;

use crate::{GraphError, TextError};

/// Why a file cannot be read. It displays the line, the cause and the fix, but no file name.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    problem: Box<Problem>,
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
        Self {
            line: None,
            problem: Box::new(problem),
        }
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

/// Every cause, with its fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Graph(#[from] GraphError),
    #[error(
        "this looks like {0}, which is not read as a graph; export an edge list, a CSV table, GraphML or DOT"
    )]
    ForeignFormat(&'static str),
    #[error("a link has no name; give it one")]
    EmptyName,
    #[error(
        "the name {0} is over 4,096 bytes or spans lines; shorten it, or look for a stray quote"
    )]
    UnusableName(Excerpt),

    // Any table.
    #[error("a quote is never closed; close it, and write a quote inside quotes as \"\"")]
    UnclosedQuote,
    #[error("{0} could be a comment or a row; put a space after the #, or the name in quotes")]
    CommentOrRow(Excerpt),
    #[error(
        "the row has {found} cells but the header has {expected}; quote any cell that holds the separator, or name the extra columns"
    )]
    RowTooWide { found: usize, expected: usize },
    #[error("two columns are headed {0}; remove or rename one")]
    RepeatedColumn(Excerpt),

    // Edge lists.
    #[error(
        "{0} is not two links and an optional weight, nor a matrix row of 0s and 1s; write one edge a line, quote names that hold spaces, start a title with #, or add a header such as source,target"
    )]
    NotAnEdge(Excerpt),
    #[error(
        "{0} could be a title, a header or links; start a title with #, or put the header source,target above the first links"
    )]
    TitleOrLinks(Excerpt),
    #[error("{0} could be a summary or links; remove a summary, or rename the link")]
    SummaryOrLinks(Excerpt),
    #[error(
        "{0} could be one name or several; separate names the same way on every line, with spaces, commas, semicolons or tabs, and quote a name that holds one"
    )]
    MixedSeparators(Excerpt),
    #[error(
        "{0} could be a weight or a second neighbour; write one edge a line, with a weight on all lines or on none"
    )]
    WeightOrNeighbour(Excerpt),
    #[error("a weight of 0 could mean an edge or none; remove the row or the weight")]
    ZeroWeight,

    // Matrices.
    #[error(
        "this could be a 2×2 matrix or one edge given twice; label the matrix, or give the edge once"
    )]
    MatrixOrEdges,
    #[error(
        "the matrix row has {found} cells where {expected} are expected; give one for each link"
    )]
    MatrixWidth { found: usize, expected: usize },
    #[error(
        "the matrix has {columns} columns but {rows} rows; give one row and one column for each link"
    )]
    NotSquare { rows: usize, columns: usize },
    #[error(
        "the matrix cell {0} is neither 0 nor 1; write 1 where two links sense each other and 0 elsewhere"
    )]
    NotABit(Excerpt),
    #[error("the matrix has {0} columns but more rows; give one row and one column for each link")]
    ExtraRow(usize),
    #[error("row {0} has no column of that name; label rows and columns alike")]
    UnknownRow(Excerpt),
    #[error(
        "the matrix is not symmetric: row {row} has 1 for {column}, but row {column} (line {other_line}) has 0 for {row}; make the two agree"
    )]
    Asymmetric {
        row: Excerpt,
        column: Excerpt,
        other_line: usize,
    },

    // GraphML and DOT.
    #[error("not valid {format}: {cause}; correct the file or export it again")]
    Syntax { format: &'static str, cause: String },
    #[error("the nesting is deeper than the limit of {0} levels; flatten it")]
    TooDeep(usize),
    #[error("{0} cannot be read; {1}")]
    Unsupported(&'static str, &'static str),
    #[error("an edge uses {0}, which no <node> declares; add the node or correct the edge")]
    UndeclaredNode(Excerpt),

    // Positions.
    #[error(
        "this is a table of positions, not a graph; name it in a scenario with `topology: {{positions: FILE}}`"
    )]
    PositionsAsGraph,
    #[error(
        "this table has one point a row, but a link has two ends; head it link,tx_x,tx_y,rx_x,rx_y, in metres, or list edges under source,target"
    )]
    OnePointPerRow,
    #[error("there is no column {0}; the header needs link,tx_x,tx_y,rx_x,rx_y, in metres")]
    MissingColumn(&'static str),
    #[error(
        "{column} of link {link} is {value}, which is not a finite number; give it in metres, such as 12.5"
    )]
    NotACoordinate {
        column: &'static str,
        link: Excerpt,
        value: Excerpt,
    },
    #[error(
        "{0} could have decimals or a thousands separator; write numbers without separators and with one kind of decimal mark, such as 1234 or 1.2340"
    )]
    DecimalOrThousands(Excerpt),
    #[error("there are {names} names but {ends} pairs of positions; give one pair for each link")]
    UnequalLengths { names: usize, ends: usize },
}

impl Problem {
    pub fn at(self, line: usize) -> ReadError {
        ReadError {
            line: Some(line),
            ..self.into()
        }
    }
}
