"""The installed command, and a small scenario."""

import csv
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import numpy as np
import qcdevol
from numpy.typing import NDArray

CHECKOUT = Path(__file__).resolve().parents[2]
COMMAND = Path(sysconfig.get_path("scripts"), "qcdevol")

SMALL = """
[model]
evolution = "A"
flavours = 3
lambda_qcd = 0.2457

[start]
q = 1.0
g = [[1.9, -0.2, 5]]
sea = [[0.67, -0.2, 7]]
u = [[2.2, 0.5, 3]]

[output]
q = [3, 10]
x_min = 0.01
bins = 8

[check]
tolerance = 0.03
require = "decades"
"""


def small(**start: object) -> dict[str, Any]:
    """SMALL as a dict, perhaps with other distributions at the start."""
    terms = {"g": [[1.9, -0.2, 5]], "sea": [[0.67, -0.2, 7]], "u": [[2.2, 0.5, 3]]}
    return {
        "model": {"evolution": "A", "flavours": 3, "lambda_qcd": 0.2457},
        "start": {"q": 1.0, **(start or terms)},
        "output": {"q": [3, 10], "x_min": 0.01, "bins": 8},
        "check": {"tolerance": 0.03, "require": "decades"},
    }


def small_file() -> Path:
    file = Path("small.toml")
    file.write_text(SMALL)
    return file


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
