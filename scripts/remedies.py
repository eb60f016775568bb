#!/usr/bin/env python3
"""Follow the advice of `dcfsim diagnose` on seeded random floors, and print a Markdown table.

Each remedy is applied alone, as its words say, and the floor is simulated before and after with a
seed that the diagnosis did not see. Exits with 1 if a remedy lifts its link by 10% in fewer than
three cases of four. Uses the binary that $DCFSIM names, or builds one.
"""

import argparse
import copy
import csv
import json
import math
import random
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Any

from measure import dcfsim, execute, print_table
from random_floors import Scenario, free_channel, random_floor

LIFT = 1.1
OFTEN_ENOUGH = 0.75
JUDGING = ["--set=run.seed=1000", "--set=run.replications=4"]
# So that a few crowded floors do not fill the table.
MOST_OF_A_KIND = 3


@dataclass
class Case:
    """One cause of one link, on a copy of its floor that the remedy may change."""

    scenario: Scenario
    link: str
    cause: dict[str, Any]

    def station(self, name: str) -> dict[str, Any]:
        stations: list[dict[str, Any]] = self.scenario["topology"]["stations"]
        return next(station for station in stations if station["name"] == name)

    def ap_of(self, name: str) -> str:
        return str(self.station(name).get("ap", name))

    @property
    def sender(self) -> str:
        return self.link.partition(">")[0]

    @property
    def client(self) -> dict[str, Any]:
        return next(
            one for one in map(self.station, self.link.split(">")) if "ap" in one
        )

    @property
    def named(self) -> list[str]:
        stations = [one["station"] for one in self.cause.get("stations", [])]
        return [*stations, *self.cause.get("senders", [])]

    def cell(self) -> list[str]:
        names = (station["name"] for station in self.scenario["topology"]["stations"])
        return [name for name in names if self.ap_of(name) == self.ap_of(self.sender)]

    def set(
        self, stations: Iterable[str], section: str, key: str, value: object
    ) -> None:
        for name in stations:
            own = self.scenario["per_station"].setdefault(name, {})
            own.setdefault(section, {})[key] = value


def move_named(case: Case) -> None:
    others = {case.ap_of(name) for name in case.named} - {case.ap_of(case.sender)}
    case.set(others, "radio", "channel", free_channel(case.scenario))


def join(case: Case, ap: str) -> None:
    client = case.client
    case.link = ">".join(
        ap if end == client["ap"] else end for end in case.link.split(">")
    )
    client["ap"] = ap


def add_ap(case: Case) -> None:
    """The new one has the old one's channel, so that only the distance changes."""
    client, own = case.client, case.scenario["per_station"]
    own["new"] = own[client["ap"]]
    ap = {"name": "new", "role": "ap", "x": client["x"] + 5, "y": client["y"]}
    case.scenario["topology"]["stations"].append(ap)
    join(case, "new")


def bring_closer(case: Case) -> None:
    for name in {case.sender, *case.named}:
        station, ap = case.station(name), case.station(case.ap_of(name))
        for axis in "xy":
            station[axis] = (station[axis] + ap[axis]) / 2


def use_minstrel(case: Case) -> None:
    phy = case.scenario["phy"]
    case.scenario["phy"] = {"standard": phy["standard"], "rate_control": "minstrel"}


def narrow(case: Case) -> None:
    is_named = case.cause["kind"] == "too_wide"
    ap = case.cause["station"] if is_named else case.client["ap"]
    case.set([ap], "phy", "width_mhz", case.cause["narrower_mhz"])


def widen(case: Case) -> None:
    slow = case.cause["links"] if case.cause["kind"] == "slow_client" else []
    senders = [link.partition(">")[0] for link in slow]
    case.set(
        [*case.named, *case.cause.get("rivals", []), *senders], "mac", "cw_min", 63
    )


@dataclass(frozen=True)
class Action:
    """One way to follow advice. Advice that offers two is followed in both."""

    words: str
    description: str
    apply: Callable[[Case], None]


ACTIONS = [
    Action("channel", "the cells named move to a free channel", move_named),
    Action("window", "the senders named get `cw_min` 63", widen),
    Action(
        "stronger access point",
        "the client joins that AP",
        lambda case: join(case, case.cause["stronger_ap"]),
    ),
    Action("minstrel", "`minstrel` in place of the fixed rate", use_minstrel),
    Action("narrower", "the cell takes the narrower width", narrow),
    Action("add an access point", "a new AP 5 m from the client", add_ap),
    Action("senders closer", "the senders move halfway to their AP", bring_closer),
    Action(
        "mac.rts",
        "RTS in the cell",
        lambda case: case.set(case.cell(), "mac", "rts", True),
    ),
    Action(
        "scheduler: airtime",
        "the airtime scheduler",
        lambda case: case.set([case.sender], "mac", "scheduler", "airtime"),
    ),
]


def run(command: str, scenario: Scenario, *flags: str) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(scenario, file)
        file.flush()
        return execute([dcfsim(), command, file.name, "-j", "1", *flags]).stdout


def throughputs(scenario: Scenario) -> dict[str, float]:
    rows = csv.DictReader(run("run", scenario, *JUDGING, "--csv", "-").splitlines())
    return {row["link"]: float(row["throughput_mbps"]) for row in rows}


def advice_on(floor: Scenario) -> dict[tuple[str, Action], list[Case]]:
    found = json.loads(run("diagnose", floor, "--json", "-"))
    cases = defaultdict(list)
    for finding in found["starved"] + found["held_back"]:
        for cause, remedy in zip(finding["causes"], finding["remedies"], strict=True):
            words = remedy.replace("`channels --widths`", "")
            actions = [action for action in ACTIONS if action.words in words]
            if not actions:
                sys.exit(f"no action follows this advice; add one: {remedy}")
            for action in actions:
                case = Case(copy.deepcopy(floor), finding["link"], cause)
                cases[cause["kind"], action].append(case)
    return cases


def gains_on(profile: str, seed: int) -> list[tuple[tuple[str, str], float]]:
    """Each remedy that was tried, with the factor by which it lifted its link."""
    floor, draws = random_floor(seed), random.Random(seed)
    floor["mac"]["profile"] = profile
    before = throughputs(floor)
    gains = []
    for (kind, action), cases in advice_on(floor).items():
        for case in draws.sample(cases, min(len(cases), MOST_OF_A_KIND)):
            old = before[case.link]
            action.apply(case)
            new = throughputs(case.scenario)[case.link]
            gain = new / old if old else math.inf if new else 1
            gains.append(((kind, action.description), gain))
    return gains


def factor(gain: float) -> str:
    return "over 100" if gain > 100 else f"{gain:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--floors", type=int, default=400, help="how many")
    parser.add_argument("--first", type=int, default=1, help="the first floor's seed")
    parser.add_argument("--profile", default="standard", help="the floors' mac.profile")
    arguments = parser.parse_args()
    dcfsim()
    gains = defaultdict(list)
    with ThreadPoolExecutor(2) as pool:
        seeds = range(arguments.first, arguments.first + arguments.floors)
        for of_floor in pool.map(partial(gains_on, arguments.profile), seeds):
            for kind, gain in of_floor:
                gains[kind].append(gain)
    lifted = {
        kind: sum(gain >= LIFT for gain in own) / len(own)
        for kind, own in gains.items()
    }
    print_table(
        ["Cause: remedy", "Cases", "Lifted by 10%", "Median factor"],
        (
            [
                f"`{kind}`: {remedy}",
                str(len(own)),
                f"{lifted[kind, remedy]:.0%}",
                factor(median(own)),
            ]
            for (kind, remedy), own in sorted(gains.items())
        ),
    )
    sys.exit(min(lifted.values()) < OFTEN_ENOUGH)


if __name__ == "__main__":
    main()
