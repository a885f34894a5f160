#!/usr/bin/env python3
"""A small parton shower for evolution C', to be judged by `qcdevol check`.

It needs only Python, shares no code with qcdevol, and prints x*f in bins as CSV.
"""

import argparse
import bisect
import itertools
import math
import random

NF, CF, CA, TR = 3, 4 / 3, 3.0, 0.5
LAMBDA_QCD, KT_MIN, Q_START = 0.2457, 1.0, 1.0
SCALES = (10.0, 100.0)
EDGES = (0.001, 0.03, 0.07, 0.15, 1.0)

# x*f = norm * x^a * (1-x)^b. All quarks and antiquarks count as the singlet.
TERMS = (
    ("g", 1.9083594473, -0.2, 5.0),
    ("singlet", 0.6733449216, -0.2, 7.0),
    ("singlet", 2.1875, 0.5, 3.0),
    ("singlet", 1.23046875, 0.5, 4.0),
)
MISTAKES = {
    "kt-without-x": "take kT = (1-z) Q in place of x (1-z) Q",
    "q-squared": "evolve up to ln Q^2 in place of ln Q",
    "no-bin-width": "do not divide by the width of a bin",
}


def coupling(q: float) -> float:
    """alpha_s / pi at one loop."""
    return 2 / ((11 - 2 * NF / 3) * math.log(q / LAMBDA_QCD))


def kernels(parton: str, z: float) -> tuple[float, float]:
    """z (1-z) P(z), for the parton staying what it is and for its turning into the other."""
    y = 1 - z
    if parton == "g":
        return 2 * CA * (z * z + y * y + (z * y) ** 2), 2 * NF * TR * z * y * (
            z * z + y * y
        )
    return CF * z * (1 + z * z), CF * y * (1 + y * y)


def evolve(
    parton: str, x: float, q: float, q_end: float, kt_has_x: bool
) -> tuple[str, float]:
    """The veto algorithm, with the overestimate a(KT_MIN) * 2 C / (1-z)."""
    while True:
        share = x if kt_has_x else 1.0
        log_range = math.log(share * q_end / KT_MIN)
        if log_range <= 0:
            return parton, x
        ceiling = coupling(KT_MIN) * 2 * (CA if parton == "g" else CF)
        step = random.expovariate(ceiling * log_range)
        if step >= math.log(q_end / q):
            return parton, x
        q *= math.exp(step)
        z = 1 - math.exp(-log_range * random.random())
        kt = share * (1 - z) * q
        if kt > KT_MIN:
            stay, turn = kernels(parton, z)
            draw = random.random() * ceiling / coupling(kt)
            if draw < stay + turn:
                x *= z
                if draw >= stay:
                    parton = "singlet" if parton == "g" else "g"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=600_000)
    parser.add_argument("--seed", type=int, default=1)
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in MISTAKES.items())
    parser.add_argument("--mistake", choices=MISTAKES, help=meanings)
    args = parser.parse_args()
    random.seed(args.seed)

    # The chain follows momentum, so it starts from x*f and every event has the same weight.
    momenta = [
        norm * math.gamma(a + 1) * math.gamma(b + 1) / math.gamma(a + b + 2)
        for _, norm, a, b in TERMS
    ]
    counts = {
        (q, parton): [0] * (len(EDGES) + 1)
        for q in SCALES
        for parton in ("g", "singlet")
    }
    for parton, _, a, b in random.choices(TERMS, momenta, k=args.events):
        x, q_from = random.betavariate(a + 1, b + 1), Q_START
        for q in SCALES:
            q_to = q * q if args.mistake == "q-squared" else q
            parton, x = evolve(parton, x, q_from, q_to, args.mistake != "kt-without-x")
            counts[q, parton][bisect.bisect(EDGES, x)] += 1
            q_from = q_to

    print("q,parton,x_low,x_high,xf,error")
    for (q, parton), histogram in counts.items():
        for (low, high), count in zip(
            itertools.pairwise(EDGES), histogram[1:-1], strict=True
        ):
            width = 1.0 if args.mistake == "no-bin-width" else high - low
            weight = sum(momenta) / args.events / width
            error = weight * math.sqrt(count * (1 - count / args.events))
            print(f"{q},{parton},{low},{high},{weight * count:.6e},{error:.3e}")


if __name__ == "__main__":
    main()
