"""`check` and `closure` on tables in memory."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest
import qcdevol
from support import EXIT, command, small, small_file

X = np.array([0.02, 0.1, 0.4])


@pytest.fixture(scope="module")
def gluon() -> Any:
    return qcdevol.solve(small(), x=X).xf("g", 10)


def test_every_form_of_table_is_its_file(gluon: Any) -> None:
    arrays = {"q": 10, "parton": "g", "x": X, "xf": gluon * 1.01, "error": gluon / 1000}
    frame = pandas.DataFrame(arrays)
    frame.to_csv("results", index=False)
    printed = command(f"check {small_file()} results").stdout
    for table in (
        "results",
        arrays,
        frame,
        frame.set_index(["q", "x"]),
        frame.assign(parton=21.0),
        frame.astype({"parton": "category"}),
        frame.to_records(index=False),
        frame.to_dict("list"),
        {**frame, "xf": frame["xf"].sort_values()},
        frame.to_dict("records"),
        frame.itertuples(index=False),
    ):
        assert qcdevol.check("small.toml", table).table == printed


def test_verdicts(gluon: Any) -> None:
    def verdict(**columns: object) -> str:
        return qcdevol.check(small(), {"x": X, **columns}, q=10).verdict

    assert verdict(g=gluon) == "pass"
    assert verdict(g=1.1 * gluon) == "fail"
    assert verdict(g=gluon, g_error=0.1 * gluon) == "undecided"
    assert verdict(g=np.where(X > 0.3, np.nan, gluon)) == "fail"


def test_a_tolerance_replaces_the_scenarios(gluon: Any) -> None:
    table = {"q": 10, "x": X, "g": 1.02 * gluon}
    assert qcdevol.check(small(), table)
    assert qcdevol.check(small(), table, tolerance=0.01).verdict == "fail"
    few: dict[str, Any] = {"events": 2e4, "sampling": "plain", "no_tables": True}
    for tolerance, verdict in (0.5, "pass"), (1e-3, "undecided"):
        found = qcdevol.closure(small(), events=5e3, tolerance=tolerance)
        assert found.verdict == verdict
        found = qcdevol.validate(small(), tolerance=tolerance, **few)
        assert found.summary["scenarios"][0]["parameters"]["tolerance"] == tolerance


def test_conventions(gluon: Any) -> None:
    rows = np.c_[np.full(3, 100.0), np.log10(X), np.arange(3), gluon]
    declared: dict[str, Any] = {
        "q_squared": True,
        "axis": "log10-x",
        "value": "f",
        "per": "ln-x",
    }
    assert qcdevol.check(small(), rows, columns="q,x,-,g", **declared)
    with pytest.raises(qcdevol.InputError, match="have no names"):
        qcdevol.check(small(), rows, **declared)
    with pytest.raises(qcdevol.InputError, match="4 columns, but 2 are declared"):
        qcdevol.check(small(), rows, columns=["x", "g"])


def test_independent_bins() -> None:
    bins = qcdevol.solve(small()).to_pandas().query("parton == 'g'")
    bins = bins.assign(error=0.01 * bins["xf"])
    errors = [
        qcdevol.check(small(), bins, independent_bins=independent).columns()["error"][
            -1
        ]
        for independent in (False, True)
    ]
    assert errors[1] < 0.9 * errors[0]


def test_yoda_histograms() -> None:
    solution = qcdevol.solve(small())
    bins = solution.to_pandas().query("parton == 'g' and q == 10")
    points = "".join(
        f"{low} 0 {high - low} {xf} 0 0\n"
        for low, high, xf in zip(bins["x_low"], bins["x_high"], bins["xf"])
    )
    Path("mine.yoda").write_text(
        "BEGIN YODA_SCATTER2D_V2 /A/h\nPath: /A/h\nType: Scatter2D\n---\n"
        f"# xval xerr- xerr+ yval yerr- yerr+\n{points}END YODA_SCATTER2D_V2\n"
    )
    assert qcdevol.check(small(), "mine.yoda", histogram={"/A/h": ("g", 10)})
    assert qcdevol.check(small(), "mine.yoda", histogram="/A/h=g@3").verdict == "fail"


def test_a_column_that_is_left_out_is_a_warning(gluon: Any) -> None:
    with pytest.warns(qcdevol.Notice, match="mine: .*cpu_time") as notices:
        qcdevol.check(
            small(), {"q": 10, "x": X, "g": gluon, "cpu_time": X}, name="mine"
        )
    assert [notice.filename for notice in notices] == [__file__]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"q": 10, "x": [], "g": []}, "no values"),
        ([], "no rows"),
        ({"q": 10, "x": [0.1, 2.0], "g": [1, 1]}, "line 2"),
        ({"q": 10, "x": [0.1, 0.2], "g": [1]}, "x has 2 and g has 1"),
        ({"q": 10, "x": [0.1], "g": [[1, 2]]}, "must be a column"),
        ([{"q": 10, "x": 0.1, "g": 1}, {"q": 10, "x": 0.2, "u": 1}], "row 2"),
        (3.0, "must be a data frame"),
        (None, "must be a data frame"),
    ],
)
def test_bad_tables(table: object, message: str) -> None:
    with pytest.raises((qcdevol.InputError, TypeError), match=message):
        qcdevol.check(small(), table)


def test_our_own_backward_chain_is_the_commands() -> None:
    report = qcdevol.closure(small_file(), events=2e4, seed=3, save="ours.csv")
    done = command(
        "closure small.toml --events 2e4 --seed 3 --save theirs.csv",
        EXIT[report.verdict],
    )
    assert report.table == done.stdout
    assert Path("ours.csv").read_bytes() == Path("theirs.csv").read_bytes()


def test_histories_in_memory_are_their_file() -> None:
    qcdevol.closure(small_file(), events=1e5, save="histories")
    printed = command("closure small.toml histories").stdout
    frame = pandas.read_csv("histories")
    assert len(frame) > 2**16, "more than one chunk"
    for table in "histories", frame, frame.itertuples(index=False):
        report = qcdevol.closure("small.toml", table)
        assert report.table == printed
    assert {"mu", "tag"} < report.columns().keys()

    never_emits = frame.assign(y=frame["x"], ancestor=frame["parton"])
    assert qcdevol.closure(small(), never_emits[:5000]).verdict == "fail"
    frame.loc[70_000, "y"] = 2.0
    with pytest.raises(qcdevol.InputError, match="histories: row 70001: y is 2"):
        qcdevol.closure(small(), frame)
    with pytest.raises(qcdevol.InputError, match="no column mu"):
        qcdevol.closure(small(), frame.drop(columns="mu"))


def test_a_wrong_guide_fails() -> None:
    for guide in "a", qcdevol.built_in()["a"]:
        assert qcdevol.closure("b-prime", guide=guide, events=2e4).verdict == "fail"
    with pytest.raises(qcdevol.Error, match="guide"):
        qcdevol.closure("b-prime", guide="no-such-set")
