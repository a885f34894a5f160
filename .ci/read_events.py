"""Reads `qcdevol events` back with pyhepmc, and checks the cascades from the file alone."""

import csv
import math
import os
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import pyhepmc  # type: ignore[import-untyped]
from scipy.special import j0  # type: ignore[import-untyped]

QCDEVOL = os.environ["QCDEVOL"]
EVENTS = 20_000
BEAM_ENERGY = 6800.0
IMPACT = 0.1
EMITTED, BEAM, LAST = 1, 4, 21


def require(holds: bool, what: str) -> None:
    if not holds:
        raise SystemExit(f"read_events: {what}")


def quark_numbers(particles: list[Any]) -> dict[int, int]:
    numbers: Counter[int] = Counter()
    for particle in particles:
        if particle.pid != 21:
            numbers[abs(particle.pid)] += 1 if particle.pid > 0 else -1
    return {flavour: number for flavour, number in numbers.items() if number}


def check_event(event: Any) -> None:
    require(event.momentum_unit == pyhepmc.Units.GEV, "the unit is not GeV")
    require(event.particles[0].status == BEAM, "the first particle is no beam")
    require(event.particles[0].momentum.e == BEAM_ENERGY, "wrong beam energy")
    for vertex in event.vertices:
        (mother,), (first, second) = vertex.particles_in, vertex.particles_out
        missing = mother.momentum - first.momentum - second.momentum
        require(max(map(abs, missing)) < 1e-10, "a vertex loses momentum")

    previous = math.inf
    for vertex in list(event.vertices)[1:]:
        before, after = vertex.particles_in, vertex.particles_out
        require(quark_numbers(before) == quark_numbers(after), "a vertex loses flavour")
        k, t = after[0].momentum, vertex.attributes["t"].astype(float)
        require(after[0].status == EMITTED, "an emission is not final")
        require(abs(k.m2()) < 1e-12 * k.e**2, "an emission has a mass")
        require(
            abs(k.eta() + t - math.log(2 * BEAM_ENERGY)) < 1e-6, "η is not ln(2E) − t"
        )
        require(k.eta() < previous, "the rapidities are out of order")
        require(k.pt() > 1.0, "an emission lies below the cut")
        previous = k.eta()


def gluon_entry(event: Any) -> float:
    """The event's share of the gluon's momentum above x = 0.01, in impact-parameter space."""
    (last,) = (particle for particle in event.particles if particle.status == LAST)
    x = (last.momentum.e + last.momentum.pz) / (2 * BEAM_ENERGY)
    weight = event.weight("momentum")
    require(
        math.isclose(x * event.weight("number"), weight, rel_tol=1e-4),
        "the weights differ",
    )
    return (
        float(weight * j0(IMPACT * last.momentum.pt()))
        if last.pid == 21 and x > 0.01
        else 0.0
    )


def chebyshev_gluon() -> float:
    command = [QCDEVOL, "solve", "c", "--impact", str(IMPACT), "--accuracy", "1e-4"]
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return sum(
        float(row["xf"]) * (float(row["x_high"]) - float(row["x_low"]))
        for row in csv.DictReader(table.splitlines())
        if row["q"] == "1000" and row["parton"] == "g" and float(row["x_low"]) >= 0.01
    )


def check_for_rivet(path: Path) -> None:
    """What Rivet's AnalysisHandler asks of an event, and the cross-section that normalises it."""
    count, weights = 200, []
    options = [f"--events={count}", f"--beam-energy={BEAM_ENERGY}", f"--out={path}"]
    subprocess.run([QCDEVOL, "events", "c", "--rivet", *options], check=True)
    with pyhepmc.open(path) as events:
        for event in events:
            beams = [(beam.pid, beam.status, beam.momentum.pz) for beam in event.beams]
            protons = [(2212, BEAM, BEAM_ENERGY), (2212, BEAM, -BEAM_ENERGY)]
            require(beams == protons, f"the beams are {beams}")
            require(
                event.weight("Default") == event.weight("momentum"), "no nominal weight"
            )
            weights.append(list(event.weights))
            for index, column in enumerate(zip(*weights, strict=True)):
                found = event.cross_section.xsec(index) * len(weights)
                require(
                    math.isclose(found, sum(column)),
                    "a cross-section is no mean weight",
                )
    require(len(weights) == count, f"pyhepmc read {len(weights)} of {count} events")


def main() -> None:
    entries = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "c.hepmc"
        options = [
            f"--events={EVENTS}",
            f"--beam-energy={BEAM_ENERGY}",
            f"--out={path}",
        ]
        subprocess.run([QCDEVOL, "events", "c", *options], check=True)
        with pyhepmc.open(path) as events:
            for event in events:
                check_event(event)
                entries.append(gluon_entry(event))
        check_for_rivet(path)
    require(len(entries) == EVENTS, f"pyhepmc read {len(entries)} of {EVENTS} events")

    mean = sum(entries) / EVENTS
    error = math.sqrt(sum((entry - mean) ** 2 for entry in entries)) / EVENTS
    expected = chebyshev_gluon()
    summary = f"the events give {mean:.4f} ± {error:.4f}, and Chebyshev {expected:.4f}"
    require(abs(mean - expected) < 4 * error, summary)
    print(f"pyhepmc read {EVENTS} events; {summary}")


if __name__ == "__main__":
    main()
