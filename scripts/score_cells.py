#!/usr/bin/env python3
"""Scores dcfsim and two simple baselines against measured 802.11ax cells.

    scripts/score_cells.py cells.json [--each-default] [--set KEY=VALUE]...

scripts/reduce_cells.py makes cells.json. The sites that the hardware profile was fitted to are
scored apart from any others.
"""

import argparse
import csv
import json
import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

from measure import Settings, dcfsim, execute, print_table, run_command

Test = dict[str, Any]


class Share(NamedTuple):
    """What one AP gets."""

    airtime: float
    mbps: float


Predictor = Callable[[Test], list[Share]]

# A cell alone, as measured at loc0 with its neighbour unheard.
ALONE = {"udp": Share(0.85, 233), "tcp": Share(0.82, 211)}
# The readings are sums over the antennas. Their mean lies this far below.
AP_ANTENNAS_DB = 9
CLIENT_ANTENNAS_DB = 3
STARVED_AIRTIME = 0.15
RUN = {"seconds": 3, "warmup_seconds": 1, "replications": 4}
HARDWARE = {"mac.profile": "hardware"}
# Each default of the profile that bears on these cells, set back to the standard's.
WITHOUT = {
    "radio.sinr_gain_db": 0,
    "radio.energy_dbm": -62,
    "radio.foreign_preamble_dbm": "{nav_dbm}",
    "radio.fading": "none",
    "mac.pause_us": 0,
    "mac.client_pause_us": 0,
    "mac.pause_after": "data",
    "mac.ampdu_spread": 0,
    "mac.ampdu_frames": 64,
    "mac.cw_max": 1023,
    "mac.block_ack_request": "false",
    "mac.beacon_interval_ms": 0,
}


def measured(test: Test) -> list[Share]:
    return list(map(Share, test["airtime"], test["mbps"]))


def scenario(test: Test) -> dict[str, Any]:
    n = len(test["mbps"])
    aps, clients = [f"ap{i}" for i in range(n)], [f"sta{i}" for i in range(n)]
    names = aps + clients
    signals = [
        {
            "from": names[sender],
            "to": names[receiver],
            "rssi_dbm": round(
                dbm - (AP_ANTENNAS_DB if receiver < n else CLIENT_ANTENNAS_DB), 1
            ),
        }
        for sender, row in enumerate(test["rssi_dbm"])
        for receiver, dbm in enumerate(row)
        if dbm is not None
    ]
    cells = list(zip(aps, clients, strict=True))
    is_tcp = test["protocol"] == "tcp"
    return {
        "topology": {
            "stations": [{"name": ap, "role": "ap"} for ap in aps]
            + [{"name": client, "role": "client", "ap": ap} for ap, client in cells],
            "links": [{"name": ap, "from": ap, "to": client} for ap, client in cells],
            "signals": signals,
        },
        "phy": {"standard": "802.11ax", "streams": 2},
        "mac": {"rts": True},
        # These APs defer from their NAV threshold, and not from the one for preambles.
        "radio": {"preamble_dbm": test["nav_dbm"]},
        "traffic": {"kind": "tcp", "delayed_ack": True}
        if is_tcp
        else {"kind": "saturated"},
        "run": RUN,
    }


def simulated(settings: Settings, test: Test) -> list[Share]:
    own = {
        key: str(value).replace("{nav_dbm}", str(test["nav_dbm"]))
        for key, value in settings.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.yaml")
        path.write_text(json.dumps(scenario(test)), encoding="utf-8")
        run = execute([*run_command(str(path), own), "--csv", "-"])
    rows = csv.DictReader(run.stdout.splitlines())
    return [Share(float(row["airtime"]), float(row["throughput_mbps"])) for row in rows]


def of_alone(test: Test, parts: list[float]) -> list[Share]:
    alone = ALONE[test["protocol"]]
    return [Share(part * alone.airtime, part * alone.mbps) for part in parts]


def taking_turns(test: Test) -> list[Share]:
    n = len(test["mbps"])
    return of_alone(test, [1 / n] * n)


def boe(test: Test) -> list[Share]:
    """On the graph of the APs that reach each other's NAV threshold."""
    aps, rssi = range(len(test["mbps"])), test["rssi_dbm"]

    def are_apart(a: int, b: int) -> bool:
        return bool((rssi[a][b] + rssi[b][a]) / 2 - AP_ANTENNAS_DB < test["nav_dbm"])

    sets = [group for size in aps for group in combinations(aps, size + 1)]
    free = [
        group
        for group in sets
        if all(are_apart(*pair) for pair in combinations(group, 2))
    ]
    largest = [group for group in free if len(group) == len(free[-1])]
    return of_alone(test, [mean(ap in group for group in largest) for ap in aps])


def at_next_power(tests: list[Test], test: Test) -> list[Share]:
    """The mean of the same layout's nearest tests: how far the devices differ from themselves."""

    def layout(one: Test) -> tuple[str, str]:
        return one["id"].rsplit("-", 1)[0], one["protocol"]

    def step(other: Test) -> int:
        return int(abs(other["eirp_dbm"] - test["eirp_dbm"]))

    others = [
        other for other in tests if other is not test and layout(other) == layout(test)
    ]
    least = min(map(step, others))
    nearest = [measured(other) for other in others if step(other) == least]
    return [
        Share(mean(one.airtime for one in ap), mean(one.mbps for one in ap))
        for ap in zip(*nearest, strict=True)
    ]


def score(name: str, predict: Predictor, tests: list[Test]) -> list[str]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        predicted = [share for shares in pool.map(predict, tests) for share in shares]
    pairs = list(
        zip(
            predicted,
            (share for test in tests for share in measured(test)),
            strict=True,
        )
    )
    of_starved = [
        ours.airtime for ours, real in pairs if real.airtime < STARVED_AIRTIME
    ]
    return [
        name,
        f"{mean(abs(ours.airtime - real.airtime) for ours, real in pairs):.3f}",
        f"{mean(abs(ours.mbps - real.mbps) for ours, real in pairs):.1f}",
        str(
            sum(ours.airtime < STARVED_AIRTIME <= real.airtime for ours, real in pairs)
        ),
        f"{sum(airtime < STARVED_AIRTIME for airtime in of_starved)} of {len(of_starved)}",
        f"{median(of_starved):.2f}" if of_starved else "",
    ]


def predictors(
    tests: list[Test], extra: Settings, each_default: bool
) -> Iterator[tuple[str, Predictor]]:
    yield "Everyone takes turns", taking_turns
    yield "BoE", boe
    yield "`standard`", partial(simulated, {"mac.profile": "standard", **extra})
    yield "`hardware`", partial(simulated, {**HARDWARE, **extra})
    yield (
        "The devices themselves, at the next step of power",
        partial(at_next_power, tests),
    )
    if each_default:
        for key, value in WITHOUT.items():
            yield (
                f"Without `{key}`",
                partial(simulated, {**HARDWARE, **extra, key: value}),
            )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cells", type=Path)
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="for dcfsim"
    )
    parser.add_argument(
        "--each-default",
        action="store_true",
        help="leave out each of the profile's defaults in turn",
    )
    arguments = parser.parse_args()
    extra = {
        key: value
        for key, _, value in (given.partition("=") for given in arguments.set)
    }
    every: list[Test] = json.loads(arguments.cells.read_bytes())
    dcfsim()
    header = [
        "",
        "Mean error in airtime",
        "In Mbit/s",
        "Falsely starved",
        "Starved and found",
        "Their median airtime",
    ]
    for held_out, title in [(False, "were fitted to"), (True, "were not")]:
        tests = [test for test in every if test["held_out"] == held_out]
        if tests:
            aps = sum(len(test["mbps"]) for test in tests)
            print(f"{len(tests)} tests of {aps} APs, at the sites that {title}:")
            rows = predictors(tests, extra, arguments.each_default)
            print_table(header, (score(name, predict, tests) for name, predict in rows))


if __name__ == "__main__":
    main()
