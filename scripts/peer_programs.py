"""Building and timing the ns-2 and ns-3 programs of scripts/peers."""

import csv
import shutil
import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from measure import PEERS, TARGET, Command, Delivery, execute

NS3_MODULES = ("wifi", "propagation", "mobility", "network", "core")
# A run of this length costs its start-up and warm-up, and next to nothing else.
INSTANT_SECONDS = 0.001

Point = tuple[float, float]


class Peer(ABC):
    """A simulator set up for one network."""

    name: ClassVar[str]
    warmup_seconds: float

    @abstractmethod
    def command(self, seconds: float, seed: int) -> Command:
        """Simulates the warm-up, and then `seconds`."""

    @abstractmethod
    def frames(self, output: str, seconds: float) -> list[float]:
        """The data frames delivered after the warm-up, by link where that is known."""

    def simulate(self, seconds: float, seed: int) -> Delivery:
        """One run, whose start-up and warm-up are not to be counted."""
        start = execute(self.command(INSTANT_SECONDS, seed))
        run = execute(self.command(seconds, seed))
        frames = sum(self.frames(run.stdout, seconds))
        return Delivery(frames, seconds, run.cpu_seconds, start.cpu_seconds)


@dataclass
class Ns2(Peer):
    """ns2_links.tcl with its default radio, and 1500-byte MSDUs."""

    name = "ns-2"
    links: Sequence[tuple[Point, Point]]
    traffic: str = "udp"
    warmup_seconds: float = 1

    def command(self, seconds: float, seed: int) -> Command:
        size = 1460 if self.traffic == "tcp" else 1500
        decode_m, capture_ratio = 250, 10
        numbers = map(str, (size, seconds, seed, decode_m, capture_ratio))
        links = (" ".join(map(str, (*start, *end))) for start, end in self.links)
        return ["ns", PEERS / "ns2_links.tcl", self.traffic, *numbers, *links]

    def frames(self, output: str, seconds: float) -> list[float]:
        # ns-2 prints lines of its own before and after the result.
        rates = output.partition("PPS")[2].splitlines()[0].split()
        return [float(rate) * seconds for rate in rates]


@dataclass
class Ns3(Peer):
    """One of the ns-3 programs, which all print a CSV column `delivered`."""

    name = "ns-3"
    program: str
    options: Mapping[str, object]
    warmup_seconds: float = 0.5

    def command(self, seconds: float, seed: int) -> Command:
        length = {"warmup": self.warmup_seconds, "seconds": seconds, "seed": seed}
        options = {**self.options, **length}.items()
        return [built(self.program), *(f"--{key}={value}" for key, value in options)]

    def frames(self, output: str, seconds: float) -> list[float]:
        return [float(row["delivered"]) for row in csv.DictReader(output.splitlines())]


def built(program: str) -> Path:
    source, binary = PEERS / f"{program}.cc", TARGET / "peers" / program
    if not binary.exists() or binary.stat().st_mtime < source.stat().st_mtime:
        print(f"Building {binary}", file=sys.stderr)
        binary.parent.mkdir(parents=True, exist_ok=True)
        libraries = [f"-lns3-{module}" for module in NS3_MODULES]
        execute(["g++", "-O2", "-std=c++17", source, "-o", binary, *libraries])
    return binary


def require_peers() -> None:
    missing = [
        package
        for program, package in (("ns", "ns2"), ("g++", "g++"))
        if not shutil.which(program)
    ]
    probe = "#if !__has_include(<ns3/wifi-module.h>)\n#error\n#endif\n"
    if "g++" in missing or execute(["g++", "-E", "-xc++", "-"], probe, allow=1).status:
        missing.append("libns3-dev")
    if missing:
        sys.exit(f"A peer is missing. Run: sudo apt-get install {' '.join(missing)}")
