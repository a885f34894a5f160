"""What surrounds a job without changing its numbers: progress, threads and budgets."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import TypeAlias, final

from . import _arguments as arguments
from ._arguments import PathLike, Time
from ._errors import warn
from ._progress import Meter, Progress

Watcher: TypeAlias = bool | Callable[[Progress], object]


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
        notices: bool = True,
    ) -> None:
        self.threads = arguments.whole("threads", threads, 1, 4096)
        self.max_time = arguments.seconds("max_time", max_time)
        self.checkpoint = arguments.path("checkpoint", checkpoint)
        self.checkpoint_every = arguments.given(
            "checkpoint_every", arguments.seconds("checkpoint_every", checkpoint_every)
        )
        self._meter, self._notices = Meter(), notices
        self._watcher: Callable[[Progress], object] | None = None
        if callable(progress):
            self._watcher = progress
        elif progress:
            self._watcher = self._meter

    def __enter__(self) -> Call:
        return self

    def __exit__(self, *_: object) -> None:
        self._meter.clear()

    def progress(self, name: str, share: float, state: str) -> None:
        if self._watcher is not None:
            self._watcher(Progress(name, share, state))

    def notice(self, text: str) -> None:
        if self._notices:
            self._meter.clear()
            warn(text)

    def status(self, text: str) -> None:
        self._meter.clear()
        logging.getLogger("qcdevol").info("%s", text)
