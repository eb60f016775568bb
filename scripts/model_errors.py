#!/usr/bin/env python3
"""Measure how far each model is from the simulated DCF, and print a Markdown table.

Uses the binary that $DCFSIM names, or builds one. The figures do not depend on the machine.
"""

import argparse
import csv
from statistics import mean

from measure import dcfsim, execute, print_table

MODELS = ("boe", "product-form", "ideal", "ng-liew", "bianchi")
PAPER = [*(f"fig2-{n}" for n in range(1, 9)), "figA1-1", "figA1-2"]
PAPERS_SETTINGS = ["mac.profile=ns2", "radio.neighbours=sense", "radio.capture=true"]
ON_A = ["phy.standard=802.11a", "run.seconds=20"]
SPARSE = [f"disk:50:4:{seed}" for seed in range(1, 11)]
GROUPS = {
    "The paper's ten, its settings": (PAPER, PAPERS_SETTINGS),
    "The paper's ten": (PAPER, []),
    "`disk:50:4:1` to `10`": (SPARSE, []),
    "`disk:50:10:1` to `10`": ([f"disk:50:10:{seed}" for seed in range(1, 11)], []),
    "Cliques of 2, 5, 10, 20, 50": ([f"clique:{n}" for n in (2, 5, 10, 20, 50)], []),
    "The paper's ten, 802.11a": (PAPER, ON_A),
    "`disk:50:4:1` to `10`, 802.11a": (SPARSE, ON_A),
}


def errors(networks: list[str], settings: list[str]) -> list[str]:
    # A swept topology brings only its graph, without the paper's settings.
    command = [dcfsim(), "run", "path:1", "--sweep", f"topology={','.join(networks)}"]
    command += ["--models", ",".join(("dcf", *MODELS)), "--csv", "-"]
    command += [f"--set={setting}" for setting in settings]
    shares: dict[str, dict[tuple[str, str], float]] = {}
    for row in csv.DictReader(execute(command).stdout.splitlines()):
        link = row["topology"], row["link"]
        shares.setdefault(row["model"], {})[link] = float(row["normalized"])

    def cell(model: str) -> str:
        answers = shares.get(model)
        if not answers:
            return "declines"
        gaps = [abs(share - shares["dcf"][link]) for link, share in answers.items()]
        solved = len({network for network, _ in answers})
        coverage = f" ({solved} of {len(networks)})" if solved < len(networks) else ""
        return f"{mean(gaps):.3f} / {max(gaps):.3f}{coverage}"

    return [cell(model) for model in MODELS]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("Mean / worst error of a link's normalized throughput:")
    print_table(
        ["Networks", *(f"`{model}`" for model in MODELS)],
        ([title, *errors(*group)] for title, group in GROUPS.items()),
    )


if __name__ == "__main__":
    main()
