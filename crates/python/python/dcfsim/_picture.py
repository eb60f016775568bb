"""Pictures."""

import os
from dataclasses import dataclass
from pathlib import Path

from . import _native
from ._errors import warn


@dataclass(frozen=True, repr=False)
class Plot:
    """A picture, which shows in a notebook."""

    svg: str
    """Its text."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file, whose name ends in `.svg`, `.png` or `.pdf`."""
        file = Path(path).expanduser()
        contents, warnings = _native.convert_plot(self.svg, file)
        file.write_bytes(contents)
        warn(warnings)

    def __repr__(self) -> str:
        return "<Plot: show it in a notebook, or .save('plot.svg')>"

    def _repr_svg_(self) -> str:
        return self.svg
