"""One evolution for many starts."""

import numpy as np
import pytest
import qcdevol
from support import assert_same, small, xf


@pytest.mark.parametrize("tabulate", [False, True])
def test_the_operator_gives_what_solve_gives(tabulate: bool) -> None:
    operator = qcdevol.Operator(
        small(), x=[1e-3, 0.3], accuracy=1e-4, tabulate=tabulate
    )
    terms = [{"g": [1, -0.1, b], "sea": [[1, 0, 7]]} for b in np.linspace(4, 6, 20)]
    solutions = operator.apply_all(terms)
    assert len(solutions) == 20
    for start, solution in zip(terms, solutions):
        assert_same(solution, qcdevol.solve(small(**start), x=[1e-3, 0.3]), 1e-4)
    own = operator.apply(qcdevol.Scenario(small()))
    assert_same(operator.apply(xf), own, 1e-9)
    assert operator.apply_all([]) == []


def test_the_operator_tells_what_it_cannot_do() -> None:
    operator = qcdevol.Operator(small())
    with pytest.warns(qcdevol.Notice, match="1 of 2 starts miss.* index 1"):
        operator.apply_all([xf, {"g": lambda x: float(x < 0.3)}])
    with pytest.raises(qcdevol.InputError, match="but this operator's is"):
        operator.apply(qcdevol.Scenario("b"))
    assert operator.apply(xf).xf("g", 10).all()


@pytest.mark.filterwarnings("ignore::qcdevol.Notice")
def test_the_members_of_a_set() -> None:
    folder = qcdevol.export(small(), "set").folder
    scenario = qcdevol.Scenario(small(lhapdf=folder))
    assert scenario.members == 1
    member = qcdevol.Operator(scenario, x=0.1, accuracy=1e-4).apply(
        scenario.with_member(0)
    )
    assert_same(member, qcdevol.solve(small(), x=0.1), 1e-3)
    with pytest.raises(qcdevol.Error, match="member"):
        scenario.with_member(1)


def test_the_operator_tells_of_a_dropped_quark() -> None:
    keys = small(q=10, g=[1, 0, 5], c=[1, 0, 5])
    keys["model"] = {
        "evolution": "A",
        "masses": [5],
        "alpha_s": {"value": 0.2, "q": 10},
    }
    with pytest.warns(qcdevol.Notice, match="index 1: on the way down, the c quark"):
        qcdevol.Operator(keys, accuracy=1e-4).apply_all(
            [{"g": [1, 0, 5], "c": [norm, 0, 5]} for norm in (0.1, 1, 0.5)]
        )
