"""The legs of Pythia 8's initial-state shower, for the scenario `pythia8-initial`.

The shower runs as it ships: with its fitted PDFs, both beams, the damping by pT0 and
the ordering in rapidity.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pythia_setup

# In GeV.
ENERGY, Q_END = 13_000.0, 2.0
DRELL_YAN = (
    "WeakSingleBoson:ffbar2gmZ = on",
    "PhaseSpace:mHatMin = 80",
    "PhaseSpace:mHatMax = 100",
    "23:mayDecay = off",
)
HIGGS = "HiggsSM:gg2H = on", "25:mayDecay = off"
# What would change the partons between two emissions, or the rate of the first.
SWITCHED_OFF = (
    "PartonLevel:MPI",
    "PartonLevel:FSR",
    "PartonLevel:Remnants",
    "HadronLevel:all",
    "Check:event",
    "SpaceShower:QEDshowerByQ",
    "SpaceShower:QEDshowerByL",
    "SpaceShower:MEcorrections",
)


class Leg(NamedTuple):
    """One row of the file. The law's formulas use its last three columns."""

    event: int
    parton: int
    x: float
    q_from: float
    q_to: float
    next: int | None
    z: float | None
    s_hat: float
    z_last: float
    q_last: float


class Line(NamedTuple):
    """The parton of one beam, and the z and Q of its last emission."""

    parton: int
    x: float
    z_last: float = 0.5
    q_last: float = ENERGY


def pdf_set() -> Path:
    """Pythia's default set, which it ships."""
    documents = Path(pythia_setup.generator([], 1).settings.word("xmlPath"))
    return documents.resolve().parent / "pdfdata" / "NNPDF23_lo_as_0130_qed_0000.dat"


def legs(process: Iterable[str], events: int, seed: int = 1) -> Iterator[Leg]:
    """`process` holds the settings of a hard process with no parton among its products."""
    settings = [
        f"Beams:eCM = {ENERGY}",
        f"SpaceShower:pTmin = {Q_END}",
        *process,
        *(f"{key} = off" for key in SWITCHED_OFF),
    ]
    pythia = pythia_setup.generator(settings, seed)
    for number, event in enumerate(pythia_setup.generate(pythia, events)):
        yield from legs_of(number, event, pythia_setup.hard_fractions(pythia))


def legs_of(number: int, event: Any, fractions: tuple[float, float]) -> Iterator[Leg]:
    """An emission on either side changes s_hat, and so ends the legs of both."""
    lines, emissions = [], []
    for side, incoming in enumerate(pythia_setup.INCOMING):
        lines.append(Line(event[incoming].id(), fractions[side]))
        # Pythia goes below its own end only to turn a charm quark into a gluon.
        steps = pythia_setup.steps(event, incoming)
        emissions += [(step, side) for step in steps if step.q > Q_END]

    def leg(line: Line, q_to: float, mother: int | None, z: float | None) -> Leg:
        s_hat = lines[0].x * lines[1].x * ENERGY**2
        columns = s_hat, line.z_last, line.q_last
        return Leg(number, line.parton, line.x, q_from, q_to, mother, z, *columns)

    # With no parton among the products, the shower starts at the kinematic limit.
    q_from = ENERGY / 2
    for (q, mother, z), side in sorted(emissions, reverse=True):
        yield leg(lines[side], q, mother, z)
        yield leg(lines[1 - side], q, None, None)
        lines[side], q_from = Line(mother, lines[side].x / z, z, q), q
    for line in lines:
        yield leg(line, Q_END, None, None)
