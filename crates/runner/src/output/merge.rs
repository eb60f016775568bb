//! Joining shards into the CSV of one plain run.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use csv::StringRecord;

use super::csv::Lines;
use super::file::OutputFile;
use super::shard::{Label, Shard};
use crate::error::{Result, refuse};
use crate::prose::{counted, listed};

/// A file that is open only while it is read, since shards can outnumber the open files allowed.
struct Reopened<'a>(&'a Path, u64);

impl Read for Reopened<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(self.0)?;
        file.seek(SeekFrom::Start(self.1))?;
        let read = file.read(buffer)?;
        self.1 += read as u64;
        Ok(read)
    }
}

struct ShardFile<'a> {
    path: &'a Path,
    reader: csv::Reader<Reopened<'a>>,
    header: StringRecord,
    label: Label,
}

impl<'a> ShardFile<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let name = path.display();
        let mut reader = csv::Reader::from_reader(Reopened(path, 0));
        let header = match reader.headers() {
            Err(error) if error.is_io_error() => {
                refuse!("{name}: {error}; check the path, and that this shard has finished")
            }
            header => header.cloned().unwrap_or_default(),
        };
        let Some(label) = header
            .iter()
            .next_back()
            .and_then(Label::parse)
            .filter(|_| header.len() > 2)
        else {
            refuse!(
                "{name}: this is not a shard; give only the files that `run --shard K/N --csv FILE` wrote, without saving them again"
            );
        };
        Ok(Self {
            path,
            reader,
            header,
            label,
        })
    }

    /// The headings, without the shard's own two.
    fn columns(&self) -> impl Iterator<Item = &str> {
        self.header.iter().take(self.header.len() - 2)
    }

    /// Copies the lines of `point`, without the shard's own two columns.
    fn copy(&mut self, point: usize, lines: &mut Lines) -> Result<()> {
        let (columns, mut record) = (self.header.len() - 2, StringRecord::new());
        let model = self
            .header
            .iter()
            .position(|column| column == "model")
            .unwrap_or(0);
        let mut expected = None;
        while expected != Some(0) {
            let read = self.reader.read_record(&mut record).unwrap_or(false);
            let number = |at| record.get(at).filter(|_| read)?.parse::<usize>().ok();
            let left = number(columns + 1)
                .filter(|&left| expected.is_none_or(|before| left + 1 == before));
            if number(columns) != Some(point) || left.is_none() {
                return self.damaged();
            }
            expected = left;
            if !record[model].is_empty() {
                lines.end(record.iter().take(columns));
            }
        }
        Ok(())
    }

    fn damaged(&self) -> Result<()> {
        let (name, line) = (self.path.display(), self.reader.position().line());
        refuse!(
            "{name}: near line {line}: the shard is cut short or was edited; copy it again, or rerun --shard {}",
            self.label.shard
        )
    }
}

/// The shards in order, once they are known to be one sweep's, each once.
fn complete_set(files: &[PathBuf]) -> Result<Vec<ShardFile<'_>>> {
    let mut parts: BTreeMap<usize, ShardFile> = BTreeMap::new();
    for path in files {
        let part = ShardFile::open(path)?;
        let name = path.display();
        let Label {
            shard, fingerprint, ..
        } = &part.label;
        if let Some(other) = parts.values().next() {
            let (other_name, count) = (other.path.display(), other.label.shard.count);
            if *fingerprint != other.label.fingerprint || !part.columns().eq(other.columns()) {
                refuse!(
                    "{name}: this shard is of a different scenario than {other_name}; merge the shards of one sweep only"
                );
            }
            if shard.count != count {
                refuse!(
                    "{name}: this is shard {shard}, but {other_name} is one of {count}; merge the shards of one split only"
                );
            }
        }
        if let Some(other) = parts.get(&shard.number) {
            refuse!(
                "{name}: shard {shard} is repeated, as {} is the same one; give each once",
                other.path.display()
            );
        }
        parts.insert(shard.number, part);
    }
    let count = parts
        .values()
        .next()
        .map_or(0, |part| part.label.shard.count);
    let missing = (1..=count).filter(|number| !parts.contains_key(number));
    let missing: Vec<_> = missing
        .map(|number| Shard { number, count }.to_string())
        .collect();
    if !missing.is_empty() {
        let (how_many, names) = (counted(missing.len(), "shard"), listed(missing));
        refuse!("{how_many} missing: {names}; run each with --shard, and give all the files");
    }
    Ok(parts.into_values().collect())
}

/// The shards of one sweep, each once.
pub struct Shards<'a>(Vec<ShardFile<'a>>);

impl<'a> Shards<'a> {
    pub fn open(files: &'a [PathBuf]) -> Result<Self> {
        complete_set(files).map(Self)
    }

    /// Returns the number of points.
    pub fn merge_into(self, mut file: OutputFile) -> Result<usize> {
        let Self(mut parts) = self;
        let Some(first) = parts.first() else {
            refuse!("there are no shards; name their files");
        };
        let points = first.label.points;
        let mut lines = Lines::new();
        lines.end(first.columns());
        for (point, turn) in (0..points).zip((0..parts.len()).cycle()) {
            parts[turn].copy(point, &mut lines)?;
            file.put(std::mem::replace(&mut lines, Lines::new()).bytes())?;
        }
        for part in &mut parts {
            if part.reader.records().next().is_some() {
                part.damaged()?;
            }
        }
        file.commit()?;
        Ok(points)
    }
}
