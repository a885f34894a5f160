"""What HOPPET prints for the Les Houches benchmark must pass `check` untouched.

With a number of loops as its argument, this script is the program that prints.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ORDERS = {1: "lo", 2: "nlo", 3: "nnlo"}
XS = [1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.3, 0.5, 0.7, 0.9]


def print_tables(loops: int) -> None:
    """In the layout of HOPPET's own examples, below its banner. It also writes a set."""
    import hoppet  # type: ignore[import-untyped]

    start = 2**0.5
    hoppet.SetPoleMassVFN(start + 1e-9, 4.5, 175.0)
    hoppet.Start(0.05, loops)
    hoppet.Evolve(0.35, start, loops, 1.0, hoppet.BenchmarkPDFunpol, start)
    for q in [10.0, 100.0]:
        print(f"\n           Evaluating PDFs at Q = {q:8.3f} GeV")
        print("    x      u-ubar      d-dbar    2(ubr+dbr)    c+cbar       gluon")
        for x in XS:
            xf = dict(zip(range(-6, 7), hoppet.Eval(x, q), strict=True))
            sums = [xf[2] - xf[-2], xf[1] - xf[-1], 2 * (xf[-1] + xf[-2])]
            values = [*sums, xf[4] + xf[-4], xf[0]]
            print(f"{x:7.1E}", *(f"{value:11.4E}" for value in values), flush=True)
    hoppet.WriteLHAPDFGrid("written", 0)


def expect(code: int, scenario: Path, table: Path, words: str) -> None:
    command = [os.environ["QCDEVOL"], "check", str(scenario), str(table)]
    run = subprocess.run(
        command, cwd=table.parent, stdout=subprocess.PIPE, text=True, check=False
    )
    print(run.stdout)
    if run.returncode != code or words not in run.stdout:
        sys.exit(f"{table.name} on {scenario.name}: expected {code} and {words!r}")


def benchmark(order: str) -> Path:
    return ROOT / "validation" / f"les-houches-{order}-variable.toml"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for loops, order in ORDERS.items():
            table = folder / f"{order}.txt"
            with table.open("w") as out:
                command = [sys.executable, os.path.abspath(__file__), str(loops)]
                subprocess.run(command, cwd=folder, stdout=out, stderr=out, check=True)
            expect(0, benchmark(order), table, " 90/90 ")
        expect(1, benchmark("lo"), folder / "nlo.txt", "likely cause")

        # The last set is the NNLO one, and supplies the whole model.
        from_set = folder / "from-set.toml"
        from_set.write_text(
            "model.evolution = 'A'\nstart = { lhapdf = 'written.info', q = 4.5 }\n"
            "output = { q = [10, 100], x_min = 1e-5 }\n"
        )
        expect(0, from_set, folder / "nnlo.txt", " 90/90 ")


if __name__ == "__main__":
    if sys.argv[1:]:
        print_tables(int(sys.argv[1]))
    else:
        main()
