"""What surrounds a job without changing its numbers: progress, threads and budgets."""

from __future__ import annotations

import logging
import shutil
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, final

from . import _arguments as arguments
from ._arguments import PathLike, Time
from ._errors import warn

# A quick job shows nothing. In a log, the lines come ever more rarely.
_BAR_AFTER, _FIRST_LINE, _LONGEST_SILENCE = 0.5, 3.0, 60.0
_BAR_WIDTH = 20


class Progress(NamedTuple):
    """How far a step of a job has come."""

    name: str
    """The scenario or table in hand."""
    share: float
    """The share of the step that is done, from 0 to 1."""
    state: str
    """The step and its state, in words."""


Watcher: TypeAlias = bool | Callable[[Progress], object]


class _Meter:
    """Progress on standard error: a bar in a terminal or notebook, and else lines."""

    def __init__(self) -> None:
        self._begun = time.monotonic()
        self._next_line = _FIRST_LINE
        self._drawn = 0

    def __call__(self, progress: Progress) -> None:
        name, share, state = progress
        elapsed = time.monotonic() - self._begun
        if sys.stderr is None or elapsed < _BAR_AFTER:
            return
        if "ipykernel" in sys.modules or sys.stderr.isatty():
            bar = "=" * round(_BAR_WIDTH * share)
            line = f"{name} [{bar:{_BAR_WIDTH}}] {state}"
            if sys.stderr.isatty():
                line = line[: shutil.get_terminal_size().columns - 1]
            print("\r" + line.ljust(self._drawn), end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
        elif elapsed >= self._next_line:
            print(f"{name}: {state} ({share:.0%} done)", file=sys.stderr, flush=True)
            self._next_line = elapsed + min(elapsed, _LONGEST_SILENCE)

    def clear(self) -> None:
        if self._drawn:
            print(f"\r{'':{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0


@final
class Call:
    """The native part reads its attributes, and calls it on the caller's thread."""

    def __init__(
        self,
        progress: Watcher = False,
        threads: int | None = None,
        max_time: Time | None = None,
        checkpoint: PathLike | None = None,
        checkpoint_every: Time = 2.0,
    ) -> None:
        self.threads = arguments.whole("threads", threads, 1, 4096)
        self.max_time = arguments.seconds("max_time", max_time)
        self.checkpoint = arguments.path("checkpoint", checkpoint)
        self.checkpoint_every = arguments.given(
            "checkpoint_every", arguments.seconds("checkpoint_every", checkpoint_every)
        )
        self._meter = _Meter()
        self._watcher: Callable[[Progress], object] | None = (
            progress if callable(progress) else self._meter if progress else None
        )

    def __enter__(self) -> Call:
        return self

    def __exit__(self, *_: object) -> None:
        self._meter.clear()

    def progress(self, name: str, share: float, state: str) -> None:
        if self._watcher is not None:
            self._watcher(Progress(name, share, state))

    def notice(self, text: str) -> None:
        self._meter.clear()
        warn(text)

    def status(self, text: str) -> None:
        self._meter.clear()
        logging.getLogger("qcdevol").info("%s", text)
