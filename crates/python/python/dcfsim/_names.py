"""Links and stations: any hashable in Python, and one line of text in the library."""

import re
from collections.abc import Hashable, Iterable

import numpy as np

from ._errors import InputError

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def _without_numpy(node: object) -> object:
    if isinstance(node, tuple):
        return tuple(map(_without_numpy, node))
    return node.item() if isinstance(node, np.generic) else node


def name_of(node: object) -> str:
    """The text by which the library, and so a key such as `per_link`, knows a node."""
    text = str(_without_numpy(node))
    survives_a_file = text and text.isprintable() and text == text.strip()
    return text if survives_a_file else repr(text)


class Names:
    """The nodes that were given, by their names."""

    def __init__(self) -> None:
        self._nodes: dict[str, Hashable] = {}
        self._are_numbers = False

    def copy(self) -> "Names":
        names = Names()
        names._nodes = self._nodes.copy()
        return names

    def add(self, node: Hashable) -> str:
        """Remember `node`, and return its name."""
        name = name_of(node)
        known = self._nodes.setdefault(name, node)
        if known is not node and known != node:
            raise InputError(
                f"the nodes {known!r} and {node!r} would both be named `{name}`; "
                "rename one, or give all nodes the same type"
            )
        return name

    def has(self, node: object) -> bool:
        return self._nodes.get(name_of(node), self) == node

    def number_if_all_are(self, links: Iterable[str]) -> None:
        """Links that a file numbers come back as numbers, as from `pandas.read_csv`."""
        self._are_numbers = all(map(_WHOLE_NUMBER.fullmatch, links))

    def node(self, name: str) -> Hashable:
        """What was given under that name."""
        if name in self._nodes:
            return self._nodes[name]
        if self._are_numbers and _WHOLE_NUMBER.fullmatch(name):
            return int(name)
        return name
