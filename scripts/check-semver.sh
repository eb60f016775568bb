#!/usr/bin/env bash
# Checks that a program written against the released crates still builds. Needs the git history.
set -euo pipefail
cd "$(dirname -- "${BASH_SOURCE[0]}")/.."

released=aac5dfa
# The crates that the release had.
crates=(dcf-phy dcf-mac dcf-graph dcf-models dcf-plot dcfsim)

cargo semver-checks --version >/dev/null 2>&1 || cargo install --locked cargo-semver-checks
cargo semver-checks --baseline-rev "$released" --release-type minor "${crates[@]/#/--package=}"
