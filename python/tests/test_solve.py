"""`solve`, its results, and `export`."""

import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
import qcdevol
from support import CHECKOUT, assert_is_csv, command, small, small_file


def test_the_les_houches_table() -> None:
    table = pandas.read_csv(
        CHECKOUT / "reference-data/les-houches-nlo-variable-points.csv"
    )
    table = table[table["x"] <= 0.7]
    solution = qcdevol.solve("les-houches-nlo-variable", x=table["x"].unique())
    for parton in "g", "u", "c":
        expected = table[table["parton"] == parton]["xf"]
        np.testing.assert_allclose(solution.xf(parton, q=100), expected, 1e-5)


def test_bins_are_the_commands() -> None:
    solution = qcdevol.solve(small_file(), accuracy=1e-8, impact=0.3)
    printed = command("solve small.toml --accuracy 1e-8 --impact 0.3 --errors").stdout
    assert_is_csv(solution.columns(), printed)


def test_points_are_the_commands() -> None:
    solution = qcdevol.solve("b", x=[0.5, 1e-5], accuracy=1e-4, errors=False)
    printed = command("solve b --x 0.5,1e-5 --accuracy 1e-4").stdout
    assert_is_csv(solution.columns(), printed)


def test_arrays_follow_the_scales_and_points() -> None:
    solution = qcdevol.solve(small(), x=[0.1, 0.2, 0.3])
    both = solution.xf("g", q=[10, 3])
    assert both.shape == solution.error("g", q=solution.q).shape == (2, 3)
    np.testing.assert_array_equal(both[1], solution.xf(21, q=3))
    assert solution.xf("g", 10, x=[[0.2]]).tolist() == [[both[0, 1]]]
    errors = solution.error("g", 10)
    assert (errors > 0).all() and (errors < 1e-6 * both[0]).all()
    assert solution.edges is None and solution.x.tolist() == [0.1, 0.2, 0.3]


def test_sums_of_partons_and_moments() -> None:
    solution = qcdevol.solve("a", x=1e-10)
    u, ubar, valence = (solution.xf(name, 10, 0.1) for name in ("u", "ubar", "u-ubar"))
    assert valence == pytest.approx(u - ubar)
    for parton, n, expected in ("g+singlet", 2, 1.0), ("u-ubar", 1, 2.0):
        value, error = solution.moment(parton, n, q=100)
        assert abs(value - expected) < error + 1e-9 < 1e-2


def test_a_scale_must_be_one_that_was_solved() -> None:
    solution = qcdevol.solve(small())
    for q in None, 5, float("nan"), [3, 4]:
        with pytest.raises(qcdevol.InputError, match="scales.* 3, 10"):
            solution.xf("g", q)
    with pytest.raises(qcdevol.InputError, match="only reaches down to"):
        solution.xf("g", 3, x=1e-3)
    with pytest.raises(qcdevol.InputError, match="parton"):
        solution.xf("photon", 3)
    assert qcdevol.solve({**small(), "output": {"q": 10}}).xf("g").shape == (40,)


def test_pandas_in_one_call(monkeypatch: pytest.MonkeyPatch) -> None:
    solution = qcdevol.solve(small())
    gluon = solution.to_pandas().query("parton == 'g' and q == 10")
    np.testing.assert_array_equal(gluon["xf"], solution.xf("g", 10))
    np.testing.assert_array_equal(gluon["error"], solution.error("g", 10))
    np.testing.assert_allclose(np.sqrt(gluon["x_low"] * gluon["x_high"]), solution.x)

    monkeypatch.setitem(sys.modules, "pandas", None)
    assert qcdevol.check(small(), solution.columns())
    with pytest.raises(ImportError, match="pip install pandas"):
        solution.to_pandas()


def test_export_is_the_commands() -> None:
    exported = qcdevol.export(small_file(), "ours/set", accuracy=1e-4)
    command("export small.toml --out theirs/set --accuracy 1e-4")
    assert exported == (Path("ours/set"), 1)
    for name in "set.info", "set_0000.dat":
        assert (exported.folder / name).read_text() == Path(
            "theirs/set", name
        ).read_text()
    with pytest.raises(qcdevol.InputError, match="does not start from a PDF set"):
        qcdevol.export(small(), "other", all_members=True)
