//! The matters that a note can raise.

use crate::error::{Excerpt, Excerpts};
use crate::{Format, NoteKind};

/// Every matter, with what to do about it. `thiserror` only supplies the text.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Remark {
    #[error("from here on, {0} more like those above are not listed")]
    More(usize, NoteKind),

    // Any table.
    #[error("{0} is skipped as a title; start it with # to make it a comment")]
    Title(Excerpt),
    #[error("the header is repeated here, and is skipped")]
    RepeatedHeader,
    #[error("the first column has no heading, and is ignored as row labels")]
    RowLabels,
    #[error("column {0} has no heading, and is ignored")]
    UnheadedColumn(usize),
    #[error("ignored {}: {}", if .0.len() == 1 { "column" } else { "columns" }, .0)]
    IgnoredColumns(Excerpts),
    #[error(
        "there is no known header, so the columns are taken as {0}; add that header if it is right"
    )]
    AssumedHeader(String),

    // Graphs.
    #[error("{0} is skipped as a header; if it is an edge, put the header source,target above it")]
    Header(Excerpt),
    #[error(
        "{0} is skipped as a header or a title; if it is an edge, put the header source,target above it"
    )]
    TitleNotLinks(Excerpt),
    #[error(
        "{0} is skipped as a header, and the links are taken from its first two columns; head them source,target if that is right"
    )]
    OtherHeader(Excerpt),
    #[error("{0} is read as links; if it is a header or a title, start it with #")]
    LinksNotTitle(Excerpt),
    #[error(
        "{0} is read as an edge; if it is the header that pandas gives unnamed columns, remove it"
    )]
    LinksNotColumnNumbers(Excerpt),
    #[error("{0} is read as counts, which the rows below bear out, and not as links")]
    CountsNotLinks(Excerpt),
    #[error("{0} is read as links, but looks like counts that the {1} edges below do not bear out")]
    LinksNotCounts(Excerpt, usize),
    #[error(
        "the links are taken to be numbered from 1, though no edge shows whether they start at 0"
    )]
    NumberedFromOne,
    #[error("the file is read as METIS, with a line of neighbours for each link, and not as edges")]
    MetisNotEdges,
    #[error(
        "{declared} links are declared, but {found} appear; give a link without neighbours a line of its own"
    )]
    LinksDeclared { declared: usize, found: usize },
    #[error("{declared} edges are declared, but {found} appear; check that the file is complete")]
    EdgesDeclared { declared: usize, found: usize },
    #[error("directions are ignored: an edge means that each of its links senses the other")]
    Directions,
    #[error("weights are ignored: every edge counts the same")]
    Weights,
    #[error(
        "the numbers after an edge's two links are ignored as weights: every edge counts the same"
    )]
    AfterTheLinks,
    #[error("the attributes in braces are ignored: every edge counts the same")]
    Attributes,
    #[error("the edges' data ({0}) are ignored: every edge counts the same")]
    EdgeData(Excerpts),
    #[error("this and other lines about single nodes are ignored")]
    DimacsAttributes,
    #[error("the first column is ignored as row numbers")]
    RowNumbers,
    #[error("the links are taken from the columns {0}; head them source,target if that is right")]
    EndsFrom(Excerpts),
    #[error("no row has two names, so each is read as a link without neighbours")]
    NoEdges,
    #[error(
        "the rows are read as edges, but their numbers look like coordinates; head points x,y, and edges source,target"
    )]
    EdgesNotPoints,
    #[error(
        "the rows are read as edges, but one column has names and the other numbers, as in a list of nodes"
    )]
    EdgesNotNodes,
    #[error(
        "the rows are read as weighted edges, but the first column counts them, as in numbered edges, numbered points or an adjacency list"
    )]
    EdgesNotNumberedRows,
    #[error(
        "the rows are read as edges, but no name is in two of them, as in a table of something else; head edges source,target"
    )]
    NothingRecurs,
    #[error(
        "every row is read as an edge, however weak its signal; to use the signals, name the file in a scenario with `topology: {{signals: FILE}}`"
    )]
    EdgesNotSignals,
    #[error(
        "{0} is 0 or false here, but every row is read as an edge; remove the rows of links that do not sense each other"
    )]
    EdgesNotFlags(Excerpt),
    #[error(
        "the links' numbers leave out {first}{}; give a link without neighbours a line of its own",
        if *.count > 1 { format!(" and {} more", .count - 1) } else { String::new() }
    )]
    Gaps { first: usize, count: usize },
    #[error("only the {0} triangle of the matrix has 1s, so it is mirrored")]
    Mirrored(&'static str),
    #[error("the rows are read as a triangular matrix of {links} links, {diagonal} its diagonal")]
    Triangle {
        diagonal: &'static str,
        links: usize,
    },

    // Places.
    #[error("lengths in {0} are converted to metres")]
    Converted(&'static str),
    #[error(
        "the places lie within half a metre of each other and look like degrees of latitude and longitude; give them in metres"
    )]
    LikeDegrees,
    #[error("no column names the rows, so they are numbered from 1")]
    Numbered,
    #[error("the names are taken from the column {0}")]
    NamesFrom(Excerpt),
    #[error(
        "the columns {0} are taken as places in metres, though they could name the links of edges"
    )]
    PointsNotEdges(Excerpts),
    #[error(
        "links {0} and {1} have an end in the same place, but each has stations of its own, which contend with each other; if it is one station, name it in columns `from` and `to`"
    )]
    EndsCoincide(Excerpt, Excerpt),
    #[error("{0} has no height, and is put at 0 m")]
    NoHeight(Excerpt),
    #[error("{station} has no role, and is taken as {role}")]
    AssumedRole {
        station: Excerpt,
        role: &'static str,
    },
    #[error(
        "{0} differs between rows, but all are placed on one plan at one height; give heights in a column z, or keep one plan a file"
    )]
    SeveralPlans(Excerpt),
    #[error("the column {0} is taken as {1}")]
    TakenAs(Excerpt, &'static str),
    #[error(
        "{} {} ignored, since Komondor's windows do not mean what ours do",
        .0, if .0.len() == 1 { "is" } else { "are" }
    )]
    KomondorWindows(Excerpts),
    #[error(
        "Komondor's band, channels and bonding are not used, as the column {0} gives the radio in our terms; remove it to use them"
    )]
    KomondorRadioIgnored(Excerpt),
    #[error(
        "the WLANs run as 802.11ax, with Komondor's band, channels and bonding; its channel 0 is 36 at 5 GHz, and 1 in the other bands"
    )]
    KomondorRadio,
    #[error("{0}")]
    KomondorAssumed(&'static str),

    // Walls and signals.
    #[error("wall {0} has no length, and is skipped")]
    WallWithoutLength(usize),
    #[error("there is no signal from {0} to {1}, so the row is skipped")]
    NoSignal(Excerpt, Excerpt),
    #[error("the signal from {0} to {1} is given again; the mean in dBm is used")]
    RepeatedSignal(Excerpt, Excerpt),
    #[error(
        "the signal from {0} to {1} is far below any noise, and is as good as none; if it is in tenths of a dBm, divide it by 10"
    )]
    FaintSignal(Excerpt, Excerpt),
}

impl Remark {
    pub fn kind(&self) -> NoteKind {
        match self {
            Self::More(_, kind) => *kind,
            Self::Title(_)
            | Self::RepeatedHeader
            | Self::Header(_)
            | Self::OtherHeader(_)
            | Self::TitleNotLinks(_)
            | Self::WallWithoutLength(_)
            | Self::NoSignal(..) => NoteKind::Skipped,
            Self::RowLabels
            | Self::UnheadedColumn(_)
            | Self::Directions
            | Self::Weights
            | Self::AfterTheLinks
            | Self::Attributes
            | Self::EdgeData(_)
            | Self::DimacsAttributes
            | Self::RowNumbers
            | Self::IgnoredColumns(_)
            | Self::KomondorWindows(_)
            | Self::KomondorRadioIgnored(_) => NoteKind::Ignored,
            Self::AssumedHeader(_)
            | Self::Converted(_)
            | Self::CountsNotLinks(_)
            | Self::NumberedFromOne
            | Self::MetisNotEdges
            | Self::EndsFrom(_)
            | Self::Mirrored(_)
            | Self::Triangle { .. }
            | Self::Numbered
            | Self::NamesFrom(_)
            | Self::TakenAs(..)
            | Self::KomondorRadio
            | Self::KomondorAssumed(_)
            | Self::PointsNotEdges(_)
            | Self::NoHeight(_)
            | Self::AssumedRole { .. }
            | Self::RepeatedSignal(..) => NoteKind::Assumed,
            Self::LikeDegrees
            | Self::LinksNotTitle(_)
            | Self::LinksNotColumnNumbers(_)
            | Self::LinksNotCounts(..)
            | Self::LinksDeclared { .. }
            | Self::EdgesDeclared { .. }
            | Self::NoEdges
            | Self::EdgesNotPoints
            | Self::EdgesNotNodes
            | Self::EdgesNotNumberedRows
            | Self::NothingRecurs
            | Self::EdgesNotSignals
            | Self::EdgesNotFlags(_)
            | Self::Gaps { .. }
            | Self::FaintSignal(..)
            | Self::EndsCoincide(..)
            | Self::SeveralPlans(_) => NoteKind::Suspect,
        }
    }

    /// The formats that would settle the matter, if it is a doubt about the format.
    pub fn formats(&self) -> &'static [Format] {
        match self {
            Self::PointsNotEdges(_) | Self::EdgesNotPoints => &[Format::Points, Format::Edges],
            Self::TitleNotLinks(_)
            | Self::LinksNotColumnNumbers(_)
            | Self::NoEdges
            | Self::NothingRecurs
            | Self::EdgesNotNodes => &[Format::Edges],
            Self::CountsNotLinks(_) | Self::LinksNotCounts(..) => {
                &[Format::CountedEdges, Format::Edges]
            }
            Self::MetisNotEdges => &[Format::Metis, Format::Edges],
            Self::EdgesNotNumberedRows => &[
                Format::Edges,
                Format::IndexedEdges,
                Format::AdjacencyList,
                Format::Points,
            ],
            _ => &[],
        }
    }
}
