"""Pictures."""

import os
from dataclasses import dataclass
from pathlib import Path

from ._errors import InputError


@dataclass(frozen=True, repr=False)
class Plot:
    """A picture, which shows in a notebook."""

    svg: str
    """Its text."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file, whose name ends in `.svg`."""
        file = Path(path).expanduser()
        if file.suffix.lower() not in ("", ".svg"):
            raise InputError(f"{file}: plots are SVG; use {file.with_suffix('.svg')}")
        file.write_text(self.svg, encoding="utf-8", newline="")

    def __repr__(self) -> str:
        return "<Plot: show it in a notebook, or .save('plot.svg')>"

    def _repr_svg_(self) -> str:
        return self.svg
