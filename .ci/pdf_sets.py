"""Checks the starts from PDF sets on two real sets, which are not part of the project.

Usage: pdf_sets.py FOLDER, with the command in $QCDEVOL. FOLDER holds myCT14llo_NF3 and
myNNPDF31_nlo_as_0118, from benchmarks/ekobox/fakepdf of https://github.com/NNPDF/eko.
"""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

CT14, NNPDF = "myCT14llo_NF3", "myNNPDF31_nlo_as_0118"
Q_KNOT = 99.4332
PDG_IDS = {"g": 21, "u": 2, "d": 1, "ubar": -2}
WORST, MEDIAN = 3e-3, 2e-4


def scenario(folder: Path, name: str, model: str, pdf_set: str) -> str:
    path = folder / f"{name}.toml"
    path.write_text(
        f"[model]\n{model}\n[start]\nlhapdf = '{pdf_set}'\n"
        f"[output]\nq = [{Q_KNOT}]\n[check]\nrequire = 'decades'\n"
    )
    return str(path)


def own_values(member: Path) -> dict[tuple[str, float], float]:
    """x*f at the knots of a set with one sub-grid, read without qcdevol."""
    lines = member.read_text().split("---")[1].strip().splitlines()
    xs, qs, ids, *rows = [[float(word) for word in line.split()] for line in lines]
    return {
        (parton, x): rows[index * len(qs) + qs.index(Q_KNOT)][ids.index(pdg_id)]
        for parton, pdg_id in PDG_IDS.items()
        for index, x in enumerate(xs)
        if 1e-4 < x < 0.5
    }


def reproduce_set(qcdevol: str, sets: Path, work: Path) -> None:
    expected = own_values(sets / CT14 / f"{CT14}_0000.dat")
    xs = ",".join(str(x) for parton, x in expected if parton == "g")
    command = [
        qcdevol,
        "solve",
        scenario(work, "ct14", "evolution = 'A'", CT14),
        "--x",
        xs,
    ]
    rows = csv.DictReader(subprocess.check_output(command, text=True).splitlines())
    found = {(row["parton"], float(row["x"])): float(row["xf"]) for row in rows}
    errors = [abs(found[key] / value - 1) for key, value in expected.items()]
    worst, median = max(errors), statistics.median(errors)
    print(f"{CT14} at {len(errors)} values: worst {worst:.1e}, median {median:.1e}")
    if not (all(error <= WORST for error in errors) and median <= MEDIAN):
        sys.exit(f"the limits are {WORST} and {MEDIAN}")


def main() -> None:
    sets, qcdevol = Path(sys.argv[1]).resolve(), os.environ["QCDEVOL"]
    if not sets.is_dir():
        print(f"skipped: there are no PDF sets in {sys.argv[1]}")
        return
    os.environ["LHAPDF_DATA_PATH"] = str(sets)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        reproduce_set(qcdevol, sets, work)
        scenarios = [
            scenario(work, "ct14-c", "evolution = 'C'\nkt_min = 1", CT14),
            scenario(work, "nnpdf-nlo", "evolution = 'A'\norder = 'NLO'", NNPDF),
        ]
        subprocess.run(
            [qcdevol, "validate", *scenarios, "--out", work / "report"], check=True
        )


if __name__ == "__main__":
    main()
