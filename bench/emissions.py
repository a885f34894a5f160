#!/usr/bin/env python3
"""Times `qcdevol emissions` on Pythia's legs, and measures its memory.

The samples of reference-data/emissions are repeated up to the wanted length. The
baseline is Python's csv module, which only reads the same file and its numbers.
"""

import argparse
import csv
import gzip
import importlib.metadata
import itertools
import os
import subprocess
import tempfile
import time
from pathlib import Path

from programs import ROOT, program

PYTHIA_SET = "NNPDF23_lo_as_0130_qed_0000.dat"


def pythia_set() -> str:
    files = importlib.metadata.files("pythia8mc") or []
    return str(next(file.locate() for file in files if file.name == PYTHIA_SET))


def write_legs(kind: str, count: int, path: Path) -> None:
    sample = ROOT / f"reference-data/emissions/pythia-{kind}.csv.gz"
    header, *rows = gzip.decompress(sample.read_bytes()).decode().splitlines()
    copies = (f"{copy}0000{row}\n" for copy in itertools.count(1) for row in rows)
    with path.open("w") as file:
        file.write(header + "\n")
        file.writelines(itertools.islice(copies, count))


def time_reading(path: Path) -> float:
    begun = time.perf_counter()
    with path.open(newline="") as file:
        for row in itertools.islice(csv.reader(file), 1, None):
            sum(float(cell) for cell in row if cell)
    return time.perf_counter() - begun


def time_test(command: list[str]) -> tuple[float, float, float]:
    """The seconds until the verdict and until the end, and the peak memory in MB."""
    begun, verdict = time.perf_counter(), None
    child = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    for line in child.stderr or []:
        # Repeats are not independent, so a long file fails and is searched for a cause.
        if line.startswith("verdict: "):
            verdict = time.perf_counter() - begun
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1, 3):
        raise SystemExit(f"{' '.join(command)} gave no verdict")
    end = time.perf_counter() - begun
    return verdict or end, end, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--legs", type=float, nargs="+", default=[1e6, 4e6])
    lengths, qcdevol = parser.parse_args().legs, str(program())
    print("| law | legs | verdict | with the search | memory | csv module | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        legs = Path(folder) / "legs.csv"
        for kind, count in itertools.product(["initial", "final"], lengths):
            write_legs(kind, int(count), legs)
            guide = ["--guide", pythia_set()] if kind == "initial" else []
            command = [qcdevol, "emissions", f"pythia8-{kind}", str(legs), *guide]
            verdict, end, memory = time_test([*command, "--out", folder])
            reading = time_reading(legs)
            print(
                f"| pythia8-{kind} | {count:.0e} | {verdict:.1f} s | {end:.1f} s "
                f"| {memory:.0f} MB | {reading:.1f} s | {verdict / reading:.1f} |"
            )


if __name__ == "__main__":
    main()
