"""The Les Houches benchmark and the standard A in HOPPET, and distances from the reference tables."""

import csv
import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import hoppet  # type: ignore[import-untyped]

REFERENCE = Path(__file__).resolve().parent.parent / "reference-data"
Q_START, Q_END, ALPHA_S = math.sqrt(2), 100.0, 0.35
NNLO_CHARM = 1.41421357  # just above the start, which so takes the matching
# The standard A: three flavours and Λ0 = 0.2457 GeV, from 1 GeV to its last scale.
STANDARD, STANDARD_END = "a", 1000.0
STANDARD_ALPHA_S = 2 * math.pi / (9 * math.log(1 / 0.2457))
FEWEST_Q_NODES = 1.0  # as dlnlnQ; the one Q that is read lies on a node
PLACES = {"g": 6, "d": 7, "u": 8, "s": 9, "c": 10, "b": 11}
PLACES |= {f"{name}bar": 12 - place for name, place in PLACES.items() if name != "g"}

Key = tuple[float, str, float]
Points = dict[Key, float]


@dataclass(frozen=True)
class Settings:
    dy: float
    order: int
    du: float  # the Runge-Kutta step
    eps: float = 1e-7  # the tolerance of its integrals, which limits NLO to 6e-8
    x_min: float = 1e-5


@contextmanager
def silence() -> Iterator[None]:
    """Hides the banner and the warnings, which Fortran writes past sys.stdout."""
    sys.stdout.flush()
    saved = [os.dup(1), os.dup(2)]
    with open(os.devnull, "w") as nowhere:
        for stream in (1, 2):
            os.dup2(nowhere.fileno(), stream)
    try:
        yield
    finally:
        native()._gfortran_flush_i4(None)
        for stream, original in enumerate(saved, 1):
            os.dup2(original, stream)
            os.close(original)


@cache
def native() -> ctypes.CDLL:
    return ctypes.CDLL(hoppet._hoppet_swig.__file__)


def set_default(fortran_routine: str, number: float) -> None:
    native()[fortran_routine](ctypes.byref(ctypes.c_double(number)))


def loops(case: str) -> int:
    return 3 if "nnlo" in case else 2 if "nlo" in case else 1


def start(case: str, settings: Settings) -> None:
    if case.endswith("variable"):
        hoppet.SetPoleMassVFN(NNLO_CHARM if "nnlo" in case else Q_START, 4.5, 175.0)
    else:
        hoppet.SetFFN(3 if case == STANDARD else 4)
    scales = (1.0, STANDARD_END) if case == STANDARD else (Q_START, Q_END)
    start_grid(settings, scales, loops(case))


def start_grid(settings: Settings, scales: tuple[float, float], loops: int) -> None:
    set_default("__convolution_MOD_setdefaultconvolutioneps", settings.eps)
    y_max = 0.1 - math.log(settings.x_min)
    grid = (y_max, settings.dy, *scales, FEWEST_Q_NODES)
    hoppet.StartExtended(*grid, loops, -settings.order, hoppet.factscheme_MSbar)
    hoppet.SetYLnlnQInterpOrders(settings.order, 4)
    # The Python module can shorten the step only by adding Q nodes, which would slow HOPPET down.
    set_default("__evolution_MOD_setdefaultevolutiondu", settings.du)


def standard_start(x: float, _q: float) -> list[float]:
    partons = [0.0] * 13
    partons[3:10] = [0.6733449216 / 6 * x**-0.2 * (1 - x) ** 7] * 7
    partons[PLACES["g"]] = 1.9083594473 * x**-0.2 * (1 - x) ** 5
    partons[PLACES["u"]] += 2.1875 * x**0.5 * (1 - x) ** 3
    partons[PLACES["d"]] += 1.23046875 * x**0.5 * (1 - x) ** 4
    return partons


def evolve(case: str) -> None:
    if case == STANDARD:
        hoppet.Evolve(STANDARD_ALPHA_S, 1.0, 1, 1.0, standard_start, 1.0)
    else:
        start = hoppet.BenchmarkPDFunpol
        hoppet.Evolve(ALPHA_S, Q_START, loops(case), 1.0, start, Q_START)


def prepare_cache(case: str) -> None:
    hoppet.PreEvolve(ALPHA_S, Q_START, loops(case), 1.0, Q_START)


def evolve_cached() -> None:
    hoppet.CachedEvolve(hoppet.BenchmarkPDFunpol)


def finish() -> None:
    hoppet.DeleteAll()


def value(q: float, parton: str, x: float) -> float:
    partons: list[float] = list(hoppet.Eval(x, q))
    if parton == "singlet":
        return sum(partons) - partons[6]
    if parton == "valence":
        return sum(partons[7:]) - sum(partons[:6])
    return partons[PLACES[parton]]


@cache
def reference(case: str) -> Points:
    with open(REFERENCE / f"{case}-points.csv") as table:
        rows = list(csv.DictReader(table))
    return {(float(r["q"]), r["parton"], float(r["x"])): float(r["xf"]) for r in rows}


def points(case: str, x_min: float) -> Points:
    """Those at the table's last scale."""
    table = reference(case)
    last = max(q for q, _, _ in table)
    return {key: value(*key) for key in table if key[0] == last and key[2] >= x_min}


def distance(case: str, results: Points, x_min: float = 1e-5) -> float:
    """The worst relative error up to x = 0.7, with 1e-3 of the gluon as the smallest size."""
    table, scales = reference(case), {q for q, _, _ in results}
    errors = [
        abs(results[q, parton, x] - xf) / max(abs(xf), 1e-3 * table[q, "g", x])
        for (q, parton, x), xf in table.items()
        if q in scales and x_min <= x <= 0.7
    ]
    return max(errors) if all(map(math.isfinite, errors)) else math.inf
