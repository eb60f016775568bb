"""A network that is advanced step by step."""

from collections.abc import Hashable
from typing import Any, NoReturn

import numpy as np
import numpy.typing as npt

from . import _native
from ._progress import Meter, Progress
from ._scenario import Scenario, Settings, Source
from ._values import entries, number, to_json

_COUNT = np.dtype(np.int64)


class Simulation:
    """The DCF on one network, from time 0 and without a warm-up.

    Steps of any lengths deliver the same frames as one. `copy.copy` gives a twin that
    goes on from the same instant with the same random draws.

    Args:
        seed: In place of the scenario's `run.seed`.
        scenario, settings, progress: As for `run`.
    """

    __module__ = "dcfsim"

    def __init__(
        self,
        scenario: Source,
        settings: Settings | None = None,
        *,
        seed: int | None = None,
        progress: Progress = True,
    ) -> None:
        if seed is not None:
            settings = dict(entries(settings, "settings")) | {"run.seed": seed}
        self._scenario = Scenario(scenario, settings)
        self._network = _native.Simulation(self._scenario._plan)
        self._figures = self._network.figures
        self._shape = (len(self._figures), len(self._scenario._plan.links))
        self._progress = progress

    @property
    def links(self) -> list[Hashable]:
        """The links, in the order of the entries that `step` returns."""
        return self._scenario.links

    @property
    def seconds(self) -> float:
        """The simulated time so far."""
        return self._network.seconds

    def step(self, seconds: float) -> dict[str, npt.NDArray[Any]]:
        """Simulate the next `seconds`, to the nearest nanosecond.

        An interrupted step ends where it had got to, and its frames are in no result.

        Returns:
            For that time alone, an array with an entry for each link under each figure
            of the CSV, such as `throughput_mbps`, and under `frames`, the count of those
            delivered. A figure without a value, such as the delay of no frames, is NaN.
        """
        if type(seconds) is not float:
            seconds = number(seconds, "seconds")
        with Meter(self._progress) as callback:
            figures, frames = self._network.step(seconds, callback)
        rows = np.ndarray(self._shape, buffer=figures)
        result = dict(zip(self._figures, rows, strict=False))
        result["frames"] = np.frombuffer(frames, _COUNT)
        return result

    def set(self, key: str, value: float) -> None:
        """Change a contention window, a load or a rate from now on.

        `normalized` keeps the unit that the link had at the start.

        Args:
            key: For all, or under `per_link.NAME` or `per_station.NAME` for one:
                `mac.cw_min` or `mac.cw_max`; with cbr or poisson traffic,
                `traffic.rate_mbps` or `traffic.frames_per_s`; at a fixed rate,
                `phy.data_rate_mbps` or `phy.mcs`.
        """
        self._network.set(key, to_json(value, key, self._scenario._names))

    def __copy__(self) -> "Simulation":
        twin = type(self).__new__(type(self))
        vars(twin).update(vars(self), _network=self._network.copy())
        return twin

    def __deepcopy__(self, memo: object) -> "Simulation":
        return self.__copy__()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be pickled; send its Scenario and seed")

    def __repr__(self) -> str:
        return f"<Simulation of {self._scenario.name!r} at {self.seconds} s>"
