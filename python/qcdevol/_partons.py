"""The keys by which a start names its partons."""

from __future__ import annotations

from collections.abc import Iterable

from . import _core
from ._errors import InputError, warn

NAMES = _core.partons()
CODES = {"g": 21}
for _code, _quark in enumerate("duscbt", 1):
    CODES |= {_quark: _code, f"{_quark}bar": -_code}

# Some PDF sets also hold the photon, leptons or weak bosons.
_COLOURLESS = {"photon", "gamma", "γ", "22", "23", "24", "-24", "25"}
_COLOURLESS |= {str(sign * code) for sign in (1, -1) for code in range(11, 17)}


def usual_name(key: object) -> str | None:
    """One of NAMES, or sea; None for a particle that QCD does not evolve."""
    typed = str(key).lower()
    if typed in _COLOURLESS:
        return None
    if typed == "sea":
        return typed
    try:
        name = _core.observable_name(str(key))
    except InputError:
        name = ""
    if name not in NAMES:
        known = ", ".join(NAMES)
        raise InputError(f"start.{key}: must be one of {known} and sea, or a PDG code")
    return name


def warn_of_dropped(keys: Iterable[object]) -> None:
    for key in keys:
        warn(f"start.{key}: is left out, since only quarks and gluons are evolved")
