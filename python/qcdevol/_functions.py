"""A start from a function: `f(x)`, which gives a dict by parton, or `f(parton, x)`.

`f(parton, x)` may expect names or PDG codes, and commonly gives 0 for a parton that it
does not know. So it is tried with both, and gets those that it tells apart.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from . import _arguments as arguments
from . import _core, _partons
from ._errors import InputError, warn

# A function's values for one parton at the trial points; None where it has none.
_Values: TypeAlias = tuple[float | None, ...]

_TRIAL_POINTS = 40
_HOW_TO_WRITE = (
    "write f(parton, x) either for the names 'g', 'u', 'ubar', ... or for the PDG codes "
    "21, 2, -2, ..., such as lambda pid, x: xg(x) if pid == 21 else 0.0"
)


def sample(scenario: _core.Scenario, function: Any) -> _core.SampledStart:
    """A copy of the function that the solvers can call at full speed."""
    if not callable(function):
        raise arguments.wrong_type("start.function", function, "a function")
    partons, x_min = scenario.start_partons, scenario.edges[0]
    takes_parton = _takes_parton(function)
    if takes_parton:
        function = _by_parton(function, partons, x_min)
    vector = _PartonVector(function, len(partons) - 1)
    sampled, notice = _core.SampledStart.of(vector, x_min)
    if takes_parton and vector.is_zero:
        raise InputError(f"start: the function is 0 for every parton; {_HOW_TO_WRITE}")
    _partons.warn_of_dropped(vector.dropped)
    if notice is not None:
        warn(notice)
    return sampled


def _takes_parton(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(0.5)
    except TypeError:
        return True
    except ValueError:
        pass  # A compiled function may not tell its signature.
    return False


def _by_parton(
    function: Callable[[Any, float], Any], partons: Sequence[str], x_min: float
) -> Callable[[float], dict[str, Any]]:
    """`f(parton, x)` as a function that gives a dict. The first parton is the gluon."""
    # Evenly in ln x and in x, inside the range in which the function must work.
    shares = (np.arange(_TRIAL_POINTS // 2) + 0.5) / (_TRIAL_POINTS // 2)
    points = [*(x_min**shares).tolist(), *(x_min + (1 - x_min) * shares).tolist()]

    @cache
    def values(key: object) -> _Values:
        return tuple(_value_or_none(function, key, x) for x in points)

    def with_gluon(gluons: Sequence[object], quarks: Sequence[object]) -> list[object]:
        unknown = [values(quark) for quark in quarks]
        known = (
            key for key in gluons if any(values(key)) and values(key) not in unknown
        )
        return [next(known, gluons[0]), *quarks]

    names = with_gluon(["g", "gluon"], partons[1:])
    codes = with_gluon([21, 0], [_partons.CODES[quark] for quark in partons[1:]])
    by_name, by_code = list(map(values, names)), list(map(values, codes))
    name_fit, code_fit = _fit(by_name), _fit(by_code)
    if name_fit == code_fit and name_fit[:2] == (True, True) and by_name != by_code:
        raise InputError(
            "start: the function gives other values for the partons' names than for "
            f"their codes; {_HOW_TO_WRITE}"
        )
    keys = codes if code_fit > name_fit else names
    return lambda x: {parton: function(key, x) for parton, key in zip(partons, keys)}


def _value_or_none(function: Callable[..., Any], key: object, x: float) -> float | None:
    try:
        value = float(function(key, x))
    except Exception:  # noqa: BLE001 - it comes again if these keys are chosen
        return None
    return None if math.isnan(value) else value


def _fit(partons: list[_Values]) -> tuple[bool, bool, int]:
    """Whether it tells any partons apart, whether it takes all, and how many differ."""
    distinct = len(set(partons))
    return distinct > 1, all(None not in values for values in partons), distinct


class _PartonVector:
    """Turns a function's dicts into lists of all partons, in their order."""

    def __init__(self, function: Callable[[float], Any], quarks: int) -> None:
        self._function, self._name = function, cache(_partons.usual_name)
        self._places = {name: [place] for place, name in enumerate(_partons.NAMES)}
        self._places["sea"] = list(range(1, quarks + 1))
        self.is_zero = True
        # The keys of particles without colour that were not 0, in their order.
        self.dropped: dict[object, None] = {}

    def __call__(self, x: float) -> list[float]:
        given = self._function(x)
        if not isinstance(given, Mapping):
            expected = "a dict of x·f by parton, unless it takes a parton and x"
            raise arguments.wrong_type("start: the function's value", given, expected)
        vector, seen = [0.0] * len(_partons.NAMES), set()
        for key, value in given.items():
            name = self._name(key)
            try:
                xf = float(value)
            except (TypeError, ValueError):
                place = f"start.{name or key} at x = {x:g}"
                raise arguments.wrong_type(place, value, "a number") from None
            if name in seen:
                raise InputError(
                    f"start.{name}: is given twice, in different spellings"
                )
            if name is not None:
                seen.add(name)
                for index in self._places[name]:
                    vector[index] += xf / len(self._places[name])
            elif xf != 0:
                self.dropped[key] = None
        self.is_zero = self.is_zero and not any(vector)
        return vector
