"""Times the Chebyshev solver beside HOPPET and the first release.

It prints Markdown and plots accuracy against time.
Arguments: the PNG to write, then any further arguments for `cargo bench`.
"""

import itertools
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import commands
import hoppet_runs as runs
import programs
from matplotlib.figure import Figure

TARGET = 1e-7
CASES = {
    "les-houches-lo-fixed": "LO, fixed flavours",
    "les-houches-nlo-fixed": "NLO, fixed flavours",
    "les-houches-nlo-variable": "NLO, variable flavours",
    "les-houches-nnlo-variable": "NNLO, variable flavours",
}
# Coarse settings for the plot, and a scan round the quickest ones that reach the target.
COARSE = [(0.3, 5, 0.1), (0.2, 6, 0.1), (0.2, 7, 0.06), (0.14, 7, 0.04), (0.1, 7, 0.03)]
SCAN = itertools.product((0.09, 0.08, 0.07, 0.06), (6, 7), (0.034, 0.028, 0.022, 0.016))
SETTINGS = [runs.Settings(*each) for each in (*COARSE, *SCAN)]
SETTINGS.append(runs.Settings(0.04, 6, 0.01, eps=1e-9))


@dataclass(frozen=True)
class Timing:
    seconds: float
    error: float


Scan = dict[runs.Settings, Timing]


def shortest(run: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        begun = time.perf_counter()
        run()
        return time.perf_counter() - begun

    return min(once() for _ in range(repeats))


def hoppet_first(case: str, settings: runs.Settings) -> Timing:
    seconds = shortest(lambda: runs.start(case, settings), 1)
    seconds += shortest(lambda: runs.evolve(case), 1)
    error = runs.distance(case, runs.points(case, settings.x_min))
    runs.finish()
    return Timing(seconds, error)


def hoppet_further(case: str, settings: runs.Settings) -> Timing:
    runs.start(case, settings)
    runs.prepare_cache(case)
    seconds = shortest(runs.evolve_cached, 30)
    error = runs.distance(case, runs.points(case, settings.x_min))
    runs.finish()
    return Timing(seconds, error)


def hoppet_scan(case: str, scanned: list[runs.Settings]) -> Scan:
    """The timings of all settings, of which one at least must reach the target."""
    scan = {settings: hoppet_first(case, settings) for settings in scanned}
    if all(timing.error > TARGET for timing in scan.values()):
        raise RuntimeError(f"{case}: no setting of HOPPET reaches {TARGET}")
    return scan


def enough(scan: Scan) -> list[runs.Settings]:
    return [settings for settings, timing in scan.items() if timing.error <= TARGET]


def hoppet_quickest(case: str, scan: Scan) -> tuple[Timing, runs.Settings]:
    """The quickest setting that reaches the target for a first input."""
    quickest = sorted(enough(scan), key=lambda settings: scan[settings].seconds)[:3]
    tried = [(hoppet_first(case, each), each) for each in quickest * 3]
    return min(tried, key=lambda run: run[0].seconds)


def hoppet_cached(case: str, scan: Scan) -> tuple[Timing, runs.Settings]:
    """The same for a further input. The cache adds an error, which is not held against it."""
    coarsest = sorted(enough(scan), key=lambda each: (-each.dy, -each.du))[:3]
    tried = [(hoppet_further(case, each), each) for each in coarsest]
    return min(tried, key=lambda run: run[0].seconds)


def ours(arguments: list[str]) -> dict[tuple[str, str, float], Timing]:
    """QCDEVOL_BENCH may name the benchmark's program, if it is already built."""
    cargo = [
        "cargo",
        "bench",
        "--quiet",
        "--locked",
        "-p",
        "apcheb",
        "--bench",
        "evolution",
    ]
    command = [built] if (built := os.environ.get("QCDEVOL_BENCH")) else cargo
    printed = subprocess.run(
        command + arguments, check=True, stdout=subprocess.PIPE
    ).stdout
    timings = {}
    for run in map(json.loads, printed.splitlines()):
        points = {(q, parton, x): xf for q, parton, x, xf in run["points"]}
        timing = Timing(run["seconds"], runs.distance(run["case"], points))
        timings[run["case"], run["task"], run["accuracy"]] = timing
    return timings


def cells(timing: Timing) -> str:
    return f"{1e3 * timing.seconds:.3g} ms | {timing.error:.0e}"


def plot(path: Path, curves: dict[str, dict[str, list[Timing]]]) -> None:
    figure = Figure(figsize=(12, 3.7), dpi=120, layout="constrained")
    panels = figure.subplots(1, len(curves), sharex=True, sharey=True, squeeze=False)[0]
    for panel, (title, solvers) in zip(panels, curves.items()):
        for (program, timings), style in zip(solvers.items(), ("o-", "s--")):
            frontier: list[Timing] = []
            for timing in sorted(timings, key=lambda timing: timing.seconds):
                if not frontier or timing.error < frontier[-1].error:
                    frontier.append(timing)
            times, errors = zip(*((1e3 * own.seconds, own.error) for own in frontier))
            panel.loglog(times, errors, style, markersize=4, label=program)
        panel.axhline(TARGET, color="grey", linewidth=0.8, linestyle=":")
        panel.set(title=title, xlabel="time with set-up (ms)")
    panels[0].set_ylabel("worst relative error, $10^{-5} \\leq x \\leq 0.7$")
    panels[-1].legend(frameon=False, loc="lower left")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


def print_whole_process(program: Path) -> None:
    """HOPPET need only reach the last of the three scales."""
    case, arguments = runs.STANDARD, ["a", "--accuracy", "1e-7"]
    with runs.silence():
        scanned = [replace(settings, x_min=1e-4) for settings in SETTINGS]
        theirs, _ = hoppet_quickest(case, hoppet_scan(case, scanned))
    run, error = commands.solve_table(program, case, arguments, 100)
    print("\n| whole process | qcdevol | error | HOPPET | error | ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    print(
        f"| `solve {' '.join(arguments)} --x …` | {cells(Timing(run.wall, error))} "
        f"| {cells(theirs)} | {theirs.seconds / run.wall:.0f} × |"
    )


def main(picture: Path, arguments: list[str]) -> None:
    program, baseline = programs.program(), programs.baseline()
    timings, curves = ours(arguments), {}
    print(
        "| Les Houches at `--accuracy 1e-7` | input | qcdevol | error | HOPPET | error | dy, order, du | ratio |"
    )
    print("|---|---|--:|--:|--:|--:|---|--:|")
    for case, title in CASES.items():
        with runs.silence():
            scan = hoppet_scan(case, SETTINGS)
            first, further = hoppet_quickest(case, scan), hoppet_cached(case, scan)
        for task, label, (theirs, settings) in (
            ("first", "first, with set-up", first),
            ("further", "each further", further),
        ):
            own = timings[case, task, TARGET]
            if own.error > TARGET:
                sys.exit(f"{case}: the error is {own.error:.1e}, above {TARGET}")
            print(
                f"| {title} | {label} | {cells(own)} | {cells(theirs)} "
                f"| {settings.dy}, {settings.order}, {settings.du} "
                f"| {theirs.seconds / own.seconds:.0f} × |"
            )
        firsts = [own for key, own in timings.items() if key[:2] == (case, "first")]
        curves[title] = {"qcdevol": firsts, "HOPPET": [*scan.values(), first[0]]}
    plot(picture, curves)
    print_whole_process(program)
    commands.print_showers(program)
    if baseline:
        commands.print_against_baseline(program, baseline)
    else:
        print(f"\n{programs.BASELINE} is not in this checkout's history.")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
