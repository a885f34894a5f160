"""The forms of a start: terms, arrays and functions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _arguments as arguments
from . import _core, _frames, _functions, _partons
from ._errors import InputError
from ._recipe import Change

_SETTINGS = {"q", "flavours", "intrinsic_kt"}
_AXES = {"x", "ln_x", "log10_x"}
_FILE_KEYS = {"lhapdf", "member", "table", "columns"}


def split(start: Any) -> tuple[dict[str, Any], dict[Any, Any]]:
    """The settings, such as the scale, and the keys that give the distributions."""
    if callable(start):
        return {}, {"function": start}
    if not isinstance(start, Mapping):
        return {}, {"table": start}
    settings, rest = {}, {}
    for key, value in start.items():
        known = str(key).strip().lower().replace("-", "_")
        if value is None:
            continue
        if known in _SETTINGS and np.ndim(value) == 0:
            if known in settings:
                raise InputError(
                    f"start.{known}: is given twice, in different spellings"
                )
            settings[known] = value
        else:
            rest[key] = value
    return settings, rest


def is_in_memory(keys: Mapping[Any, Any]) -> bool:
    """Whether they give arrays or functions, and not terms or a file."""
    table = keys.get("table", "")
    functions = "function" in keys or any(map(callable, keys.values()))
    return functions or _has_axis(keys) or not arguments.is_path(table)


def _has_axis(keys: Mapping[Any, Any]) -> bool:
    return any(str(key).lower() in _AXES for key in keys)


def change(scenario: _core.Scenario, keys: Mapping[Any, Any]) -> Change:
    """What gives the scenario the distributions of `keys`."""
    functions = [key for key, value in keys.items() if callable(value)]
    if "function" in keys:
        _require_only(keys, ["function"])
        return Change("with_sampled", _functions.sample(scenario, keys["function"]))
    if functions:
        _require_only(keys, functions)
        sampled = _functions.sample(scenario, lambda x: {k: keys[k](x) for k in keys})
        return Change("with_sampled", sampled)
    if not arguments.is_path(keys.get("table", "")):
        _require_only(keys, ["table", "columns"])
        names = arguments.names("start.columns", keys.get("columns"))
        return Change("with_columns", _frames.whole("start", keys["table"], names))
    if _has_axis(keys):
        return Change("with_columns", _frames.whole("start", keys))
    if not keys or _FILE_KEYS & keys.keys():
        raise InputError(
            "start: give terms, arrays or functions here; a set or a table's file "
            "belongs in the scenario's own start"
        )
    terms = [term for item in keys.items() for term in _terms(*item)]
    return Change("with_terms", terms)


def _require_only(keys: Mapping[Any, Any], allowed: list[Any]) -> None:
    for key in keys:
        if key not in allowed:
            raise InputError(
                f"start.{key}: cannot stand beside start.{allowed[0]}; give only one "
                "of terms, arrays, functions, lhapdf and table"
            )


def _terms(key: object, value: Any) -> list[tuple[str, list[float]]]:
    terms = arguments.floats(f"start.{key}", value)
    if terms.size and (terms.ndim > 2 or terms.shape[-1:] != (3,)):
        raise InputError(
            f"start.{key}: must be terms [norm, a, b], or an array beside the array x"
        )
    name = _partons.usual_name(key)
    if name is None:
        if terms.any():
            _partons.warn_of_dropped([key])
        return []
    return [(name, term) for term in terms.reshape(-1, 3).tolist()]
