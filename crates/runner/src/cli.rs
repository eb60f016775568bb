//! The command line. It is public only for the binary's sake, and is no part of the library's API.

use std::num::NonZeroUsize;

use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;
use crate::commands::{self, boe, channels, diagnose, merge, reproduce, run, timing, tune};
use crate::error::At;
use crate::scenario::schema::schema;

/// Where progress and warnings go.
pub trait Console: Sync {
    /// Shows one line.
    fn note(&self, text: &str);
    /// Starts a stage of the work, which is `announced` even where no bar can be shown.
    fn stage(&self, label: &str, announced: bool);
    /// A further fraction of the stage is done.
    fn advance(&self, fraction: f64);
    /// Clears the stage away, before results are printed.
    fn end_stage(&self);
}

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
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all]. Results do not depend on it
    #[arg(short, long, global = true, value_name = "N", value_parser = commands::one_or_more, display_order = 90)]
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
    #[command(
        after_help = "Example:\n  dcfsim timing --set phy.standard=802.11a --set mac.rts=true"
    )]
    Timing(timing::Args),
    /// Name the starved links, say why they starve, and find island states
    #[command(after_help = "Example:\n  dcfsim diagnose fig2-7 --plot islands.svg")]
    Diagnose(diagnose::Args),
    /// Find a contention window for each link, and write the scenario
    #[command(after_help = "Example:\n  dcfsim tune path:5 --goal max-min --out fair.yaml")]
    Tune(tune::Args),
    /// Find a channel for each link, and write the scenario
    #[command(after_help = "Example:\n  dcfsim channels grid:4x4 --count 3 --out planned.yaml")]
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

impl Cli {
    /// Carries out the command. Results go to standard output and to files.
    pub fn execute(self, console: &dyn Console) -> Result<(), Error> {
        if let Some(jobs) = self.jobs {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(MOST_THREADS));
            pool.build_global().at(format_args!("-j {jobs}"))?;
        }
        match self.command {
            Command::Reproduce(args) => args.execute(console),
            Command::Run(args) => args.execute(console),
            Command::Boe(args) => args.execute(console),
            Command::Timing(args) => args.execute(),
            Command::Diagnose(args) => args.execute(console),
            Command::Tune(args) => args.execute(console),
            Command::Channels(args) => args.execute(console),
            Command::Merge(args) => args.execute(console),
            Command::Schema => commands::print(format!("{:#}\n", schema())),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "dcfsim", &mut script);
                commands::print(script)
            }
        }
    }
}
