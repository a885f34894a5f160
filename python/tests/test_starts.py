"""Starts from arrays and functions."""

import math
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
import pytest
import qcdevol
from support import DOWN, GLUON, SEA, UP, assert_same, small, term, xf

QUARKS = "u", "ubar", "d", "dbar", "s", "sbar"
NAMES = dict(zip((21, 2, -2, 1, -1, 3, -3), ("g", *QUARKS)))


def by_code(x: float) -> dict[int, float]:
    """As LHAPDF's xfxQ gives it."""
    return {4: 0.0, 22: 0.0, **{code: xf(name, x) for code, name in NAMES.items()}}


@pytest.mark.parametrize(
    "start",
    [
        {"g": GLUON, "sea": SEA, "u": UP, "d": DOWN},
        {"function": xf},
        {"function": by_code},
    ],
)
def test_every_form_of_function_is_its_terms(start: dict[str, Any]) -> None:
    options: dict[str, Any] = {"x": [1e-12, 1e-5, 0.1, 0.7], "accuracy": 1e-9}
    terms = qcdevol.solve(small(), **options)
    assert_same(qcdevol.solve(small(**start), **options), terms, 1e-8)
    replaced = qcdevol.solve(
        small(g=[1, 0, 1]), start=start.get("function", start), **options
    )
    assert_same(replaced, terms, 1e-8)


@pytest.mark.parametrize(
    "function",
    [
        lambda pid, x: GLUON(x) if pid == 21 else UP(x) if pid == 2 else 0.0,
        lambda pid, x: GLUON(x) if pid == 0 else UP(x) if pid == 2 else 0.0,
        lambda pid, x: GLUON(x) if abs(pid) > 6 else (pid == 2) * UP(x),
        lambda pid, x: {21: GLUON(x), 2: UP(x)}.get(pid, 0),
        lambda pid, x: [0, 0, 0, GLUON(x), 0, UP(x), 0][pid + 3],
        lambda name, x: {"g": GLUON(x), "u": UP(x)}.get(name, 0),
        lambda name, x: {"gluon": GLUON(x), "u": UP(x)}.get(name, 0),
        lambda name, x: GLUON(x) if name[0] == "g" else (name == "u") * UP(x),
        lambda key, x: GLUON(x) if key in ("g", 21) else (key == "u") * UP(x),
        lambda key, x: GLUON(x) if key in ("g", 21) else (key in ("u", 2)) * UP(x),
    ],
)
def test_a_function_gets_the_keys_that_it_knows(function: Any) -> None:
    solved = qcdevol.solve(small(), start=function)
    assert_same(solved, qcdevol.solve(small(g=GLUON, u=UP)), 1e-8)


def test_a_function_of_codes_may_give_all_else_the_same() -> None:
    solved = qcdevol.solve(small(), start=lambda p, x: (GLUON if p == 21 else SEA)(x))
    expected = small(g=GLUON, **dict.fromkeys(QUARKS, SEA))
    assert_same(solved, qcdevol.solve(expected), 1e-8)


def test_a_fault_in_a_function_of_codes_is_its_own() -> None:
    with pytest.raises(ZeroDivisionError):
        qcdevol.Scenario(small(), start=lambda pid, x: x / 0 if pid == 21 else 0.0)


@pytest.mark.parametrize(
    "start",
    [
        lambda x: {21: GLUON(x), 22: 1e-3 * GLUON(x), 11: 0.0},
        {"g": GLUON, "photon": SEA},
        {21: small()["start"]["g"], 22: [1e-3, 0, 5]},
    ],
)
def test_a_photon_is_left_out_with_a_notice(start: object) -> None:
    with pytest.warns(
        qcdevol.Notice, match="start.(22|photon): is left out"
    ) as notices:
        solved = qcdevol.solve(small(), start=start)
    assert len(notices) == 1
    assert_same(solved, qcdevol.solve(small(g=GLUON)), 1e-5)


@pytest.mark.filterwarnings("ignore:start.*not given")
def test_series_are_matched_by_their_index() -> None:
    x = pandas.Series(np.geomspace(0.005, 1, 300))
    series = {"x": x, "g": GLUON(x).sort_values(), "u": UP(x).sort_values()}
    solved = qcdevol.solve(small(), start=series, accuracy=1e-4)
    assert_same(solved, qcdevol.solve(small(g=GLUON, u=UP)), 1e-4)
    for other, message in [
        ({"g": GLUON(x).set_axis(x.index + 1)}, "cannot be matched"),
        ({"g": GLUON(x).set_axis(x.index // 2)}, "cannot be matched"),
        ({"x": x.to_numpy()}, "x has none"),
    ]:
        with pytest.raises(qcdevol.InputError, match=f"different indexes.*{message}"):
            qcdevol.Scenario(small(), start={**series, **other})


def copy_at_start(function: Callable[[float], float], x: Any) -> Any:
    keys = {**small(g=function), "output": {"q": 1.0}}
    return qcdevol.solve(keys, x=x).xf("g")


@pytest.mark.parametrize("seed", range(8))
def test_the_sampled_copy_is_the_function(seed: int) -> None:
    random = np.random.default_rng(seed)
    a, b, wave, peak = random.uniform([-0.9, -0.9, 0, 0.01], [2, 25, 5, 0.8])
    x = np.r_[10 ** random.uniform(-12, 0, 500), 1 - 10 ** random.uniform(-3, 0, 200)]

    def function(x: Any) -> Any:
        bump = 5 * np.exp(-(((x / peak - 1) / 0.03) ** 2))
        return term(1, a, b)(x) * (1.5 + np.sin(wave * np.log(x)) + bump)

    np.testing.assert_allclose(copy_at_start(function, x), function(x), 1e-9)


def test_steps_and_kinks_are_resolved() -> None:
    def function(x: float) -> float:
        return abs(x - 0.1) + 1.0 if x < 0.6 else 0.0

    x = [0.05, 0.1 - 1e-6, 0.1 + 1e-6, 0.6 - 1e-9, 0.6 + 1e-9, 0.99]
    np.testing.assert_allclose(copy_at_start(function, x), list(map(function, x)), 1e-9)


def test_an_end_that_diverges() -> None:
    terms = small(g=[1, 0, -0.5], sea=[1, 0, 3])
    function = small(g=term(1, 0, -0.5), sea=term(1, 0, 3))
    assert_same(
        qcdevol.solve(function, accuracy=1e-4),
        qcdevol.solve(terms, accuracy=1e-4),
        1e-4,
    )


def test_a_noisy_function_gets_a_notice() -> None:
    def function(x: float) -> float:
        return float(np.float32(GLUON(x))) if 0.1 < x < 0.2 else GLUON(x)

    with pytest.warns(qcdevol.Notice, match=r"rough or noisy.* about \de-[78] "):
        qcdevol.Scenario(small(g=function))


def test_a_function_is_called_at_once_and_on_the_callers_thread() -> None:
    threads = []

    def function(parton: str, x: float) -> Any:
        threads.append(threading.get_ident())
        return xf(parton, x)

    scenario = qcdevol.Scenario(small(), start=function)
    calls = len(threads)
    report = qcdevol.validate(scenario, no_tables=True, threads=2)
    assert report and report.plots
    assert threads == [threading.get_ident()] * calls


def test_a_function_may_end_below_the_bins() -> None:
    scenario = qcdevol.Scenario(
        small(function=lambda p, x: xf(p, x) + 0 * math.sqrt(x - 0.01))
    )
    assert_same(qcdevol.solve(scenario), qcdevol.solve(small()), 1e-5)
    assert qcdevol.validate(scenario, no_tables=True)
    with pytest.raises(qcdevol.InputError, match="x = "):
        qcdevol.solve(scenario, x=1e-3)


@pytest.mark.parametrize("job", [qcdevol.solve, qcdevol.simulate, qcdevol.validate])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_what_a_function_raises_comes_back(job: Any, kind: type[BaseException]) -> None:
    error = kind("mine")

    def function(x: float) -> float:
        if x > 0.9:
            raise error
        return 1.0

    with pytest.raises(kind) as raised:
        job(small(g=function))
    assert raised.value is error and raised.traceback[-1].name == "function"


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"g": lambda x: math.nan if x > 0.5 else 1.0}, "NaN"),
        ({"g": lambda x: None}, "start.g at x = 0.01: must be a number"),
        ({"c": GLUON}, "flavours"),
        ({"uv": GLUON}, "start.uv: must be one of g, u"),
        ({"g": GLUON, 21: GLUON}, "given twice"),
        ({"g": GLUON, "u": [1, 0, 3]}, "start.u: cannot stand beside start.g"),
        (GLUON, "must be a dict"),
        (lambda p, x: float(p == "G"), "0 for every parton; write f"),
        (lambda p, x: GLUON(x) if p == "g" else (p == 2) * UP(x), "names than for"),
        ({"x": [0.1, 0.2], "g": [1, 2, 3]}, "differ in length"),
        ({"g": np.ones(50)}, "beside the array x"),
        ({"g": [1, -2, 3]}, "infinite momentum"),
        ({"q": 2, "g": GLUON}, "starts at 1 GeV"),
        ({"lhapdf": "set"}, "belongs in the scenario"),
    ],
)
def test_bad_starts(start: object, message: str) -> None:
    with pytest.raises((qcdevol.InputError, TypeError), match=message):
        qcdevol.Scenario(small(), start=start)


def test_arrays_are_their_file() -> None:
    x = np.geomspace(0.005, 1, 300)
    arrays = {"x": x, **{parton: xf(parton, x) for parton in ("g", *QUARKS)}}
    frame = pandas.DataFrame(arrays)
    frame.to_csv("start.csv", index=False)
    from_file = qcdevol.solve(small(table="start.csv"), accuracy=1e-4)
    assert_same(from_file, qcdevol.solve(small()), 1e-4)
    for keys in small(**arrays), small(table=frame), small(table=frame.set_index("x")):
        assert_same(qcdevol.solve(keys, accuracy=1e-4), from_file, 0)
    assert_same(qcdevol.solve(small(), start=frame, accuracy=1e-4), from_file, 0)


def test_a_solution_can_be_the_next_start() -> None:
    keys = {**small(), "output": {"q": 3, "x_min": 0.01}}
    first = qcdevol.solve(keys, x=np.geomspace(0.01, 0.99, 200))
    keys = {**small(), "start": {"q": 3, "table": first}}
    with pytest.warns(qcdevol.Notice, match="start: the last x is 0.99"):
        assert_same(qcdevol.solve(keys, accuracy=1e-4), qcdevol.solve(small()), 1e-4)
