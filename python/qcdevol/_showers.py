"""The two tests of a parton shower: of its emissions, and of its ancestors."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from . import _arguments as arguments
from . import _core, _frames, _starts, _toml
from ._arguments import PathLike, Time
from ._call import Call, Watcher
from ._errors import InputError
from ._pdf import GuideLike, guide_of, native_guide
from ._report import Report, report_of
from ._scenario import Scenario, ScenarioLike


def emissions(
    scenario: ScenarioLike,
    legs: object,
    *,
    start: object = None,
    tolerance: float | None = None,
    guide: GuideLike | None = None,
    max_time: Time | None = None,
    columns: str | Iterable[str] | None = None,
    name: str = "legs",
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Watcher = True,
) -> Report:
    """Counts a shower's emissions against those that its law expects.

    Args:
        scenario: The law. Beside what `solve` takes, it may be a file or a dict with a
            `shower` table, "pythia8-initial" or "pythia8-final".
        legs: A path, or a table in memory as for `check`, with the columns `event,
            parton, x, q_from, q_to, next, z`, and perhaps `weight` and those that the
            law's formulas use. Where a leg ends in no emission, `next` and `z` are None
            or NaN. Messages count the header of a table in memory as line 1.
        tolerance: The largest |observed/expected − 1| that passes, in place of the
            scenario's.
        guide: The PDFs of an initial-state shower: a `PDF`, or what that takes. By
            default they are the scenario's solution.
        max_time: Stops after this time, and judges the legs that have been read.
        columns: Names for the columns of a table in memory, in place of their own.

    The other arguments are those of `check`.
    """
    if guide is not None and start is not None:
        raise InputError("start and guide: give only one of them")
    law, own_pdfs = _law_of(scenario, start)
    if guide is None:
        guide = own_pdfs
    in_memory, names = not arguments.is_path(legs), arguments.names("columns", columns)
    if names is not None and not in_memory:
        raise InputError("columns: belongs to legs in memory")
    options = {
        "tolerance": arguments.number("tolerance", tolerance),
        "out": arguments.path("out", out),
        "guide": None if guide is None else native_guide(guide_of("guide", guide)),
        "file": arguments.path("name", name if in_memory else legs),
        "text": _frames.as_csv(name, legs, names) if in_memory else None,
    }
    with Call(progress, threads, max_time) as call:
        return report_of(_core.emissions(law, options, call))


def _law_of(
    scenario: ScenarioLike, start: object
) -> tuple[_core.ShowerLaw, GuideLike | None]:
    """The law, and its own PDFs if their start is one that its text cannot hold."""
    if isinstance(scenario, (str, bytes, os.PathLike)) and start is None:
        return _core.ShowerLaw.open(os.fsdecode(scenario)), None
    keys = dict(scenario) if isinstance(scenario, Mapping) else {}
    tables = {str(key).lower(): key for key, table in keys.items() if table is not None}
    if "shower" not in tables:
        return _core.ShowerLaw.of(Scenario(scenario, start=start)._core), None
    own = _starts.split(keys[tables["start"]])[1] if "start" in tables else {}
    pdfs = None
    if start is not None or _starts.is_in_memory(own):
        pdfs = guide_of("scenario", keys, start)
    if "start" in tables and (_starts.is_in_memory(own) or not own):
        del keys[tables["start"]]
    return _core.ShowerLaw.parse("scenario", _toml.document(keys)), pdfs


def closure(
    scenario: ScenarioLike,
    histories: object = None,
    *,
    start: object = None,
    tolerance: float | None = None,
    guide: GuideLike | None = None,
    events: float | None = None,
    max_events: float | None = None,
    max_time: Time | None = None,
    seed: int | None = None,
    save: PathLike | None = None,
    columns: str | Iterable[str] | None = None,
    name: str = "histories",
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Watcher = True,
) -> Report:
    """Judges a backward shower's ancestors against Chebyshev.

    Args:
        histories: A path, or a table in memory as for `check`, with the columns
            `q, parton, x, mu, ancestor, y` and perhaps `weight`. The rows may come
            from a generator. Without them, our own backward Monte Carlo runs.
        tolerance: The largest absolute difference of a mean that passes, in place of
            the scenario's.
        guide: Steers our own chain by a `PDF`, or by what that takes; by default by
            the scenario's solution.
        events: Makes exactly this many histories, and judges once.
        max_events: Ends undecided after this many; by default 5e8, or early if that is
            far too few.
        max_time: Ends undecided after this time.
        seed: Of our own chain; by default 1.
        save: The file to write our own histories to, gzipped if it ends in `.gz`.
        columns: Names for the columns of a table in memory, in place of their own.

    The other arguments are those of `check`.
    """
    core = Scenario(scenario, start=start)._core
    in_memory = histories is not None and not arguments.is_path(histories)
    names = arguments.names("columns", columns)
    if names is not None and not in_memory:
        raise InputError("columns: belongs to histories in memory")
    options = {
        **arguments.run_options(events, max_events, seed, out),
        "file": arguments.path("name", name if in_memory else histories),
        "chunks": _frames.chunks(name, histories, names) if in_memory else None,
        "guide": None if guide is None else native_guide(guide_of("guide", guide)),
        "tolerance": arguments.number("tolerance", tolerance),
        "save": arguments.path("save", save),
    }
    with Call(progress, threads, max_time) as call:
        return report_of(_core.closure(core, options, call))
