"""The legs of Pythia 8's final-state shower, for the scenario `pythia8-final`.

The process is e+ e- -> d dbar on the Z pole. Each end of a colour dipole radiates by
itself, so a quark has one leg at a time and a gluon two.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pythia_setup

# In GeV.
ENERGY, Q_END = 91.2, 1.0
SETTINGS = (
    "Beams:idA = 11",
    "Beams:idB = -11",
    f"Beams:eCM = {ENERGY}",
    "PDF:lepton = off",
    "WeakSingleBoson:ffbar2gmZ = on",
    "23:onMode = off",
    "23:onIfAny = 1",
    "HadronLevel:all = off",
    f"TimeShower:pTmin = {Q_END}",
    "TimeShower:QEDshowerByQ = off",
    "TimeShower:MEcorrections = off",
    # The law is that of three massless flavours, with the plain kernel of g -> q qbar.
    *(f"{quark}:m0 = 0" for quark in (1, 2, 3)),
    "TimeShower:nGluonToQuark = 3",
    "TimeShower:weightGluonToQuark = 1",
)
# The status of the hard process's products, but for its sign.
PRODUCT = 23


class Leg(NamedTuple):
    """One row of the file. The law's formulas use m2, the dipole's squared mass."""

    event: int
    parton: int
    q_from: float
    q_to: float
    next: int | None
    z: float | None
    m2: float


def legs(events: int, seed: int = 1) -> Iterator[Leg]:
    pythia = pythia_setup.generator(SETTINGS, seed)
    for number, event in enumerate(pythia_setup.generate(pythia, events)):
        yield from legs_of(number, event)


def dipole_ends(event: Any, entries: set[int]) -> Iterator[tuple[int, int]]:
    """The entries of each radiator and its recoiler, which share a colour."""
    by_anticolour = {event[entry].acol(): entry for entry in entries}
    for entry in sorted(entries):
        if colour := event[entry].col():
            yield entry, by_anticolour[colour]
            yield by_anticolour[colour], entry


def energy_share(radiator: Any, emitted: Any, recoiler: Any) -> float:
    """z: the radiator's share of the first two energies, in the dipole's rest frame."""
    pair = radiator.p() + emitted.p()
    dipole = pair + recoiler.p()
    return float((radiator.p() * dipole) / (pair * dipole))


def legs_of(number: int, event: Any) -> Iterator[Leg]:
    """An emission changes the masses of its neighbours too, so it ends every leg."""
    entries = {at for at in range(event.size()) if event[at].statusAbs() == PRODUCT}

    def leg(end: tuple[int, int], q_to: float, to: int | None, z: float | None) -> Leg:
        parton, partner = event[end[0]], event[end[1]]
        m2 = (parton.p() + partner.p()).m2Calc()
        return Leg(number, parton.id(), q_from, q_to, to, z, m2)

    q_from = ENERGY / 2
    # An emission appends the radiator, the emitted parton and the recoiler.
    for first in range(max(entries) + 1, event.size(), 3):
        radiator, emitted, recoiler = (event[first + offset] for offset in range(3))
        emitting, q = (radiator.mother1(), recoiler.mother1()), radiator.scale()
        for end in dipole_ends(event, entries):
            if end == emitting:
                z = energy_share(radiator, emitted, recoiler)
                yield leg(end, q, radiator.id(), z)
            else:
                yield leg(end, q, None, None)
        entries, q_from = entries - set(emitting) | {first, first + 1, first + 2}, q
    for end in dipole_ends(event, entries):
        yield leg(end, Q_END, None, None)
