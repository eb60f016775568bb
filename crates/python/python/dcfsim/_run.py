"""Running a scenario into a DataFrame, and drawing one."""

import json
import re
from collections.abc import Hashable, Iterable
from typing import Any, SupportsIndex

import numpy as np
import pandas as pd

from . import _native
from ._errors import InputError, warn
from ._names import name_of
from ._picture import Plot
from ._progress import Meter, Progress, threads
from ._scenario import Models, Scenario, Settings, Source
from ._values import whole

NAME_COLUMNS = ("link", "from", "to")

_SCENARIO_ATTRIBUTE = "dcfsim_scenario"
_JSON_SCALAR = re.compile(r"true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")


def _typed(label: str) -> Hashable:
    return json.loads(label) if _JSON_SCALAR.fullmatch(label) else label


def _column(values: list[Any], places: Any) -> "pd.Series[Any]":
    return pd.Series(values).take(places).reset_index(drop=True)


def _table(scenario: Scenario, raw: "_native._Table") -> pd.DataFrame:
    points = np.frombuffer(raw["points"], np.int64)
    columns: dict[str, Any] = {"scenario": _column([scenario.name], points * 0)}
    stride = scenario._plan.points
    for key, labels in scenario._plan.sweep:
        # The last key changes fastest.
        stride //= len(labels)
        columns[key] = _column([*map(_typed, labels)], points // stride % len(labels))
    for heading, cells in raw["columns"].items():
        if heading not in raw["texts"]:
            columns[heading] = np.frombuffer(cells, np.float64)
            continue
        texts: list[Any] = raw["texts"][heading]
        if heading in NAME_COLUMNS:
            texts = [scenario._names.node(text) for text in texts]
        columns[heading] = _column(texts, np.frombuffer(cells, np.int64))
    table = pd.DataFrame(columns)
    # As text, which pandas copies for nothing, compares in `concat` and keeps in Parquet.
    table.attrs[_SCENARIO_ATTRIBUTE] = scenario._json
    return table


def run(
    scenario: Source,
    settings: Settings | None = None,
    *,
    models: Models | None = None,
    sweep: Settings | None = None,
    points: SupportsIndex | Iterable[SupportsIndex] | None = None,
    jobs: int | None = None,
    progress: Progress = True,
) -> pd.DataFrame:
    """Run a scenario's models over its sweep.

    Args:
        scenario, settings, models, sweep: As for `Scenario`.
        points: One or some of `Scenario.points`, to spread a sweep over machines.
        jobs: The number of threads; one for each core by default. Results do not
            depend on it.
        progress: Whether a long call shows its progress on standard error; or a function
            to call with the stage and the fraction of it that is done.

    Returns:
        A row for each point, model and link, in the columns of the command's CSV.
        A figure that a model does not give is NaN.
    """
    checked = Scenario(scenario, settings, sweep=sweep, models=models)
    if points is None:
        chosen = list(checked.points)
    else:
        each = points if isinstance(points, Iterable) else [points]
        chosen = [whole(point, "points") for point in each]
    with Meter(progress) as callback:
        raw = checked._plan.run(chosen, (threads(jobs), callback))
    if points is None and not raw["points"]:
        raise InputError(
            "every model declined; choose another with `models`. "
            + " ".join(raw["warnings"])
        )
    checked._warn_of_new(raw["warnings"])
    return _table(checked, raw)


def _points(table: pd.DataFrame, plan: _native.Plan) -> list[int]:
    """The point of each row, by its swept values."""
    points = np.zeros(len(table), np.int64)
    for key, labels in plan.sweep:
        # A CSV's reader leaves numbers as text in a column that also has words.
        places = {
            form: at
            for at, label in enumerate(labels)
            for form in (label, _typed(label))
        }
        try:
            found = [places[value] for value in table[key].tolist()]
        except KeyError as error:
            raise InputError(f"{key}: {error} is not in the scenario's sweep") from None
        points = points * len(labels) + found
    return [int(point) for point in points]


def plot(
    table: pd.DataFrame, scenario: Source | None = None, *, y: str | None = None
) -> Plot:
    """Draw what `run` gave: the network beside its bars, the floor, or a sweep's curves.

    Args:
        table: The rows. Points, models and links may have been left out.
        scenario: The one that was run, if the table has lost it, as it does in a CSV.
        y: The column to draw in place of the throughput, as in `"delay_p99_ms"`.
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"a {type(table).__name__} cannot be drawn; pass what run() gave"
        )
    if scenario is not None:
        plan = Scenario(scenario)._plan
    elif _SCENARIO_ATTRIBUTE in table.attrs:
        definition = _native.Scenario.from_json(table.attrs[_SCENARIO_ATTRIBUTE])
        plan = _native.Plan(definition)
    else:
        raise InputError(
            "this table does not say which scenario it is of, or joins several; "
            "call plot(table, scenario) with the rows of one"
        )
    needed = [key for key, _ in plan.sweep] + [
        "model",
        "link",
        "throughput_mbps",
        "normalized",
    ]
    if y is not None and not (isinstance(y, str) and y in table.columns):
        raise InputError(f"y: the table has no column {y!r}; name one that it has")
    missing = [heading for heading in needed if heading not in table.columns]
    if missing or table.empty:
        lacks = f"the columns {missing}" if missing else "rows"
        raise InputError(f"the table lacks {lacks}; pass what run() gave")

    cells = table.astype(object).where(table.notna(), None)
    rows = cells.to_dict("records")
    for row in rows:
        row.update({k: name_of(row[k]) for k in NAME_COLUMNS if row.get(k) is not None})
    svg, warnings = plan.plot(_points(table, plan), json.dumps(rows, default=str), y)
    warn(warnings)
    return Plot(svg)
