"""The installed command, and a small scenario."""

import csv
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import qcdevol
from numpy.typing import NDArray

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

CHECKOUT = Path(__file__).resolve().parents[2]
COMMAND = Path(sysconfig.get_path("scripts"), "qcdevol")
EXIT = {"pass": 0, "fail": 1, "undecided": 3}

TABLES = """
[output]
q = [3, 10]
x_min = 0.01
bins = 8

[check]
tolerance = 0.03
require = "decades"
"""
# The standard scenario A, with few bins and a wide tolerance.
SMALL = (CHECKOUT / "validation/a.toml").read_text("utf-8").split("[output]")[
    0
] + TABLES


def read_toml(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text("utf-8"))


def small(**start: object) -> dict[str, Any]:
    """SMALL as a dict, perhaps with other distributions at the start."""
    keys = tomllib.loads(SMALL)
    if start:
        keys["start"] = {"q": keys["start"]["q"], **start}
    return keys


def small_file() -> Path:
    file = Path("small.toml")
    file.write_text(SMALL, "utf-8")
    return file


def term(norm: float, a: float, b: float) -> Callable[[Any], Any]:
    return lambda x: norm * x**a * (1 - x) ** b


GLUON, SEA, UP, DOWN = (
    term(*small()["start"][key][0]) for key in ("g", "sea", "u", "d")
)


def xf(parton: str, x: Any) -> Any:
    """The start of `small`."""
    if parton == "g":
        return GLUON(x)
    return SEA(x) / 6 + (parton == "u") * UP(x) + (parton == "d") * DOWN(x)


def command(line: str, code: int = 0) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(
        [COMMAND, *line.split()], capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done


def assert_is_csv(columns: dict[str, NDArray[Any]], text: str) -> None:
    """The columns are those of the command's CSV, to all of its digits."""
    header, *rows = csv.reader(text.splitlines())
    assert list(columns) == header
    for name, cells in zip(header, zip(*rows)):
        if name == "parton":
            assert columns[name].tolist() == list(cells)
        else:
            digits = {"xf": 1e-12, "error": 1e-6}.get(name, 0)
            np.testing.assert_allclose(columns[name], np.array(cells, float), digits)


def assert_same(one: qcdevol.Solution, other: qcdevol.Solution, rtol: float) -> None:
    for parton in "g", "singlet", "u", "dbar":
        expected = other.xf(parton, other.q)
        assert expected.any()
        np.testing.assert_allclose(one.xf(parton, one.q), expected, rtol)
