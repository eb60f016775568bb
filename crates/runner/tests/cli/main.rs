//! The `dcfsim` command, tried as its users try it.

mod advice_cases;
mod bad_input;
mod capture;
mod cases;
mod custom_phy;
mod engine_cases;
mod files;
mod fixed_point;
mod floor_causes;
mod floors;
mod hardware;
mod infrastructure;
mod long_sweeps;
mod modern;
mod peers;
mod peers_stock;
mod peers_wlan;
mod planning;
mod plots;
mod runs;
mod sampled;
mod sharing;
mod shipped;
mod silent_stations;
mod stations;
mod stored;
mod warnings;
mod widths;
mod wireshark;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

const FIG_1: &str = "topology: {links: 4, edges: [[1, 2], [2, 3], [2, 4], [3, 4]]}\n";

type Record = HashMap<String, String>;

fn records(text: &str) -> Vec<Record> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn number(record: &Record, column: &str) -> f64 {
    record[column]
        .parse()
        .unwrap_or_else(|_| panic!("no {column} in {record:?}"))
}

fn column(records: &[Record], name: &str) -> Vec<f64> {
    records.iter().map(|record| number(record, name)).collect()
}

#[track_caller]
fn assert_near(ours: &[f64], expected: &[f64], tolerance: f64) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        ours.len() == expected.len() && ours.iter().zip(expected).all(near),
        "{ours:?} is not {expected:?} ± {tolerance}"
    );
}

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// An empty folder to work in. Command lines are split at spaces.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    /// With the files of a folder of the crate.
    fn copy_of(source: &str) -> Self {
        let folder = Self::new();
        for entry in std::fs::read_dir(in_crate(source)).unwrap() {
            let entry = entry.unwrap();
            std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn with_cases() -> Self {
        Self::copy_of("tests/cases")
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dcfsim"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    /// Standard output and standard error.
    #[track_caller]
    fn exits(&self, code: i32, line: &str) -> (String, String) {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(line).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "dcfsim {line}\n{stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    fn ok(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    /// Standard error.
    #[track_caller]
    fn warnings(&self, line: &str) -> String {
        self.exits(0, line).1
    }

    /// Standard output, with its wrapped lines joined.
    #[track_caller]
    fn prose(&self, line: &str) -> String {
        Vec::from_iter(self.ok(line).split_whitespace()).join(" ")
    }

    #[track_caller]
    fn rows(&self, run: &str) -> Vec<Record> {
        records(&self.ok(&format!("run {run} --csv -")))
    }

    #[track_caller]
    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json -"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let (stdout, stderr) = self.exits(2, line);
        assert!(
            stdout.is_empty() && words.iter().all(|word| stderr.contains(word)),
            "dcfsim {line}\n{stderr}\nlacks one of {words:?}"
        );
    }
}
