"""Reads exported sets with parton and neopdf, and compares them with `solve` between the knots."""

import csv
import io
import math
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

TOLERANCE = 1e-4
FLOOR = 1e-3  # a flavour below this share of the gluon is measured against that share
QUARKS = {"d": 1, "u": 2, "s": 3, "c": 4, "b": 5, "t": 6}
IDS = {"g": 21} | QUARKS | {f"{name}bar": -pid for name, pid in QUARKS.items()}
SCENARIOS = ["a", "b", "b-prime", "c", "c-prime", "les-houches-nlo-variable"]
SCENARIOS += ["les-houches-nnlo-variable", "angular-ordered", "virtuality-ordered"]
# HOPPET's α_s at 100 GeV.
ALPHA_S = {
    "les-houches-nlo-variable": 0.1160315053,
    "les-houches-nnlo-variable": 0.11560473,
}
ROOT = Path(__file__).resolve().parent.parent

Reader = Callable[[int, float, float], float]


def qcdevol(*arguments: str | Path) -> str:
    command = [os.environ["QCDEVOL"], *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def readers(folder: Path, name: str) -> dict[str, Reader]:
    import parton  # type: ignore[import-untyped]
    from neopdf.pdf import PDF  # type: ignore[import-untyped]

    theirs = parton.mkPDF(name, 0, pdfdir=str(folder))
    with (folder / name / f"{name}.info").open("a") as info:
        info.write("SetIndex: 0\n")  # neopdf aborts without one
    neo = PDF(name, 0)
    if name in ALPHA_S and abs(neo.alphasQ2(1e4) - ALPHA_S[name]) > 1e-8:
        sys.exit(f"{name}: neopdf finds alpha_s(100 GeV) = {neo.alphasQ2(1e4)}")
    return {
        # parton fails on a single x.
        "parton": lambda pid, x, q: float(theirs.xfxQ(pid, np.array([x, x]), q)[0, 0]),
        "neopdf": lambda pid, x, q: float(neo.xfxQ2(pid, x, q * q)),
    }


def solve_at_random(folder: Path, text: str) -> list[dict[str, str]]:
    """Points at random x and Q, beside the start and the thresholds, and on C's kink."""
    draw = random.Random(1).uniform
    qs = [1.416, 4.49, 4.51, 99.9, *(math.exp(draw(0.35, 4.6)) for _ in range(4))]
    xs = [1.001e-4, 0.7, *(1 / q for q in qs[1:])]
    xs += [math.exp(draw(-9.2, -0.36)) for _ in range(60)]
    xs += [draw(0.1, 0.7) for _ in range(30)]
    scenario = folder / "points.toml"
    scenario.write_text(re.sub(r"(?m)^q = \[.*\]", f"q = {qs}", text))
    printed = qcdevol("solve", scenario, "--x", ",".join(map(str, xs)))
    return [row for row in csv.DictReader(io.StringIO(printed)) if row["parton"] in IDS]


def agrees(folder: Path, name: str) -> bool:
    text = (ROOT / "validation" / f"{name}.toml").read_text()
    scenario = folder / "exported.toml"
    scenario.write_text(re.sub(r"(?m)^x_min = .*", "x_min = 1e-4", text))
    qcdevol("export", scenario, "--out", folder / name)
    rows = solve_at_random(folder, scenario.read_text())
    gluon = {(r["q"], r["x"]): float(r["xf"]) for r in rows if r["parton"] == "g"}
    worst = {}
    for label, read in readers(folder, name).items():
        errors = []
        for row in rows:
            value = read(IDS[row["parton"]], float(row["x"]), float(row["q"]))
            size = max(abs(float(row["xf"])), FLOOR * gluon[row["q"], row["x"]])
            errors.append(abs(value - float(row["xf"])) / size)
        worst[label] = np.max(errors)  # unlike max, it keeps a NaN
        print(f"{name:26} {label}: worst of {len(errors)} values {worst[label]:.1e}")
    return all(error <= TOLERANCE for error in worst.values())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NEOPDF_DATA_PATH"] = folder
        failed = [n for n in sys.argv[1:] or SCENARIOS if not agrees(Path(folder), n)]
    if failed:
        sys.exit(f"off by more than {TOLERANCE}: {', '.join(failed)}")


if __name__ == "__main__":
    main()
