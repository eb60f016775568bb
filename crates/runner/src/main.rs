//! The `dcfsim` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    dcfsim::cli::main(std::env::args_os()).into()
}
