#!/usr/bin/env bash
# Checks that a program written against the released crates still builds. Needs the git history.
set -euo pipefail
cd "$(dirname -- "${BASH_SOURCE[0]}")/.."

cargo semver-checks --version >/dev/null 2>&1 || cargo install --locked cargo-semver-checks

# A release, and the crates that it had.
check() {
    local crates=("${@:2}")
    cargo semver-checks --baseline-rev "$1" --release-type minor "${crates[@]/#/--package=}"
}

first=(dcf-phy dcf-mac dcf-graph dcf-models dcf-plot dcfsim)
check aac5dfa "${first[@]}"
check 975c6ef "${first[@]}" dcf-radio
