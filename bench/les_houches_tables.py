"""Writes the Les Houches tables from HOPPET to a folder, and compares them with reference-data/."""

import sys
from pathlib import Path

import hoppet_runs as runs

SETTINGS = runs.Settings(dy=0.02, order=6, du=0.005, eps=1e-10, x_min=1e-7)
TOLERANCE = 1e-8


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    distances = []
    for setup in ("lo-fixed", "lo-variable", "nlo-fixed", "nlo-variable"):
        case = f"les-houches-{setup}"
        with runs.silence():
            runs.start(case, SETTINGS)
            runs.evolve(case)
            points = runs.points(case, SETTINGS.x_min)
            runs.finish()
        distances.append(runs.distance(case, points, SETTINGS.x_min))
        rows = [
            f"{q:g},{parton},{x:g},{xf:.9e}\n" for (q, parton, x), xf in points.items()
        ]
        (folder / f"{case}-points.csv").write_text("q,parton,x,xf\n" + "".join(rows))
        print(f"{case}: within {distances[-1]:.1e} of reference-data/ for x <= 0.7")
    if max(distances) > TOLERANCE:
        sys.exit(f"the tables differ by more than {TOLERANCE}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: les_houches_tables.py FOLDER")
    main(Path(sys.argv[1]))
