"""Scenarios and results in other processes."""

import copy
import multiprocessing
import pickle
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pytest
import qcdevol
from support import SMALL, assert_same, small, small_file

T = TypeVar("T")
X = np.geomspace(0.005, 1, 300)


def pickled(value: T) -> T:
    """Twice, since a copy that has not been used yet holds less than the original."""
    for protocol in 0, pickle.HIGHEST_PROTOCOL:
        value = pickle.loads(pickle.dumps(value, protocol))
    return value


@pytest.mark.parametrize(
    "start",
    [
        None,
        {"g": [1, 0, 4], "sea": [1, 0, 6]},
        {"x": X, "g": (1 - X) ** 4},
        {"g": lambda x: (1 - x) ** 4},
        lambda pid, x: (1 - x) ** (4 if pid == 21 else 6) + 0 / (x >= 0.01),
    ],
)
@pytest.mark.filterwarnings("ignore:start.*not given")
def test_a_scenario_keeps_any_start(start: object) -> None:
    scenario = qcdevol.Scenario(small(), start=start, name="mine")
    expected = qcdevol.solve(scenario, accuracy=1e-4)
    for other in pickled(scenario), copy.deepcopy(scenario):
        assert repr(other) == repr(scenario)
        assert_same(qcdevol.solve(other, accuracy=1e-4), expected, 0)


def test_a_scenario_outlasts_its_file() -> None:
    scenario = qcdevol.Scenario(small_file())
    stored = pickle.dumps(scenario)
    Path("small.toml").write_text(SMALL.replace("0.2457", "0.3"), "utf-8")
    assert repr(pickle.loads(stored)) == repr(scenario)
    Path("small.toml").unlink()
    assert repr(pickle.loads(stored)) == repr(scenario)


def test_a_built_in_stays_one() -> None:
    report = qcdevol.validate(
        pickled(qcdevol.Scenario("C'")), events=10, no_tables=True
    )
    assert "validate c-prime" in report.summary["scenarios"][0]["command"]


@pytest.mark.filterwarnings("ignore::qcdevol.Notice")
def test_a_set_is_read_again_where_it_lay(monkeypatch: pytest.MonkeyPatch) -> None:
    folder = qcdevol.export(small(), "set").folder.absolute()
    scenario = qcdevol.Scenario(small(lhapdf="set")).with_member(0)
    stored, expected = pickle.dumps(scenario), qcdevol.solve(scenario, accuracy=1e-4)
    monkeypatch.chdir("..")
    assert_same(qcdevol.solve(pickle.loads(stored), accuracy=1e-4), expected, 0)

    qcdevol.export(small(g=[1, 0, 5]), folder)
    changed = pickle.loads(stored)
    with pytest.raises(qcdevol.InputError, match="has changed since"):
        qcdevol.solve(changed)
    assert_same(pickled(expected), expected, 0)


@pytest.mark.parametrize("x", [None, [0.002, 0.3]])
def test_a_solution_answers_as_before(x: Any) -> None:
    operator = qcdevol.Operator(small(), x=x, progress=lambda _: None)
    start = {"g": lambda x: (1 - x) ** 4, "u": lambda x: x * (1 - x) ** 3}
    for solution in qcdevol.solve(small(), x=x, start=start), operator.apply(start):
        other = pickled(solution)
        np.testing.assert_equal(other.columns(), solution.columns())
        assert other.error(21, 3).tolist() == solution.error("g", 3).tolist()
        assert "_core" not in vars(other), "its own rows take no second solve"
        assert other.xf("u-ubar", 10, 0.123) == solution.xf("u-ubar", 10, 0.123)
        assert other.moment("g", 2, 10) == solution.moment("g", 2, 10)
    assert_same(pickled(operator).apply(start), operator.apply(start), 0)


def test_a_report_writes_the_same_files() -> None:
    report = qcdevol.check(small(), qcdevol.solve(small(), x=0.1), out="first")
    other = pickled(report)
    assert other and (other.table, other.notes) == (report.table, report.notes)
    np.testing.assert_equal(other.columns(), report.columns())
    other.write("second")
    first, second = (
        {file.name: file.read_bytes() for file in Path(folder).iterdir()}
        for folder in ("first", "second")
    )
    assert first == second


def results(scenario: qcdevol.Scenario) -> tuple[Any, ...]:
    solution = qcdevol.solve(scenario)
    run = qcdevol.simulate(scenario, events=1e4, sampling="plain")
    return solution, run, qcdevol.check(scenario, solution)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_pool_map(method: str) -> None:
    scenarios = [qcdevol.Scenario(small(g=lambda x: 1 - x)), qcdevol.Scenario(small())]
    with multiprocessing.get_context(method).Pool(2) as pool:
        found = pool.map_async(results, scenarios).get(120)
    for (solution, run, report), own in zip(found, map(results, scenarios)):
        assert_same(solution, own[0], 0)
        np.testing.assert_equal(run.columns(), own[1].columns())
        assert report and report.table == own[2].table
