"""The attributes of a networkx graph and of its nodes, as settings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from . import _native
from ._errors import InputError, warn
from ._names import Names, name_of
from ._values import to_json


def _flat(attributes: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    """A section, such as `mac={"rts": True}`, gives dotted names. A gap is no value."""
    for name, value in attributes.items():
        inner = value.items() if isinstance(value, Mapping) else ()
        dotted = [(f"{name}.{key}", each) for key, each in inner]
        is_section = any(_native.key_named(key) for key, _ in dotted)
        for key, each in dotted if is_section else [(str(name), value)]:
            if not (pd.api.types.is_scalar(each) and pd.isna(each)):
                yield key, each


def _takes(key: str, text: str) -> bool:
    try:
        lone = _native.Scenario.from_graph(["1"], [])
        lone.changed([(key, to_json(text, key, Names()))], [])
    except InputError:
        return False
    return True


def _key(name: str, values: list[Any], is_of_node: bool) -> str | None:
    """The setting that an attribute stands for, if it does."""
    found = _native.key_named(name)
    if found is None:
        return None
    key, is_of_link = found
    if "." in name:
        return key
    # Alone, a word such as `kind` or `model` may well mean something else.
    is_prose = all(isinstance(value, str) for value in values)
    if is_prose and not any(_takes(key, text) for text in dict.fromkeys(values)):
        return None
    return key if is_of_link or not is_of_node else None


def settings(graph: Any, names: Names) -> list[tuple[str, str]]:
    """Each key with its JSON. The graph's are for all links, and a node's for its own."""
    found = []
    of_graph = {name: value for name, value in graph.graph.items() if name != "name"}
    of_nodes = [
        (f"per_link.{name_of(node)}.", own) for node, own in graph.nodes.items()
    ]
    for owner, holders in {"graph's": [("", of_graph)], "nodes'": of_nodes}.items():
        given: dict[str, dict[str, Any]] = defaultdict(dict)
        for prefix, attributes in holders:
            for name, value in _flat(attributes):
                given[name][prefix] = value
        ignored = []
        for name, values in given.items():
            key = _key(name, list(values.values()), is_of_node=holders is of_nodes)
            if key is None:
                ignored.append(name)
                continue
            for prefix, value in values.items():
                found.append((prefix + key, to_json(value, prefix + key, names)))
        if ignored:
            warn([f"the {owner} attributes {ignored} are no settings, and are ignored"])
    return found
