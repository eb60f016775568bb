#!/usr/bin/env python3
"""Time ns-2, ns-3 and dcfsim on the same 802.11b networks, and print a Markdown table.

Needs Linux and Debian's ns2, libns3-dev and g++. Uses the binary that $DCFSIM names,
or builds one. Takes two to three minutes; leave the machine otherwise idle.
"""

import argparse
import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import mean, median

from measure import (
    PEERS,
    SEEDS,
    TARGET,
    Command,
    Delivery,
    Settings,
    execute,
    machine,
    print_table,
    simulate,
)

NS3_PEER = TARGET / "peers" / "ns3-peer"
NS3_MODULES = ("wifi", "propagation", "mobility", "network", "core")
NS3_SETTINGS: Settings = {
    "mac.profile": "standard",
    "radio.neighbours": "decode",
    "radio.capture": "false",
    "phy.basic_rates_mbps": "[1,2,5.5,11]",
}

LINK_LENGTH_M = 2

NOTES = f"""\
Frames are delivered data frames with a 1500-byte MSDU at 11 Mbit/s; TCP's ACKs are not
counted. Speeds are on one thread, and the median of {len(SEEDS)} runs. The peers are timed after
their start-up and warm-up; dcfsim is timed from start to exit. dcfsim takes the MAC and
radio settings of the peer in each row. The last two columns are means over the same
stretch of simulated time. Both peers simulate two full nodes per link, received power
and packet objects, which dcfsim does not. ns-2 has no saturated source: each link is
offered 7 Mbit/s, and ns-2's time includes the packets that its full queues then drop."""

Point = tuple[float, float]


@dataclass(frozen=True)
class Network:
    """One network: by name for dcfsim, and by its senders' positions for the peers."""

    title: str
    builtin: str
    senders: Sequence[Point]
    # Simulated lengths, each chosen to cost a few CPU seconds.
    ns2_seconds: float
    ns3_seconds: float
    dcfsim_seconds: float
    traffic: str = "saturated"

    def positions(self) -> str:
        return "".join(f"{x} {y} {x} {y + LINK_LENGTH_M}\n" for x, y in self.senders)

    def ns2_settings(self) -> Settings:
        """Links in one place decode each other at equal power, so none is captured.

        Those of the other networks are beyond the 250 m at which ns-2 decodes.
        """
        together = len(set(self.senders)) == 1
        return {
            "mac.profile": "ns2",
            "radio.neighbours": "decode" if together else "sense",
            "radio.capture": "false" if together else "true",
            "traffic.kind": self.traffic,
        }


# Stations sense each other to 550 m: across a 400 m square's side, but not its diagonal.
FIG_1_SENDERS = [(0, 200), (400, 200), (750, 0), (750, 400)]
GRID_SENDERS = [(400 * x, 400 * y) for y in range(10) for x in range(10)]
FIG_1 = Network("Fig. 1", "fig2-3", FIG_1_SENDERS, 200, 20, 10_000)
SATURATED = (
    FIG_1,
    Network("clique of 10", "clique:10", [(0, 0)] * 10, 80, 8, 10_000),
    Network("clique of 50", "clique:50", [(0, 0)] * 50, 10, 2, 4_000),
    Network("10×10 grid", "grid:10x10", GRID_SENDERS, 6, 0.4, 300),
)
TCP = replace(FIG_1, title="Fig. 1, TCP", traffic="tcp", dcfsim_seconds=5_000)


@dataclass(frozen=True)
class Peer:
    """A peer set up for one network, and the settings that make dcfsim match it."""

    name: str
    command: Command
    warmup_seconds: float
    seconds: float
    settings: Settings

    def simulate(self, network: Network, seed: int) -> Delivery:
        arguments = map(str, (self.warmup_seconds, self.seconds, seed))
        run = execute([*self.command, *arguments], stdin=network.positions())
        # ns-2 prints lines of its own before and after the result.
        frames, cpu_seconds = map(float, run.stdout.partition("result")[2].split()[:2])
        return Delivery(frames, self.seconds, cpu_seconds)


def ns2(network: Network) -> Peer:
    command = ["ns", str(PEERS / "ns2.tcl"), network.traffic]
    return Peer("ns-2", command, 1, network.ns2_seconds, network.ns2_settings())


def ns3(network: Network) -> Peer:
    seconds = network.ns3_seconds
    return Peer("ns-3", [NS3_PEER], seconds / 4, seconds, NS3_SETTINGS)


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


def build_ns3_peer() -> None:
    source = PEERS / "ns3.cc"
    if NS3_PEER.exists() and NS3_PEER.stat().st_mtime > source.stat().st_mtime:
        return
    print(f"Building {NS3_PEER}", file=sys.stderr)
    NS3_PEER.parent.mkdir(parents=True, exist_ok=True)
    libraries = [f"-lns3-{module}" for module in NS3_MODULES]
    execute(["g++", "-O2", "-std=c++17", source, "-o", NS3_PEER, *libraries])


def compare(network: Network, peer: Peer) -> list[str]:
    name, settings = network.builtin, peer.settings
    # A grid's total creeps up as it settles, so totals are compared over equal stretches.
    same_stretch = {**settings, "run.warmup_seconds": peer.warmup_seconds}
    theirs, ours, ours_short = [], [], []
    # Taking turns spreads any change in the machine's load over both sides.
    for seed in SEEDS:
        theirs.append(peer.simulate(network, seed))
        ours.append(simulate(name, settings, network.dcfsim_seconds, seed)[0])
        ours_short.append(simulate(name, same_stretch, peer.seconds, seed)[0])
    their_speed = median(run.per_cpu_second for run in theirs)
    our_speed = median(run.per_cpu_second for run in ours)
    return [
        network.title,
        peer.name,
        f"{their_speed:,.0f}",
        f"{our_speed:,.0f}",
        f"{our_speed / their_speed:,.0f}×",
        f"{mean(run.per_simulated_second for run in theirs):,.0f}",
        f"{mean(run.per_simulated_second for run in ours_short):,.0f}",
    ]


def rows() -> Iterator[list[str]]:
    for network in SATURATED:
        yield compare(network, ns2(network))
        yield compare(network, ns3(network))
    yield compare(TCP, ns2(TCP))


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    require_peers()
    print(machine())
    build_ns3_peer()
    header = [
        "Network",
        "Peer",
        "Peer, frames per CPU second",
        "dcfsim, frames per CPU second",
        "Ratio",
        "Peer, frames per simulated second",
        "dcfsim, frames per simulated second",
    ]
    print_table(header, rows())
    print(NOTES)


if __name__ == "__main__":
    main()
