"""Times `qcdevol` as it is typed, as a whole process, beside the first release."""

import csv
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import hoppet_runs as runs
from programs import BASELINE, ROOT, cpu_time

SHOWERS = (
    "angular-ordered",
    "angular-ordered-impact",
    "b-prime-nlo",
    "c-prime-nlo",
    "pb-dynamic",
    "pb-fixed-cut",
    "pb-frozen",
    "virtuality-ordered",
)
MANY_SCALES = [round(1.04**step, 4) for step in range(1, 201)]


@dataclass(frozen=True)
class Run:
    wall: float
    cpu: float
    printed: str
    messages: str

    def points(self) -> runs.Points:
        rows = csv.DictReader(self.printed.splitlines())
        return {
            (float(r["q"]), r["parton"], float(r["x"])): float(r["xf"]) for r in rows
        }


def timed(binary: Path, arguments: list[str], repeats: int) -> Run:
    """The quickest of several runs."""

    def once() -> Run:
        begun, before = time.perf_counter(), cpu_time()
        done = subprocess.run(
            [binary, *arguments], capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            raise RuntimeError(f"{binary} {' '.join(arguments)}: {done.stderr}")
        wall, cpu = time.perf_counter() - begun, cpu_time() - before
        return Run(wall, cpu, done.stdout, done.stderr)

    return min((once() for _ in range(repeats)), key=lambda run: run.wall)


def solve_table(
    binary: Path, case: str, arguments: list[str], repeats: int
) -> tuple[Run, float]:
    """A run at the x of a reference table, and its distance from that table."""
    xs = ",".join(map(str, sorted({x for _, _, x in runs.reference(case) if x <= 0.7})))
    run = timed(binary, ["solve", *arguments, "--x", xs], repeats)
    return run, runs.distance(case, run.points())


def print_against_baseline(ours: Path, theirs: Path) -> None:
    print(f"\n| command | CPU time | {BASELINE} | ratio |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        many = Path(folder, "many.toml")
        standard = (ROOT / "validation/c.toml").read_text()
        many.write_text(re.sub(r"(?m)^q = \[.*\]", f"q = {MANY_SCALES}", standard))
        cases = [(f"`solve {name}`", name, 3) for name in ("a", "b", "c")]
        cases.append(("C at 200 scales", str(many), 1))
        for title, scenario, repeats in cases:
            new, old = (
                timed(own, ["solve", scenario], repeats).cpu for own in (ours, theirs)
            )
            print(f"| {title} | {new:.3g} s | {old:.3g} s | {old / new:.1f} × |")


def print_showers(ours: Path) -> None:
    print("\n| `solve validation/NAME.toml` | time | error |\n|---|--:|--:|")
    for name in SHOWERS:
        scenario = str(ROOT / f"validation/{name}.toml")
        run, error = solve_table(ours, name, [scenario], 2)
        print(f"| {name} | {run.wall:.2f} s | {error:.0e} |")
