"""Seeded random floors, as scenarios: cells of any standard, width and direction among walls."""

import math
import random
from typing import Any

Scenario = dict[str, Any]

# A standard, the widths that its cells may have, and their primary channels.
PHYS = [
    ("802.11g", [20], [1, 1, 3, 6]),
    ("802.11a", [20], [36, 36, 40]),
    ("802.11n", [20, 40], [36, 36, 40, 44]),
    ("802.11ac", [20, 40, 80], [36, 36, 40, 44]),
    ("802.11ax", [20], [36, 36, 40]),
    ("802.11ax", [20, 40, 80], [36, 36, 40, 44]),
]
HIGHEST_RATES = {"802.11a": {"data_rate_mbps": 54}, "802.11g": {"data_rate_mbps": 54}}


def free_channel(scenario: Scenario) -> int:
    """A primary channel that overlaps none of the floor's."""
    return 11 if scenario["phy"]["standard"] == "802.11g" else 100


def _cell(draws: random.Random, ap: str, side: float) -> list[dict[str, Any]]:
    x, y = draws.uniform(0, side), draws.uniform(0, side)
    stations: list[dict[str, Any]] = [{"name": ap, "role": "ap", "x": x, "y": y}]
    reach = draws.choice([10, 20, 30, 45])
    for client in range(1, draws.choice([1, 2, 3, 4, 8]) + 1):
        metres, angle = draws.uniform(1, reach), draws.uniform(0, math.tau)
        place = {"x": x + metres * math.cos(angle), "y": y + metres * math.sin(angle)}
        stations.append({"name": f"{ap}-{client}", "role": "client", "ap": ap, **place})
    return stations


def _wall(draws: random.Random, side: float) -> list[float]:
    at, start = draws.uniform(0, side), draws.uniform(-side / 2, side / 2)
    return draws.choice([[at, start, at, start + side], [start, at, start + side, at]])


def random_floor(seed: int) -> Scenario:
    draws = random.Random(seed)
    standard, widths, channels = draws.choice(PHYS)
    side = draws.choice([30, 60, 100])
    aps = [f"AP{number}" for number in range(1, draws.randint(1, 6) + 1)]
    stations = [station for ap in aps for station in _cell(draws, ap, side)]
    topology: dict[str, Any] = {"stations": stations}
    if walls := [_wall(draws, side) for _ in range(draws.randint(0, 5))]:
        topology["walls"] = walls
    phy: dict[str, Any] = {"standard": standard}
    if draws.random() < 0.15:
        phy |= HIGHEST_RATES.get(standard, {"mcs": 7})
    per_station: dict[str, Any] = {
        ap: {"radio": {"channel": draws.choice(channels)}} for ap in aps
    }
    if len(widths) > 1:
        for own in per_station.values():
            own["phy"] = {"width_mhz": draws.choice(widths)}
    if standard in ("802.11ac", "802.11ax") and len(phy) == 1:
        for station in stations:
            if station["role"] == "client" and draws.random() < 0.1:
                per_station[station["name"]] = {"phy": {"standard": "802.11a"}}
    return {
        "topology": topology,
        "phy": phy,
        "mac": {"rts": draws.random() < 0.15},
        "traffic": {"direction": draws.choice(["down", "down", "up", "both"])},
        "per_station": per_station,
        "models": ["dcf"],
        "run": {"seconds": 5, "replications": 2},
    }
