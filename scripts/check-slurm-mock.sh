#!/usr/bin/env bash
# Checks slurm-sweep.sh against a mock sbatch, which logs its flags and runs each job on the spot.
set -euo pipefail

fail() {
    echo "check-slurm-mock.sh: $1" >&2
    exit 1
}

scripts=$(realpath -- "$(dirname -- "${BASH_SOURCE[0]}")")
# shellcheck source-path=SCRIPTDIR source=find-dcfsim.sh
source "$scripts/find-dcfsim.sh"
unset SBATCH_FLAGS

scratch=$(mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT
export SUBMITTED=$scratch/submitted
mkdir "$scratch/bin" "$scratch/today's 100% sweep"
cat >"$scratch/bin/sbatch" <<'MOCK'
#!/usr/bin/env bash
set -euo pipefail
echo "$*" >>"$SUBMITTED"
job=$(cat)
tasks=1
[[ ! $* =~ --array=1-([0-9]+) ]] || tasks=${BASH_REMATCH[1]}
for ((task = 1; task <= tasks; task++)); do
    SLURM_ARRAY_TASK_ID=$task bash -c "$job" &>/dev/null
done
echo "$((40 + $(wc -l <"$SUBMITTED")))${CLUSTER:+;$CLUSTER}"
MOCK
chmod +x "$scratch/bin/sbatch"
PATH=$scratch/bin:$PATH

cd "$scratch/today's 100% sweep"
printf 'a b\nb c\n' >graph.txt
cat >"payload sweep.yaml" <<'YAML'
topology: {file: graph.txt}
run: {seconds: 1}
sweep:
  traffic.payload_bytes: {from: 100, to: 500, step: 100}
YAML
flags=(--set 'phy.basic_rates_mbps=[1, 2]')

sweep() {
    rm -f -- "$SUBMITTED"
    "$scripts/slurm-sweep.sh" "$@" &>said
}

# Takes what the refusal must say, and then the script's arguments.
refuses() {
    local cause=$1 status=0
    shift
    sweep "$@" || status=$?
    ((status == 2)) || fail "'$*' ended with status $status"
    [[ ! -e $SUBMITTED && ! -e out.csv.shards ]] || fail "'$*' was submitted"
    grep -qF -- "$cause" said || fail "'$*' does not say '$cause': $(<said)"
}

refuses "no such file" missing.yaml 3 out.csv
refuses data_rate_mbps "payload sweep.yaml" 3 out.csv --set phy.data_rate_mbps=3
refuses --colour "payload sweep.yaml" 3 out.csv --colour
for flag in --plot --report --json --pcap --trace --csv; do
    refuses "$flag" "payload sweep.yaml" 3 out.csv "$flag" x.svg
done
refuses --plot "payload sweep.yaml" 3 out.csv --plot=x.svg
refuses --cpus-per-task "payload sweep.yaml" 3 out.csv -j4
refuses SHARDS "payload sweep.yaml" 3%0 out.csv
refuses "before any flags" "payload sweep.yaml" 3 --set run.seconds=1
refuses "no CSV of results" "payload sweep.yaml" 3 graph.txt
SBATCH_FLAGS=--array=1-3%2 refuses "as in 100%10" "payload sweep.yaml" 3 out.csv
echo "ok: bad input is refused before anything is submitted"

"$DCFSIM" run "payload sweep.yaml" "${flags[@]}" --csv plain.csv &>/dev/null
sweep "payload sweep.yaml" 3%2 "merged rows.csv" "${flags[@]}" || fail "$(<said)"
cmp plain.csv "merged rows.csv" || fail "the merged CSV is not that of one plain run"
grep -qF -- "--array=1-3%2 " "$SUBMITTED" || fail "the array is not throttled"
if grep -qF -- --clusters "$SUBMITTED"; then
    fail "a cluster is named where sbatch gave none"
fi
echo "ok: 3 throttled shards equal one plain run, byte for byte"

CLUSTER=north sweep "payload sweep.yaml" 2 "merged rows.csv" "${flags[@]}" || fail "$(<said)"
grep -qF -- "--clusters=north --dependency=afterok:41 " "$SUBMITTED" ||
    fail "the merge does not wait on the array's cluster"
grep -qF "Job 41 on cluster north" said || fail "the cluster is not shown"
echo "ok: the merge follows the array to its cluster"
