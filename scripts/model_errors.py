#!/usr/bin/env python3
"""Measure each model against the simulated DCF, and `sampled` against the exact answer.

Prints Markdown tables, and exits with 1 if a target is missed. Uses the binary that $DCFSIM
names, or builds one. Only the last table depends on the machine.
"""

import argparse
import csv
import json
import math
import random
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from statistics import mean

from measure import dcfsim, execute, print_table

MODELS = ("boe", "product-form", "fixed-point", "ideal", "ng-liew", "bianchi")
PAPER = [*(f"fig2-{n}" for n in range(1, 9)), "figA1-1", "figA1-2"]
PAPERS_SETTINGS = ["mac.profile=ns2", "radio.neighbours=sense", "radio.capture=true"]
ON_A = ["phy.standard=802.11a", "run.seconds=20"]
RTS = ["mac.rts=true"]
# Long aggregates make few exchanges a second, and island states last for many of them.
ON_N = ["phy.standard=802.11n", "run.seconds=2000"]
ON_AX = ["phy.standard=802.11ax", "phy.width_mhz=80", "run.seconds=1000"]
SPARSE = [f"disk:50:4:{seed}" for seed in range(1, 11)]
SMALL = [f"disk:{size}:{seed}" for size in ("20:4", "15:7") for seed in range(1, 11)]
CLIQUES = [f"clique:{n}" for n in (2, 5, 10, 20, 50)]

# The settings of one run.
Case = list[str]


def cases(networks: Sequence[str], settings: Sequence[str] = ()) -> list[Case]:
    # Given as a key, a built-in brings only its graph, without the paper's settings.
    return [[f"topology={network}", *settings] for network in networks]


def three_cells(clients: int, with_uplinks: bool) -> Case:
    """Cells in a row, in which every station hears its own cell and the next ones."""
    cells = [
        [f"AP{cell}", *(f"c{cell}{n}" for n in range(clients))] for cell in range(3)
    ]
    links = [{"from": ap, "to": client} for ap, *others in cells for client in others]
    if with_uplinks:
        links += [{"from": others[0], "to": ap} for ap, *others in cells]
    hears = [pair for cell in cells for pair in combinations(cell, 2)]
    hears += [pair for left, right in pairwise(cells) for pair in product(left, right)]
    stations = [station for cell in cells for station in cell]
    return [
        f"topology={json.dumps({'stations': stations, 'links': links, 'hears': hears})}"
    ]


def half_light(mbps: float, settings: Sequence[str] = ()) -> list[Case]:
    """Each network twice: with Poisson load on its odd links, and on its even ones."""
    networks = {"path:3": 3, **{f"disk:20:4:{seed}": 20 for seed in range(1, 11)}}
    load = f"{{kind: poisson, rate_mbps: {mbps}}}"
    return [
        [
            f"topology={name}",
            *settings,
            *(f"per_link.{n}.traffic={load}" for n in range(first, size + 1, 2)),
        ]
        for name, size in networks.items()
        for first in (1, 2)
    ]


def with_hidden_pairs(links: int, degree: int, reach: float, seed: int) -> str:
    """Random places, of which the nearest pairs are edges. Out to `reach` times as far, hidden."""
    draw = random.Random(seed).random
    places = {link: (draw(), draw()) for link in range(1, links + 1)}
    apart = {
        (a, b): math.dist(places[a], places[b]) for a, b in combinations(places, 2)
    }
    sensed = sorted(apart.values())[links * degree // 2 - 1]
    edges = [pair for pair in apart if apart[pair] <= sensed]
    hidden = [pair for pair in apart if sensed < apart[pair] <= reach * sensed]
    return json.dumps({"links": links, "edges": edges, "hidden": hidden})


HIDDEN = [with_hidden_pairs(16, 4, *each) for each in product((1.1, 1.3), range(1, 11))]
# With so long a reach, every pair that is no edge is hidden.
CELLS_WITH_HIDDEN = [
    with_hidden_pairs(n, n // 2, math.inf, seed)
    for n in (4, 8, 16)
    for seed in (1, 2, 3)
]


@dataclass(frozen=True)
class Target:
    """The most that the mean and the worst error may be."""

    mean: float
    worst: float

    def is_met(self, errors: Sequence[float]) -> bool:
        return mean(errors) <= self.mean and max(errors) <= self.worst


CLOSE, WITH_HIDDEN, WITH_LOADS = (
    Target(0.012, 0.06),
    Target(0.03, 0.17),
    Target(0.05, 0.05),
)

# The networks of each row, and the fixed point's target if it has one.
GROUPS: dict[str, tuple[list[Case], Target | None]] = {
    "The paper's ten, its settings": (cases(PAPER, PAPERS_SETTINGS), None),
    **{
        f"{networks}, {phy}": (cases(names, settings), CLOSE)
        for phy, settings in {"802.11b": [], "802.11a": ON_A, "802.11ax": ON_AX}.items()
        for networks, names in {
            "The paper's ten": PAPER,
            "Cliques": CLIQUES,
            "Small disks": SMALL,
        }.items()
    },
    "The paper's ten, 802.11n": (cases(PAPER, ON_N), None),
    "`disk:50:4:1` to `10`, 802.11b": (cases(SPARSE), CLOSE),
    "`disk:50:4:1` to `10`, 802.11a": (cases(SPARSE, ON_A), CLOSE),
    "`disk:50:10:1` to `10`": (cases([f"disk:50:10:{n}" for n in range(1, 11)]), None),
    "Grids of 3×3, 3×5 and 5×5, 802.11a": (
        cases(["grid:3x3", "grid:3x5", "grid:5x5"], ON_A),
        None,
    ),
    "Three cells in a row": (
        [three_cells(*kind) for kind in product((1, 2, 4), (False, True))],
        None,
    ),
    **{
        f"Half the links offer {mbps} Mbit/s": (half_light(mbps), WITH_LOADS)
        for mbps in (0.3, 0.6, 1.2)
    },
    "Half the links offer 50 Mbit/s, 802.11ax": (
        half_light(50, [*ON_AX, "run.seconds=100"]),
        None,
    ),
    "Small disks with RTS, 802.11a": (cases(SMALL, ON_A + RTS), None),
    "Hidden pairs, 802.11b": (cases(HIDDEN), WITH_HIDDEN),
    "Hidden pairs, 802.11a": (cases(HIDDEN, ON_A), WITH_HIDDEN),
    "Hidden pairs in one cell, with RTS, 802.11a": (
        cases(CELLS_WITH_HIDDEN, ON_A + RTS),
        None,
    ),
}
SAMPLED = {0.186: Target(0.004, 0.03), 0.02: Target(0.006, 0.06)}
LEAST_COVERED = 0.93


def run(case: Case, models: Sequence[str]) -> dict[str, list[dict[str, str]]]:
    """The rows of each model that answers."""
    command = [dcfsim(), "run", "path:1", "--models", ",".join(models), "--csv", "-"]
    command += [f"--set={setting}" for setting in case]
    rows: dict[str, list[dict[str, str]]] = {}
    for row in csv.DictReader(execute(command).stdout.splitlines()):
        rows.setdefault(row["model"], []).append(row)
    return rows


def gaps(
    ours: list[dict[str, str]], truth: list[dict[str, str]], column: str
) -> list[float]:
    pairs = zip(ours, truth, strict=True)
    return [abs(float(a[column]) - float(b[column])) for a, b in pairs]


def summary(errors: Sequence[float]) -> str:
    return f"{mean(errors):.3f} / {max(errors):.3f}"


def against_dcf(title: str, missed: list[str]) -> list[str]:
    group, target = GROUPS[title]
    measured = [run(case, ("dcf", *MODELS)) for case in group]

    def cell(model: str) -> str:
        answers = [rows for rows in measured if model in rows]
        errors = [
            e for rows in answers for e in gaps(rows[model], rows["dcf"], "normalized")
        ]
        is_whole = len(answers) == len(group)
        if (
            model == "fixed-point"
            and target
            and not (is_whole and target.is_met(errors))
        ):
            missed.append(title)
        if not answers:
            return "declines"
        return summary(errors) + (
            "" if is_whole else f" ({len(answers)} of {len(group)})"
        )

    return [title, *map(cell, MODELS)]


def against_exact(c: float, degree: int, missed: list[str]) -> list[str]:
    errors, covered = [], []
    for seed in (1, 2, 3):
        case = [f"topology=disk:1000:{degree}:{seed}", f"ideal.c={c}"]
        rows = run(case, ("product-form", "sampled"))
        ours, exact = rows["sampled"], rows["product-form"]
        errors += gaps(ours, exact, "normalized")
        # A link without neighbours has no interval, and differs only by rounding.
        widths = (float(row["ci95_mbps"]) + 1e-9 for row in ours)
        in_mbps = gaps(ours, exact, "throughput_mbps")
        covered += [gap <= width for gap, width in zip(in_mbps, widths, strict=True)]
    if not SAMPLED[c].is_met(errors) or mean(covered) < LEAST_COVERED:
        missed.append(f"sampled at c = {c} and degree {degree}")
    return [str(c), str(degree), summary(errors), f"{mean(covered):.1%}"]


def cost(links: int) -> list[str]:
    cells = [f"{links:,}"]
    for model in ("sampled", "fixed-point"):
        command = [
            dcfsim(),
            "run",
            f"disk:{links}:8:1",
            "--models",
            model,
            "--csv",
            "-",
        ]
        finished = execute(command)
        cells.append(
            f"{finished.cpu_seconds:.1f} s, {finished.peak_kib / 1024:.0f} MiB"
        )
    return cells


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    missed: list[str] = []
    print("Mean / worst error of a link's normalized throughput, against `dcf`:")
    print_table(
        ["Networks", *(f"`{model}`" for model in MODELS)],
        (against_dcf(title, missed) for title in GROUPS),
    )
    print("`sampled` against `product-form`, on `disk:1000:DEGREE:1` to `3`:")
    print_table(
        ["c", "Mean degree", "Error", "Intervals that hold the exact figure"],
        (against_exact(*each, missed) for each in product(SAMPLED, (6, 8, 10))),
    )
    print("CPU time and memory on `disk:LINKS:8:1`:")
    print_table(
        ["Links", "`sampled`", "`fixed-point`"], map(cost, (10_000, 30_000, 100_000))
    )
    if missed:
        sys.exit(f"Targets missed: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
