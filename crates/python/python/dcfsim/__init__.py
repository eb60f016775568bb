"""A fast IEEE 802.11 simulator beside the back-of-the-envelope models.

>>> import dcfsim
>>> dcfsim.boe("fig1").shares.to_dict()
{1: 1.0, 2: 0.0, 3: 0.5, 4: 0.5}

`run` gives every link's figures, `boe`, `diagnose`, `tune` and `channels` explain and
improve them, and `Simulation` steps a network under your control.
"""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._errors import InputError, InternalError, ScenarioWarning

__version__: str = _native.VERSION

__all__ = [
    "InputError",
    "InternalError",
    "Plot",
    "Scenario",
    "ScenarioWarning",
    "Simulation",
    "boe",
    "channels",
    "diagnose",
    "plot",
    "reproduce",
    "results",
    "run",
    "timing",
    "tune",
]

if TYPE_CHECKING:
    from . import results
    from ._analyses import boe, channels, diagnose, reproduce, timing, tune
    from ._picture import Plot
    from ._run import plot, run
    from ._scenario import Scenario
    from ._simulation import Simulation
else:
    # These are imported on first use, so that the command starts without pandas.
    _MODULES = ("_analyses", "_picture", "_run", "_scenario", "_simulation")

    def __getattr__(name):
        if name in __all__:
            for module in _MODULES:
                loaded = vars(importlib.import_module(f".{module}", __name__))
                globals().update({key: loaded[key] for key in __all__ if key in loaded})
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]
