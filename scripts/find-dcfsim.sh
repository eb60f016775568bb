# shellcheck shell=bash
# Sourced by the Slurm scripts. Exports DCFSIM as an absolute path: the binary that it
# already names, or else a release build of this checkout.

if [[ -z ${DCFSIM:-} ]]; then
    checkout=$(realpath -- "$(dirname -- "${BASH_SOURCE[0]}")/..")
    cargo build --release --manifest-path "$checkout/Cargo.toml" --target-dir "$checkout/target"
    DCFSIM=$checkout/target/release/dcfsim
fi
if ! program=$(type -P -- "$DCFSIM") || [[ ! -x $program ]]; then
    echo "DCFSIM=$DCFSIM is not a program; correct it, or unset it to build dcfsim" >&2
    exit 2
fi
DCFSIM=$(realpath --no-symlinks -- "$program")
export DCFSIM
