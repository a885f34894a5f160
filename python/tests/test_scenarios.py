"""Names, paths and dicts, and the messages of bad input."""

import os
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import qcdevol
from support import SMALL, assert_same, command, small, small_file


def test_a_dict_is_its_file() -> None:
    from_file = qcdevol.solve(small_file())
    assert_same(qcdevol.solve(small()), from_file, 0)

    g, sea, u, d = (small()["start"][key] for key in ("g", "sea", "u", "d"))
    typed = small(g=np.array(g), sea=tuple(sea[0]), u=[tuple(u[0])], d=d)
    typed["model"].update(flavours=np.int32(3), kt_min=None, bremsstrahlung=np.False_)
    typed["output"]["q"] = range(3, 11, 7)
    typed["START"] = typed.pop("start")
    assert_same(qcdevol.solve(typed), from_file, 0)


def test_every_built_in_is_its_dict() -> None:
    all_keys = qcdevol.built_in()
    assert {"a", "c-prime", "angular-ordered"} < all_keys.keys()
    for name, keys in all_keys.items():
        named, from_dict = qcdevol.Scenario(name), qcdevol.Scenario(keys, name=name)
        assert repr(from_dict) == repr(named) and from_dict.start_q == named.start_q
        np.testing.assert_array_equal(from_dict.q, named.q)
        np.testing.assert_array_equal(from_dict.edges, named.edges)


def test_paths_with_odd_characters() -> None:
    table = Path('a "tablé" 😀.csv')
    x = np.linspace(0.01, 1, 100)
    np.savetxt(table, np.c_[x, (1 - x) ** 3], delimiter=",", header="x,g", comments="")
    with pytest.warns(qcdevol.Notice, match="tablé"):
        assert qcdevol.solve(small(table=table), accuracy=1e-3).xf("g", 10).all()
    file = small_file().rename(os.fsdecode(b"latin-\xe9.toml"))
    assert qcdevol.Scenario(file).q.tolist() == [3, 10]


def test_a_refusal_has_the_commands_message() -> None:
    Path("bad.toml").write_text(SMALL.replace("flavours = 3", "flavours = 9"), "utf-8")
    for scenario, kind in [
        ("bad.toml", ValueError),
        ("no-such-name", ValueError),
        ("absent.toml", OSError),
    ]:
        with pytest.raises(qcdevol.Error) as refusal:
            qcdevol.solve(scenario)
        assert isinstance(refusal.value, kind)
        assert command(f"solve {scenario}", 2).stderr == f"qcdevol: {refusal.value}\n"
        assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_dict_is_refused_by_its_key_and_no_line() -> None:
    keys = small()
    keys["model"]["flavors"] = 3
    with pytest.raises(qcdevol.InputError, match=r"^mine: model\.flavors: unknown key"):
        qcdevol.Scenario(keys, name="mine")
    keys["model"]["flavors"] = object()
    with pytest.raises(TypeError, match=r"^model\.flavors: must be"):
        qcdevol.Scenario(keys)


ODD: list[Any] = [float("nan"), float("inf"), -1, 0, 10**400, "?", "\0", [[]], {}, 1j]


@pytest.mark.parametrize("table", ["model", "start", "output", "check"])
def test_no_odd_value_in_a_dict_gets_past_the_exceptions(table: str) -> None:
    refused = 0
    for key in small()[table]:
        for odd in ODD:
            keys = small()
            keys[table][key] = odd
            try:
                qcdevol.Scenario(keys)
            except (qcdevol.InputError, TypeError) as refusal:
                refused += key in str(refusal)
    assert refused == len(small()[table]) * len(ODD)


@pytest.mark.parametrize(
    ("job", "keys"),
    [
        (qcdevol.solve, "x accuracy threads"),
        (qcdevol.Operator, "x accuracy"),
        (qcdevol.simulate, "events precision algorithm sampling shard"),
        (qcdevol.validate, "tolerance require precision max_events x_min"),
        (qcdevol.closure, "tolerance events max_events"),
    ],
)
def test_odd_options_are_refused_by_name(job: Any, keys: str) -> None:
    for key in keys.split():
        for odd in ODD:
            with pytest.raises(
                (qcdevol.InputError, TypeError), match=key.replace("_", ".")
            ):
                job(small(), **{key: odd})


def test_the_keys_for_a_start_on_a_threshold_outlast_another_start() -> None:
    def charm(flavours: int, start: object = None) -> float:
        keys = small(q=2.0, g=[1, 0, 5], sea=[1, 0, 7], flavours=flavours)
        alpha_s = {"value": 0.3, "q": 2.0, "flavours": 3, "matched_at": "mu_f"}
        keys["model"] = {"evolution": "A", "masses": [2.0], "alpha_s": alpha_s}
        return float(qcdevol.solve(keys, start=start, x=0.1).xf("c", 3)[0])

    functions = {"g": lambda x: (1 - x) ** 5, "sea": lambda x: (1 - x) ** 7}
    # The sea is shared among the flavours of the start.
    assert charm(4) > 2 * charm(3)
    for flavours in 3, 4:
        for start in functions, {"g": [1, 0, 5], "sea": [1, 0, 7]}:
            assert charm(flavours, start) == pytest.approx(charm(flavours), 1e-5)
    keys = small(q=2.0, flavours=3, **functions)
    keys["model"] = {
        "evolution": "A",
        "masses": [2.0],
        "alpha_s": {"value": 0.3, "q": 2},
    }
    assert qcdevol.solve(keys, x=0.1).xf("c", 3) == pytest.approx(charm(3), 1e-5)
    with pytest.raises(qcdevol.InputError, match="start.flavours: belongs in"):
        qcdevol.Scenario(keys, start={"flavours": 4, **functions})
