#!/usr/bin/env bash
# Runs a sweep as a Slurm job array, and merges the shards when all have succeeded.
set -euo pipefail

usage() {
    cat <<'TEXT'
Usage: slurm-sweep.sh SCENARIO SHARDS OUT.csv [more flags for dcfsim run]

Shards and logs go to the folder OUT.csv.shards. After a time limit or a failure, give the
same command again: unfinished shards go on where they stopped, and finished ones run anew.
The nodes must see the binary, the scenario and that folder at the same paths as this host.

  DCFSIM        the binary; unless it is set, this checkout is built
  SBATCH_FLAGS  more flags for sbatch, separated by spaces. A shard uses all its task's CPUs

Example:
  SBATCH_FLAGS='--cpus-per-task=8 --time=2:00:00' slurm-sweep.sh sweep.yaml 20 sweep.csv
TEXT
}

refuse() {
    echo "slurm-sweep.sh: $1" >&2
    exit 2
}

if [[ ${1:-} == -h || ${1:-} == --help ]]; then
    usage
    exit
elif (($# < 3)); then
    usage >&2
    exit 2
fi
scenario=$1 shards=$2 out=$(realpath --canonicalize-missing --no-symlinks -- "$3")
shift 3
[[ $shards =~ ^[1-9][0-9]*$ ]] || refuse "SHARDS is '$shards'; give a whole number from 1 up"
type -P sbatch >/dev/null || refuse "sbatch is missing; run this on a cluster's login node"
# shellcheck source-path=SCRIPTDIR source=find-dcfsim.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/find-dcfsim.sh"

folder=$out.shards
mkdir -p -- "$folder"
# sbatch reads a % in a log's path as a pattern.
logs=${folder//%/%%}
read -ra sbatch_flags <<<"${SBATCH_FLAGS:-}"

# Submits the job script on standard input, and prints the job's number.
submit() {
    sbatch --parsable "${sbatch_flags[@]}" "$@" | cut -d ';' -f 1
}

# ${name@Q} quotes a value for the job's own shell.
array=$(
    submit --job-name=dcfsim-shard --array="1-$shards" --output="$logs/%a.log" <<JOB
#!/usr/bin/env bash
exec ${DCFSIM@Q} run ${scenario@Q} ${*@Q} -j "\${SLURM_CPUS_PER_TASK:-1}" \\
    --shard "\$SLURM_ARRAY_TASK_ID/$shards" --resume --csv ${folder@Q}/"\$SLURM_ARRAY_TASK_ID.csv"
JOB
)
echo "Job $array runs $shards shards in $folder"

merge=$(
    submit --job-name=dcfsim-merge --cpus-per-task=1 --output="$logs/merge.log" \
        --dependency="afterok:$array" --kill-on-invalid-dep=yes <<JOB
#!/usr/bin/env bash
exec ${DCFSIM@Q} merge ${folder@Q}/{1..$shards}.csv --csv ${out@Q}
JOB
)
echo "Job $merge then merges them into $out"
