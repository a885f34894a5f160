#!/usr/bin/env python3
"""Showers gg -> H backwards with Pythia 8, and prints the histories for `qcdevol closure`."""

import argparse
import math
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pythia_setup
import qcdevol_command

# As in a.toml and b-prime.toml.
LAMBDA_QCD, KT_MIN, FLAVOURS = 0.2457, 2.0, 3
Q, MU = 100.0, 2.0


class History(NamedTuple):
    """One row of the file; the partons are PDG codes."""

    q: float
    parton: int
    x: float
    mu: float
    ancestor: int
    y: float


def alpha_s(q: float) -> float:
    return 2 * math.pi / ((11 - 2 * FLAVOURS / 3) * math.log(q / LAMBDA_QCD))


class BPrime(pythia_setup.UserHooks):  # type: ignore[misc]
    """Vetoes a shower that runs with the fixed alpha_s(KT_MIN) down to evolution B'."""

    def __init__(self, seed: int) -> None:
        super().__init__()
        self.random = random.Random(seed)

    def canVetoISREmission(self) -> bool:
        return True

    def doVetoISREmission(self, _size: int, event: Any, _system: int) -> bool:
        emitted = event[event.size() - 1]
        mother = event[emitted.mother1()]
        z = event[mother.daughter2()].e() / mother.e()
        scale: float = (1 - z) * emitted.scale()
        if scale < KT_MIN:
            return True
        return self.random.random() > alpha_s(scale) / alpha_s(KT_MIN)


def settings(guide: Path, mass: float) -> list[str]:
    """One hard process, and the initial-state shower with nothing but its evolution."""
    switched_off = (
        "PartonLevel:MPI",
        "PartonLevel:FSR",
        "PartonLevel:Remnants",
        "HadronLevel:all",
        "Check:event",
        "SpaceShower:QEDshowerByQ",
        "SpaceShower:QEDshowerByL",
        "SpaceShower:MEcorrections",
        "SpaceShower:rapidityOrder",
        "25:mayDecay",
    )
    return [
        f"PDF:pSet = LHAGrid1:{guide.resolve()}",
        f"Beams:eCM = {100 * mass}",
        "HiggsSM:gg2H = on",
        f"25:m0 = {mass}",
        "25:mWidth = 0.001",
        "25:doForceWidth = on",
        # The shower starts at the factorisation scale, which is fixed.
        "SigmaProcess:factorScale1 = 2",
        f"SigmaProcess:factorFixScale = {Q * Q}",
        "SpaceShower:pTmaxMatch = 1",
        f"SpaceShower:pTmin = {MU}",
        # Three flavours at every scale, and the alpha_s(M_Z) that gives their LAMBDA_QCD.
        f"SpaceShower:nQuarkIn = {FLAVOURS}",
        f"4:m0 = {1.1 * Q}",
        f"5:m0 = {1.2 * Q}",
        "SpaceShower:alphaSvalue = 0.129422",
        *(f"{key} = off" for key in switched_off),
    ]


def history(event: Any, incoming: int, x: float) -> History:
    """The entry `incoming`, and the parton after all its backward steps above MU."""
    parton = event[incoming].id()
    ancestor, y = parton, x
    for step in pythia_setup.steps(event, incoming):
        if step.q > MU:
            ancestor, y = step.mother, y / step.z
    return History(Q, parton, x, MU, ancestor, y)


def histories(
    guide: Path, mass: float, events: int, b_prime: bool = False, seed: int = 1
) -> Iterator[History]:
    """Both incoming partons of each event. `guide` is the .dat file of an exported set."""
    if not guide.is_file():
        raise RuntimeError(f"Pythia cannot start with the guide {guide}")
    pythia = pythia_setup.generator(settings(guide, mass), seed)
    # These values lie outside the ranges that readString allows.
    pythia.settings.forceParm("SpaceShower:pT0Ref", 0.0)
    hook = BPrime(seed)
    if b_prime:
        pythia.readString("SpaceShower:alphaSorder = 0")
        pythia.settings.forceParm("SpaceShower:alphaSvalue", alpha_s(KT_MIN))
        pythia.setUserHooksPtr(hook)

    for event in pythia_setup.generate(pythia, events):
        fractions = pythia_setup.hard_fractions(pythia)
        for incoming, x in zip(pythia_setup.INCOMING, fractions):
            yield history(event, incoming, x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("guide", type=Path, help="a .dat file from `qcdevol export`")
    parser.add_argument("--mass", type=float, default=1e5, help="of the H, in GeV")
    parser.add_argument("--b-prime", action="store_true", help="veto down to B'")
    parser.add_argument("--events", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rows = histories(args.guide, args.mass, args.events, args.b_prime, args.seed)
    qcdevol_command.write(sys.stdout, History._fields, rows)


if __name__ == "__main__":
    main()
