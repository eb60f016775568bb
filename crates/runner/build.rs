//! Finds the scenarios that are built into the program.

use std::path::Path;

#[allow(
    clippy::print_stdout,
    reason = "this is how a build script talks to cargo"
)]
fn main() {
    // `scenarios` links to the repository's folder, and packaging copies what it leads to. Where a
    // checkout has no symbolic links, as on Windows, it is a plain file.
    let folder = match Path::new("scenarios").is_dir() {
        true => "scenarios",
        false => "../../scenarios",
    };
    println!("cargo::rustc-env=SCENARIOS={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
