"""Python's values as the library's options. None stands for an option left out."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
Time: TypeAlias = float | str | timedelta
Floats: TypeAlias = NDArray[np.float64]

_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def wrong_type(key: str, value: object, expected: str) -> TypeError:
    return TypeError(f"{key}: must be {expected}, not {type(value).__name__}")


def given(key: str, value: object) -> object:
    """For an option that has no use for None."""
    if value is None:
        raise TypeError(f"{key}: must not be None")
    return value


def path(key: str, value: Any) -> str | None:
    if value is not None and not is_path(value):
        raise wrong_type(key, value, "a path")
    return None if value is None else os.fsdecode(value)


def text(key: str, value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    raise wrong_type(key, value, "a string")


def names(key: str, value: str | Iterable[str] | None) -> list[str] | None:
    """A list, or the command's names with commas between them."""
    if isinstance(value, str):
        return value.split(",")
    if value is not None and not isinstance(value, Iterable):
        raise wrong_type(key, value, "a list of names")
    return None if value is None else [str(name) for name in value]


@overload
def number(key: str, value: None) -> None: ...
@overload
def number(key: str, value: float) -> float: ...
def number(key: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(key, value, "a number")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{key}: is too large") from None


@overload
def whole(key: str, value: None, lowest: int = ..., highest: int = ...) -> None: ...
@overload
def whole(key: str, value: float, lowest: int = ..., highest: int = ...) -> int: ...
def whole(
    key: str, value: float | None, lowest: int = 1, highest: int = 2**64 - 1
) -> int | None:
    """A whole number, which may be written as 1e7."""
    if value is None:
        return None
    if not (number(key, value).is_integer() and lowest <= int(value) <= highest):
        limit = f"to {highest}" if highest < 2**63 else "to 1.8e19"
        raise InputError(
            f"{key} = {value}: must be a whole number from {lowest} {limit}"
        )
    return int(value)


def seconds(key: str, value: Time | None) -> float | None:
    if value is None:
        return None
    if isinstance(value, timedelta):
        time = value.total_seconds()
    elif isinstance(value, str):
        typed = re.fullmatch(r"(\d*\.?\d+(?:e[-+]?\d+)?) *(s|m|min|h|)", value.lower())
        time = float(typed[1]) * _SECONDS[typed[2]] if typed else -1
    else:
        time = number(key, value)
    if not 0 <= time < 1e9:
        raise InputError(
            f"{key} = {value!r}: must be a time, such as 90, '30m' or '2h'"
        )
    return time


def floats(key: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise TypeError(f"{key}: must be a number or an array of numbers") from None


def points(value: ArrayLike | None) -> Floats | None:
    """The `x` of a solve."""
    if value is None:
        return None
    x = np.atleast_1d(floats("x", value))
    if x.ndim != 1 or x.size == 0:
        raise InputError(f"x: must be a list of points, but has the shape {x.shape}")
    return x


def shard(value: tuple[int, int] | str | None) -> tuple[int, ...] | None:
    if value is None:
        return None
    typed = re.fullmatch(r"(\d+)/(\d+)", value) if isinstance(value, str) else None
    pair = [int(part) for part in typed.groups()] if typed else value
    if not isinstance(pair, (list, tuple)) or len(pair) != 2:
        raise InputError(f"shard = {value!r}: must be (I, N), for part I of N")
    return tuple(whole("shard", part, 1, 2**32 - 1) for part in pair)


def run_options(
    events: float | None, max_events: float | None, seed: int | None, out: object
) -> dict[str, object]:
    """What every job with a Monte Carlo takes."""
    return {
        "events": whole("events", events),
        "max_events": whole("max_events", max_events),
        "seed": whole("seed", seed, 0),
        "out": path("out", out),
    }
