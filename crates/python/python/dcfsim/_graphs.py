"""Contention graphs in the forms that Python holds them in."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._errors import InputError, warn
from ._names import name_of

_END_HEADINGS = (("source", "target"), ("from", "to"), ("src", "dst"))
_YES = ("true", "1", "1.0", "yes")
_NO = ("false", "0", "0.0", "no", "none", "nan", "")


class Graph(NamedTuple):
    nodes: list[Hashable]
    edges: list[tuple[int, int]]
    """Pairs of places in `nodes`."""
    hidden: Sequence[tuple[int, int]] = ()


def is_networkx(value: object) -> bool:
    # Whoever has such a graph has imported networkx, so it need not be installed.
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(value, networkx.Graph)


def is_matrix(value: object) -> bool:
    return isinstance(value, np.ndarray | list | tuple) or hasattr(value, "tocoo")


def is_adjacency_table(table: pd.DataFrame) -> bool:
    """Whether it has the same labels on both axes.

    Two edges under pandas' default labels have those too, but other values than 0 and 1.
    """
    if table.empty or len(table) != table.shape[1]:
        return False
    # As text, since `read_csv` gives numbers down the side and text across the top.
    if sorted(map(name_of, table.index)) != sorted(map(name_of, table.columns)):
        return False
    has_default_labels = sorted(map(name_of, table.columns)) == ["0", "1"]
    return not has_default_labels or bool(table.isin([0, 1]).all(axis=None))


def _one_way(a: object, b: object, fix: str) -> InputError:
    return InputError(
        f"the graph is directed: {a!r} has an edge to {b!r}, but none comes back. "
        f"Links that sense each other do so both ways; {fix}"
    )


def _is_hidden(value: object, edge: tuple[object, object]) -> bool:
    # GraphML and GML give a flag back as a number or as text.
    text = str(value).lower()
    if text not in _YES + _NO:
        raise InputError(f"the edge {edge!r} has hidden={value!r}; use True or False")
    return text in _YES


def of_networkx(graph: Any) -> Graph:
    """An edge whose `hidden` is true is a hidden pair, and no edge."""
    if graph.is_directed():
        for a, b in graph.edges():
            if not graph.has_edge(b, a):
                raise _one_way(a, b, "pass graph.to_undirected()")
    places = {node: place for place, node in enumerate(graph)}
    edges: list[tuple[int, int]] = []
    hidden: list[tuple[int, int]] = []
    ignored: dict[str, None] = {}
    has_weights = False
    for a, b, attributes in graph.edges(data=True):
        is_hidden = _is_hidden(attributes.get("hidden"), (a, b))
        (hidden if is_hidden else edges).append((places[a], places[b]))
        has_weights = has_weights or attributes.get("weight", 1) != 1
        ignored |= {str(k): None for k in attributes if k not in ("hidden", "weight")}
    if has_weights:
        warn(["the weights are ignored: every edge joins links that sense each other"])
    if ignored:
        warn(
            [f"the edges' attributes {list(ignored)} are ignored; only hidden is read"]
        )
    return Graph(list(places), edges, hidden)


def _entries(matrix: Any) -> tuple[int, list[int], list[int], Any]:
    """The size of a square matrix, and the rows, columns and values that are not 0."""
    is_sparse = hasattr(matrix, "tocoo")
    try:
        matrix = matrix.tocsr() if is_sparse else np.asarray(matrix, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"an adjacency matrix is rows of 0 and 1 ({error}); "
            "give edges as {'topology': {'edges': pairs}}"
        ) from None
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and this has the shape {matrix.shape}; give "
            "edges as {'topology': {'edges': pairs}}, and places as a DataFrame"
        )
    rows, columns = matrix.nonzero()
    values = np.asarray(matrix[rows, columns]).ravel() if len(rows) else np.empty(0)
    return matrix.shape[0], rows.tolist(), columns.tolist(), values


def of_matrix(matrix: Any, labels: list[Hashable] | None = None) -> Graph:
    size, rows, columns, values = _entries(matrix)
    nodes: list[Hashable] = labels or list(range(size))
    for at in np.flatnonzero(values != 1)[:1]:
        raise InputError(
            f"the adjacency matrix has {values[at]} at "
            f"[{nodes[rows[at]]!r}, {nodes[columns[at]]!r}]; use only 0 and 1, "
            "by applying a threshold to any distances or powers, or give edges as "
            "{'topology': {'edges': pairs}}"
        )
    edges = set(zip(rows, columns, strict=True))
    for a, b in zip(rows, columns, strict=True):
        if (b, a) not in edges:
            raise _one_way(nodes[a], nodes[b], "make the matrix symmetric")
    return Graph(nodes, [(a, b) for a, b in edges if a <= b])


def of_adjacency_table(table: pd.DataFrame) -> Graph:
    places = {name_of(label): place for place, label in enumerate(table.columns)}
    in_order_of_rows = [places[name_of(label)] for label in table.index]
    return of_matrix(table.to_numpy()[:, in_order_of_rows], list(table.index))


def _end_columns(table: pd.DataFrame) -> list[int]:
    headings = [str(heading).strip().lower() for heading in table.columns]
    for pair in _END_HEADINGS:
        if all(headings.count(heading) == 1 for heading in pair):
            return [headings.index(heading) for heading in pair]
    if len(headings) != 2:
        raise InputError(
            f"the DataFrame's columns {list(table.columns)} give no network; use "
            "source and target for edges, link, tx_x, tx_y, rx_x and rx_y for link "
            "positions, station, x and y for stations, or the same labels on both axes "
            "for an adjacency matrix"
        )
    warn([f"the columns {list(table.columns)} are taken as the two ends of edges"])
    return [0, 1]


def _end(cell: Any, row: object) -> Hashable:
    if pd.isna(cell) is True:
        raise InputError(
            f"the edge in row {row!r} lacks an end; fill it or drop the row"
        )
    if isinstance(cell, float) and not cell.is_integer():
        raise InputError(
            f"{cell} in row {row!r} is no link; edges join names or whole numbers, "
            "and places need the columns x and y, in metres"
        )
    return int(cell) if isinstance(cell, float) else cell


def of_edge_table(table: pd.DataFrame) -> Graph:
    """Links come in the order that they have in an edge list's file."""
    ends = _end_columns(table)
    ignored = [heading for at, heading in enumerate(table.columns) if at not in ends]
    if ignored:
        warn([f"the columns {ignored} are ignored: every row is an edge"])
    cells = zip(table.index, *(table.iloc[:, at].tolist() for at in ends), strict=True)
    pairs = [(_end(a, row), _end(b, row)) for row, a, b in cells]
    nodes: list[Any] = list(dict.fromkeys(node for pair in pairs for node in pair))
    if all(isinstance(node, int) for node in nodes):
        nodes.sort()
    places = {node: place for place, node in enumerate(nodes)}
    return Graph(nodes, [(places[a], places[b]) for a, b in pairs])
