"""`PDF`: a set or a solution at any x and Q."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import qcdevol
from support import assert_same, small, small_file


@pytest.fixture(scope="module")
def pdf() -> qcdevol.PDF:
    return qcdevol.PDF(small())


def test_it_is_the_solution_between_its_knots(pdf: qcdevol.PDF) -> None:
    random = np.random.default_rng(1)
    x, q = random.uniform(0.01, 0.7, 30), np.sort(random.uniform(1, 10, 5))
    solution = qcdevol.solve({**small(), "output": {"q": q, "x_min": 0.01}}, x=x)
    for code in 21, 2, -1, 3:
        np.testing.assert_allclose(
            pdf.xfxQ(code, x, q[:, None]), solution.xf(code, q), 1e-3
        )
    assert (pdf.x_range, pdf.q_range) == ((0.01, 1), (1, 10))


def test_every_form_of_call_gives_the_same(pdf: qcdevol.PDF) -> None:
    gluon = pdf.xfxQ(21, 0.1, 4)
    assert type(gluon) is float and pdf.xfxQ(0, 0.1, 4.0) == gluon
    assert pdf.xfxQ2(21, 0.1, 16) == pdf.xfxQ2(0.1, 16)[21] == gluon
    scalar = pdf.xfxQ(np.int64(21), 0.1, np.float32(4))
    assert isinstance(scalar, float) and scalar == gluon

    every = pdf.xfxQ(0.1, 4)
    assert sorted(every) == pdf.flavors() and every[21] == gluon
    assert every[4] == pdf.xfxQ(22, 0.1, 4) == pdf.xfxQ(21, 1, 4) == 0
    grid = pdf.xfxQ2(np.array([[21.0], [2.0]]), np.array([0.3, 0.2, 0.1])[::-2], [16])
    assert grid.shape == (2, 2) and grid[:, 0].tolist() == [gluon, every[2]]
    assert grid.flags.writeable and pdf.xfxQ(21, [], 4).shape == (0,)
    assert pdf.xfxQ([0.1], 4)[21].tolist() == [gluon]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ((21, 0.001, 4), "beyond the grid"),
        ((21, [0.1, 1.1], 4), "x = 1.1"),
        ((21, 0.1, 11), "beyond the grid"),
        ((21, np.nan, 4), "beyond the grid"),
        ((21, 0.1, -4), "beyond the grid"),
        ((2.5, 0.1, 4), "pid"),
        (("g", 0.1, 4), "pid"),
        ((21, [0.1, 0.2], [2, 3, 4]), "do not fit"),
    ],
)
def test_bad_calls(pdf: qcdevol.PDF, call: Any, message: str) -> None:
    with pytest.raises((qcdevol.InputError, TypeError), match=message):
        pdf.xfxQ(*call)


@pytest.mark.filterwarnings("ignore:start.*the function is rough")
def test_it_can_be_a_start(pdf: qcdevol.PDF) -> None:
    for start in (lambda x: pdf.xfxQ(x, 1), lambda pid, x: pdf.xfxQ(pid, x, 1)):
        solved = qcdevol.solve(small(), start=start, x=[0.02, 0.3], accuracy=1e-3)
        assert_same(solved, qcdevol.solve(small(), x=[0.02, 0.3]), 1e-3)


def test_a_set_and_its_pickle(
    pdf: qcdevol.PDF, monkeypatch: pytest.MonkeyPatch
) -> None:
    folder = qcdevol.export(small(), "set").folder.absolute()
    gluon = pytest.approx(pdf.xfxQ(21, 0.123, 4.56), 1e-6)
    sources = qcdevol.PDF("set"), qcdevol.PDF("set", 0), qcdevol.PDF(small_file()), pdf
    with pytest.raises(qcdevol.InputError, match="member"):
        qcdevol.PDF("set", 1)
    stored = pickle.dumps(sources)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    for one in (*sources, *pickle.loads(stored)):
        assert one.xfxQ(21, 0.123, 4.56) == gluon
    qcdevol.export(small(g=[1, 0, 5]), folder)
    with pytest.raises(qcdevol.InputError, match="has changed since"):
        pickle.loads(stored)[0].xfxQ(21, 0.1, 4)
