#!/usr/bin/env bash
# Checks slurm-sweep.sh on a private one-node Slurm: the merged CSV must equal that of one
# plain run, and a sweep whose shards fail must leave no CSV and no waiting job.
# The daemons listen on loopback, keep their files in a temporary folder, and are stopped on exit.
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
    echo "check-slurm.sh: $1" >&2
    exit 1
}

type -P munged mungekey slurmctld slurmd sbatch python3 >/dev/null ||
    fail "Slurm is missing. Run: sudo apt-get install slurmctld slurmd slurm-client munge python3"

# With NoInAddrAny, the daemons listen on the address of the host's name.
read -r address _ < <(getent ahostsv4 "$(hostname)") || true
[[ ${address:-} == 127.* ]] ||
    fail "$(hostname) is not a loopback name, so Slurm would be open to the network; map it to 127.0.1.1 in /etc/hosts"

scripts=$(realpath -- "$(dirname -- "${BASH_SOURCE[0]}")")
# shellcheck source-path=SCRIPTDIR source=find-dcfsim.sh
source "$scripts/find-dcfsim.sh"

# Settings meant for a real cluster must not reach this one.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}"
cluster=$(mktemp -d)
export SLURM_CONF=$cluster/slurm.conf
daemons=()

start() {
    "$@" &>"$cluster/$1.log" &
    daemons=("$!" "${daemons[@]}")
}

# Retries a command for up to a minute.
await() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.5
    done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() {
    local jobs
    jobs=$(squeue --noheader) && [[ -z $jobs ]]
}

stop() {
    local status=$? daemon
    set +e
    ((status == 0)) || find "$cluster" -name '*.log' -exec tail -v -n 15 {} + >&2
    [[ -z ${submitted:-} ]] || { scancel --partition=check && await queue_is_empty; }
    for daemon in "${daemons[@]}"; do
        kill "$daemon"
        wait "$daemon"
    done
    rm -rf -- "$cluster"
    exit "$status"
}
trap stop EXIT
trap 'exit 130' INT TERM

read -r controller_port node_port < <(
    python3 -c '
import socket, sys
held = [socket.create_server((sys.argv[1], 0)) for _ in range(2)]
print(*(server.getsockname()[1] for server in held))' "$address"
)
host=$(hostname --short)
cat >"$SLURM_CONF" <<CONF
ClusterName=dcfsim
SlurmctldHost=$host($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=check Nodes=$host Default=YES
CONF

# munged wants its socket in a folder that all can enter.
chmod 711 "$cluster"
mkdir "$cluster/state" "$cluster/spool"
mungekey --create --keyfile="$cluster/munge.key"
start munged --foreground --origin="$address" --socket="$cluster/munge.socket" \
    --key-file="$cluster/munge.key" --pid-file="$cluster/munge.pid" --seed-file="$cluster/munge.seed"
await test -S "$cluster/munge.socket" || fail "munged did not start"
start slurmctld -D
start slurmd -D -N "$host"
await node_is_idle || fail "the node did not come up"
echo "$(sinfo --version) is up on $address:$controller_port"

# The names are awkward on purpose.
mkdir "$cluster/today's 100% sweep"
cd "$cluster/today's 100% sweep"
cat >"payload sweep.yaml" <<'YAML'
topology: fig2-3
sweep:
  traffic.payload_bytes: {from: 100, to: 2300, step: 100}
YAML
flags=(--set run.seconds=10 --set 'phy.basic_rates_mbps=[1, 2]')

sweep() {
    submitted=yes
    SBATCH_FLAGS=--cpus-per-task=2 "$scripts/slurm-sweep.sh" "payload sweep.yaml" 3%2 "$@"
    await queue_is_empty || fail "the jobs did not finish"
}

sweep "merged rows.csv" "${flags[@]}"
"$DCFSIM" run "payload sweep.yaml" "${flags[@]}" --csv plain.csv >/dev/null
cmp plain.csv "merged rows.csv" || fail "the merged CSV is not that of one plain run"
echo "ok: 3 merged shards equal one plain run, byte for byte ($(wc -l <plain.csv) lines)"

mkdir -p failed.csv.shards/1.csv
sweep failed.csv "${flags[@]}"
[[ ! -e failed.csv ]] || fail "a sweep whose shards failed wrote a CSV"
grep -q '^error: .*1.csv' failed.csv.shards/1.log || fail "a failed shard's log does not give the cause"
echo "ok: failed shards log the cause, and leave no CSV and no waiting job"
