#!/usr/bin/env python3
"""The whole way, four times: export a guide, shower with Pythia, write the histories, judge them.

It prints the mean y of the ancestors over its expectation, and exits 1 unless each ratio and
verdict is the known one. The command is $QCDEVOL, or else `qcdevol`.
"""

import argparse
import math
import sys
from pathlib import Path
from typing import NamedTuple

import pythia_shower
import qcdevol_command

HERE = Path(__file__).parent
# A ratio agrees with the known one within this many of their joint errors.
AGREEMENT = 3.0
# With fewer events, a pair that closes may stay undecided.
FULL_RUN = 50_000


class Case(NamedTuple):
    name: str
    b_prime: bool
    # The scenario that gives the guide, and so the expectation.
    guide: str
    mass: float
    closes: bool
    ratio: float
    error: float


# The known ratios are from an independent run of 20,000 events each.
CASES = (
    Case("pythia", False, "a", 1e5, True, 1.009, 0.005),
    Case("pythia-with-its-cut", False, "a", 100.0, False, 0.964, 0.005),
    Case("b-prime", True, "b-prime", 1e5, True, 1.001, 0.006),
    Case("b-prime-guided-by-a", True, "a", 1e5, False, 0.816, 0.005),
)


def export(scenario: str, out: Path) -> Path:
    """Writes a scenario's solution as an LHAPDF set, and returns its member's file."""
    folder = out / "sets" / scenario
    qcdevol_command.run("export", HERE / f"{scenario}.toml", "--out", folder)
    return folder / f"{scenario}_0000.dat"


def judge(case: Case, histories: Path, report: Path) -> tuple[str, float, float]:
    """The verdict, and the ratio of the mean y over all x with its error."""
    scenario = HERE / f"{case.guide}.toml"
    verdict = qcdevol_command.run("closure", scenario, histories, "--out", report)
    rows = qcdevol_command.read(report / f"{case.guide}-closure.csv")
    row = next(row for row in rows if (row["tag"], row["kind"]) == ("y", "bin"))
    return verdict, float(row["ratio"]), float(row["ratio_error"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=FULL_RUN)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("reports/latest/pythia"))
    args = parser.parse_args()
    guides = {name: export(name, args.out) for name in ("a", "b-prime")}

    lines, wrong = [f"{'shower':22}{'<y>/expected':18}{'known':18}verdict"], []
    for case in CASES:
        path = args.out / f"{case.name}.csv"
        rows = pythia_shower.histories(
            guides[case.guide], case.mass, args.events, case.b_prime, args.seed
        )
        with path.open("w") as file:
            qcdevol_command.write(file, pythia_shower.History._fields, rows)
        verdict, ratio, error = judge(case, path, args.out / case.name)
        found, known = f"{ratio:.3f} +- {error:.3f}", f"{case.ratio} +- {case.error}"
        lines.append(f"{case.name:22}{found:18}{known:18}{verdict}")
        allowed = ["pass" if case.closes else "fail"]
        if case.closes and args.events < FULL_RUN:
            allowed.append("undecided")
        distance = abs(ratio - case.ratio) / math.hypot(error, case.error)
        if verdict not in allowed or distance > AGREEMENT:
            wrong.append(case.name)
    print("", *lines, sep="\n")
    if wrong:
        sys.exit(f"not as known: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
