"""Starts from each LHAPDF grid that Pythia ships, and gets its values back on the knots."""

import csv
import os
import subprocess
import sys
import tempfile
from importlib.metadata import files
from pathlib import Path

MODEL = "evolution = 'A', flavours = 3, alpha_s = { value = 0.118, q = 91.1876 }"


def gluon_on_knots(grid: Path) -> tuple[float, dict[float, float]]:
    """The second Q knot and the gluon there for 1e-4 < x < 0.5, read without qcdevol."""
    xs, qs, ids, *rows = grid.read_text().split("---")[1].strip().splitlines()
    scales, column = qs.split(), ids.split().index("21")
    return float(scales[1]), {
        x: float(rows[index * len(scales) + 1].split()[column])
        for index, x in enumerate(map(float, xs.split()))
        if 1e-4 < x < 0.5
    }


def agrees(grid: Path, scenario: Path) -> bool:
    q, expected = gluon_on_knots(grid)
    scenario.write_text(
        f"model = {{ {MODEL} }}\nstart = {{ lhapdf = '{grid}', q = {q} }}\noutput.q = {q}"
    )
    xs = ",".join(map(str, expected))
    command = [os.environ["QCDEVOL"], "solve", str(scenario), "--x", xs]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    rows = csv.DictReader(run.stdout.splitlines())
    found = {float(row["x"]): float(row["xf"]) for row in rows if row["parton"] == "g"}
    if run.returncode != 0:
        print(run.stderr)
        return False
    return all(abs(found[x] - xf) <= 1e-10 * abs(xf) for x, xf in expected.items())


def main() -> None:
    paths = [Path(str(file.locate())).resolve() for file in files("pythia8mc") or []]
    data = [path for path in paths if path.suffix == ".dat"]
    grids = [path for path in data if b"lhagrid1" in path.read_bytes()[:100]]
    with tempfile.TemporaryDirectory() as folder:
        wrong = [
            grid.name for grid in grids if not agrees(grid, Path(folder, "s.toml"))
        ]
    if wrong or not grids:
        sys.exit(f"of {len(grids)} grids, these are misread: {wrong}")
    print(f"all {len(grids)} of Pythia's grids are read")


if __name__ == "__main__":
    main()
