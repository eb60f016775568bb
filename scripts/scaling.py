#!/usr/bin/env python3
"""Measure how dcfsim's cost grows with links, threads and sweep points, as Markdown.

Needs Linux, and igraph for the part of that name. Uses the binary that $DCFSIM names,
or builds one. Leave the machine otherwise idle.
"""

import argparse
import importlib.util
import json
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from statistics import median

from measure import (
    PEERS,
    ROOT,
    SEEDS,
    dcfsim,
    execute,
    machine,
    peak_memory,
    print_table,
    run_command,
    simulate,
)

DISK_60 = ROOT / "crates/models/tests/data/exact/disk-60.edges"
DISK_LINKS = (100, 1_000, 10_000)
DISK_DEGREES = (2, 4, 5, 6, 8, 10)
REFUSED = 2
# Every frame that is simulated is then counted.
NO_WARMUP = {"run.warmup_seconds": 0}


def cost_of_a_frame(lengths: Mapping[str, float]) -> None:
    """Each network with the seconds to simulate, for about as many frames on each."""
    # Taking turns spreads any change in the machine's load over all.
    turns = [
        [simulate(network, NO_WARMUP, s, seed) for network, s in lengths.items()]
        for seed in SEEDS
    ]
    rows, costs = [], []
    for network, runs in zip(lengths, zip(*turns)):
        costs.append(median(1e9 / delivery.per_cpu_second for delivery, _ in runs))
        ratio = f"{costs[-1] / costs[0]:.2f}×"
        memory = peak_memory(run for _, run in runs)
        rows.append([network, f"{costs[-1]:,.0f}", ratio, memory])
    print_table(["Network", "CPU ns per frame", "Ratio", "Peak memory"], rows)


def grids() -> None:
    print("The cost of a frame on a small and a large grid:")
    cost_of_a_frame({"grid:10x10": 500, "grid:100x100": 5})


def floors() -> None:
    print("The cost of a frame on a small and a large floor, set-up included:")
    cost_of_a_frame({"floor:10x10:3:1": 90, "floor:30x30:3:1": 10})


def setup() -> None:
    print("Set-up: a run of one simulated millisecond:")

    def row(links: int) -> list[str]:
        runs = [simulate(f"clique:{links}", NO_WARMUP, 1e-3, seed)[1] for seed in SEEDS]
        seconds = median(run.cpu_seconds for run in runs)
        each = 1e9 * seconds / (links * (links - 1) / 2)
        return [f"clique:{links}", f"{seconds:.3f}", f"{each:.0f}", peak_memory(runs)]

    header = ["Network", "CPU seconds", "ns per pair of links", "Peak memory"]
    print_table(header, map(row, (1_000, 2_000, 3_000)))


def baseline(program: str | None) -> None:
    if program is None:
        print("No --baseline was given, so no earlier build is compared.\n")
        return
    print("Frames per CPU second beside an earlier build:")
    lengths = {
        "fig2-3": 15_000,
        "clique:10": 10_000,
        "clique:50": 5_000,
        "grid:10x10": 400,
    }

    def rows() -> Iterator[list[str]]:
        for network, seconds in lengths.items():
            turns = [
                [simulate(network, {}, seconds, seed, by)[0] for by in (program, None)]
                for seed in SEEDS
            ]
            then, now = (median(r.per_cpu_second for r in runs) for runs in zip(*turns))
            yield [network, f"{then:,.0f}", f"{now:,.0f}", f"{now / then:.2f}×"]

    print_table(["Network", "Earlier", "This build", "Ratio"], rows())


def threads() -> None:
    print("A sweep of 23 payload sizes on one thread and on two:")
    sweep = ["--sweep", "traffic.payload_bytes=100..2300:100", "--csv", "-"]
    walls: dict[int, list[float]] = {1: [], 2: []}
    for seed in SEEDS:
        for count, times in walls.items():
            command = run_command("fig2-3", {"run.seed": seed}, count)
            times.append(execute([*command, *sweep]).wall_seconds)
    medians = {count: median(times) for count, times in walls.items()}
    print_table(
        ["Threads", "Wall seconds", "Speed-up"],
        ([str(n), f"{s:.2f}", f"{medians[1] / s:.2f}×"] for n, s in medians.items()),
    )


def points() -> None:
    print("A sweep of 100,000 short points to a CSV file, on two threads:")
    short = {"run.seconds": 0.1, "run.warmup_seconds": 0, "run.replications": 2}
    sweep = ["--sweep", "traffic.payload_bytes=501..1500:1"]
    sweep += ["--sweep", "mac.cw_min=11..110:1"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sweep.csv")
        run = execute([*run_command("fig2-3", short, 2), *sweep, "--csv", path])
        with path.open("rb") as lines:
            rows = sum(1 for _ in lines) - 1
        size = f"{path.stat().st_size / 2**20:.0f} MiB"
    print_table(
        ["Rows", "File", "Wall seconds", "Peak memory"],
        [[f"{rows:,}", size, f"{run.wall_seconds:.1f}", peak_memory([run])]],
    )


def igraph(graph: Path) -> None:
    print("BoE from start to exit, against igraph's search for the same sets:")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "boe.json")
        runs = [execute([dcfsim(), "boe", graph, "-j1", "--json", path]) for _ in SEEDS]
        answer = json.loads(path.read_bytes())
    ours = [str(answer["mis_size"]), answer["mis_count"]]
    our_seconds = median(run.cpu_seconds for run in runs)
    search = [sys.executable, str(PEERS / "igraph_sets.py"), str(graph)]
    *theirs, their_seconds = execute(search).stdout.split()
    print_table(
        [graph.name, "Size of the maximum sets", "Their number", "CPU seconds"],
        [
            ["igraph", *theirs, f"{float(their_seconds):.3f}"],
            ["dcfsim", *ours, f"{our_seconds:.3f}"],
        ],
    )
    if ours != theirs:
        sys.exit("dcfsim and igraph disagree")


def disks() -> None:
    print("CPU seconds of one `dcfsim boe disk:LINKS:DEGREE:1`:")

    def cost(links: int, degree: int) -> str:
        command = [dcfsim(), "boe", f"disk:{links}:{degree}:1", "-j1"]
        run = execute(command, allow=REFUSED)
        if run.status == REFUSED and "ideal" not in run.stderr:
            sys.exit(run.stderr)
        seconds = f"{run.cpu_seconds:.3f}"
        return f"declined in {seconds}" if run.status == REFUSED else seconds

    print_table(
        ["Links", *(f"Mean degree {degree}" for degree in DISK_DEGREES)],
        ([f"{n:,}", *(cost(n, degree) for degree in DISK_DEGREES)] for n in DISK_LINKS),
    )


def main() -> None:
    parts: dict[str, Callable[[], None]] = {
        "grids": grids,
        "floors": floors,
        "setup": setup,
        "baseline": lambda: baseline(arguments.baseline),
        "threads": threads,
        "points": points,
        "igraph": lambda: igraph(arguments.graph),
        "disks": disks,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument(
        "--graph", type=Path, default=DISK_60, help="the edge list to give igraph"
    )
    parser.add_argument("--baseline", help="an earlier dcfsim to run side by side")
    arguments = parser.parse_args()
    if "igraph" in arguments.only and not importlib.util.find_spec("igraph"):
        sys.exit("igraph is missing. Run: python3 -m pip install igraph")
    print(machine(), end="\n\n")
    for name in arguments.only:
        parts[name]()


if __name__ == "__main__":
    main()
