"""Starts Pythia 8, and reads the steps of its initial-state shower from an event."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

# On import, Pythia runs every file in ./python as a plug-in, and the checkout has such a folder.
_working_directory = Path.cwd()
os.chdir(Path(__file__).resolve().parent)
import pythia8mc  # type: ignore[import-not-found]

os.chdir(_working_directory)

UserHooks: Any = pythia8mc.UserHooks
# The entries of the hard process's incoming partons. Those before them are the beams.
INCOMING = 3, 4
# The status of a mother that the backward shower has made.
MOTHER = -41


class Step(NamedTuple):
    """One emission of the backward shower."""

    q: float
    mother: int
    z: float


def generator(settings: Iterable[str], seed: int) -> Any:
    """A quiet Pythia that has read `settings`, and is not yet initialised."""
    pythia = pythia8mc.Pythia("", False)
    common = "Print:quiet = on", "Random:setSeed = on", f"Random:seed = {seed}"
    for setting in (*common, *settings):
        if not pythia.readString(setting):
            raise RuntimeError(f"Pythia refuses {setting}")
    return pythia


def generate(pythia: Any, events: int) -> Iterator[Any]:
    """Initialises Pythia, and yields its event record once for each event."""
    if not pythia.init():
        raise RuntimeError("Pythia cannot start")
    for _ in range(events):
        if not pythia.next():
            raise RuntimeError("Pythia failed to make an event")
        yield pythia.event


def hard_fractions(pythia: Any) -> tuple[float, float]:
    """The x of the two incoming partons of the hard process."""
    info = pythia.infoPython()
    return info.x1(), info.x2()


def steps(event: Any, incoming: int) -> Iterator[Step]:
    """The steps from the entry `incoming` back to its beam.

    Take an ancestor's x from the product of their z, and not from its energy. That
    also holds the recoil from final-state emissions, and the primordial kT.
    """
    parton = event[incoming]
    while parton.mother1() >= INCOMING[0]:
        mother = event[parton.mother1()]
        if mother.status() == MOTHER:
            # The evolution pT is the scale of the emitted daughter, not the mother's own.
            q = event[mother.daughter1()].scale()
            yield Step(q, mother.id(), parton.e() / mother.e())
        parton = mother
