//! The CSV of a run, written so that a run that was stopped can go on.
//!
//! Rows go to `FILE.partial`. `FILE.resume` says how many points and bytes of it are whole; it is
//! replaced only after those bytes are written, so a kill at any instant loses nothing before it.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::csv::{self as rows, Lines};
use super::file::{OutputFile, with_suffix};
use super::shard::{Label, Shard};
use crate::error::{At, Result, refuse};
use crate::{Error, Outcome, Plan};

const FORMAT: u32 = 1;
const SAVE_EVERY: Duration = Duration::from_millis(200);
/// More unfinished work than this is not thrown away without being asked.
const WORTH_KEEPING_SECONDS: f64 = 60.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Checkpoint {
    format: u32,
    fingerprint: String,
    /// `K/N`, or empty.
    shard: String,
    points_done: usize,
    bytes: u64,
    seconds_spent: f64,
    warnings: Vec<String>,
}

pub struct CsvFile {
    file: OutputFile,
    /// Where the checkpoint goes, unless the CSV goes to a stream.
    checkpoint_path: Option<PathBuf>,
    checkpoint: Checkpoint,
    saved_at: Instant,
}

impl CsvFile {
    pub fn open(path: &Path, plan: &Plan, shard: Option<Shard>, resume: bool) -> Result<Self> {
        let file = OutputFile::reopen(path)?;
        let mut this = Self {
            checkpoint_path: file
                .partial()
                .map(|partial| partial.with_extension("resume")),
            file,
            checkpoint: Checkpoint {
                format: FORMAT,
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
            refuse!(
                "--resume: {} is not a file that can be continued; give --csv a file's name",
                path.display()
            );
        }
        if let Some(earlier) = this.earlier(resume)? {
            this.file.truncate(earlier.bytes)?;
            this.checkpoint = earlier;
            return Ok(this);
        }
        this.remove_checkpoint();
        this.file.keep_partial(false);
        this.file.truncate(0)?;
        let (points, fingerprint) = (plan.points(), this.checkpoint.fingerprint.clone());
        let extra = shard.map(|shard| {
            Label {
                shard,
                points,
                fingerprint,
            }
            .columns()
        });
        let mut header = Lines::new();
        header.end(
            rows::columns(plan)
                .into_iter()
                .chain(extra.into_iter().flatten()),
        );
        this.put(&header.bytes())?;
        Ok(this)
    }

    /// The checkpoint to go on from.
    fn earlier(&self, resume: bool) -> Result<Option<Checkpoint>> {
        let (Some(path), Some(partial)) = (&self.checkpoint_path, self.file.partial()) else {
            return Ok(None);
        };
        let written = fs::metadata(partial).map_or(0, |file| file.len());
        // Without rows, the run was stopped between its last two steps, or they were deleted.
        let Some(text) = fs::read(path).ok().filter(|_| written > 0) else {
            return Ok(None);
        };
        let (name, ours) = (path.display(), &self.checkpoint);
        let earlier = serde_json::from_slice::<Checkpoint>(&text).ok();
        match earlier.filter(|earlier| earlier.format == FORMAT && earlier.bytes <= written) {
            Some(earlier) if !resume && earlier.seconds_spent > WORTH_KEEPING_SECONDS => refuse!(
                "{name}: an unfinished run has done {} points here; add --resume to continue it, or delete this file to start again",
                earlier.points_done
            ),
            _ if !resume => Ok(None),
            None => refuse!(
                "{name}: this file is damaged, or from a later dcfsim; delete it to start again"
            ),
            Some(earlier) if earlier.fingerprint != ours.fingerprint => refuse!(
                "{name}: the scenario has changed since the run was stopped; restore it and its flags, or delete this file to start again"
            ),
            Some(earlier) if earlier.shard != ours.shard => refuse!(
                "{name}: the stopped run had another --shard ({}); give the same, or delete this file to start again",
                if earlier.shard.is_empty() {
                    "none"
                } else {
                    &earlier.shard
                }
            ),
            earlier => Ok(earlier),
        }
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
            outcome.rows.extend(rows::read_row(&record, axes.len()));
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
        self.file.flush().map_err(|error| self.file.error(error))?;
        self.saved_at = Instant::now();
        self.checkpoint.seconds_spent += waited.as_secs_f64();
        self.checkpoint.warnings = warnings.to_vec();
        if let Some(path) = &self.checkpoint_path {
            let new = with_suffix(path, ".partial");
            let text = serde_json::to_vec(&self.checkpoint).at(path.display())?;
            if let Err(error) = fs::write(&new, text).and_then(|()| fs::rename(&new, path)) {
                let _ = fs::remove_file(&new);
                return Err(Error::output(path, error));
            }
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
