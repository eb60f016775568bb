//! The CSV of a run, written so that a run that was stopped can go on.
//!
//! Rows go to `FILE.partial`. `FILE.resume` says how many points and bytes of it are complete. It is
//! replaced only after those bytes are on the disk, so neither a kill nor a power cut loses them.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::csv::{self as rows, Lines};
use super::file::{OutputFile, PARTIAL, with_suffix};
use super::shard::{Label, Shard};
use crate::VERSION;
use crate::error::{At, Error, Result, refuse};
use crate::models::Outcome;
use crate::plan::Plan;

/// The release whose checkpoints do not say which wrote them.
const FIRST_VERSION: &str = "0.1.0";
const FORMAT: u32 = 1;
const SAVE_EVERY: Duration = Duration::from_millis(500);
/// More unfinished work than this is not thrown away without being asked.
const WORTH_KEEPING_SECONDS: f64 = 60.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Checkpoint {
    format: u32,
    #[serde(default = "first_version")]
    version: String,
    fingerprint: String,
    /// `K/N`, or empty.
    shard: String,
    points_done: usize,
    bytes: u64,
    seconds_spent: f64,
    warnings: Vec<String>,
}

fn first_version() -> String {
    FIRST_VERSION.into()
}

fn header(plan: &Plan, shard: Option<Shard>, fingerprint: &str) -> Vec<u8> {
    let label = shard.map(|shard| Label {
        shard,
        points: plan.points(),
        fingerprint: fingerprint.to_owned(),
    });
    let mut columns = rows::header(plan);
    columns.extend(label.iter().flat_map(Label::columns));
    let mut lines = Lines::new();
    lines.end(columns);
    lines.bytes()
}

fn starts_with(path: &Path, start: &[u8]) -> bool {
    let mut found = vec![0; start.len()];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut found));
    read.is_ok() && found == start
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let new = with_suffix(path, PARTIAL);
    let write = || {
        let mut file = File::create(&new)?;
        file.write_all(contents)?;
        file.sync_data()?;
        fs::rename(&new, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&new)))
}

pub struct CsvFile {
    file: OutputFile,
    /// Where the checkpoint goes, unless the CSV goes to a stream.
    checkpoint_path: Option<PathBuf>,
    checkpoint: Checkpoint,
    saved_at: Instant,
}

impl CsvFile {
    /// `file` is [reopened](OutputFile::reopen), so that what a stopped run left is still there.
    pub fn open(file: OutputFile, plan: &Plan, shard: Option<Shard>, resume: bool) -> Result<Self> {
        let mut this = Self {
            checkpoint_path: file.checkpoint(),
            file,
            checkpoint: Checkpoint {
                format: FORMAT,
                version: VERSION.into(),
                fingerprint: plan.fingerprint(),
                shard: shard.map(|shard| shard.to_string()).unwrap_or_default(),
                points_done: 0,
                bytes: 0,
                seconds_spent: 0.0,
                warnings: Vec::new(),
            },
            saved_at: Instant::now(),
        };
        if resume && this.checkpoint_path.is_none() {
            let name = this.file.name();
            refuse!(
                "--resume: {name} is not a file that can be continued; give --csv a file's name"
            );
        }
        match this.earlier(plan, shard, resume)? {
            Some(earlier) => this.go_on_from(earlier)?,
            None => {
                this.remove_checkpoint();
                this.file.keep_partial(false);
                this.file.truncate(0)?;
                this.put(&header(plan, shard, &this.checkpoint.fingerprint))?;
            }
        }
        Ok(this)
    }

    fn go_on_from(&mut self, mut earlier: Checkpoint) -> Result<()> {
        self.file.truncate(earlier.bytes)?;
        if earlier.version != VERSION {
            let warning = format!(
                "the stopped run was started by dcfsim {}, and this is {VERSION}; where a result was \
                 corrected between the two, its rows are not comparable with the rest. To be sure, start again",
                earlier.version
            );
            if !earlier.warnings.contains(&warning) {
                earlier.warnings.push(warning);
            }
        }
        self.checkpoint = earlier;
        Ok(())
    }

    /// The checkpoint to go on from.
    fn earlier(
        &self,
        plan: &Plan,
        shard: Option<Shard>,
        resume: bool,
    ) -> Result<Option<Checkpoint>> {
        let (Some(path), Some(partial)) = (&self.checkpoint_path, self.file.partial()) else {
            return Ok(None);
        };
        let written = fs::metadata(partial).map_or(0, |file| file.len());
        // Without rows, the run was stopped between its last two steps, or they were deleted.
        let Some(text) = fs::read(path).ok().filter(|_| written > 0) else {
            return Ok(None);
        };
        let name = path.display();
        let earlier = serde_json::from_slice::<Checkpoint>(&text).ok();
        let earlier =
            earlier.filter(|earlier| earlier.format == FORMAT && earlier.bytes <= written);
        if !resume {
            return match earlier.filter(|earlier| earlier.seconds_spent > WORTH_KEEPING_SECONDS) {
                Some(Checkpoint { points_done, .. }) => refuse!(
                    "{name}: an unfinished run has done {points_done} points here; add --resume to continue it, or delete this file to start again"
                ),
                None => Ok(None),
            };
        }
        let Some(earlier) = earlier else {
            refuse!(
                "{name}: this file is damaged, or from a later dcfsim; delete it to start again"
            );
        };
        let is_same_scenario = earlier.fingerprint == self.checkpoint.fingerprint
            || (earlier.version == FIRST_VERSION
                && earlier.fingerprint == plan.fingerprint_without_nulls());
        if !is_same_scenario {
            refuse!(
                "{name}: the scenario has changed since the run was stopped; restore it and its flags, or delete this file to start again"
            );
        }
        if earlier.shard != self.checkpoint.shard {
            let other = if earlier.shard.is_empty() {
                "none"
            } else {
                &earlier.shard
            };
            refuse!(
                "{name}: the stopped run had another --shard ({other}); give the same, or delete this file to start again"
            );
        }
        if !starts_with(partial, &header(plan, shard, &earlier.fingerprint)) {
            refuse!(
                "{}: its columns are not those of this run, so it was edited or is another run's; restore it, or delete {name} to start again",
                partial.display()
            );
        }
        Ok(Some(earlier))
    }

    pub fn points_done(&self) -> usize {
        self.checkpoint.points_done
    }

    pub fn earlier_warnings(&self) -> &[String] {
        &self.checkpoint.warnings
    }

    /// Hands over the outcomes that the stopped run wrote, for the other outputs.
    pub fn replay(&self, plan: &Plan, mut each: impl FnMut(&Outcome) -> Result<()>) -> Result<()> {
        let Some(partial) = self.file.partial().filter(|_| self.points_done() > 0) else {
            return Ok(());
        };
        let place = format!("{} (delete it to start again)", partial.display());
        let file = File::open(partial).at(&place)?.take(self.checkpoint.bytes);
        let axes = plan
            .axes
            .iter()
            .map(|axis| axis.labels.iter().map(String::as_str).zip(0..).collect());
        let axes: Vec<HashMap<&str, usize>> = axes.collect();
        let mut pending: Option<Outcome> = None;
        for record in csv::Reader::from_reader(file).into_records() {
            let record = record.at(&place)?;
            let mut cells = axes.iter().zip(record.iter().skip(1));
            let point = cells.try_fold(0, |point, (axis, cell)| {
                Some(point * axis.len() + axis.get(rows::from_text(cell))?)
            });
            let point = point.ok_or("a row is not of this sweep").at(&place)?;
            pending
                .take_if(|outcome| outcome.point != point)
                .iter()
                .try_for_each(&mut each)?;
            let outcome = pending.get_or_insert_with(|| Outcome {
                point,
                values: plan.labels(point),
                rows: Vec::new(),
                warnings: Vec::new(),
            });
            outcome.rows.extend(rows::read_row(plan, &record));
        }
        pending.iter().try_for_each(each)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.checkpoint.bytes += bytes.len() as u64;
        self.file.put(bytes)
    }

    /// Adds the lines of the next point. `warnings` are all those of the run so far.
    pub fn add(&mut self, lines: &[u8], warnings: &[String]) -> Result<()> {
        self.put(lines)?;
        self.checkpoint.points_done += 1;
        let waited = self.saved_at.elapsed();
        if waited < SAVE_EVERY && self.points_done() > 1 {
            return Ok(());
        }
        self.file.sync()?;
        self.saved_at = Instant::now();
        self.checkpoint.seconds_spent += waited.as_secs_f64();
        self.checkpoint.warnings = warnings.to_vec();
        if let Some(path) = &self.checkpoint_path {
            let text = serde_json::to_vec(&self.checkpoint).at(path.display())?;
            replace(path, &text).map_err(|error| Error::output(path, error))?;
            self.file.keep_partial(true);
        }
        Ok(())
    }

    fn remove_checkpoint(&self) {
        if let Some(path) = &self.checkpoint_path {
            let _ = fs::remove_file(path);
        }
    }

    /// Gives up the file, leaving the target as it was.
    pub fn discard(mut self) {
        self.remove_checkpoint();
        self.file.keep_partial(false);
    }

    pub fn commit(self) -> Result<()> {
        self.file.commit()?;
        self.checkpoint_path
            .iter()
            .for_each(|path| drop(fs::remove_file(path)));
        Ok(())
    }
}
