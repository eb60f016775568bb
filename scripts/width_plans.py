#!/usr/bin/env python3
"""Compare `dcfsim channels --widths` with the plans for each single width, as a Markdown table.

Every plan is simulated alike, with a seed that the search did not see, and judged by the mean
throughput of the tenth of its links that get least. Uses the binary that $DCFSIM names, or builds
one. Only the times depend on the machine.
"""

import argparse
import csv
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from channel_plans import FLOORS
from measure import dcfsim, execute, machine, print_table

WIDTHS = [20, 40, 80]


@dataclass(frozen=True)
class Judged:
    worst_tenth: float
    interval: float
    """The mean of those links' 95% intervals."""
    total: float
    search_seconds: float

    def __str__(self) -> str:
        return f"{self.worst_tenth:.1f} ± {self.interval:.1f} ({self.total:.0f})"


def judge(floor: str, flags: list[str]) -> Judged:
    with tempfile.TemporaryDirectory() as folder:
        plan = str(Path(folder, "plan.yaml"))
        search = execute([dcfsim(), "channels", floor, "-j2", "--out", plan, *flags])
        judging = ["--models=dcf", "--set=run.seed=1000", "--csv=-"]
        text = execute([dcfsim(), "run", plan, *judging]).stdout
    rows = csv.DictReader(text.splitlines())
    links = sorted(
        (float(row["throughput_mbps"]), float(row["ci95_mbps"])) for row in rows
    )
    worst = links[: math.ceil(len(links) / 10)]
    return Judged(
        worst_tenth=mean(mbps for mbps, _ in worst),
        interval=mean(interval for _, interval in worst),
        total=sum(mbps for mbps, _ in links),
        search_seconds=search.wall_seconds,
    )


def compare(floor: str, settings: list[str], count: int) -> list[str]:
    singles = [
        judge(
            floor,
            [*settings, f"--set=phy.width_mhz={mhz}", f"--count={count * 20 // mhz}"],
        )
        for mhz in WIDTHS
    ]
    widths = ",".join(map(str, WIDTHS))
    free = judge(floor, [*settings, f"--count={count}", f"--widths={widths}"])
    return [f"`{floor}`", *map(str, [*singles, free]), f"{free.search_seconds:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "floors", nargs="*", default=FLOORS, help="any INPUT with access points"
    )
    parser.add_argument("--count", type=int, default=8, help="channels of 20 MHz")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    settings = [f"--set={one}" for one in ["phy.standard=802.11ax", *arguments.set]]
    print(machine())
    print_table(
        ["Floor", *(f"{mhz} MHz" for mhz in WIDTHS), "Free widths", "Its search, s"],
        (compare(floor, settings, arguments.count) for floor in arguments.floors),
    )


if __name__ == "__main__":
    main()
