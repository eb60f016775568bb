//! The commands, and the flags that all of them take.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::num::NonZeroUsize;

use clap::{CommandFactory, Parser, Subcommand};

use super::input::one_or_more;
use super::outputs::print;
use super::terminal::Terminal;
use super::{boe, channels, diagnose, merge, reproduce, run, timing, tune};
use crate::error::{At, Error, Result};
use crate::scenario::schema::schema;

/// Says what each Wi-Fi link gets, which ones starve, and how to fix that.
#[derive(Debug, Parser)]
#[command(
    name = "dcfsim",
    version,
    max_term_width = 100,
    after_help = "Examples:
  dcfsim reproduce
  dcfsim run ring:6 --models dcf,boe,product-form
  dcfsim diagnose path:3 --set run.seconds=10"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all]. Results do not depend on it
    #[arg(short, long, global = true, value_name = "N", value_parser = one_or_more, display_order = 90)]
    jobs: Option<NonZeroUsize>,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Put the paper's tables beside ours, and write them as CSV, Markdown and SVG
    #[command(after_help = "Example:\n  dcfsim reproduce --out results")]
    Reproduce(reproduce::Args),
    /// Run a scenario's models over its sweep
    #[command(after_help = "Examples:
  dcfsim run fig2-3 --plot fig1.svg
  dcfsim run clique:10 --set phy.standard=802.11a --models dcf,bianchi
  dcfsim run path:5 --sweep traffic.payload_bytes=100..2300:100 --csv payload.csv")]
    Run(run::Args),
    /// Go through the five steps of the back-of-the-envelope method
    #[command(after_help = "Example:\n  dcfsim boe fig2-3")]
    Boe(boe::Args),
    /// Show the timing tables, and one exchange part by part
    #[command(after_help = "Examples:
  dcfsim timing --set phy.standard=802.11a --set mac.rts=true
  dcfsim timing --set phy.standard=802.11ax --set phy.width_mhz=80")]
    Timing(timing::Args),
    /// Name the starved links, say why they starve, and find island states
    #[command(after_help = "Example:\n  dcfsim diagnose fig2-7 --plot islands.svg")]
    Diagnose(diagnose::Args),
    /// Find a contention window for each sender, and write the scenario
    #[command(after_help = "Example:\n  dcfsim tune path:5 --goal max-min --out fair.yaml")]
    Tune(tune::Args),
    /// Find a channel for each link or cell, and write the scenario
    #[command(after_help = "Examples:
  dcfsim channels grid:4x4 --count 3 --out planned.yaml
  dcfsim channels floor:2x3:2:1 --use 1,6,11 --out planned.yaml
  dcfsim channels floor:2x3:2:1 --set phy.standard=802.11ax --count 8 --widths 20,40,80")]
    Channels(channels::Args),
    /// Join the shards of a sweep into the CSV of one plain run
    #[command(
        after_help = "Example:\n  dcfsim merge part-1.csv part-2.csv part-3.csv --csv all.csv"
    )]
    Merge(merge::Args),
    /// Print the JSON Schema of scenario files, for editors
    #[command(after_help = "Example:\n  dcfsim schema > scenario.schema.json")]
    Schema,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(dcfsim completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// More threads than this gain nothing, and take long to start.
const MOST_THREADS: usize = 1024;

const MISSED_TOLERANCE: u8 = 1;
const BAD_INPUT: u8 = 2;

impl Cli {
    fn execute(self, terminal: &Terminal) -> Result<()> {
        if let Some(jobs) = self.jobs {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(MOST_THREADS));
            pool.build_global().at(format_args!("-j {jobs}"))?;
        }
        match self.command {
            Command::Reproduce(args) => args.execute(terminal),
            Command::Run(args) => args.execute(terminal),
            Command::Boe(args) => args.execute(terminal),
            Command::Timing(args) => args.execute(terminal),
            Command::Diagnose(args) => args.execute(terminal),
            Command::Tune(args) => args.execute(terminal),
            Command::Channels(args) => args.execute(terminal),
            Command::Merge(args) => args.execute(terminal),
            Command::Schema => print(format!("{:#}\n", schema())),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "dcfsim", &mut script);
                print(script)
            }
        }
    }
}

/// Carries out a command line, which starts with the program's name. Returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = usage.print();
            return if usage.use_stderr() { BAD_INPUT } else { 0 };
        }
    };
    let terminal = Terminal::new();
    let result = cli.execute(&terminal);
    terminal.end_stage();
    let (error, status) = match result {
        Ok(()) => return 0,
        // The only output was a pipe, and its reader has all that it wanted.
        Err(Error::Output { source, .. }) if source.kind() == ErrorKind::BrokenPipe => return 0,
        Err(error @ Error::Tolerance(_)) => (error, MISSED_TOLERANCE),
        Err(error) => (error, BAD_INPUT),
    };
    terminal.note(&format!("error: {error}"));
    status
}
