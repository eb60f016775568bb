#!/usr/bin/env python3
"""Measure how far each model is from the simulated DCF, and print a Markdown table.

Uses the binary that $DCFSIM names, or builds one. The figures do not depend on the machine.
"""

import argparse
import csv
import json
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from statistics import mean

from measure import dcfsim, execute, print_table

MODELS = ("boe", "product-form", "ideal", "ng-liew", "bianchi")
PAPER = [*(f"fig2-{n}" for n in range(1, 9)), "figA1-1", "figA1-2"]
PAPERS_SETTINGS = ["mac.profile=ns2", "radio.neighbours=sense", "radio.capture=true"]
ON_A = ["phy.standard=802.11a", "run.seconds=20"]
# Long aggregates make few exchanges a second, and island states last for many of them.
ON_N = ["phy.standard=802.11n", "run.seconds=2000"]
ON_AX = ["phy.standard=802.11ax", "phy.width_mhz=80", "run.seconds=1000"]
SPARSE = [f"disk:50:4:{seed}" for seed in range(1, 11)]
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


def half_light(mbps: float) -> list[Case]:
    """Each network twice: with Poisson load on its odd links, and on its even ones."""
    networks = {"path:3": 3, **{f"disk:20:4:{seed}": 20 for seed in range(1, 11)}}
    load = f"{{kind: poisson, rate_mbps: {mbps}}}"
    return [
        [
            f"topology={name}",
            *(f"per_link.{n}.traffic={load}" for n in range(first, size + 1, 2)),
        ]
        for name, size in networks.items()
        for first in (1, 2)
    ]


GROUPS = {
    "The paper's ten, its settings": cases(PAPER, PAPERS_SETTINGS),
    "The paper's ten": cases(PAPER),
    "`disk:50:4:1` to `10`": cases(SPARSE),
    "`disk:50:10:1` to `10`": cases([f"disk:50:10:{seed}" for seed in range(1, 11)]),
    "Cliques of 2, 5, 10, 20, 50": cases(CLIQUES),
    "Three cells in a row": [
        three_cells(*kind) for kind in product((1, 2, 4), (False, True))
    ],
    **{
        f"Half the links offer {mbps} Mbit/s": half_light(mbps)
        for mbps in (0.3, 0.6, 1.2)
    },
    "The paper's ten, 802.11a": cases(PAPER, ON_A),
    "`disk:50:4:1` to `10`, 802.11a": cases(SPARSE, ON_A),
    "The paper's ten, 802.11n": cases(PAPER, ON_N),
    "The paper's ten, 802.11ax at 80 MHz": cases(PAPER, ON_AX),
    "`disk:20:4:1` to `10`, 802.11ax at 80 MHz": cases(
        [f"disk:20:4:{seed}" for seed in range(1, 11)], ON_AX
    ),
    "The cliques, 802.11ax at 80 MHz": cases(CLIQUES, ON_AX),
}


def gaps(case: Case) -> dict[str, list[float]]:
    """For each model that answers, every link's distance from the DCF."""
    command = [
        dcfsim(),
        "run",
        "path:1",
        "--models",
        ",".join(("dcf", *MODELS)),
        "--csv",
        "-",
    ]
    command += [f"--set={setting}" for setting in case]
    shares: dict[str, list[float]] = {}
    for row in csv.DictReader(execute(command).stdout.splitlines()):
        shares.setdefault(row["model"], []).append(float(row["normalized"]))
    return {
        model: [abs(ours - dcf) for ours, dcf in zip(links, shares["dcf"], strict=True)]
        for model, links in shares.items()
    }


def cells(group: list[Case]) -> list[str]:
    measured = [gaps(case) for case in group]

    def cell(model: str) -> str:
        answers = [of_case[model] for of_case in measured if model in of_case]
        if not answers:
            return "declines"
        links = [gap for answer in answers for gap in answer]
        coverage = (
            f" ({len(answers)} of {len(group)})" if len(answers) < len(group) else ""
        )
        return f"{mean(links):.3f} / {max(links):.3f}{coverage}"

    return [cell(model) for model in MODELS]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("Mean / worst error of a link's normalized throughput:")
    print_table(
        ["Networks", *(f"`{model}`" for model in MODELS)],
        ([title, *cells(group)] for title, group in GROUPS.items()),
    )


if __name__ == "__main__":
    main()
