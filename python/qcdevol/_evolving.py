"""The jobs that give distributions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _arguments as arguments
from . import _core as native
from ._arguments import Floats, PathLike, Time
from ._call import Call, Watcher
from ._errors import InputError
from ._results import Simulation, Solution
from ._scenario import Scenario, ScenarioLike


def solve(
    scenario: ScenarioLike,
    *,
    start: object = None,
    x: ArrayLike | None = None,
    accuracy: float = 1e-6,
    impact: float | None = None,
    errors: bool = True,
    threads: int | None = None,
    progress: Watcher = True,
) -> Solution:
    """Solves a scenario by Chebyshev collocation.

    Args:
        scenario: A built-in name, a path, a dict or a `Scenario`.
        start: Other starting distributions, as in `Scenario.with_start`.
        x: Points, which may lie below the scenario's `x_min`; by default its bins.
        accuracy: The relative error to stay below, from 1e-12 to 0.01. If that is out
            of reach, the best result comes with a `Notice`.
        impact: Weights x·f with ⟨J0(b·kT)⟩ at this impact parameter, in 1/GeV.
        errors: Whether the solution's `columns` include `error`.
        threads: By default all cores. It never changes a result.
        progress: False for silence, or a function that takes each `Progress`.
    """
    read, points = Scenario(scenario, start=start), arguments.points(x)
    options = _solve_options(points, accuracy, impact)
    with Call(progress, threads) as call:
        solved = native.solve(read._core, options, call)
    return Solution(solved, partial(_solve_again, read, options), read, points, errors)


def _solve_again(scenario: Scenario, options: dict[str, object]) -> native.Solution:
    with Call(notices=False) as call:
        return native.solve(scenario._core, options, call)


def _apply_again(
    scenario: Scenario, options: dict[str, object], start: Scenario
) -> native.Solution:
    with Call(notices=False) as call:
        operator = native.Operator(scenario._core, options, False, call)
        return operator.apply([start._core], call)[0]


def _solve_options(
    points: Floats | None, accuracy: float, impact: float | None
) -> dict[str, object]:
    return {
        "x": [] if points is None else points.tolist(),
        "accuracy": arguments.given("accuracy", arguments.number("accuracy", accuracy)),
        "impact": arguments.number("impact", impact),
    }


class Operator:
    """The evolution of a scenario, to be applied to many starts.

    Its grid is fitted to the scenario's own start, with a margin of ten. Each solution
    has its own errors, and a `Notice` tells of starts that would need a finer grid.
    After pickling, it is built again at its first use.

    Args:
        tabulate: Integrates the evolution once for every node, after which a start
            costs only a matrix product. That pays from some hundred starts on.

    The other arguments are those of `solve`.
    """

    def __init__(
        self,
        scenario: ScenarioLike,
        *,
        start: object = None,
        x: ArrayLike | None = None,
        accuracy: float = 1e-6,
        impact: float | None = None,
        tabulate: bool = False,
        threads: int | None = None,
        progress: Watcher = True,
    ) -> None:
        self._scenario = Scenario(scenario, start=start)
        self._points, self._tabulate = arguments.points(x), bool(tabulate)
        self._options = _solve_options(self._points, accuracy, impact)
        self._progress, self._threads = progress, threads
        self._core = self._build(Call(progress, threads))

    def _build(self, call: Call) -> native.Operator:
        with call:
            core = self._scenario._core
            return native.Operator(core, self._options, self._tabulate, call)

    @cached_property
    def _core(self) -> native.Operator:
        return self._build(Call(self._progress, self._threads, notices=False))

    def __getstate__(self) -> dict[str, object]:
        # A function that watches the progress belongs to this process.
        state = {**vars(self), "_progress": self._progress is True}
        state.pop("_core", None)
        return state

    def apply(self, start: object) -> Solution:
        """Evolves one start.

        Args:
            start: What `Scenario.with_start` takes; or a `Scenario` with the same
                model, such as another member of a set, whose start is taken.
        """
        return self.apply_all([start])[0]

    def apply_all(self, starts: Iterable[object]) -> list[Solution]:
        """Evolves several starts together, which is quicker than one by one."""
        if isinstance(starts, (Mapping, str)) or not isinstance(starts, Iterable):
            raise arguments.wrong_type("starts", starts, "a list of starts")
        own = self._scenario
        given = [
            one if isinstance(one, Scenario) else own.with_start(one) for one in starts
        ]
        with Call(self._progress, self._threads) as call:
            solved = self._core.apply([one._core for one in given], call)
        again = partial(_apply_again, own, self._options)
        return [
            Solution(core, partial(again, start), own, self._points)
            for core, start in zip(solved, given)
        ]

    def __repr__(self) -> str:
        return f"<qcdevol.Operator of {self._scenario.name}: {self._scenario.model}>"


def simulate(
    scenario: ScenarioLike,
    *,
    start: object = None,
    events: float | None = None,
    precision: float | None = None,
    max_events: float | None = None,
    max_time: Time | None = None,
    seed: int = 1,
    algorithm: str | None = None,
    sampling: str | None = None,
    impact: float | None = None,
    shard: tuple[int, int] | str | None = None,
    out: PathLike | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: Time = 2.0,
    threads: int | None = None,
    progress: Watcher = True,
) -> Simulation:
    """Runs the Monte Carlo.

    A run that a budget cuts short gives what it has, with a `Notice`.

    Args:
        events: The number of events, of all shards together; by default 1e7.
        precision: In place of `events`: runs until every gluon and singlet bin has
            this relative error.
        max_events: With `precision`: stops after this many events; by default 5e9.
        max_time: Stops after this time: seconds, a `timedelta`, or text such as "30m".
        seed: With the scenario and the options, it fixes every number.
        algorithm: "veto", "direct", "internal" or "global"; by default the scenario's.
        sampling: "tuned", "plain" or "chain"; by default the scenario's.
        shard: (I, N) runs only part I of N, from 1, and writes it to `out`.
        out: The file for the shard, or else for the CSV.
        checkpoint: Saves progress to this file, also on Ctrl-C, and resumes from it.
        checkpoint_every: The time between two saves.

    The other arguments are those of `solve`.
    """
    options = {
        **arguments.run_options(events, max_events, seed, out),
        "precision": arguments.number("precision", precision),
        "algorithm": arguments.text("algorithm", algorithm),
        "sampling": arguments.text("sampling", sampling),
        "impact": arguments.number("impact", impact),
        "shard": arguments.shard(shard),
    }
    if shard is not None and out is None:
        raise InputError("shard: needs out, the file to write it to")
    core = Scenario(scenario, start=start)._core
    with Call(progress, threads, max_time, checkpoint, checkpoint_every) as call:
        return Simulation(native.simulate(core, options, call), core)


class Exported(NamedTuple):
    """The LHAPDF set that `export` has written."""

    folder: Path
    members: int


def export(
    scenario: ScenarioLike,
    out: PathLike,
    *,
    start: object = None,
    all_members: bool = False,
    accuracy: float = 3e-5,
    threads: int | None = None,
    progress: Watcher = True,
) -> Exported:
    """Writes the Chebyshev solution as an LHAPDF6 set.

    It covers x from the scenario's `x_min`, and Q up to its last output scale.

    Args:
        out: The folder of the set, which takes its name.
        all_members: Evolves every member of the start's PDF set.
        accuracy: The relative error of the values on the knots.

    The other arguments are those of `solve`.
    """
    options = {
        "out": arguments.given("out", arguments.path("out", out)),
        "all_members": bool(all_members),
        "accuracy": arguments.given("accuracy", arguments.number("accuracy", accuracy)),
    }
    core = Scenario(scenario, start=start)._core
    with Call(progress, threads) as call:
        members = native.export(core, options, call)
    return Exported(Path(os.fsdecode(out)), members)
