"""The two solvers against each other, and another program's results against Chebyshev."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _arguments as arguments
from . import _core, _frames
from ._arguments import PathLike, Time
from ._call import Call, Watcher
from ._errors import InputError
from ._report import Report, report_of
from ._scenario import Scenario, ScenarioLike


def validate(
    *scenarios: ScenarioLike | list[ScenarioLike],
    start: object = None,
    tolerance: float | None = None,
    require: str | None = None,
    precision: float | None = None,
    events: float | None = None,
    max_events: float | None = None,
    max_time: Time | None = None,
    seed: int | None = None,
    algorithm: str | Iterable[str] | None = None,
    sampling: str | None = None,
    impact: float | None = None,
    x_min: float | None = None,
    shards: Iterable[PathLike] | PathLike | None = None,
    no_tables: bool = False,
    out: PathLike | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: Time = 2.0,
    threads: int | None = None,
    progress: Watcher = True,
) -> Report:
    """Runs both solvers, and adds events until it is decided whether they agree.

    Args:
        scenarios: One or more, or a list of them; by default the paper's five.
        tolerance: The largest difference that passes, in place of the scenario's.
        require: What must pass, "bins" or "decades", in place of the scenario's
            `require` and `precision`.
        precision: A pass also takes this relative error in every gluon and singlet bin.
        events: Runs exactly this many events for each scenario, and judges once.
        max_events: Ends a scenario undecided after this many events; by default 5e9,
            or early if that is far too few.
        max_time: Ends undecided after this time, for all scenarios together.
        seed: By default 1.
        algorithm: One, or several to be run in turn.
        x_min: Starts the bins here. They keep their width.
        shards: Judges these files of one scenario, in place of a run.
        no_tables: Leaves out the check of Chebyshev against the reference tables.
        out: The folder to write the report to. Without it nothing is written.

    The other arguments are those of `simulate`.
    """
    files: Any = () if shards is None else shards
    if arguments.is_path(files):
        files = [files]
    paths = [arguments.path("shards", file) for file in files]
    # An empty glob must not start a run of its own, and pass by that.
    if shards is not None and not paths:
        raise InputError("shards: is empty")
    options = {
        **arguments.run_options(events, max_events, seed, out),
        "tolerance": arguments.number("tolerance", tolerance),
        "require": arguments.text("require", require),
        "precision": arguments.number("precision", precision),
        "algorithms": arguments.names("algorithm", algorithm) or [],
        "sampling": arguments.text("sampling", sampling),
        "impact": arguments.number("impact", impact),
        "x_min": arguments.number("x_min", x_min),
        "shards": paths,
        "no_tables": bool(no_tables),
    }
    listed: list[ScenarioLike] = []
    for given in scenarios:
        listed += given if isinstance(given, (list, tuple)) else [given]
    if not scenarios:
        listed += map(Scenario._built_in, _core.Scenario.standard())
    if not listed:
        raise InputError("scenarios: the list is empty")
    cores = [Scenario(one, start=start)._core for one in listed]
    with Call(progress, threads, max_time, checkpoint, checkpoint_every) as call:
        return report_of(_core.validate(cores, options, call))


def check(
    scenario: ScenarioLike,
    results: object,
    *,
    start: object = None,
    tolerance: float | None = None,
    value: str | None = None,
    per: str | None = None,
    axis: str | None = None,
    q_squared: bool = False,
    q: float | None = None,
    columns: str | Iterable[str] | None = None,
    histogram: Mapping[str, tuple[str | int, float]] | str | Iterable[str] = (),
    independent_bins: bool = False,
    max_time: Time | None = None,
    name: str = "results",
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Watcher = True,
) -> Report:
    """Judges another program's results against Chebyshev.

    Args:
        results: The path of a table or a YODA file; or a table in memory, with the
            same columns: a data frame, a dict of arrays, a structured array, or rows.
        tolerance: The largest relative difference that passes, in place of the scenario's.
        value: What the values are: "xf" or "f".
        per: What they were divided by: "x", "ln-x", "log10-x" or "bin".
        axis: The variable of the points and edges: "x", "ln-x" or "log10-x".
        q_squared: The scales are Q² in GeV².
        q: The scale of values that name none; by default the scenario's only one.
        columns: Names for the columns in place of their own; "-" skips one.
        histogram: The only YODA objects to read, as `{path: (parton, q)}` or as the
            command's "PATH=PARTON@Q".
        independent_bins: The errors of different bins are independent.
        max_time: Stops after this time. A verdict that has been found is kept.
        name: What messages and the report call a table in memory.
        out: The folder to write the report to. Without it nothing is written.

    The other arguments are those of `solve`.
    """
    names, is_file = arguments.names("columns", columns), arguments.is_path(results)
    options = {
        "tolerance": arguments.number("tolerance", tolerance),
        "value": arguments.text("value", value),
        "per": arguments.text("per", per),
        "axis": arguments.text("axis", axis),
        "q_squared": bool(q_squared),
        "q": arguments.number("q", q),
        "columns": names,
        "histograms": _histograms(histogram),
        "independent_bins": bool(independent_bins),
        "out": arguments.path("out", out),
        "file": arguments.path("name", results if is_file else name),
        "cells": None if is_file else _frames.whole(name, results, names),
    }
    core = Scenario(scenario, start=start)._core
    with Call(progress, threads, max_time) as call:
        return report_of(_core.check(core, options, call))


def _histograms(given: Any) -> list[tuple[str, str, float]]:
    if isinstance(given, Mapping):
        given = [f"{path}={parton}@{q}" for path, (parton, q) in given.items()]
    found = []
    for text in [given] if isinstance(given, str) else given:
        parts = re.fullmatch(r"(.*)=([^=@]*)@(\d*\.?\d+(?:[eE][-+]?\d+)?)", str(text))
        if parts is None:
            raise InputError(
                f"histogram = {text!r}: write it as PATH=PARTON@Q, such as /A/h=g@100"
            )
        found.append((parts[1], parts[2], float(parts[3])))
    return found
