"""Exceptions and warnings."""

import inspect
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Something that was given is wrong. The message has the cause and the fix."""

    __module__ = "dcfsim"


class InternalError(RuntimeError):
    """A bug in dcfsim stopped the call. The interpreter is unharmed."""

    __module__ = "dcfsim"


class ScenarioWarning(UserWarning):
    """Something was ignored or assumed, a model declined, or a figure is in doubt."""

    __module__ = "dcfsim"


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called into this package."""
    for message in messages:
        frame = inspect.currentframe()
        level = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame = frame.f_back
            level += 1
        warnings.warn(message, ScenarioWarning, stacklevel=level)
