#!/usr/bin/env python3
"""What calling dcfsim from Python costs. Needs networkx, and dcfsim from `pip install .`."""

import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import networkx as nx
from measure import print_table

import dcfsim

ROUNDS = 9
STEPS = 5000
STEP_SECONDS = 0.001
CALLS = 100


def seconds_of(call: Callable[[], object], times: int = 1) -> float:
    """CPU time, of all threads."""
    start = time.process_time()
    for _ in range(times):
        call()
    return time.process_time() - start


def step_overhead(network: str) -> float:
    """Many steps less one step that delivers the same frames, for each step."""
    in_pieces = partial(dcfsim.Simulation(network).step, STEP_SECONDS)
    at_once = partial(dcfsim.Simulation(network).step, STEP_SECONDS * STEPS)
    return (seconds_of(in_pieces, STEPS) - seconds_of(at_once)) / STEPS


def boe_time(graph: "nx.Graph[int]") -> float:
    """From the graph to the Series of shares."""
    return seconds_of(lambda: dcfsim.boe(graph).shares, CALLS) / CALLS


def rows() -> Iterator[Sequence[str]]:
    measures = {
        f"What `step` adds to the engine's time, on `{network}`": partial(
            step_overhead, network
        )
        for network in ("clique:10", "disk:10:4:1", "cell:10")
    }
    graphs = {
        "path_graph(20)": nx.path_graph(20),
        "random_geometric_graph(20, 0.3, seed=1)": nx.random_geometric_graph(
            20, 0.3, seed=1
        ),
        "gnp_random_graph(20, 0.3, seed=1)": nx.gnp_random_graph(20, 0.3, seed=1),
    }
    for name, graph in graphs.items():
        measures[f"`boe(nx.{name}).shares`"] = partial(boe_time, graph)
    for name, measure in measures.items():
        median = statistics.median(measure() for _ in range(ROUNDS))
        yield name, f"{median * 1e6:,.1f}"


if __name__ == "__main__":
    print_table(["Call", f"Median of {ROUNDS} rounds, CPU µs"], rows())
