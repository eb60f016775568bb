//! The `dcfsim` command.

mod terminal;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::Parser;
use dcfsim::Error;
use dcfsim::cli::{Cli, Console};

fn main() -> ExitCode {
    let terminal = terminal::Terminal::new();
    let (error, code) = match Cli::parse().execute(&terminal) {
        Ok(()) => return ExitCode::SUCCESS,
        // Whoever was reading has all that they wanted.
        Err(Error::Output { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
            terminal.end_stage();
            return ExitCode::SUCCESS;
        }
        Err(error @ Error::Tolerance(_)) => (error, 1),
        Err(error) => (error, 2),
    };
    terminal.end_stage();
    terminal.note(&format!("error: {error}"));
    ExitCode::from(code)
}
