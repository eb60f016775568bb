#!/usr/bin/env python3
"""Compare the plan from `dcfsim channels` with random plans, and print a Markdown table.

Every plan is simulated alike, with a seed that the search did not see, and judged by the mean
throughput of the tenth of its links that get least. Uses the binary that $DCFSIM names, or builds
one. Only the times depend on the machine.
"""

import argparse
import csv
import json
import math
import random
from collections.abc import Mapping
from statistics import mean, median

from measure import dcfsim, execute, machine, print_table, run_command

FLOORS = [f"floor:4x5:3:{seed}" for seed in range(1, 6)]
JUDGING = {"run.seed": 1000, "run.seconds": 10, "run.replications": 4}


def worst_tenth(
    floor: str, settings: Mapping[str, str], plan: Mapping[str, int]
) -> float:
    channels = {
        f"per_station.{ap}.radio.channel": number for ap, number in plan.items()
    }
    command = run_command(floor, {**settings, **JUDGING, **channels}, threads=2)
    rows = csv.DictReader(execute([*command, "--csv", "-"]).stdout.splitlines())
    mbps = sorted(float(row["throughput_mbps"]) for row in rows)
    return mean(mbps[: math.ceil(len(mbps) / 10)])


def compare(
    floor: str, settings: Mapping[str, str], count: int, plans: int
) -> list[str]:
    command = [
        dcfsim(),
        "channels",
        floor,
        f"--count={count}",
        "-j",
        "2",
        "--json",
        "-",
    ]
    search = execute(
        [*command, *(f"--set={key}={value}" for key, value in settings.items())]
    )
    found = json.loads(search.stdout)
    planned = {cell["cell"]: cell["channel"] for cell in found["cells"]}
    draws = random.Random(floor)
    by_chance = [
        worst_tenth(
            floor, settings, {ap: draws.choice(found["numbers"]) for ap in planned}
        )
        for _ in range(plans)
    ]
    figures = worst_tenth(floor, settings, planned), max(by_chance), median(by_chance)
    times = search.cpu_seconds, search.wall_seconds
    return [
        f"`{floor}`",
        *(f"{mbps:.2f}" for mbps in figures),
        *(f"{s:.1f}" for s in times),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "floors", nargs="*", default=FLOORS, help="any INPUT with access points"
    )
    parser.add_argument("--count", type=int, default=4, help="channels on offer")
    parser.add_argument(
        "--plans", type=int, default=20, help="random plans for each floor"
    )
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    settings = {"phy.standard": "802.11ax"}
    settings.update(setting.split("=", 1) for setting in arguments.set)
    print(
        f"{machine()}\nMbit/s of the worst tenth of the links, and the time of `channels`:"
    )
    print_table(
        [
            "Floor",
            "`channels`",
            "Best random plan",
            "Median random plan",
            "CPU s",
            "Wall s",
        ],
        (
            compare(floor, settings, arguments.count, arguments.plans)
            for floor in arguments.floors
        ),
    )


if __name__ == "__main__":
    main()
