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
    #[error("{0} are ignored, since Komondor's windows do not mean what ours do")]
    KomondorWindows(Excerpts),
    #[error(
        "the WLANs differ in `primary_channel`, which is Komondor's own numbering and is not used; to part them, give real channel numbers in a column `channel`"
    )]
    KomondorChannels,

    // Walls and signals.
    #[error("wall {0} has no length, and is skipped")]
    WallWithoutLength(usize),
    #[error("there is no signal from {0} to {1}, so the row is skipped")]
    NoSignal(Excerpt, Excerpt),
    #[error("the signal from {0} to {1} is given again; the mean in dBm is used")]
    RepeatedSignal(Excerpt, Excerpt),
}

impl Remark {
    pub fn kind(&self) -> NoteKind {
        match self {
            Self::More(_, kind) => *kind,
            Self::Title(_)
            | Self::RepeatedHeader
            | Self::WallWithoutLength(_)
            | Self::NoSignal(..) => NoteKind::Skipped,
            Self::RowLabels
            | Self::UnheadedColumn(_)
            | Self::IgnoredColumns(_)
            | Self::KomondorWindows(_)
            | Self::KomondorChannels => NoteKind::Ignored,
            Self::AssumedHeader(_)
            | Self::Converted(_)
            | Self::Numbered
            | Self::NamesFrom(_)
            | Self::PointsNotEdges(_)
            | Self::NoHeight(_)
            | Self::AssumedRole { .. }
            | Self::RepeatedSignal(..) => NoteKind::Assumed,
            Self::LikeDegrees | Self::EndsCoincide(..) | Self::SeveralPlans(_) => NoteKind::Suspect,
        }
    }

    /// The formats that would settle the matter, if it is a doubt about the format.
    pub fn formats(&self) -> &'static [Format] {
        match self {
            Self::PointsNotEdges(_) => &[Format::Points, Format::Edges],
            _ => &[],
        }
    }
}
