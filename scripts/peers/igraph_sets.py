"""List the maximum independent sets of an edge list with igraph, for scaling.py.

Prints their size, their number, and the CPU seconds of the search alone.
"""

import sys
import time
from pathlib import Path

import igraph  # type: ignore[import-untyped]


def main() -> None:
    text = Path(sys.argv[1]).read_text(encoding="utf-8")
    lines = [line.partition("#")[0].split()[:2] for line in text.splitlines()]
    graph = igraph.Graph()
    graph.add_vertices(sorted({name for line in lines for name in line}))
    graph.add_edges([line for line in lines if len(line) == 2])
    start = time.process_time()
    sets = graph.largest_independent_vertex_sets()
    print(len(sets[0]), len(sets), time.process_time() - start)


if __name__ == "__main__":
    main()
