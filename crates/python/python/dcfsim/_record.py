"""Typed views of the library's results, which arrive as JSON."""

import json
import types
import typing
from collections.abc import Hashable
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _native
from ._names import Names
from ._run import NAME_COLUMNS

_STYLE = (
    "<style>.dcfsim th, .dcfsim td { text-align: left !important; }"
    " .dcfsim .n { text-align: right !important; }"
    " .dcfsim table { margin-left: 0 !important; }"
    " .dcfsim .table { max-height: 30em; overflow: auto; margin-bottom: 1em; }</style>"
)


@cache
def field_types(record: type) -> dict[str, Any]:
    hints = typing.get_type_hints(record)
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


def table_of(rows: list[dict[str, Any]], names: Names) -> pd.DataFrame:
    """Rows as a table, by link or cell if they are of those."""
    table = pd.DataFrame(rows)
    for heading in table.columns:
        if heading in (*NAME_COLUMNS, "cell"):
            table[heading] = pd.Series([names.node(row[heading]) for row in rows])
        elif table[heading].isna().all():
            table[heading] = float("nan")
    for heading in ("link", "cell"):
        if heading in table.columns:
            return table.set_index(heading)
    return table


def _convert(value: Any, hint: Any, names: Names) -> Any:
    arguments = typing.get_args(hint)
    origin = typing.get_origin(hint)
    if value is None:
        return None
    if origin in (types.UnionType, typing.Union):
        # A union names a list first, and None last.
        is_other = typing.get_origin(arguments[0]) is list and not isinstance(
            value, list
        )
        return _convert(value, arguments[1 if is_other else 0], names)
    if origin in (list, tuple):
        return origin(_convert(item, arguments[0], names) for item in value)
    if hint is Hashable:
        return names.node(value)
    if hint is int:
        # Counts of any size come as digits, of which int() alone reads only 4,300.
        return int(Decimal(value))
    if hint is pd.DataFrame:
        return table_of(value, names)
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint(value, names)
    return value


class Record:
    """The entries of a JSON object as attributes, each of the type that is annotated.

    An entry is converted when it is first read. One without an annotation is there too.
    """

    def __init__(self, data: dict[str, Any], names: Names) -> None:
        self._data = data
        self._names = names

    def to_dict(self) -> dict[str, Any]:
        """The entries as in the command's JSON, with every name as text."""
        copy: dict[str, Any] = json.loads(json.dumps(self._data))
        return copy

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_") or name not in self._data:
                raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
            hint = field_types(type(self)).get(name)
            value = _convert(self._data[name], hint, self._names)
            self.__dict__[name] = value
            return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._data})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._data == other._data

    def __repr__(self) -> str:
        def shown(name: str) -> str:
            value = getattr(self, name)
            is_table = isinstance(value, pd.DataFrame)
            return f"<{len(value)} rows>" if is_table else repr(value)

        fields = ", ".join(f"{name}={shown(name)}" for name in self._data)
        return f"{type(self).__name__}({fields})"


class Result(Record):
    """A whole answer. It prints, and shows in a notebook, as the command words it."""

    def __init__(self, answer: _native.Answer, names: Names) -> None:
        super().__init__(json.loads(answer.json), names)
        self._text = answer.text
        self._html = answer.html

    def __repr__(self) -> str:
        return self._text.strip("\n")

    def _repr_html_(self) -> str:
        # Typesetters would take the text between two dollar signs in names for a formula.
        classes = "dcfsim tex2jax_ignore mathjax_ignore"
        return f'{_STYLE}<div class="{classes}">{self._html}</div>'
