//! `dcfsim merge`.

use std::path::PathBuf;

use super::terminal::Terminal;
use crate::error::Result;
use crate::output::file::{OutputFile, check_distinct};
use crate::output::merge::Shards;
use crate::prose::counted;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The CSV files that `run --shard` wrote, in any order
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where the joined rows go; - is standard output
    #[arg(long, value_name = "FILE")]
    csv: PathBuf,
}

impl Args {
    pub fn execute(self, terminal: &Terminal) -> Result<()> {
        let shards = Shards::open(&self.files)?;
        check_distinct(&self.files, [("--csv", self.csv.as_path())])?;
        let points = counted(shards.merge_into(OutputFile::create(&self.csv)?)?, "point");
        let shards = counted(self.files.len(), "shard");
        terminal.note(&format!("Merged {points} from {shards}."));
        Ok(())
    }
}
