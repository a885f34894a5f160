"""Starts that no file could hold: arrays and functions."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from . import _arguments as arguments
from . import _core, _frames
from ._errors import InputError, warn

_PARTONS = _core.partons()
_AXES = {"x", "ln_x", "log10_x"}
_FILE_KEYS = {"lhapdf", "member", "table", "columns"}


def split(start: Any) -> tuple[dict[str, Any], dict[Any, Any]]:
    """The scale and the intrinsic kT, and the keys that give the distributions."""
    if callable(start):
        return {}, {"function": start}
    if not isinstance(start, Mapping):
        return {}, {"table": start}
    settings, rest = {}, {}
    for key, value in start.items():
        known = str(key).strip().lower().replace("-", "_")
        if value is None:
            continue
        if known in ("q", "intrinsic_kt") and np.ndim(value) == 0:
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


def apply(scenario: _core.Scenario, keys: Mapping[Any, Any]) -> _core.Scenario:
    """The scenario with the distributions that `keys` give."""
    functions = [key for key, value in keys.items() if callable(value)]
    if "function" in keys:
        _require_only(keys, ["function"])
        return _with_function(scenario, _of_x(keys["function"], scenario.start_partons))
    if functions:
        _require_only(keys, functions)
        return _with_function(scenario, lambda x: {key: keys[key](x) for key in keys})
    if not arguments.is_path(keys.get("table", "")):
        _require_only(keys, ["table", "columns"])
        names = arguments.names("start.columns", keys.get("columns"))
        return scenario.with_columns(_frames.whole("start", keys["table"], names))
    if _has_axis(keys):
        return scenario.with_columns(_frames.whole("start", keys))
    if not keys or _FILE_KEYS & keys.keys():
        raise InputError(
            "start: give terms, arrays or functions here; a set or a table's file "
            "belongs in the scenario's own start"
        )
    return scenario.with_terms(
        [term for item in keys.items() for term in _terms(*item)]
    )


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
    return [(_parton(key), term) for term in terms.reshape(-1, 3).tolist()]


def _parton(key: object) -> str:
    """The usual name of a parton, or sea."""
    try:
        name = "sea" if str(key).lower() == "sea" else _core.observable_name(str(key))
    except InputError:
        name = ""
    if name != "sea" and name not in _PARTONS:
        known = ", ".join(_PARTONS)
        raise InputError(f"start.{key}: must be one of {known} and sea, or a PDG code")
    return name


def _of_x(function: Any, partons: list[str]) -> Callable[[float], Any]:
    """`function`, or the dict of its values if it takes a parton and x."""
    if not callable(function):
        raise arguments.wrong_type("start.function", function, "a function")
    try:
        inspect.signature(function).bind(0.5)
    except TypeError:
        return lambda x: {parton: function(parton, x) for parton in partons}
    except ValueError:
        pass  # A compiled function may not tell its signature.
    return lambda x: function(x)


def _with_function(
    scenario: _core.Scenario, function: Callable[[float], Any]
) -> _core.Scenario:
    quarks = range(1, len(scenario.start_partons))
    places = {name: range(at, at + 1) for at, name in enumerate(_PARTONS)}
    places["sea"] = quarks
    usual = cache(_parton)

    def all_partons(x: float) -> list[float]:
        given, values = function(x), [0.0] * len(_PARTONS)
        if not isinstance(given, Mapping):
            expected = "a dict of x·f by parton, unless it takes a parton and x"
            raise arguments.wrong_type("start: the function's value", given, expected)
        names = [usual(key) for key in given]
        if len(set(names)) < len(names):
            twice = max(names, key=names.count)
            raise InputError(f"start.{twice}: is given twice, in different spellings")
        for name, value in zip(names, given.values()):
            try:
                share = float(value) / len(places[name])
            except (TypeError, ValueError):
                key = f"start.{name} at x = {x:g}"
                raise arguments.wrong_type(key, value, "a number") from None
            for place in places[name]:
                values[place] += share
        return values

    changed, notice = scenario.with_function(all_partons)
    if notice is not None:
        warn(notice)
    return changed
