//! What can go wrong.

use std::any::Any;
use std::fmt::Display;
use std::io;
use std::path::Path;

/// Why a scenario cannot be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the user gave is wrong. The text has the place, the cause and the fix.
    #[error("{0}")]
    Input(String),
    /// A result could not be written.
    #[error("cannot write {target}: {source}; {}", advice(.source))]
    #[non_exhaustive]
    Output {
        /// The file, or standard output.
        target: String,
        /// What the system reported.
        source: io::Error,
    },
    /// Results were computed, but miss a stated tolerance.
    #[error("{0}")]
    Tolerance(String),
    /// The [`Monitor`](crate::Monitor) asked for the work to stop.
    #[error("cancelled")]
    Cancelled,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

fn advice(error: &io::Error) -> &'static str {
    use io::ErrorKind::{FileTooLarge, NotADirectory, NotFound, QuotaExceeded, StorageFull};
    match error.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => "free some space or choose another disk",
        NotFound | NotADirectory => "create the folder or choose another path",
        _ => "choose a file that you can write",
    }
}

impl Error {
    pub(crate) fn input(problem: impl Display) -> Self {
        Self::Input(problem.to_string())
    }

    pub(crate) fn output(path: &Path, source: impl Into<io::Error>) -> Self {
        Self::Output {
            target: path.display().to_string(),
            source: source.into(),
        }
    }

    /// Puts the file, key or flag in front of a problem with the input.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(problem) => Self::Input(format!("{place}: {problem}")),
            other => other,
        }
    }
}

/// Returns an [`Error::Input`] with a formatted text.
macro_rules! refuse {
    ($($text:tt)*) => { return Err($crate::Error::Input(format!($($text)*))) };
}
pub(crate) use refuse;

pub(crate) trait At<T> {
    /// Turns another crate's failure into bad input at `place`, and puts `place` in front of ours.
    fn at(self, place: impl Display) -> Result<T>;
}

impl<T, E: Display + 'static> At<T> for Result<T, E> {
    fn at(self, place: impl Display) -> Result<T> {
        self.map_err(|problem| match (&problem as &dyn Any).downcast_ref() {
            Some(Error::Cancelled) => Error::Cancelled,
            _ => Error::Input(format!("{place}: {problem}")),
        })
    }
}
