#!/usr/bin/env python3
"""A textbook backward shower, to be judged by `qcdevol emissions` and `qcdevol closure`.

A parton a with the momentum fraction x goes down in the scale Q. It turns out to come
from a mother b with the fraction x/z at the rate

    alpha_s(pT)/pi * P_ab(z) * xf_b(x/z, Q) / xf_a(x, Q)    per unit of ln Q and of z,

wherever pT = sqrt(1-z) Q lies above a cut. backward.toml states the same law.

    python backward_shower.py --legs legs.csv --histories histories.csv
    qcdevol emissions backward.toml legs.csv
    qcdevol closure backward.toml histories.csv

To make this shower your own, delete every `if` that asks for a mistake.
"""

import argparse
import csv
import math
import random
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import qcdevol

SCENARIO = Path(__file__).with_name("backward.toml")
# These four repeat the scenario. The scales are in GeV.
LAMBDA_QCD, PT_MIN, Q_HARD, Q_END = 0.2457, 1.0, 100.0, 2.0
GLUON, QUARKS = 21, (1, 2, 3, -1, -2, -3)
NF, CA, CF, TR = 3, 3.0, 4 / 3, 0.5
# A ratio of PDFs is taken to stay below this many times its value at z = 1.
HEADROOM = 1.5

MISTAKES = {
    "half-gg": "take half of P_gg, as a final-state shower does",
    "double-qg": "count the quark and the antiquark in P_qg",
    "no-antiquarks": "forget that a gluon can come from an antiquark",
    "f-for-xf": "take the ratio of f in place of x*f",
    "large-lambda": "take a Lambda that is 25 percent too large",
    "alpha-s-at-q": "take alpha_s at Q in place of pT",
    "high-cut": "take a cut that is 50 percent too high",
    "hard-z-limit": "keep the limit on z that holds at the hard scale",
    "low-overestimate": "assume that no ratio of PDFs is above 1",
    "hard-pdfs": "take the PDFs at the hard scale",
    "veto-restart": "go back to the last emission after a rejected trial",
}


class Leg(NamedTuple):
    """A parton's way down to its next emission, or else to the end of the shower."""

    event: int
    parton: int
    x: float
    q_from: float
    q_to: float
    next: int | None = None
    z: float | None = None


class History(NamedTuple):
    """A parton of the hard process, and its ancestor at the end of the shower."""

    q: float
    parton: int
    x: float
    mu: float
    ancestor: int
    y: float


def kernel(parton: int, mother: int, z: float) -> float:
    """z (1-z) P(z). It is bounded, so trials are uniform in w = ln(z/(1-z))."""
    y = 1 - z
    if parton == GLUON:
        return 2 * CA * (1 - z * y) ** 2 if mother == GLUON else CF * y * (1 + y * y)
    return TR * z * y * (z * z + y * y) if mother == GLUON else CF * z * (1 + z * z)


def largest_kernel(parton: int, mother: int) -> float:
    """Each of the four is largest at an end of the range, or in its middle."""
    return max(kernel(parton, mother, z) for z in (0.0, 0.5, 1.0))


class Shower:
    def __init__(self, pdf: qcdevol.PDF, mistake: str = "", seed: int = 1) -> None:
        self.pdf, self.mistake, self.random = pdf, mistake, random.Random(seed)
        self.lambda_qcd = LAMBDA_QCD * (1.25 if mistake == "large-lambda" else 1)
        self.pt_min = PT_MIN * (1.5 if mistake == "high-cut" else 1)

    def coupling(self, scale: float) -> float:
        """alpha_s/pi at one loop."""
        return 2 / ((11 - 2 * NF / 3) * math.log(scale / self.lambda_qcd))

    def mothers(self, parton: int) -> tuple[int, ...]:
        if parton != GLUON:
            return GLUON, parton
        if self.mistake == "no-antiquarks":
            return GLUON, *QUARKS[:NF]
        return GLUON, *QUARKS

    def pdf_ratio(
        self, parton: int, mother: int, x: float, z: float, q: float
    ) -> float:
        if self.mistake == "hard-pdfs":
            q = Q_HARD
        own = self.pdf.xfxQ(parton, x, q)
        ratio = self.pdf.xfxQ(mother, x / z, q) / own if own > 0 else 0.0
        if self.mistake == "f-for-xf":
            ratio *= z
        if self.mistake == "half-gg" and parton == mother == GLUON:
            ratio /= 2
        if self.mistake == "double-qg" and parton != mother == GLUON:
            ratio *= 2
        return ratio

    def rate(self, parton: int, mother: int, x: float, z: float, q: float) -> float:
        """The rate of emissions, per unit of ln Q and of w."""
        pt = math.sqrt(1 - z) * q
        if self.mistake == "hard-z-limit":
            pt = max(pt, self.pt_min)
        if pt < self.pt_min:
            return 0.0
        coupling = self.coupling(q if self.mistake == "alpha-s-at-q" else pt)
        ratio = self.pdf_ratio(parton, mother, x, z, q)
        return coupling * kernel(parton, mother, z) * ratio

    def overestimate(self, parton: int, mother: int, x: float, q: float) -> float:
        """A bound on `rate`, for every z and every scale below q."""
        ratios = [self.pdf_ratio(parton, mother, x, 1, scale) for scale in (q, Q_END)]
        ratio = 1.0 if self.mistake == "low-overestimate" else HEADROOM * max(ratios)
        return self.coupling(self.pt_min) * largest_kernel(parton, mother) * ratio

    def leg(self, event: int, parton: int, x: float, q_from: float) -> Leg:
        """The veto algorithm: draw trials from the overestimate, and keep some."""
        mothers = self.mothers(parton)
        bounds = [self.overestimate(parton, mother, x, q_from) for mother in mothers]
        q_limit = Q_HARD if self.mistake == "hard-z-limit" else q_from
        z_max = 1 - (self.pt_min / q_limit) ** 2
        w_min, w_max = math.log(x / (1 - x)), math.log(z_max / (1 - z_max))
        trials_per_ln_q = sum(bounds) * (w_max - w_min)

        q = q_from
        while trials_per_ln_q > 0:
            q *= math.exp(-self.random.expovariate(trials_per_ln_q))
            if q < Q_END:
                break
            z = 1 / (1 + math.exp(-self.random.uniform(w_min, w_max)))
            (channel,) = self.random.choices(range(len(mothers)), bounds)
            chance = self.rate(parton, mothers[channel], x, z, q) / bounds[channel]
            if chance > 1 and self.mistake != "low-overestimate":
                warnings.warn("an overestimate is too small; raise HEADROOM")
            if self.random.random() < chance:
                return Leg(event, parton, x, q_from, q, mothers[channel], z)
            if self.mistake == "veto-restart":
                q = q_from
        return Leg(event, parton, x, q_from, Q_END)

    def event(self, number: int) -> list[Leg]:
        """One incoming parton, from any hard process, and all its legs."""
        parton = GLUON if self.random.random() < 0.5 else self.random.choice(QUARKS)
        x = 10 ** self.random.uniform(-3, -0.5)
        legs = [leg := self.leg(number, parton, x, Q_HARD)]
        while leg.next is not None and leg.z is not None:
            legs.append(leg := self.leg(number, leg.next, leg.x / leg.z, leg.q_to))
        return legs

    def run(self, events: int) -> tuple[list[Leg], list[History]]:
        all_legs, histories = [], []
        for number in range(events):
            legs = self.event(number)
            hard, last = legs[0], legs[-1]
            all_legs += legs
            histories.append(
                History(Q_HARD, hard.parton, hard.x, Q_END, last.parton, last.x)
            )
        return all_legs, histories


def write(path: Path, rows: Sequence[Leg] | Sequence[History]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([rows[0]._fields, *rows])


def main() -> None:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("--events", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--legs", type=Path, default=Path("legs.csv"))
    parser.add_argument("--histories", type=Path, default=Path("histories.csv"))
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in MISTAKES.items())
    parser.add_argument("--mistake", choices=MISTAKES, default="", help=meanings)
    args = parser.parse_args()
    if args.events < 1:
        parser.error("--events: must be at least 1")

    shower = Shower(qcdevol.PDF(SCENARIO), args.mistake, args.seed)
    legs, histories = shower.run(args.events)
    write(args.legs, legs)
    write(args.histories, histories)


if __name__ == "__main__":
    main()
