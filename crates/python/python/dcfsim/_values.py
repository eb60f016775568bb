"""Python's values, as the JSON that the library reads."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, SupportsFloat

import numpy as np
import pandas as pd

from . import _graphs
from ._errors import InputError, warn
from ._names import Names, name_of

_KEYS_OF_PAIRS = ("edges", "hidden", "hears")
_MOST_WHOLE = 2**32 - 1


def _rows(table: pd.DataFrame, key: str) -> list[Any]:
    """A table as a scenario lists it. A missing cell is one that was not given."""
    if key.rpartition(".")[2] in _KEYS_OF_PAIRS:
        return [list(row) for row in table.itertuples(index=False)]
    named = table.reset_index() if table.index.name is not None else table
    return [
        {heading: cell for heading, cell in row.items() if pd.isna(cell) is not True}
        for row in named.to_dict("records")
    ]


def _topology(graph: Any, key: str, names: Names) -> dict[str, object]:
    nodes, edges, hidden = _graphs.of_networkx(graph)
    links = [names.add(node) for node in nodes]
    on_nodes = (name for _, own in graph.nodes(data=True) for name in own)
    ignored = [str(name) for name in dict.fromkeys([*on_nodes, *graph.graph])]
    if ignored := [name for name in ignored if name != "name"]:
        why = "settings are read only from a graph that is the scenario itself"
        warn([f"{key}: the attributes {ignored} are ignored; {why}"])
    topology: dict[str, object] = {"links": links}
    topology["edges"] = [[links[a], links[b]] for a, b in edges]
    if hidden:
        topology["hidden"] = [[links[a], links[b]] for a, b in hidden]
    return topology


def _plain(value: Any, key: str, names: Names) -> object:
    if isinstance(value, np.timedelta64):
        # NumPy counts it among the integers, whatever its unit.
        raise InputError(f"{key}: {value!r} has a unit of its own; give a plain number")
    if isinstance(value, np.floating):
        # By its digits, as a float32's 0.1 would widen to 0.10000000149.
        value = float(str(value))
    elif isinstance(value, np.generic) or (
        isinstance(value, np.ndarray) and not value.ndim
    ):
        value = value.item()

    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, tuple) and names.has(value):
        return name_of(value)
    if _graphs.is_networkx(value):
        return _topology(value, key, names)
    if isinstance(value, pd.DataFrame):
        return _plain(_rows(value, key), key, names)
    # networkx's views of nodes and edges are both, and stand for their members.
    if isinstance(value, Mapping) and not isinstance(value, AbstractSet):
        entries = {name_of(k): _plain(v, str(k), names) for k, v in value.items()}
        if len(entries) < len(value):
            raise InputError(
                f"{key}: two keys are written alike, as 1 and '1' are; keep one"
            )
        return entries
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        # A set's order differs from one process to the next.
        items = sorted(value, key=repr) if isinstance(value, set | frozenset) else value
        return [_plain(item, key, names) for item in items]
    if isinstance(value, SupportsFloat) and not isinstance(value, complex):
        # JSON has no NaN, and its null would mean the default.
        return float(value) if math.isfinite(value) else str(value)
    raise InputError(
        f"{key}: {value!r} cannot be a value; give a number, a text, a list or a dict"
    )


def to_json(value: object, key: str, names: Names) -> str:
    """The value of `key`. The nodes of any graph in it are added to `names`."""
    return json.dumps(_plain(value, key, names))


def sweep_to_json(values: object, key: str, names: Names) -> str:
    if isinstance(values, range) and values:
        # It may be far too long to list.
        values = {"from": values[0], "to": values[-1], "step": values.step}
    return to_json(values, key, names)


def entries(mapping: object, argument: str) -> list[tuple[str, Any]]:
    if mapping is None:
        return []
    if not isinstance(mapping, Mapping):
        raise InputError(f"{argument}: {mapping!r} has no keys; give a dict")
    return [(str(key), value) for key, value in mapping.items()]


def number(value: object, argument: str) -> float:
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
        raise InputError(f"{argument}: {value!r} is not a number; give one")
    return float(value)


def whole(value: object, argument: str, least: int = 0) -> int:
    given = number(value, argument)
    if not (given.is_integer() and least <= given <= _MOST_WHOLE):
        raise InputError(
            f"{argument}: {value} is out of range; use a whole number from {least} up"
        )
    return int(given)
