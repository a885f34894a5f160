#!/usr/bin/env python3
"""Takes Pythia 8's two showers to a verdict of the emission test.

It prints observed/expected for each channel. It exits 1 if Pythia fails its own law, or
unless it fails once its ordering in rapidity is switched off.
"""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import final_state
import initial_state
import qcdevol_command

CHANNELS = "P_gg", "P_gq", "P_qq", "P_qg"
# With fewer events, a shower that follows its law may stay undecided.
FULL_RUN = 100_000


class Case(NamedTuple):
    name: str
    law: str
    header: Sequence[str]
    legs: Iterable[Sequence[object]]
    # The verdicts that it may get.
    verdicts: Sequence[str]


def cases(events: int, seed: int) -> list[Case]:
    def initial(name: str, process: Sequence[str], count: int, *verdicts: str) -> Case:
        legs = initial_state.legs(process, count, seed)
        return Case(name, "pythia8-initial", initial_state.Leg._fields, legs, verdicts)

    correct = ["pass"] if events >= FULL_RUN else ["pass", "undecided"]
    unordered = *initial_state.HIGGS, "SpaceShower:rapidityOrder = off"
    final = final_state.legs(events, seed)
    return [
        initial("drell-yan", initial_state.DRELL_YAN, events, *correct),
        # So few of its partons are quarks that P_qg may stay undecided even then.
        initial("higgs", initial_state.HIGGS, 3 * events, "pass", "undecided"),
        Case("z-decay", "pythia8-final", final_state.Leg._fields, final, correct),
        initial("higgs-unordered", unordered, 2000, "fail"),
    ]


def judge(case: Case, out: Path) -> tuple[str, dict[str, str]]:
    """The verdict, and each channel's observed/expected with its error."""
    legs, report = out / f"{case.name}.csv", out / case.name
    with legs.open("w") as file:
        qcdevol_command.write(file, case.header, case.legs)
    guide = ["--guide", str(initial_state.pdf_set())] if "x" in case.header else []
    verdict = qcdevol_command.run("emissions", case.law, legs, *guide, "--out", report)
    ratios = {
        row["channel"]: f"{float(row['ratio']):.3f} +- {float(row['ratio_error']):.3f}"
        for row in qcdevol_command.read(report / f"{case.law}-emissions.csv")
        if row["by"] == "total"
    }
    return verdict, ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=FULL_RUN)
    parser.add_argument("--seed", type=int, default=1)
    default = Path("reports/latest/pythia-emissions")
    parser.add_argument("--out", type=Path, default=default)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)

    table, wrong = [["shower", *CHANNELS, "verdict"]], []
    for case in cases(args.events, args.seed):
        verdict, ratios = judge(case, args.out)
        table.append([case.name, *(ratios.get(one, "-") for one in CHANNELS), verdict])
        if verdict not in case.verdicts:
            wrong.append(case.name)
    print()
    for row in table:
        print("".join(cell.ljust(17) for cell in row).rstrip())
    if wrong:
        sys.exit(f"not as known: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
