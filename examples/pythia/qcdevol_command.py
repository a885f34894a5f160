"""Writes a shower's rows, and runs the command: $QCDEVOL, or else `qcdevol`."""

import csv
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

QCDEVOL = shlex.split(os.environ.get("QCDEVOL", "qcdevol"))
VERDICTS = {0: "pass", 1: "fail", 3: "undecided"}


def write(
    file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)


def run(*arguments: str | Path) -> str:
    """Gives the verdict. An error of the command ends this program too."""
    code = subprocess.run([*QCDEVOL, *map(str, arguments)], check=False).returncode
    if code not in VERDICTS:
        sys.exit(code)
    return VERDICTS[code]


def read(report: Path) -> list[dict[str, str]]:
    """The rows of a report's CSV file."""
    with report.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
