"""A verdict, and all that the command would write about it."""

from __future__ import annotations

import csv
import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core, _notebook
from ._arguments import PathLike
from ._call import Call
from ._errors import FileError, InputError
from ._frames import Table

_TEXT_COLUMNS = {
    "scenario",
    "parton",
    "kind",
    "verdict",
    "tag",
    "channel",
    "by",
    "flavour",
}


class Report(Table):
    """What `validate`, `check`, `closure` or `emissions` has found.

    It is true only if the verdict is pass, so a test can say `assert report`. It
    prints as the command's table, and a notebook shows its plots too. It can be pickled.
    """

    def __init__(self, findings: _core.Findings) -> None:
        self._findings = findings
        self._verdict, self._table = findings.verdict, findings.table
        self._comparisons = findings.comparisons
        self._inputs = [path.absolute() for path in findings.inputs]

    def __getstate__(self) -> dict[str, object]:
        state = {**vars(self), "_files": self._files}
        state.pop("_findings", None)
        return state

    @property
    def verdict(self) -> Literal["pass", "fail", "undecided"]:
        """The worst verdict of all that was judged. A noisy run is undecided."""
        return self._verdict

    @property
    def table(self) -> str:
        """What the command prints."""
        return self._table

    @property
    def notes(self) -> list[str]:
        """Where it fails, why that may be, and what was not judged."""
        return [note for _, notes in self._comparisons for note in notes]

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
            for name, _ in self._comparisons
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
        place = Path(os.fsdecode(folder))
        for name in self._files:
            self._refuse_an_input(place / name)
        with Call() as call:
            _core.write_files(os.fsdecode(folder), list(self._files.items()), call)
        return place / "index.html"

    def _refuse_an_input(self, output: Path) -> None:
        # The folders on the way may be made only by the write.
        target = os.path.realpath(output)
        if os.path.isfile(target):
            for read in filter(os.path.isfile, self._inputs):
                if read.samefile(target):
                    raise InputError(
                        f"{output}: would replace the input {read}, which is left as "
                        "it is; choose another place for the output"
                    )

    @cached_property
    def _files(self) -> dict[str, bytes]:
        with Call() as call:
            return dict(self._findings.files(call))

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return self.table.rstrip()

    def _repr_html_(self) -> str:
        return _notebook.report(self.summary, self.plots)


class UnsavedError(FileError):
    """There is a verdict, but its report cannot be written to `out`."""

    __module__ = "qcdevol"
    _report: Report

    @property
    def report(self) -> Report:
        """The report, which can still be written elsewhere."""
        return self._report


def report_of(findings: _core.Findings) -> Report:
    """Raises `UnsavedError` if the job could not write it."""
    report = Report(findings)
    if findings.unsaved is not None:
        error = UnsavedError(findings.unsaved)
        error._report = report
        raise error
    return report


def _typed(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _TEXT_COLUMNS:
        return np.array(cells)
    if name == "required":
        return np.array([cell == "true" for cell in cells])
    return np.array([float(cell or "nan") for cell in cells])
