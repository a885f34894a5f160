"""The example showers: the correct one passes, and each mistake is found."""

import re
from typing import Any

import pytest
import qcdevol
from backward_shower import MISTAKES, SCENARIO, Shower
from support import CHECKOUT

EVENTS = 1500
# Λ differs little from a factor in all channels, and antiquarks are rare as mothers.
# A restarted veto emits far too often.
OTHER_EVENTS = {"large-lambda": 8000, "no-antiquarks": 6000, "veto-restart": 100}
# The words of the cause. Two mistakes are no change of the rate that the test tries.
CAUSES = {
    "half-gg": r"a factor of 0\.[45]\d* in P_gg",
    "double-qg": r"a factor of (1\.[89]|2)[.\d]* in P_qg",
    "no-antiquarks": "never an antiquark",
    "f-for-xf": "that of f, in place of x·f",
    "large-lambda": r"Λ 1\.[23]\d* times as large",
    "alpha-s-at-q": "α_s is taken at Q in place",
    "high-cut": r"another cut, 2\.[123]\d* times as high",
    "hard-z-limit": "the limit on z is that of the hard scale",
    "low-overestimate": None,
    "hard-pdfs": "the PDFs are taken at the hard scale",
    "veto-restart": None,
}


@pytest.fixture(scope="module")
def pdf() -> qcdevol.PDF:
    return qcdevol.PDF(SCENARIO)


def causes(report: qcdevol.Report) -> list[str]:
    return [note for note in report.notes if "cause" in note.split(":")[0]]


def test_the_correct_shower_passes_both_tests(pdf: qcdevol.PDF) -> None:
    legs, histories = Shower(pdf).run(6000)
    emissions = qcdevol.emissions(SCENARIO, legs, tolerance=0.12)
    closure = qcdevol.closure(SCENARIO, histories, tolerance=0.12)
    assert emissions and not causes(emissions), emissions.table
    assert closure, closure.table
    assert qcdevol.emissions(SCENARIO, legs, tolerance=0.03).verdict != "fail"


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_fails_and_is_named(pdf: qcdevol.PDF, mistake: str) -> None:
    legs, _ = Shower(pdf, mistake).run(OTHER_EVENTS.get(mistake, EVENTS))
    report = qcdevol.emissions(SCENARIO, legs, tolerance=0.03)
    assert report.verdict == "fail", report.table
    if (cause := CAUSES[mistake]) is None:
        assert not causes(report)
    else:
        (named,) = causes(report)
        assert re.match(f"likely cause: .*{cause}", named), report.table


def test_an_ancestor_in_pythia_has_no_recoil_in_its_x() -> None:
    """With no backward step y is x, though the parton's energy has changed."""
    pythia_shower = pytest.importorskip("pythia_shower")
    setup: Any = pythia_shower.pythia_setup
    settings = "HiggsSM:gg2H = on", "PartonLevel:ISR = off", "HadronLevel:all = off"
    pythia, changes = setup.generator(settings, 1), []
    for event in setup.generate(pythia, 10):
        x, _ = setup.hard_fractions(pythia)
        assert pythia_shower.history(event, setup.INCOMING[0], x).y == x
        first = event[event[setup.INCOMING[0]].mother1()]
        changes.append(abs(first.e() / event[1].e() / x - 1))
    assert max(changes) > 1e-3


def test_pythias_stored_legs_have_their_known_counts() -> None:
    """The counts are those of reference-data/README.md. Their set comes with Pythia."""
    guide = pytest.importorskip("initial_state").pdf_set()
    legs = CHECKOUT / "reference-data/emissions/pythia-initial.csv.gz"
    report = qcdevol.emissions("pythia8-initial", legs, guide=guide)
    totals = report.to_pandas().query("by == 'total'")
    assert totals["channel"].tolist() == ["P_gg", "P_gq", "P_qq", "P_qg"]
    assert totals["observed"].tolist() == [2221, 419, 3262, 2070]
    known = [2213.1, 405.0, 3249.8, 2047.5]
    assert totals["expected"].tolist() == pytest.approx(known, 0.003)
