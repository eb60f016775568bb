"""A network with its settings, models and sweep."""

import html
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from typing import Any, Protocol, TypeAlias, Union

import numpy.typing as npt
import pandas as pd

from . import _native, _sources
from ._errors import InputError, warn
from ._names import Names
from ._values import entries, sweep_to_json, to_json

_MOST_LINES_SHOWN = 40


class NetworkxGraph(Protocol):
    def is_directed(self) -> bool: ...


class SparseMatrix(Protocol):
    def tocoo(self) -> Any: ...


Source: TypeAlias = Union[
    "Scenario",
    str,
    PathLike[str],
    Mapping[str, Any],
    NetworkxGraph,
    npt.NDArray[Any],
    Sequence[Sequence[float]],
    SparseMatrix,
    pd.DataFrame,
]
Settings: TypeAlias = Mapping[str, Any]
Models: TypeAlias = str | Iterable[str]


class Scenario:
    """A network with its settings, models and sweep. It is checked, and never changes.

    It holds the networks that it read, so a pickle needs no files.

    Args:
        source: A built-in name, a path, a dict of a scenario file's keys, a networkx
            graph, an adjacency array, a DataFrame of edges, link positions or stations,
            or another scenario.
        settings: Values for scenario keys, as in `{"phy.standard": "802.11a"}`.
        sweep: The values to run for some keys; several give a cross product. A sweep
            replaces a setting of its key.
        models: Those that `run` goes through, as in `["dcf", "boe"]`.
        format: How to read a file or DataFrame, as in `"stations"`.

    Raises:
        InputError: If anything is wrong, at any point of the sweep.
    """

    __module__ = "dcfsim"

    _definition: _native.Scenario
    _names: Names

    def __init__(
        self,
        source: Source,
        settings: Settings | None = None,
        *,
        sweep: Settings | None = None,
        models: Models | None = None,
        format: str | None = None,
    ) -> None:
        changes = entries(settings, "settings")
        if models is not None:
            changes.append(("models", models))
        swept = entries(sweep, "sweep")

        if not isinstance(source, Scenario):
            self._names = Names()
            self._definition = _sources.load(source, format, self._names)
        elif format is not None:
            raise InputError(
                "format: this scenario has been read already; leave it out"
            )
        elif changes or swept:
            self._names = source._names.copy()
            self._definition = source._definition
        else:
            self._names = source._names
            self._definition = source._definition
            self._plan = source._plan

        if changes or swept:
            self._definition = self._definition.changed(
                [(key, to_json(value, key, self._names)) for key, value in changes],
                [(key, sweep_to_json(each, key, self._names)) for key, each in swept],
            )
        self._names.number_if_all_are(self._plan.links)
        warn(self._plan.warnings)

    @classmethod
    def _of(cls, definition: _native.Scenario, names: Names) -> "Scenario":
        """One that the library has checked."""
        scenario = cls.__new__(cls)
        scenario._definition = definition
        scenario._names = names
        return scenario

    @cached_property
    def _plan(self) -> _native.Plan:
        return _native.Plan(self._definition)

    @cached_property
    def _json(self) -> str:
        return self._definition.to_json()

    def _warn_of_new(self, warnings: Iterable[str]) -> None:
        """A result repeats the warnings that came when its scenario was made."""
        given = self._plan.warnings
        warn(warning for warning in warnings if warning not in given)

    @property
    def name(self) -> str:
        """The `scenario` column of its results."""
        return self._definition.name

    @property
    def models(self) -> list[str]:
        """The models that `run` goes through."""
        return self._definition.models

    @property
    def links(self) -> list[Hashable]:
        """Its links, in the order of the results; in a sweep, those of the first point."""
        return [self._names.node(name) for name in self._plan.links]

    @property
    def points(self) -> range:
        """The numbers of its sweep's points, any of which `run` can run alone."""
        return range(self._plan.points)

    def to_yaml(self) -> str:
        """The text of a scenario file that gives the same results."""
        return self._definition.to_yaml()

    def __getstate__(self) -> tuple[str, Names]:
        return self._json, self._names

    def __setstate__(self, state: tuple[str, Names]) -> None:
        self._json, self._names = state
        self._definition = _native.Scenario.from_json(self._json)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self._json == other._json

    def __hash__(self) -> int:
        return hash(self._json)

    def __repr__(self) -> str:
        return (
            f"<Scenario {self.name!r}: links={len(self._plan.links)}, "
            f"points={self._plan.points}, models={self.models}>"
        )

    def _repr_html_(self) -> str:
        lines = self.to_yaml().splitlines()
        if len(lines) > _MOST_LINES_SHOWN:
            half = _MOST_LINES_SHOWN // 2
            lines[half:-half] = ["# … to_yaml() has the rest"]
        return "<pre>{}</pre>".format(html.escape("\n".join(lines)))
