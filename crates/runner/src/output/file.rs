//! Output files that replace their target only once they are complete.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::error::{At, Error, Result, refuse};

/// The ending of a file that is not finished.
pub const PARTIAL: &str = ".partial";
/// The ending of the file that says how much of an unfinished CSV is complete.
pub const CHECKPOINT: &str = ".resume";

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

/// One name for a file, whether or not it exists yet.
fn real(path: &Path) -> PathBuf {
    let in_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize()
        .ok()
        .or_else(in_folder)
        .unwrap_or_else(|| path.to_owned())
}

/// Refuses outputs that would overwrite an input or each other. Each comes with its name.
pub fn check_distinct<'a>(
    inputs: &[PathBuf],
    outputs: impl IntoIterator<Item = (&'a str, &'a Path)>,
) -> Result<()> {
    let mut taken: Vec<_> = inputs
        .iter()
        .map(|input| ("an input", real(input)))
        .collect();
    for (name, path) in outputs {
        let target = real(path);
        let written = ["", PARTIAL, CHECKPOINT].map(|suffix| with_suffix(&target, suffix));
        if let Some((other, file)) = taken.iter().find(|(_, file)| written.contains(file)) {
            let clash = match *file == target {
                true => "this".to_owned(),
                false => format!("{}, which is written on the way,", file.display()),
            };
            refuse!(
                "{name} {}: {clash} is also the file of {other}; choose another name",
                path.display()
            );
        }
        taken.extend(written.map(|file| (name, file)));
    }
    Ok(())
}

enum Stream {
    Stdout,
    /// A device or pipe, which cannot be replaced.
    Direct(File),
    /// `TARGET.partial`, which becomes the target.
    Staged {
        file: File,
        partial: PathBuf,
        target: PathBuf,
    },
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => io::stdout().write(bytes),
            Self::Direct(file) | Self::Staged { file, .. } => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout => io::stdout().flush(),
            Self::Direct(_) | Self::Staged { .. } => Ok(()),
        }
    }
}

/// Dropped without [`commit`](Self::commit), it leaves the target as it was.
pub struct OutputFile {
    path: PathBuf,
    stream: BufWriter<Stream>,
    keeps_partial: bool,
    outlives_reader: bool,
}

impl OutputFile {
    /// `-` is standard output. A path that cannot be written is bad input, found before the run.
    pub fn create(path: &Path) -> Result<Self> {
        let mut file = Self::reopen(path)?;
        file.truncate(0)?;
        file.keeps_partial = false;
        Ok(file)
    }

    /// Opens `path` with what an earlier run left unfinished, and keeps that if dropped.
    pub fn reopen(path: &Path) -> Result<Self> {
        let stream = Self::open(path).map_err(|error| Error::input(Error::output(path, error)))?;
        Ok(Self {
            path: path.to_owned(),
            stream: BufWriter::with_capacity(1 << 16, stream),
            keeps_partial: true,
            outlives_reader: false,
        })
    }

    fn open(path: &Path) -> io::Result<Stream> {
        if is_stdout(path) {
            return Ok(Stream::Stdout);
        }
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // Opening it also finds a folder, or a file that may not be overwritten.
            let file = OpenOptions::new().append(true).open(path)?;
            if !existing.is_file()
                || path.starts_with("/dev/fd")
                || path == Path::new("/dev/stdout")
            {
                return Ok(Stream::Direct(file));
            }
        } else if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let target = real(path);
        let partial = with_suffix(&target, PARTIAL);
        let file = OpenOptions::new()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&partial)?;
        // Some cluster file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another run is writing it"));
        }
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Stream::Staged {
            file,
            partial,
            target,
        })
    }

    /// The file that is written until the commit, unless the target is written directly.
    pub fn partial(&self) -> Option<&Path> {
        match self.stream.get_ref() {
            Stream::Staged { partial, .. } => Some(partial),
            _ => None,
        }
    }

    /// Where the checkpoint of a staged file goes.
    pub fn checkpoint(&self) -> Option<PathBuf> {
        match self.stream.get_ref() {
            Stream::Staged { target, .. } => Some(with_suffix(target, CHECKPOINT)),
            _ => None,
        }
    }

    /// If this is a pipe and its reader leaves, the rest is dropped without an error, so that the
    /// work goes on for the other outputs.
    pub fn outliving_its_reader(mut self) -> Self {
        self.outlives_reader = true;
        self
    }

    fn unless_unread<T>(&self, result: io::Result<T>, instead: T) -> io::Result<T> {
        match result {
            Err(error) if self.outlives_reader && error.kind() == io::ErrorKind::BrokenPipe => {
                Ok(instead)
            }
            other => other,
        }
    }

    /// Puts all that was written so far on the disk.
    pub fn sync(&mut self) -> Result<()> {
        let synced = self.flush().and_then(|()| match self.stream.get_ref() {
            Stream::Staged { file, .. } => file.sync_data(),
            _ => Ok(()),
        });
        synced.map_err(|error| self.error(error))
    }

    pub fn keep_partial(&mut self, keep: bool) {
        self.keeps_partial = keep;
    }

    pub fn name(&self) -> String {
        if is_stdout(&self.path) {
            "standard output".into()
        } else {
            self.path.display().to_string()
        }
    }

    pub fn error(&self, error: impl Into<io::Error>) -> Error {
        Error::output(self.name().as_ref(), error)
    }

    /// Goes on after the first `length` bytes.
    pub fn truncate(&mut self, length: u64) -> Result<()> {
        let Stream::Staged { file, .. } = self.stream.get_mut() else {
            return Ok(());
        };
        let cut = file
            .set_len(length)
            .and_then(|()| file.seek(SeekFrom::End(0)));
        cut.map(drop).map_err(|error| self.error(error))
    }

    pub fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_all(bytes.as_ref())
            .map_err(|error| self.error(error))
    }

    /// Writes all of `bytes`, and commits.
    pub fn save(mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.put(bytes)?;
        self.commit()
    }

    pub fn save_json(self, value: &impl serde::Serialize) -> Result<()> {
        let text = serde_json::to_string_pretty(value).at(self.path.display())?;
        self.save(text + "\n")
    }

    pub fn commit(mut self) -> Result<()> {
        let done = self.flush().and_then(|()| match self.stream.get_ref() {
            Stream::Staged {
                file,
                partial,
                target,
            } => file.sync_all().and_then(|()| fs::rename(partial, target)),
            _ => Ok(()),
        });
        self.keeps_partial |= done.is_ok();
        done.map_err(|error| self.error(error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.stream.write(bytes);
        self.unless_unread(written, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.stream.flush();
        self.unless_unread(flushed, ())
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if let Some(partial) = self.partial().filter(|_| !self.keeps_partial) {
            let _ = fs::remove_file(partial);
        }
    }
}
