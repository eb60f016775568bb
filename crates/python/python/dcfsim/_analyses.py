"""The questions that can be asked of a scenario, beside running it."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from . import _native
from ._errors import InputError, warn
from ._names import Names, name_of
from ._progress import Meter, Progress, threads
from ._scenario import Scenario, Settings, Source
from ._values import number, whole
from .results import Boe, ChannelPlan, Diagnosis, Reproduction, Timing, Tuning


def boe(
    scenario: Source, settings: Settings | None = None, *, progress: Progress = True
) -> Boe:
    """Count the maximum independent sets, and give each link's share of them.

    The arguments are as for `run`.
    """
    checked = Scenario(scenario, settings)
    with Meter(progress) as callback:
        result = Boe(_native.boe(checked._plan, (None, callback)), checked._names)
    checked._warn_of_new(result.warnings)
    return result


def timing(scenario: Source = "path:1", settings: Settings | None = None) -> Timing:
    """Give the timing tables, and the first link's channel access part by part."""
    checked = Scenario(scenario, settings)
    return Timing(_native.timing(checked._plan), checked._names)


def diagnose(
    scenario: Source,
    settings: Settings | None = None,
    *,
    threshold: float | None = None,
    jobs: int | None = None,
    progress: Progress = True,
) -> Diagnosis:
    """Name the starved links, say why they starve, and find island states.

    Args:
        threshold: The normalized throughput under which a link starves. By default it
            follows the link's number of neighbours.
        scenario, settings, jobs, progress: As for `run`.
    """
    checked = Scenario(scenario, settings)
    share = None if threshold is None else number(threshold, "threshold")
    with Meter(progress) as callback:
        answer, svg = _native.diagnose(checked._plan, share, (threads(jobs), callback))
    result = Diagnosis(answer, checked._names)
    result._svg = svg
    checked._warn_of_new(result.warnings)
    return result


def _goal_text(goal: object, links: list[str]) -> str:
    if isinstance(goal, Mapping | pd.Series):
        by_name = {name_of(link): ratio for link, ratio in goal.items()}
        if by_name.keys() != set(links):
            odd = min(by_name.keys() ^ set(links))
            fault = "is no link" if odd in by_name else "has no ratio"
            raise InputError(f"goal: `{odd}` {fault}; give one ratio for each link")
        goal = [by_name[link] for link in links]
    if isinstance(goal, str) or not isinstance(goal, Iterable):
        return str(goal)
    return "ratios:" + ",".join(str(number(ratio, "goal")) for ratio in goal)


def tune(
    scenario: Source,
    settings: Settings | None = None,
    *,
    goal: str | Iterable[float] | Mapping[Any, float] = "max-min",
    min_window: int | None = None,
    max_window: int | None = None,
    power_of_two: bool = False,
    jobs: int | None = None,
    progress: Progress = True,
) -> Tuning:
    """Find a contention window for each sender. The result's `scenario` has them.

    Args:
        goal: `"max-min"`, `"proportional"`, or the ratios of the links' normalized
            throughputs, in their order or as a dict.
        min_window: The smallest window that a sender may get; by default the command's.
        max_window: The largest window that a sender may start from; likewise.
        power_of_two: Keep to the windows 2ᵏ − 1 that hardware accepts.
        scenario, settings, jobs, progress: As for `run`.
    """
    checked = Scenario(scenario, settings)
    with Meter(progress) as callback:
        answer, tuned = _native.tune(
            checked._plan,
            _goal_text(goal, checked._plan.links),
            None if min_window is None else whole(min_window, "min_window"),
            None if max_window is None else whole(max_window, "max_window"),
            bool(power_of_two),
            (threads(jobs), callback),
        )
    result = Tuning(answer, checked._names)
    result._scenario = Scenario._of(tuned, checked._names)
    checked._warn_of_new(result.warnings)
    warn([result.shortfall] if result.shortfall else [])
    return result


def _numbers(given: object, name: str, example: str) -> list[int]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{name}: {given!r} is no list; give one such as {example}")
    return [whole(number, name) for number in given]


def _offer(count: object, use: object) -> int | list[int]:
    if (count is None) == (use is None):
        raise InputError(
            "give either count, as in count=3, or use, as in use=[1, 6, 11]"
        )
    if use is None:
        return whole(count, "count", least=1)
    return _numbers(use, "use", "[1, 6, 11]")


def channels(
    scenario: Source,
    settings: Settings | None = None,
    *,
    count: int | None = None,
    use: Iterable[int] | None = None,
    widths: Iterable[int] | None = None,
    jobs: int | None = None,
    progress: Progress = True,
) -> ChannelPlan:
    """Find a channel for each link or cell. The result's `scenario` has them.

    Args:
        count: How many channels there are that do not overlap.
        use: Instead, the channels by number, as in `[1, 6, 11]`.
        widths: Also give each cell one of these widths in MHz, as in `[20, 40, 80]`.
            The channels on offer are then 20 MHz each.
        scenario, settings, jobs, progress: As for `run`.
    """
    offer = _offer(count, use)
    widths_mhz = [] if widths is None else _numbers(widths, "widths", "[20, 40, 80]")
    checked = Scenario(scenario, settings)
    with Meter(progress) as callback:
        answer, planned = _native.channels(
            checked._plan, offer, widths_mhz, (threads(jobs), callback)
        )
    result = ChannelPlan(answer, checked._names)
    result._scenario = Scenario._of(planned, checked._names)
    checked._warn_of_new(result.warnings)
    return result


def reproduce(*, jobs: int | None = None, progress: Progress = True) -> Reproduction:
    """Put the paper's tables beside ours. It warns of a missed tolerance, and writes no files.

    The arguments are as for `run`.
    """
    with Meter(progress) as callback:
        answer, missed = _native.reproduce((threads(jobs), callback))
    result = Reproduction(answer, Names())
    result._passed = missed is None
    warn([missed] if missed else [])
    return result
