"""A verdict, and all that the command would write about it."""

from __future__ import annotations

import base64
import csv
import html
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import PathLike
from ._call import Call
from ._frames import Table

_TEXT_COLUMNS = {"scenario", "parton", "kind", "verdict", "tag"}


class Report(Table):
    """What `validate`, `check` or `closure` has found.

    It is true only if the verdict is pass, so a test can say `assert report`. It
    prints as the command's table, and a notebook shows its plots too.
    """

    def __init__(self, findings: _core.Findings) -> None:
        self._findings = findings

    @property
    def verdict(self) -> Literal["pass", "fail", "undecided"]:
        """The worst verdict of all that was judged. A noisy run is undecided."""
        return self._findings.verdict

    @property
    def table(self) -> str:
        """What the command prints."""
        return self._findings.table

    @property
    def notes(self) -> list[str]:
        """Where it fails, why that may be, and what was not judged."""
        return [note for _, notes in self._findings.comparisons for note in notes]

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(json.loads(self._files["summary.json"]))

    @property
    def plots(self) -> dict[str, bytes]:
        """The PNG files, by name."""
        return {name: png for name, png in self._files.items() if name.endswith(".png")}

    def columns(self) -> dict[str, NDArray[Any]]:
        """Every judged row: `scenario`, and the columns of the report's CSV files."""
        rows = [
            {"scenario": name, **row}
            for name, _ in self._findings.comparisons
            for row in csv.DictReader(self._files[f"{name}.csv"].decode().splitlines())
        ]
        names = dict.fromkeys(name for row in rows for name in row)
        return {
            name: _typed(name, [row.get(name, "") for row in rows]) for name in names
        }

    def write(self, folder: PathLike) -> Path:
        """Writes the page, plots, CSV and summary, and gives the path of the page.

        No file is replaced until all are written, and no input of the job ever is.
        """
        with Call() as call:
            self._findings.write(os.fsdecode(folder), call)
        return Path(os.fsdecode(folder), "index.html")

    @cached_property
    def _files(self) -> dict[str, bytes]:
        with Call() as call:
            return dict(self._findings.files(call))

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return self.table.rstrip()

    def _repr_html_(self) -> str:
        images = "".join(
            f'<img alt="{html.escape(name)}" width="480" style="max-width: 100%" '
            f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
            for name, png in self.plots.items()
        )
        table = f'<pre style="white-space: pre-wrap">{html.escape(self.table)}</pre>'
        style = "display: flex; flex-wrap: wrap; align-items: start"
        return f'{table}<div style="{style}">{images}</div>'


def _typed(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _TEXT_COLUMNS:
        return np.array(cells)
    if name == "required":
        return np.array([cell == "true" for cell in cells])
    return np.array([float(cell or "nan") for cell in cells])
