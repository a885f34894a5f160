"""`emissions` on tables in memory, and with laws in dicts."""

from typing import Any

import numpy as np
import pandas
import pytest
import qcdevol
from backward_shower import SCENARIO, Leg, Shower
from support import CHECKOUT, EXIT, command, read_toml

FINAL = CHECKOUT / "reference-data/emissions/pythia-final.csv.gz"


@pytest.fixture(scope="module")
def legs() -> list[Leg]:
    return Shower(qcdevol.PDF(SCENARIO)).run(200)[0]


def expected(report: qcdevol.Report) -> Any:
    return report.columns()["expected"]


def test_every_form_of_table_is_its_file() -> None:
    frame = pandas.read_csv(FINAL).query("event < 100")
    frame.to_csv("legs", index=False)
    report = qcdevol.emissions("pythia8-final", "legs")
    printed = command("emissions pythia8-final legs", EXIT[report.verdict]).stdout
    assert set(report.columns()["channel"]) == {"P_gg", "P_qq", "P_qg"}
    for table in (
        "legs",
        frame,
        frame.astype({"next": "Int64", "z": "Float64"}),
        frame.set_index("event"),
        {name: column.to_numpy() for name, column in frame.items()},
        frame.itertuples(index=False),
    ):
        assert qcdevol.emissions("pythia8-final", table).table == printed
    names = list(frame.columns)
    named = qcdevol.emissions("pythia8-final", frame.to_numpy(), columns=names)
    assert named.table == printed


def test_every_form_of_law_and_guide_expects_the_same(legs: list[Leg]) -> None:
    keys = read_toml(SCENARIO)
    plain = expected(qcdevol.emissions(SCENARIO, legs))
    model = {"flavours": 3, "lambda_qcd": 0.2457}
    shower = {"allowed": "(1-z)*Q^2 > 1", "alpha_s_scale": "sqrt(1-z)*Q"}
    terms = {key: value[0] for key, value in keys["start"].items() if key != "q"}
    functions = {
        key: lambda x, t=term: t[0] * x ** t[1] * (1 - x) ** t[2]
        for key, term in terms.items()
    }
    cases: list[tuple[Any, dict[str, Any]]] = [
        (qcdevol.Scenario(keys), {}),
        ({"model": model, "shower": shower}, {"guide": qcdevol.PDF(SCENARIO)}),
        ({**keys, "shower": shower, "start": {"q": 2, **functions}}, {}),
        ({**keys, "shower": shower, "start": {"q": 2}}, {"start": terms}),
    ]
    for law, options in cases:
        found = expected(qcdevol.emissions(law, legs, **options))
        np.testing.assert_allclose(found, plain, 1e-3)


def test_a_tolerance_replaces_the_scenarios(legs: list[Leg]) -> None:
    assert qcdevol.emissions(SCENARIO, legs).verdict == "undecided"
    assert qcdevol.emissions(SCENARIO, legs, tolerance=0.9)


def test_bad_input_is_named() -> None:
    frame = pandas.read_csv(FINAL, nrows=20)

    def law(allowed: str) -> dict[str, Any]:
        model = {"flavours": 3, "lambda_qcd": 0.2}
        return {"model": model, "shower": {"kind": "final", "allowed": allowed}}

    cases: list[tuple[Any, Any, dict[str, Any], str]] = [
        (law("z*(1-z)*m3 > Q^2"), frame, {}, r"^scenario: shower\.allowed: .*m3"),
        (law("z >"), frame, {}, r"^scenario: shower\.allowed"),
        ("pythia8-final", frame.drop(columns="z"), {}, "legs.*no column z"),
        ("pythia8-final", frame.assign(q_to=1e3), {"name": "mine"}, "mine.*2.*q_to"),
        ("pythia8-final", frame, {"guide": "a"}, "no PDFs"),
        ("pythia8-final", frame, {"tolerance": 2}, "tolerance"),
        ("pythia8-final", FINAL, {"columns": "a,b"}, "belongs to legs in memory"),
        ("pythia8-initial", frame, {}, "needs its PDFs"),
    ]
    for scenario, table, options, message in cases:
        with pytest.raises(qcdevol.InputError, match=message):
            qcdevol.emissions(scenario, table, **options)
    with pytest.raises(qcdevol.FileError, match="absent.csv"):
        qcdevol.emissions("pythia8-final", "absent.csv")
    with pytest.raises(qcdevol.InputError, match="emissions"):
        qcdevol.solve("pythia8-final")
