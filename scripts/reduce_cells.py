#!/usr/bin/env python3
"""Reduces measurements of real 802.11ax cells to one small record for each test.

    scripts/reduce_cells.py FOLDER > cells.json

FOLDER has the files `training_set_*.csv` that Huawei measured for Problem B of the 2024 China
Postgraduate Mathematical Contest in Modeling. docs/profiles.md says where they are.

A file is one layout under a sweep of the APs' power. Each path's gain is therefore pooled over the
file, which also repairs missing and stuck readings.
"""

import argparse
import csv
import json
import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean, median
from typing import Any

# The hardware profile was fitted to these sites, and to no other.
FITTED_SITES = {"loc0", "loc1", "loc30", "loc31"}
# An AP's readings of another AP run into its noise below this.
AP_FLOOR_DBM = -82
# A client's readings stick at this value, or at -92.
CLIENT_FLOOR_DBM = -76
NO_FLOOR_DBM = -120
# What makes the paths that were read both ways reciprocal.
CLIENT_POWER_DBM = 12

# A test has a row for each of its n APs. They are stations 0 to n - 1, and their clients n to 2n - 1.
Test = list[dict[str, str]]
Pair = tuple[int, int]


def readings(cell: str | None) -> list[float]:
    """The dBm in a cell, which holds a list, a number or nothing."""
    values = map(float, re.findall(r"-?\d+(?:\.\d+)?", cell or ""))
    return [value for value in values if NO_FLOOR_DBM < value < 0]


def paths(test: Test) -> dict[Pair, list[float]]:
    """The readings of each sender at each receiver."""
    n = len(test)
    found = {}
    for own, row in enumerate(test):
        for other in range(n):
            found[other, n + own] = readings(row[f"sta_from_ap_{other}_sum_ant_rssi"])
            found[n + own, other] = readings(row[f"sta_to_ap_{other}_sum_ant_rssi"])
            if other != own:
                found[other, own] = readings(row[f"ap_from_ap_{other}_sum_ant_rssi"])
                found[n + other, n + own] = readings(row[f"sta_from_sta_{other}_rssi"])
    return {pair: values for pair, values in found.items() if values}


def power_dbm(test: Test, station: int) -> int:
    return int(test[station]["eirp"]) if station < len(test) else CLIENT_POWER_DBM


def floor_dbm(test: Test, sender: int, receiver: int) -> int:
    if sender >= len(test):
        return NO_FLOOR_DBM
    return AP_FLOOR_DBM if receiver < len(test) else CLIENT_FLOOR_DBM


def middle_half(values: list[float]) -> list[float]:
    quarter = len(values) // 4
    return sorted(values)[quarter : len(values) - quarter]


def pooled_gains(tests: list[Test]) -> dict[Pair, float]:
    """Each path's gain in dB, from its usable medians, or else from those of the reverse path."""
    samples = defaultdict(list)
    for test in tests:
        for (sender, receiver), values in paths(test).items():
            if median(values) > floor_dbm(test, sender, receiver):
                samples[sender, receiver].append(
                    median(values) - power_dbm(test, sender)
                )
    gains = {pair: mean(middle_half(values)) for pair, values in samples.items()}
    return {
        (receiver, sender): gain for (sender, receiver), gain in gains.items()
    } | gains


def record(
    name: str, site: str, test: Test, gains: dict[Pair, float]
) -> dict[str, Any]:
    def rssi_dbm(sender: int, receiver: int) -> float | None:
        gain = gains.get((sender, receiver))
        return None if gain is None else round(gain + power_dbm(test, sender), 1)

    first, stations = test[0], range(2 * len(test))
    return {
        "id": name,
        "site": site,
        "held_out": site not in FITTED_SITES,
        "protocol": first["protocol"],
        "eirp_dbm": int(first["eirp"]),
        "nav_dbm": int(first["nav"]),
        "airtime": [
            round(float(row["seq_time"]) / float(first["test_dur"]), 3) for row in test
        ],
        "mbps": [float(row["throughput"]) for row in test],
        "rssi_dbm": [[rssi_dbm(a, b) for b in stations] for a in stations],
    }


def reduce(path: Path) -> list[dict[str, Any]]:
    parts = re.match(r"training_set_(\d)ap_(loc\d+)_(nav\d+)", path.name)
    if not parts:
        sys.exit(f"{path}: its name should be like training_set_2ap_loc0_nav82.csv")
    count, site, nav = parts.groups()
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = sorted(
            csv.DictReader(file), key=lambda row: (int(row["test_id"]), row["ap_id"])
        )
    tests: dict[str, Test] = defaultdict(list)
    for row in rows:
        tests[f"{site}-{nav}-{row['test_id']}"].append(row)
    for name in [name for name, test in tests.items() if len(test) != int(count)]:
        print(f"{name}: left out, as an AP's row is missing", file=sys.stderr)
        del tests[name]
    gains = pooled_gains(list(tests.values()))
    return [record(name, site, test, gains) for name, test in tests.items()]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    files = sorted(folder.glob("training_set_*.csv"))
    if not files:
        sys.exit(f"{folder} has no file named training_set_*.csv")
    lines = (
        json.dumps(one, separators=(",", ":")) for path in files for one in reduce(path)
    )
    print("[\n" + ",\n".join(lines) + "\n]")


if __name__ == "__main__":
    main()
