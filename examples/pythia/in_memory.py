#!/usr/bin/env python3
"""Judges Pythia's shower with the Python package, and with no file of histories.

It exits 1 unless the shower closes with its own guide, and fails once it is vetoed down
to B' but still guided by DGLAP.
"""

import sys
import tempfile
from pathlib import Path

import pythia_shower
import qcdevol

# So heavy a Higgs boson lifts Pythia's kinematic cut.
MASS = 1e5
# The name, the veto, the events and the verdict. A pass takes small errors in every decade.
SHOWERS = ("Pythia", False, 60_000, "pass"), ("B'", True, 5_000, "fail")


def main() -> None:
    dglap = qcdevol.Scenario(Path(__file__).with_name("a.toml"))

    with tempfile.TemporaryDirectory() as sets:
        guide = qcdevol.export(dglap, Path(sets, "a")).folder / "a_0000.dat"
        for name, b_prime, events, known in SHOWERS:
            histories = pythia_shower.histories(guide, MASS, events, b_prime)
            report = qcdevol.closure(dglap, histories, name=name)
            print(f"{name}, guided by DGLAP:\n{report}\n")
            if report.verdict != known:
                sys.exit(f"{name}: the verdict should be {known}")


if __name__ == "__main__":
    main()
