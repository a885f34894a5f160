"""The exceptions and the warning. Their messages are the command's."""

from __future__ import annotations

import sys
import warnings
from types import FrameType


class Error(Exception):
    """The base of qcdevol's exceptions. A verdict of fail is none of them."""

    __module__ = "qcdevol"


class InputError(Error, ValueError):
    """A scenario, a table or an option is refused."""

    __module__ = "qcdevol"


class FileError(Error, OSError):
    """A file cannot be read or written."""

    __module__ = "qcdevol"


class OutOfTimeError(Error, TimeoutError):
    """`max_time` was spent before there was any result."""

    __module__ = "qcdevol"


class Notice(UserWarning):
    """Input that was dropped or filled in, or a result short of what was asked."""

    __module__ = "qcdevol"


def warn(text: str) -> None:
    """Issues a `Notice` at the line that has called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == "qcdevol":
        frame, level = frame.f_back, level + 1
    warnings.warn(text, Notice, stacklevel=level)
