"""Progress on standard error: one line redrawn where it is watched, and lines in a log."""

import contextlib
import sys
import time
from collections.abc import Callable
from typing import TypeAlias

from ._errors import InputError
from ._values import whole

Callback: TypeAlias = Callable[[str, float], object]
Progress: TypeAlias = bool | Callback

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LOG_LINES = 10.0
_BAR_WIDTH = 30


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def _write(text: str) -> None:
    # A closed standard error is no reason to lose the results.
    with contextlib.suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(text)
        sys.stderr.flush()


class Meter:
    """A context for one call. It gives the callback that the library reports to."""

    __slots__ = ("_drawn", "_next", "_progress", "_started")

    def __init__(self, progress: Progress) -> None:
        if not (progress in (True, False) or callable(progress)):
            raise InputError(f"progress: {progress!r} is not True, False or a function")
        self._progress = progress
        self._started = time.monotonic()
        self._next = _QUIET_SECONDS
        self._drawn = ""

    def __enter__(self) -> Callback | None:
        if callable(self._progress):
            return self._progress
        return self._show if self._progress else None

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            _write(f"\r{' ' * len(self._drawn)}\r")

    def _show(self, stage: str, fraction: float) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < self._next:
            return
        if not _is_watched():
            self._next = elapsed + _SECONDS_BETWEEN_LOG_LINES
            _write(f"{stage}: {fraction:.0%}\n")
            return
        bar = ("#" * int(fraction * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
        line = f"{stage} [{bar}] {fraction:4.0%} {elapsed:.0f} s".ljust(
            len(self._drawn)
        )
        if line != self._drawn:
            self._drawn = line
            _write(f"\r{line}")


def threads(jobs: int | None) -> int | None:
    return None if jobs is None else whole(jobs, "jobs", least=1)
