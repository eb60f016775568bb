//! What a reader skipped, ignored, assumed or doubts.

use std::fmt;
use std::mem::{Discriminant, discriminant};

use crate::Format;
pub(crate) use crate::remark::Remark;

/// How many notes with one cause are kept. One more then counts the rest.
const MOST_ALIKE: usize = 5;

/// Something that the user should be told of a file that was read.
/// It displays the line and the matter, but no file name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    line: Option<usize>,
    remark: Remark,
}

/// What a [`Note`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// A row is not part of the network.
    Skipped,
    /// A column or an attribute is not used.
    Ignored,
    /// The file left something open, and the reader chose.
    Assumed,
    /// The file was read as it stands, but may not mean what it says.
    Suspect,
}

impl Note {
    /// The line that it is about, from 1, if it is about one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What it is about.
    pub fn kind(&self) -> NoteKind {
        self.remark.kind()
    }

    /// The formats that could be named to [`read`](crate::read()) to settle the matter.
    pub fn formats(&self) -> &'static [Format] {
        self.remark.formats()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.remark.fmt(f)
    }
}

/// A checked value, and what the user should be told of it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Noted<T> {
    /// The value.
    pub value: T,
    /// In the order of their lines.
    pub notes: Vec<Note>,
}

/// The notes of one reading, which stay few however long the file is.
#[derive(Default)]
pub(crate) struct Notes {
    kept: Vec<Note>,
    tallies: Vec<Tally>,
}

struct Tally {
    cause: Discriminant<Remark>,
    kind: NoteKind,
    count: usize,
    /// That of the first note that was not kept.
    line: Option<usize>,
}

impl Notes {
    pub fn add(&mut self, line: impl Into<Option<usize>>, remark: Remark) {
        let line = line.into();
        let cause = discriminant(&remark);
        let known = self.tallies.iter().position(|tally| tally.cause == cause);
        let at = known.unwrap_or_else(|| {
            self.tallies.push(Tally {
                cause,
                kind: remark.kind(),
                count: 0,
                line,
            });
            self.tallies.len() - 1
        });
        let tally = &mut self.tallies[at];
        tally.count += 1;
        if tally.count == MOST_ALIKE + 1 {
            tally.line = line;
        } else if tally.count <= MOST_ALIKE {
            self.kept.push(Note { line, remark });
        }
    }

    /// Whether a doubt has been raised already.
    pub fn has_suspicion(&self) -> bool {
        let mut kinds = self.tallies.iter().map(|tally| tally.kind);
        kinds.any(|kind| kind == NoteKind::Suspect)
    }

    pub fn finish(mut self) -> Vec<Note> {
        for tally in self.tallies.iter().filter(|tally| tally.count > MOST_ALIKE) {
            let remark = Remark::More(tally.count - MOST_ALIKE, tally.kind);
            let line = tally.line;
            self.kept.push(Note { line, remark });
        }
        self.kept
            .sort_by_key(|note| note.line.unwrap_or(usize::MAX));
        self.kept
    }

    pub fn on<T>(self, value: T) -> Noted<T> {
        let notes = self.finish();
        Noted { value, notes }
    }
}
