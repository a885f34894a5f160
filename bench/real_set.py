"""NNPDF3.1 at NLO, evolved by the command and by HOPPET, at equal true error.

No table exists for this start. The truth is our own solution at an accuracy of 1e-7,
which HOPPET confirms as far as the smallest error that it reaches.
"""

import math
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import commands
import hoppet  # type: ignore[import-untyped]
import hoppet_runs as runs
from scipy.interpolate import CubicSpline  # type: ignore[import-untyped]

NAME = "myNNPDF31_nlo_as_0118"
Q_START, Q_END, ALPHA_S, MASSES = 1.65, 100.0, 0.32443514, (1.51, 4.92, 1e9)
X_MIN = 1e-4
# Most lie between the set's knots above x = 0.1, where its small flavours wiggle.
XS = [round(X_MIN * 10 ** (step / 4), 6) for step in range(12)]
XS += [round(0.1 + 0.01 * step, 2) for step in range(61)]
TRUE_ERRORS = (1e-3, 1e-4)
ACCURACIES = (1e-2, 1e-3, 1e-4, 1e-5)
# Higher orders of interpolation do worse on the wiggles.
SETTINGS = [
    runs.Settings(dy, order, du, x_min=X_MIN)
    for dy in (0.07, 0.05, 0.035, 0.025, 0.018, 0.012, 0.008)
    for order, du in ((4, 0.08), (4, 0.04), (4, 0.02))
]

Start = Callable[[float, float], list[float]]
# The seconds, the true error and the setting of one run.
Trial = tuple[float, float, str]


def write_scenario(path: Path, sets: Path, scales: list[float], x_min: float) -> str:
    folder = (sets / NAME).resolve()
    path.write_text(
        f"[model]\nevolution = 'A'\n[start]\nlhapdf = '{folder}'\n"
        f"[output]\nq = {scales}\nx_min = {x_min}\n"
    )
    return str(path)


def spline_start(sets: Path) -> Start:
    """The spline that qcdevol makes of the set's lowest Q. It remembers its values."""
    subgrid = (sets / NAME / f"{NAME}_0000.dat").read_text().split("---\n")[1]
    xs, qs, ids, *rows = ([*map(float, own.split())] for own in subgrid.splitlines())
    spline = CubicSpline([math.log(x) for x in xs], rows[:: len(qs)])

    @cache
    def start(x: float, _q: float) -> list[float]:
        values = dict(zip(ids, map(float, spline(math.log(x)))))
        return [values[own or 21] if abs(own) <= 4 else 0.0 for own in range(-6, 7)]

    return start


def distance(truth: runs.Points, results: runs.Points) -> float:
    """The worst relative error. This gluon passes through 0, so the smallest size
    is 1e-3 of all partons, as for `--accuracy`."""
    sizes = {x: sum(abs(truth[Q_END, own, x]) for own in runs.PLACES) for x in XS}
    errors = [
        abs(results[q, parton, x] - xf) / max(abs(xf), 1e-3 * sizes[x])
        for (q, parton, x), xf in truth.items()
    ]
    return max(errors) if all(map(math.isfinite, errors)) else math.inf


def run_hoppet(start: Start, settings: runs.Settings, truth: runs.Points) -> Trial:
    hoppet.SetPoleMassVFN(*MASSES)
    begun = time.perf_counter()
    runs.start_grid(settings, (Q_START, Q_END), loops=2)
    seconds = time.perf_counter() - begun
    # This fills the cache of the start, so that the time in the spline does not count.
    hoppet.SetCoupling(ALPHA_S, Q_START, 2)
    hoppet.Assign(start)
    begun = time.perf_counter()
    hoppet.Evolve(ALPHA_S, Q_START, 2, 1.0, start, Q_START)
    seconds += time.perf_counter() - begun
    error = distance(truth, {key: runs.value(*key) for key in truth})
    runs.finish()
    return seconds, error, f"{settings.dy}, {settings.order}, {settings.du}"


def quickest(trials: list[Trial], error: float) -> Trial | None:
    return min((trial for trial in trials if trial[1] <= error), default=None)


def print_beside_hoppet(program: Path, sets: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scenario = write_scenario(Path(folder, "set.toml"), sets, [Q_END], X_MIN)
        solve = ["solve", scenario, "--x", ",".join(map(str, XS)), "--accuracy"]
        truth = commands.timed(program, [*solve, "1e-7"], 1).points()
        ours = []
        for accuracy in map("{:.0e}".format, ACCURACIES):
            run = commands.timed(program, [*solve, accuracy], 3)
            error = distance(truth, run.points())
            ours.append((run.wall, error, accuracy))
    start = spline_start(sets)
    theirs: list[Trial] = []
    with runs.silence():
        for settings in SETTINGS:
            if not quickest(theirs, min(TRUE_ERRORS)):
                theirs.append(run_hoppet(start, settings, truth))

    print(
        "\n| NNPDF3.1 to 100 GeV, true error | `solve`, whole process | error | `--accuracy` "
        "| HOPPET | error | dy, order, du | ratio |\n|---|--:|--:|---|--:|--:|---|--:|"
    )
    for error in TRUE_ERRORS:
        own = quickest(ours, error)
        if own is None:
            raise RuntimeError(f"no accuracy of ours reaches {error}")
        # Where HOPPET does not get there, its best run gives a lower bound on the ratio.
        other = quickest(theirs, error) or min(theirs, key=lambda trial: trial[1])
        cells = " | ".join(f"{t:.2g} s | {e:.0e} | {how}" for t, e, how in (own, other))
        bound = "over " if other[1] > error else ""
        print(f"| {error:.0e} | {cells} | {bound}{other[0] / own[0]:.1f} × |")
