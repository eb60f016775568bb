#!/usr/bin/env bash
# Runs a sweep as a Slurm job array, and merges the shards when all have succeeded.
set -euo pipefail

usage() {
    cat <<'TEXT'
Usage: slurm-sweep.sh SCENARIO SHARDS[%AT_ONCE] OUT.csv [more flags for dcfsim run]

SHARDS as 100%10 runs at most 10 of the 100 shards at once. The flags may be --set, --sweep,
--models and --format. They and the scenario are checked before anything is submitted.

Shards and logs go to the folder OUT.csv.shards. After a time limit or a failure, give the
same command again: unfinished shards go on where they stopped, and finished ones run anew.
The nodes must see the binary, the scenario and that folder at the same paths as this host.

  DCFSIM        the binary; unless it is set, this checkout is built
  SBATCH_FLAGS  more flags for sbatch, separated by spaces. A shard uses all its task's CPUs

Example:
  SBATCH_FLAGS='--cpus-per-task=8 --time=2:00:00' slurm-sweep.sh sweep.yaml 20%5 sweep.csv
TEXT
}

refuse() {
    echo "slurm-sweep.sh: $1" >&2
    exit 2
}

# The most that dcfsim run --shard takes.
readonly MOST_SHARDS=1000000

if [[ ${1:-} == -h || ${1:-} == --help ]]; then
    usage
    exit
elif (($# < 3)); then
    usage >&2
    exit 2
fi
scenario=$1
[[ $2 =~ ^([1-9][0-9]{0,5})(%[1-9][0-9]*)?$ ]] ||
    refuse "SHARDS is '$2'; give a whole number from 1 to 999999, or two as in 100%10"
shards=${BASH_REMATCH[1]}
throttle=${BASH_REMATCH[2]}
[[ -n $3 && $3 != -* && ! -d $3 ]] || refuse "OUT.csv is '$3'; give the merged file's name before any flags"
# The merge knows nothing of the scenario, and would overwrite it or a file that it names.
[[ ! -s $3 || $(head -n 1 -- "$3") == *,throughput_mbps,* ]] ||
    refuse "$3 exists and is no CSV of results; give another name, or delete it"
out=$(realpath --canonicalize-missing --no-symlinks -- "$3")
shift 3

for flag in "$@"; do
    case ${flag%%=*} in
    --plot | --report | --json | --pcap | --trace)
        refuse "${flag%%=*} needs one whole run, and the shards make only a CSV; remove it"
        ;;
    --csv | --shard | --resume)
        refuse "${flag%%=*} is set by this script; remove it"
        ;;
    --jobs | -j*)
        refuse "a shard uses all its task's CPUs; in place of $flag, put --cpus-per-task=N in SBATCH_FLAGS"
        ;;
    -h | --help)
        usage
        exit
        ;;
    esac
done

read -ra sbatch_flags <<<"${SBATCH_FLAGS:-}"
for flag in "${sbatch_flags[@]}"; do
    [[ $flag != --array* && $flag != -a* ]] ||
        refuse "this script sets the array; in place of $flag in SBATCH_FLAGS, give SHARDS as in 100%10"
done

type -P sbatch >/dev/null || refuse "sbatch is missing; run this on a cluster's login node"
# shellcheck source-path=SCRIPTDIR source=find-dcfsim.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/find-dcfsim.sh"

# The last of so many shards has at most one point and as a rule none, so it only reads and checks.
"$DCFSIM" run "$scenario" "$@" --jobs 1 --shard "$MOST_SHARDS/$MOST_SHARDS" --csv - >/dev/null ||
    refuse "nothing was submitted"

folder=$out.shards
mkdir -p -- "$folder"
# sbatch reads a % in a log's path as a pattern.
logs=${folder//%/%%}

# Submits the job script on standard input, and prints JOB or JOB;CLUSTER.
submit() {
    sbatch --parsable "${sbatch_flags[@]}" "$@"
}

# JOB;CLUSTER in words.
describe() {
    echo "Job ${1/;/ on cluster }"
}

# ${name@Q} quotes a value for the job's own shell.
array=$(
    submit --job-name=dcfsim-shard --array="1-$shards$throttle" --output="$logs/%a.log" <<JOB
#!/usr/bin/env bash
exec ${DCFSIM@Q} run ${scenario@Q} ${*@Q} -j "\${SLURM_CPUS_PER_TASK:-1}" \\
    --shard "\$SLURM_ARRAY_TASK_ID/$shards" --resume --csv ${folder@Q}/"\$SLURM_ARRAY_TASK_ID.csv"
JOB
)
echo "$(describe "$array") runs $shards shards in $folder"

# A job's number means something only on its own cluster, so the merge must go to the same one.
same_cluster=()
[[ $array != *";"* ]] || same_cluster=(--clusters="${array#*;}")
merge=$(
    submit --job-name=dcfsim-merge --cpus-per-task=1 --output="$logs/merge.log" "${same_cluster[@]}" \
        --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes <<JOB
#!/usr/bin/env bash
exec ${DCFSIM@Q} merge ${folder@Q}/{1..$shards}.csv --csv ${out@Q}
JOB
) || refuse "the shards will run, but their merge was not submitted; when they end, run: dcfsim merge ${folder@Q}/*.csv --csv ${out@Q}"
echo "$(describe "$merge") then merges them into $out"
