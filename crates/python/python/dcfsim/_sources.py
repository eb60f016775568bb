"""Whatever may stand for a scenario, handed to the library."""

import json
import os
from collections.abc import Mapping

import pandas as pd

from . import _attributes, _graphs, _native
from ._errors import InputError
from ._names import Names
from ._values import entries, to_json

_NAME_HEADINGS = ("link", "name", "station")
_STATION_HEADINGS = ("from", "to")


def _of_graph(graph: _graphs.Graph, names: Names) -> _native.Scenario:
    links = [names.add(node) for node in graph.nodes]
    scenario = _native.Scenario.from_graph(links, graph.edges)
    if not graph.hidden:
        return scenario
    hidden = json.dumps([[links[a], links[b]] for a, b in graph.hidden])
    return scenario.changed([("topology.hidden", hidden)], [])


def _heading(column: object) -> str:
    return str(column).strip().lower()


def _with_index(table: pd.DataFrame) -> pd.DataFrame:
    """An index that names the rows, as a column. One that counts them is left out."""
    if any(
        name is not None and name not in table.columns for name in table.index.names
    ):
        return table.reset_index()
    has_names = any(_heading(column) in _NAME_HEADINGS for column in table.columns)
    if has_names or pd.api.types.is_integer_dtype(table.index):
        return table
    return table.assign(name=list(table.index))


def _csv(table: pd.DataFrame) -> str:
    # pandas keeps whole numbers as floats in a column that has gaps, such as `ap`.
    return table.to_csv(index=False, float_format=lambda x: str(x).removesuffix(".0"))


def _of_table(
    table: pd.DataFrame, format: str | None, names: Names
) -> _native.Scenario:
    if format is None and _graphs.is_adjacency_table(table):
        return _of_graph(_graphs.of_adjacency_table(table), names)
    places = _with_index(table)
    if format is None and not _native.is_table_of_places(_csv(places)):
        return _of_graph(_graphs.of_edge_table(table), names)
    # In a file it would be a blank line, which the reader passes over.
    for row in table.index[places.isna().all(axis="columns").to_numpy()][:1]:
        raise InputError(
            f"row {row} is all NaN, so it has no place; fill it or drop it"
        )
    places = places.copy()
    for column in places.columns.unique():
        if _heading(column) in _NAME_HEADINGS + _STATION_HEADINGS:
            places[column] = places[column].map(names.add, na_action="ignore")
    return _native.Scenario.from_table(_csv(places), format)


def _of_keys(keys: Mapping[object, object], names: Names) -> _native.Scenario:
    topology = keys.get("topology")
    is_network = _graphs.is_networkx(topology) or _graphs.is_matrix(topology)
    if not (is_network or isinstance(topology, pd.DataFrame)):
        return _native.Scenario.from_json(to_json(keys, "scenario", names))
    scenario = load(topology, None, names)
    others = [
        (key, value) for key, value in entries(keys, "scenario") if key != "topology"
    ]
    return scenario.changed([(key, to_json(v, key, names)) for key, v in others], [])


def load(source: object, format: str | None, names: Names) -> _native.Scenario:
    """The nodes in `source` are added to `names`."""
    if isinstance(source, str | os.PathLike):
        return _native.Scenario.load(os.path.expanduser(source), format)
    if isinstance(source, pd.DataFrame):
        return _of_table(source, format, names)
    if format is not None:
        raise InputError("format: only a file or a DataFrame has one; leave it out")
    if _graphs.is_networkx(source):
        scenario = _of_graph(_graphs.of_networkx(source), names)
        return scenario.changed(_attributes.settings(source, names), [])
    if isinstance(source, Mapping):
        return _of_keys(source, names)
    if _graphs.is_matrix(source):
        return _of_graph(_graphs.of_matrix(source), names)
    raise InputError(
        f"a {type(source).__name__} is no scenario; give a built-in name, a path, a dict, "
        "a networkx graph, an adjacency array or a DataFrame"
    )
