"""Times the Monte Carlo against a released version: the CPU time for an error of 0.1%.

Both commands run `simulate` on one thread, in turn, with the pilots included. The error of a
bin falls as 1/sqrt(time), so one run of each gives the time for any error.
"""

import argparse
import csv
import io
import subprocess
from pathlib import Path
from statistics import mean

from programs import BASELINE, baseline, cpu_time, program

ERROR = 1e-3
# One bin's variance is known to 9% from 256 batches, so the worst few are steadier than the worst.
WORST_FEW = 5


def seconds_by_bin(command: Path, scenario: str, events: int) -> list[float]:
    """The CPU time that each gluon and singlet bin needs, from the worst down."""
    options = ["--events", str(events), "--threads", "1"]
    before = cpu_time()
    table = subprocess.check_output(
        [command, "simulate", scenario, *options], text=True
    )
    spent = cpu_time() - before
    errors = [
        float(row["error"]) / float(row["xf"])
        for row in csv.DictReader(io.StringIO(table))
        if row["parton"] in ("g", "singlet") and float(row["xf"]) != 0
    ]
    return sorted((spent * (error / ERROR) ** 2 for error in errors), reverse=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=["b-prime", "c"])
    parser.add_argument("--events", type=float, default=2**24)
    arguments = parser.parse_args()
    released = baseline()
    if released is None:
        raise SystemExit(f"{BASELINE} is not in this checkout's history.")
    commands = [released, program()]

    print(f"| CPU time for {ERROR:.1%} | in | {BASELINE} | this version | ratio |")
    print("|---|---|--:|--:|--:|")
    for scenario in arguments.scenarios:
        runs = [
            seconds_by_bin(command, scenario, int(arguments.events))
            for command in commands
        ]
        for name, count in [
            ("the worst bin", 1),
            (f"the worst {WORST_FEW}", WORST_FEW),
            ("the mean bin", None),
        ]:
            old, new = (mean(seconds[:count]) for seconds in runs)
            print(
                f"| {scenario} | {name} | {old:.1f} s | {new:.1f} s | {new / old:.2f} |"
            )


if __name__ == "__main__":
    main()
