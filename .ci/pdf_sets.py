"""Checks the starts from PDF sets on two real sets, which are not part of the project.

Usage: pdf_sets.py FOLDER, with the command in $QCDEVOL. FOLDER holds myCT14llo_NF3 and
myNNPDF31_nlo_as_0118, from benchmarks/ekobox/fakepdf of https://github.com/NNPDF/eko.
"""

import csv
import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import hoppet  # type: ignore[import-untyped]
from scipy.interpolate import CubicSpline  # type: ignore[import-untyped]

CT14, NNPDF = "myCT14llo_NF3", "myNNPDF31_nlo_as_0118"
Q_KNOT = 99.4332
PDG_IDS = {"g": 21, "u": 2, "d": 1, "ubar": -2}
NNPDF_Q_KNOT = 109.03923
HOPPET_TOLERANCE = 2e-4
WORST, MEDIAN = 3e-3, 2e-4


def scenario(
    folder: Path, name: str, model: str, pdf_set: str, q: float = Q_KNOT
) -> str:
    path = folder / f"{name}.toml"
    path.write_text(
        f"[model]\n{model}\n[start]\nlhapdf = '{pdf_set}'\n"
        f"[output]\nq = [{q}]\n[check]\nrequire = 'decades'\n"
    )
    return str(path)


def on_knots(member: Path, q: float) -> dict[int, dict[float, float]]:
    """x*f of each parton at the x knots and a Q knot, read without qcdevol."""
    for grid in member.read_text().split("---")[1:]:
        lines = grid.strip().splitlines()
        xs, qs, ids, *rows = [[float(word) for word in line.split()] for line in lines]
        if q in qs:
            own = rows[qs.index(q) :: len(qs)]
            return {
                int(pdg_id): {x: row[column] for x, row in zip(xs, own, strict=True)}
                for column, pdg_id in enumerate(ids)
            }
    raise ValueError(f"{q} is no knot of {member}")


def own_values(member: Path, q: float) -> dict[tuple[str, float], float]:
    values = on_knots(member, q)
    return {
        (parton, x): xf
        for parton, pdg_id in PDG_IDS.items()
        for x, xf in values[pdg_id].items()
        if 1e-4 < x < 0.5
    }


def differences(
    qcdevol: str, path: str, expected: dict[tuple[str, float], float]
) -> list[float]:
    xs = ",".join(str(x) for parton, x in expected if parton == "g")
    printed = subprocess.check_output([qcdevol, "solve", path, "--x", xs], text=True)
    rows = csv.DictReader(printed.splitlines())
    found = {(row["parton"], float(row["x"])): float(row["xf"]) for row in rows}
    return [abs(found[key] / value - 1) for key, value in expected.items()]


def compare_with_hoppet(qcdevol: str, sets: Path, work: Path) -> None:
    """NNPDF3.1 is no exact solution, so its own grid is no reference. HOPPET from its start is."""
    member = sets / NNPDF / f"{NNPDF}_0000.dat"
    splines = {
        pdg_id: CubicSpline([math.log(x) for x in values], list(values.values()))
        for pdg_id, values in on_knots(member, 1.65).items()
    }

    def start(x: float, _: float) -> list[float]:
        ids = [pdg_id or 21 for pdg_id in range(-6, 7)]
        return [float(splines[i](math.log(x))) if i in splines else 0.0 for i in ids]

    hoppet.SetPoleMassVFN(1.51, 4.92, 1e9)
    hoppet.Start(0.02, 2)  # a coarser grid misses the start's wiggles at large x
    hoppet.Evolve(0.32443514, 1.65, 2, 1.0, start, 1.65)
    own = own_values(member, NNPDF_Q_KNOT)
    places = {name: 6 + pdg_id for name, pdg_id in PDG_IDS.items()} | {"g": 6}
    exact = {(name, x): hoppet.Eval(x, NNPDF_Q_KNOT)[places[name]] for name, x in own}
    path = scenario(work, "nnpdf", "evolution = 'A'", NNPDF, NNPDF_Q_KNOT)
    from_own, from_exact = (
        max(differences(qcdevol, path, values)) for values in (own, exact)
    )
    print(
        f"{NNPDF}: at worst {from_own:.1e} from its grid, and {from_exact:.1e} from HOPPET"
    )
    if not from_exact <= HOPPET_TOLERANCE:
        sys.exit(f"the limit is {HOPPET_TOLERANCE}")


def reproduce_set(qcdevol: str, sets: Path, work: Path) -> None:
    expected = own_values(sets / CT14 / f"{CT14}_0000.dat", Q_KNOT)
    errors = differences(
        qcdevol, scenario(work, "ct14", "evolution = 'A'", CT14), expected
    )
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
        compare_with_hoppet(qcdevol, sets, work)
        scenarios = [
            scenario(work, "ct14-c", "evolution = 'C'\nkt_min = 1", CT14),
            scenario(work, "nnpdf-nlo", "evolution = 'A'\norder = 'NLO'", NNPDF),
        ]
        subprocess.run(
            [qcdevol, "validate", *scenarios, "--out", work / "report"], check=True
        )


if __name__ == "__main__":
    main()
