"""Shows how far a job has come: on one line in a terminal or notebook, else in a log."""

from __future__ import annotations

import shutil
import sys
import time
from typing import Any, NamedTuple

from . import _notebook

# In seconds. A quick job shows nothing. In a log, the lines come ever more rarely.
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


class Meter:
    """The progress of one call."""

    def __init__(self) -> None:
        self._begun = time.monotonic()
        self._next_line = _FIRST_LINE
        # The width of the bar in the terminal, or else the notebook's output for it.
        self._drawn = 0
        self._output: Any = None

    def __call__(self, progress: Progress) -> None:
        elapsed = time.monotonic() - self._begun
        if sys.stderr is None or elapsed < _BAR_AFTER:
            return
        if _notebook.is_running():
            self._output = _notebook.show(_notebook.progress(*progress), self._output)
        elif sys.stderr.isatty():
            self._draw_bar(progress)
        elif elapsed >= self._next_line:
            name, share, state = progress
            print(f"{name}: {state} ({share:.0%} done)", file=sys.stderr, flush=True)
            self._next_line = elapsed + min(elapsed, _LONGEST_SILENCE)

    def _draw_bar(self, progress: Progress) -> None:
        bar = "=" * round(_BAR_WIDTH * progress.share)
        line = f"{progress.name} [{bar:{_BAR_WIDTH}}] {progress.state}"
        line = line[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._drawn), end="", file=sys.stderr, flush=True)
        self._drawn = len(line)

    def clear(self) -> None:
        if self._output is not None:
            _notebook.show("", self._output)
        if self._drawn:
            print(f"\r{'':{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0
