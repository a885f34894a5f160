"""Times the Chebyshev solver beside HOPPET; prints Markdown and plots accuracy against time.

Arguments: the PNG to write, then any further arguments for `cargo bench`.
"""

import itertools
import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import hoppet_runs as runs
from matplotlib.figure import Figure

TARGET = 1e-7
CASES = {
    "les-houches-lo-fixed": "LO, fixed flavours",
    "les-houches-nlo-fixed": "NLO, fixed flavours",
    "les-houches-nlo-variable": "NLO, variable flavours",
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


def hoppet_best(
    case: str, scan: dict[runs.Settings, Timing]
) -> dict[str, tuple[Timing, runs.Settings]]:
    """The quickest setting that reaches the target, for a first input and for a further one."""
    enough = [settings for settings, timing in scan.items() if timing.error <= TARGET]
    quickest = sorted(enough, key=lambda settings: scan[settings].seconds)[:3]
    # The cache adds an error of its own on these grids. It is printed, and not held against HOPPET.
    coarsest = sorted(enough, key=lambda settings: (-settings.dy, -settings.du))[:3]
    tried = {
        "first": [(hoppet_first(case, each), each) for each in quickest * 3],
        "further": [(hoppet_further(case, each), each) for each in coarsest],
    }
    return {
        task: min(own, key=lambda run: run[0].seconds) for task, own in tried.items()
    }


def ours(arguments: list[str]) -> dict[tuple[str, str, float], Timing]:
    command = [
        "cargo",
        "bench",
        "--quiet",
        "--locked",
        "-p",
        "apcheb",
        "--bench",
        "evolution",
    ]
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
    figure = Figure(figsize=(10, 3.7), dpi=120, layout="constrained")
    panels = figure.subplots(1, len(curves), sharex=True, sharey=True, squeeze=False)[0]
    for panel, (title, programs) in zip(panels, curves.items()):
        for (program, timings), style in zip(programs.items(), ("o-", "s--")):
            frontier: list[Timing] = []
            for timing in sorted(timings, key=lambda timing: timing.seconds):
                if not frontier or timing.error < frontier[-1].error:
                    frontier.append(timing)
            times, errors = zip(*((1e3 * own.seconds, own.error) for own in frontier))
            panel.loglog(times, errors, style, markersize=4, label=program)
        panel.axhline(TARGET, color="grey", linewidth=0.8, linestyle=":")
        panel.set(title=title, xlabel="time with set-up (ms)")
    panels[0].set_ylabel("worst relative error, $10^{-5} \\leq x \\leq 0.7$")
    panels[0].legend(frameon=False, loc="upper right")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


def main(picture: Path, arguments: list[str]) -> None:
    timings, curves = ours(arguments), {}
    print(
        "| Les Houches at 1e-7 | input | `--accuracy` | qcdevol | error | HOPPET | error | dy, order, du | ratio |"
    )
    print("|---|---|--:|--:|--:|--:|--:|---|--:|")
    for case, title in CASES.items():
        with runs.silence():
            scan = {settings: hoppet_first(case, settings) for settings in SETTINGS}
            best = hoppet_best(case, scan)
        firsts = {
            key[2]: own for key, own in timings.items() if key[:2] == (case, "first")
        }
        # HOPPET's settings are chosen by their true error, and so is the first of these.
        enough = [accuracy for accuracy, own in firsts.items() if own.error <= TARGET]
        quickest = min(enough, key=lambda accuracy: firsts[accuracy].seconds)
        for task, accuracy in (
            ("first", quickest),
            ("first", TARGET),
            ("further", TARGET),
        ):
            own, (theirs, settings) = timings[case, task, accuracy], best[task]
            if own.error > TARGET:
                sys.exit(f"{case}: the error is {own.error:.1e}, above {TARGET}")
            label = "first, with set-up" if task == "first" else "each further"
            print(
                f"| {title} | {label} | {accuracy:.0e} | {cells(own)} | {cells(theirs)} "
                f"| {settings.dy}, {settings.order}, {settings.du} "
                f"| {theirs.seconds / own.seconds:.0f} × |"
            )
        scanned = [*scan.values(), best["first"][0]]
        curves[title] = {"qcdevol": list(firsts.values()), "HOPPET": scanned}
    print(
        "\n| standard set-up, three scales | `--accuracy` | time | error |\n|---|--:|--:|--:|"
    )
    for (case, _, accuracy), own in timings.items():
        if case not in CASES:
            print(f"| {case.upper()} | {accuracy:.0e} | {cells(own)} |")
    plot(picture, curves)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
