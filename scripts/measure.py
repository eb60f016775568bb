"""What the benchmarks share: finding dcfsim, timing a command, printing a table."""

import csv
import os
import platform
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "scripts" / "peers"
TARGET = ROOT / "target"
SEEDS = (1, 2, 3)

Command = Sequence[str | Path]
Settings = Mapping[str, object]


@dataclass(frozen=True)
class Finished:
    """A command's output, and what it cost from start to exit."""

    stdout: str
    stderr: str
    status: int
    cpu_seconds: float
    wall_seconds: float
    peak_kib: int


@dataclass(frozen=True)
class Delivery:
    """Data frames delivered on all links, and the two kinds of time that they took."""

    frames: float
    simulated_seconds: float
    cpu_seconds: float
    # What another run took for the part of this one that is not to be counted.
    uncounted_seconds: float = 0

    @property
    def per_cpu_second(self) -> float:
        return self.frames / (self.cpu_seconds - self.uncounted_seconds)

    @property
    def per_simulated_second(self) -> float:
        return self.frames / self.simulated_seconds


def best_speed(runs: Sequence[Delivery]) -> float:
    """Frames per CPU second when least disturbed: other work can only slow a run down.

    The uncounted part is taken at its least too, or a slow one would flatter its run.
    """
    least = min(run.uncounted_seconds for run in runs)
    return max(replace(run, uncounted_seconds=least).per_cpu_second for run in runs)


def execute(command: Command, stdin: str = "", allow: int = 0) -> Finished:
    """Run a command, and exit with its message unless its status is 0 or `allow`."""
    with (
        tempfile.TemporaryFile("w+") as source,
        tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+") as err,
    ):
        source.write(stdin)
        source.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=source, stdout=out, stderr=err)
        _, status, usage = os.wait4(child.pid, 0)
        wall_seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if child.returncode not in (0, allow):
            line = shlex.join(map(str, command))
            sys.exit(f"{line}\nfailed with status {child.returncode}:\n{err.read()}")
        return Finished(
            stdout=out.read(),
            stderr=err.read(),
            status=child.returncode,
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            wall_seconds=wall_seconds,
            peak_kib=usage.ru_maxrss,
        )


def peak_memory(runs: Iterable[Finished]) -> str:
    """Linux starts a child's peak at its parent's, so a small one is only a bound."""
    peak_kib = max(run.peak_kib for run in runs)
    inherited = peak_kib <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{'at most ' if inherited else ''}{peak_kib / 1024:.0f} MiB"


@cache
def dcfsim() -> str:
    """The binary that $DCFSIM names, or else a release build of this checkout."""
    if named := os.environ.get("DCFSIM"):
        return shutil.which(named) or sys.exit(
            f"DCFSIM={named} is not a program; correct it, or unset it to build dcfsim"
        )
    if not shutil.which("cargo"):
        sys.exit("cargo is missing; install Rust, or set DCFSIM to a dcfsim binary")
    print("Building dcfsim", file=sys.stderr)
    manifest = f"--manifest-path={ROOT / 'Cargo.toml'}"
    execute(["cargo", "build", "--release", manifest, f"--target-dir={TARGET}"])
    return str(TARGET / "release" / "dcfsim")


def run_command(
    network: str, settings: Settings, threads: int = 1, program: str | None = None
) -> Command:
    """An ordinary `dcfsim run` of the DCF alone, by `program` if it is another build."""
    command = [
        program or dcfsim(),
        "run",
        network,
        "--models",
        "dcf",
        "-j",
        str(threads),
    ]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    return command


def simulate(
    network: str,
    settings: Settings,
    seconds: float,
    seed: int,
    program: str | None = None,
) -> tuple[Delivery, Finished]:
    """One replication, charged for everything: start-up, warm-up and the CSV."""
    length = {"run.seconds": seconds, "run.replications": 1, "run.seed": seed}
    command = run_command(network, {**settings, **length}, program=program)
    run = execute([*command, "--csv", "-"])
    rows = csv.DictReader(run.stdout.splitlines())
    frames = seconds * sum(float(row["frames_per_s"]) for row in rows)
    return Delivery(frames, seconds, run.cpu_seconds), run


def machine() -> str:
    """The CPU and the dcfsim that the figures belong to."""
    lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
    models = (line.partition(":")[2] for line in lines if line.startswith("model name"))
    model = next(models, platform.machine()).strip()
    version = execute([dcfsim(), "--version"]).stdout.strip()
    return f"{version} on {model}, {len(os.sched_getaffinity(0))} cores."


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print Markdown, each row as soon as it has been measured."""
    print(f"\n| {' | '.join(header)} |")
    print(f"|---|{'--:|' * (len(header) - 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()
