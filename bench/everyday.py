"""Times what users type beside the last release, and two evolutions beside HOPPET.

It prints Markdown. The programs are those of programs.py. The set NNPDF3.1 is not part of
this project: it is myNNPDF31_nlo_as_0118 in benchmarks/ekobox/fakepdf of
https://github.com/NNPDF/eko. Without it, its rows are left out.
"""

import argparse
import os
import tempfile
from pathlib import Path

import chebyshev
import commands
import hoppet_runs as runs
import programs
import real_set

PARTS = ("commands", "nnlo", "set")


def remarks(run: commands.Run) -> str:
    return ", misses its accuracy" if "did not reach" in run.messages else ""


def print_commands(program: Path, sets: Path | None) -> None:
    release = programs.baseline(programs.LAST_RELEASE)
    if release is None:
        raise SystemExit(f"{programs.LAST_RELEASE} is not in this checkout's history.")
    print(
        f"\n| command | wall time | {programs.LAST_RELEASE} | ratio |\n|---|--:|--:|--:|"
    )
    with tempfile.TemporaryDirectory() as folder:
        rows = []
        if sets:
            path, scales = Path(folder, "set.toml"), [10.0, 100.0, 1000.0]
            scenario = real_set.write_scenario(path, sets, scales, x_min=1e-5)
            export = ["export", scenario, "--out", str(Path(folder, "exported"))]
            solve = ["solve", scenario, "--accuracy"]
            rows += [
                ("`export` from NNPDF3.1 at NLO, up to 1000 GeV", export, 1),
                ("`solve` from that set, `--accuracy 1e-4`", [*solve, "1e-4"], 3),
                ("the same at the default, 1e-6", [*solve, "1e-6"], 1),
            ]
        simulate = "simulate c --precision 0.01"
        for title, arguments, repeats in [
            *rows,
            (f"`{simulate}`", simulate.split(), 2),
        ]:
            new, old = (
                commands.timed(own, arguments, repeats) for own in (program, release)
            )
            cells = " | ".join(f"{run.wall:.3g} s{remarks(run)}" for run in (new, old))
            print(f"| {title} | {cells} | {old.wall / new.wall:.1f} × |", flush=True)


def print_nnlo() -> None:
    case = "les-houches-nnlo-variable"
    own = chebyshev.ours([case])[case, "first", chebyshev.TARGET]
    if own.error > chebyshev.TARGET:
        raise SystemExit(f"{case}: the error is {own.error:.1e}")
    with runs.silence():
        scan = chebyshev.hoppet_scan(case, chebyshev.SETTINGS)
        theirs, _ = chebyshev.hoppet_quickest(case, scan)
    print(
        "\n| at 1e-7 | qcdevol | error | HOPPET | error | ratio |\n|---|--:|--:|--:|--:|--:|"
    )
    cells = " | ".join(map(chebyshev.cells, (own, theirs)))
    print(f"| Les Houches at NNLO | {cells} | {theirs.seconds / own.seconds:.0f} × |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="run one table")
    parser.add_argument(
        "--sets",
        type=Path,
        default=os.environ.get("QCDEVOL_PDF_SETS") or None,
        help="the folder that holds the set; by default QCDEVOL_PDF_SETS",
    )
    arguments = parser.parse_args()
    parts, sets = [arguments.only] if arguments.only else PARTS, arguments.sets
    if sets and not (sets / real_set.NAME).is_dir():
        parser.error(f"{sets} does not hold {real_set.NAME}")
    if not sets:
        print("The rows of NNPDF3.1 need --sets or QCDEVOL_PDF_SETS.")
    if "commands" in parts:
        print_commands(programs.program(), sets)
    if "nnlo" in parts:
        print_nnlo()
    if "set" in parts and sets:
        real_set.print_beside_hoppet(programs.program(), sets)


if __name__ == "__main__":
    main()
