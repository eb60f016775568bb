#!/usr/bin/env python3
"""Time ns-2, ns-3 and dcfsim on the same networks, and print Markdown tables.

Needs Linux and Debian's ns2, libns3-dev and g++. Uses the binary that $DCFSIM names,
or builds one. Takes about eight minutes; leave the machine otherwise idle.
"""

import argparse
import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import mean

import reference_cases
from measure import (
    Delivery,
    Settings,
    best_speed,
    execute,
    machine,
    print_table,
    simulate,
)
from peer_programs import Ns2, Ns3, Peer, Point, require_peers
from reference_cases import Case

SEEDS = range(1, 6)
LINK_LENGTH_M = 2
MSDU_BITS = 8 * 1500
# A link that is offered this much more than it carries keeps its queue full.
JUST_SATURATING = 1.05

HEADER = (
    "Network",
    "Peer",
    "Peer, MSDUs per CPU second",
    "dcfsim, MSDUs per CPU second",
    "Ratio",
    "Peer, MSDUs per simulated second",
    "dcfsim, MSDUs per simulated second",
)
NOTES = f"""\
MSDUs are those delivered; TCP's ACKs are not counted. Speeds are on one thread, and the
best of {len(SEEDS)} runs. The peers' start-up and warm-up are subtracted; dcfsim is timed
from start to exit. dcfsim takes the MAC and radio settings of the peer in each row. The
last two columns are means over the same stretch of simulated time. Both peers simulate
full nodes and packet objects, which dcfsim does not. ns3_wlan.cc and ns3_radio.cc hook
into ns-3, which adds to its time; ns3_stock.cc leaves it unmodified. ns-2 has no
saturated source, and its time includes the packets that its full queues drop. Each of
its links is offered 7 Mbit/s, or to only just saturate, {JUST_SATURATING} times what it carries.
With TCP, dcfsim also simulates a lone link for as long, to normalize its figures."""


@dataclass(frozen=True)
class Comparison:
    """One network in a peer and in dcfsim."""

    title: str
    peer: Peer
    # A built-in network's name, or a whole scenario.
    network: str | Case
    # Simulated lengths, each chosen to cost a few CPU seconds.
    peer_seconds: float
    our_seconds: float
    settings: Settings = field(default_factory=dict)
    # With TCP, dcfsim also simulates one link alone, to find the unit of `normalized`.
    counts_lone_link: bool = True

    def simulate(self, network: str, seed: int) -> Delivery:
        run = simulate(network, self.settings, self.our_seconds, seed)[0]
        if self.counts_lone_link:
            return run
        # A network of one link simulates it twice.
        lone = simulate("path:1", self.settings, self.our_seconds, seed)[0]
        return replace(run, uncounted_seconds=lone.cpu_seconds / 2)


@dataclass(frozen=True)
class Graph:
    """802.11b links: by name for dcfsim, and by their senders' places for the peers."""

    title: str
    builtin: str
    senders: Sequence[Point]
    our_seconds: float

    def links(self) -> list[tuple[Point, Point]]:
        return [((x, y), (x, y + LINK_LENGTH_M)) for x, y in self.senders]

    def in_ns2(self, seconds: float) -> Comparison:
        """Links in one place decode each other at equal power, so none is captured.

        Those of the other networks are beyond the 250 m at which ns-2 decodes.
        """
        together = len(set(self.senders)) == 1
        settings = {
            "mac.profile": "ns2",
            "radio.neighbours": "decode" if together else "sense",
            "radio.capture": "false" if together else "true",
        }
        peer = Ns2(self.links())
        return Comparison(
            self.title, peer, self.builtin, seconds, self.our_seconds, settings
        )

    def in_stock_ns3(self, seconds: float) -> Comparison:
        options = {
            "stations": " ".join(f"{x},{y}" for ends in self.links() for x, y in ends),
            "flows": " ".join(f"{2 * n},{2 * n + 1}" for n in range(len(self.senders))),
        }
        settings = {
            "mac.profile": "standard",
            "radio.neighbours": "decode",
            "radio.capture": "false",
            "phy.basic_rates_mbps": "[1,2,5.5,11]",
        }
        peer = Ns3("ns3_stock", options, seconds / 4)
        return Comparison(
            self.title, peer, self.builtin, seconds, self.our_seconds, settings
        )


# Stations sense each other to 550 m: across a 400 m square's side, but not its diagonal.
FIG_1 = Graph("Fig. 1", "fig2-3", [(0, 200), (400, 200), (750, 0), (750, 400)], 20_000)
CLIQUE_10 = Graph("Clique of 10", "clique:10", [(0, 0)] * 10, 10_000)
CLIQUE_50 = Graph("Clique of 50", "clique:50", [(0, 0)] * 50, 5_000)
GRID_SENDERS = [(400 * x, 400 * y) for y in range(10) for x in range(10)]
GRID = Graph("10×10 grid", "grid:10x10", GRID_SENDERS, 300)
FIG_1_NS2_SECONDS = 300


def wlan(name: str, peer_seconds: float, our_seconds: float) -> Comparison:
    case = reference_cases.find("wlan.json", name)
    peer = Ns3("ns3_wlan", reference_cases.wlan_options(case), case["warmup_s"])
    scenario = reference_cases.wlan_scenario(case)
    return Comparison(f"`{name}`", peer, scenario, peer_seconds, our_seconds)


def radio(name: str, peer_seconds: float, our_seconds: float) -> Comparison:
    case = reference_cases.find("radio.json", name)
    peer = Ns3("ns3_radio", reference_cases.radio_options(case), case["warmup_seconds"])
    scenario = reference_cases.radio_scenario(case)
    return Comparison(f"`{name}`", peer, scenario, peer_seconds, our_seconds)


def cell() -> Comparison:
    return wlan("ap5_both", 5, 4_000)


def cell_in_stock_ns3() -> Comparison:
    case = reference_cases.find("wlan.json", "ap5_both")
    number = case["stations"].index
    flows = (f"{number(flow['from'])},{number(flow['to'])}" for flow in case["flows"])
    options = {
        "standard": case["standard"],
        "stations": " ".join("0,0" for _ in case["stations"]),
        "flows": " ".join(flows),
    }
    peer = Ns3("ns3_stock", options)
    return replace(cell(), title="`ap5_both`, ns-3 unmodified", peer=peer)


def fig_1_with_tcp() -> Comparison:
    udp = FIG_1.in_ns2(FIG_1_NS2_SECONDS)
    return replace(
        udp,
        title="Fig. 1, TCP",
        peer=Ns2(FIG_1.links(), "tcp"),
        our_seconds=10_000,
        settings={**udp.settings, "traffic.kind": "tcp"},
    )


def fig_1_just_saturated() -> Comparison:
    overloaded = FIG_1.in_ns2(FIG_1_NS2_SECONDS)
    peer, seconds = overloaded.peer, overloaded.peer_seconds
    frames = peer.frames(execute(peer.command(seconds, SEEDS[0])).stdout, seconds)
    loads = (JUST_SATURATING * count * MSDU_BITS / seconds / 1e6 for count in frames)
    traffic = " ".join(["udp", *(f"{mbps:.4f}" for mbps in loads)])
    title = "Fig. 1, only just saturated"
    return replace(overloaded, title=title, peer=Ns2(FIG_1.links(), traffic))


def networks() -> Iterator[Comparison]:
    yield cell()
    yield cell_in_stock_ns3()
    yield wlan("n_graph4", 20, 20_000)
    yield wlan("n_clique20", 15, 25_000)
    yield radio("office-9", 1.5, 500)
    tcp = fig_1_with_tcp()
    yield tcp
    yield replace(tcp, title="Fig. 1, TCP, less the lone link", counts_lone_link=False)
    yield replace(FIG_1.in_ns2(FIG_1_NS2_SECONDS), title="Fig. 1, saturated")
    yield fig_1_just_saturated()


def graphs() -> Iterator[Comparison]:
    yield FIG_1.in_stock_ns3(20)
    for graph, ns2_seconds, ns3_seconds in (
        (CLIQUE_10, 80, 8),
        (CLIQUE_50, 10, 2),
        (GRID, 6, 0.4),
    ):
        yield graph.in_ns2(ns2_seconds)
        yield graph.in_stock_ns3(ns3_seconds)


def compare(comparison: Comparison, folder: Path) -> list[str]:
    peer, network, settings = comparison.peer, comparison.network, comparison.settings
    if not isinstance(network, str):
        path = folder / "case.yaml"
        path.write_text(json.dumps(network), encoding="utf-8")
        network = str(path)
    # A grid's total creeps up as it settles, so totals are compared over equal stretches.
    same_stretch = {**settings, "run.warmup_seconds": peer.warmup_seconds}
    seconds = comparison.peer_seconds
    theirs, ours, ours_short = [], [], []
    # Taking turns spreads any change in the machine's load over both sides.
    for seed in SEEDS:
        theirs.append(peer.simulate(seconds, seed))
        ours.append(comparison.simulate(network, seed))
        ours_short.append(simulate(network, same_stretch, seconds, seed)[0])
    their_speed = best_speed(theirs)
    our_speed = best_speed(ours)
    return [
        comparison.title,
        peer.name,
        f"{their_speed:,.0f}",
        f"{our_speed:,.0f}",
        f"{our_speed / their_speed:,.0f}×",
        f"{mean(run.per_simulated_second for run in theirs):,.0f}",
        f"{mean(run.per_simulated_second for run in ours_short):,.0f}",
    ]


def main() -> None:
    tables: dict[str, Callable[[], Iterator[Comparison]]] = {
        "networks": networks,
        "graphs": graphs,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    arguments = parser.parse_args()
    require_peers()
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.only:
            print_table(HEADER, (compare(row, Path(folder)) for row in tables[name]()))
    print(NOTES)


if __name__ == "__main__":
    main()
